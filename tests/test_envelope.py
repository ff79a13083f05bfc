"""The envelope against closed forms, and against one analysis for each load."""

import json
import pickle
from itertools import product
from math import inf, isnan, pi, sqrt, tan
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from sample_frames import UNIT, beam, drawn, featured_frame, random_frame

import frame2d as f2

DATA = Path(__file__).parent / "data"
BOTH_WAYS = [f2.Sway(1 / 200), f2.Sway(-1 / 200)]
ANALYSES = {1: f2.static, 2: f2.second_order}


def two_spans(**far_support):
    nodes = {"A": (0, 0), "B": (5, 0), "C": (10, 0)}
    frame = drawn(nodes, {"AB": {}, "BC": {}}, {"A": "pinned", "B": "roller"})
    frame.add_support("C", "roller", **far_support)
    frame.add_load(case="left", member="AB", qy=-1)
    frame.add_load(case="right", member="BC", qy=-1)
    frame.add_combination("one", left=1)
    frame.add_combination("both", left=1, right=1)
    return frame


def cantilever(**combinations):
    """Its critical load is π²/4."""
    frame = drawn({"A": (0, 0), "B": (0, 1)}, {"AB": {}}, {"A": "fixed"})
    frame.add_load(case="P", node="B", fy=-1)
    frame.add_load(case="H", node="B", fx=0.001)
    for name, P in combinations.items():
        frame.add_combination(name, P=P, H=1)
    return frame


@pytest.mark.parametrize("order", [1, 2])
def test_two_spans_with_one_or_both_loaded(order):
    result = f2.envelope(two_spans(), order=order)
    M = result.extremes("AB").M
    assert (M.max, M.s_max, M.load_max) == (approx(49 / 512 * 25), approx(7 / 16), "one")
    assert (M.min, M.s_min, M.load_min) == (approx(-25 / 8), 1, "both")
    assert (M.peak, M.load_peak) == (M.min, "both")
    assert M.with_max == approx((0, 0, M.max), abs=1e-9)
    assert M.with_min == approx((0, -5 / 8 * 5, M.min), abs=1e-9)
    fy = result.reaction("C").fy
    assert (fy.min, fy.load_min, fy.max, fy.load_max) == (approx(-5 / 16), "one", approx(15 / 8), "both")
    assert approx((-25 / 8, -25 / 16)) == result.forces("AB", 1).M
    assert result.forces("AB", [[0, 1]]).M[0] == approx(np.array([[0, -25 / 8]]))
    assert result.critical == {"one": inf, "both": inf}
    assert result.drifts == ()


@pytest.mark.parametrize("order", [1, 2])
def test_a_support_that_lifts_is_not_superposed(order):
    result = f2.envelope(two_spans(only="+uy"), order=order)
    assert result.reaction("C").fy.min == approx(0, abs=1e-12)
    assert result.extremes("AB").M.max == approx(25 / 8)
    assert "lifted: 'C'" in str(result)


def test_the_forces_that_act_with_an_extreme_are_on_its_own_side_of_a_jump():
    frame = beam()
    (member,) = frame.members
    frame.add_load(member=member, at=0.25, mz=1, fx=2)
    M = f2.envelope(frame, order=1).extremes(member).M
    assert (M.s_max, M.s_min) == (0.25, 0.25)
    assert M.with_max == approx((2, 1, 0.25))
    assert M.with_min == approx((0, 1, -0.75), abs=1e-9)


def test_a_peak_between_the_samples_beats_one_that_is_a_hair_lower():
    frame = beam()
    (member,) = frame.members
    frame.add_load(case="even", member=member, qy=-1)
    frame.add_load(case="rising", member=member, qy=(0, -1))
    frame.add_combination("on a sample", even=8 * (1 - 1e-9))
    frame.add_combination("between", rising=9 * sqrt(3))
    M = f2.envelope(frame, order=1).extremes(member).M
    assert (M.max, M.s_max, M.load_max) == (approx(1, rel=1e-12), approx(1 / sqrt(3)), "between")


@pytest.mark.parametrize("order", [1, 2])
def test_a_leaning_cantilever_names_the_imperfection(order):
    result = f2.envelope(cantilever(light=1, heavy=2), order=order, imperfections=BOTH_WAYS)
    growth = tan(sqrt(2)) / sqrt(2) if order == 2 else 1
    mz = result.reaction("A").mz
    assert (mz.max, mz.load_max, mz.imperfection_max) == (approx(0.011 * growth), "heavy", BOTH_WAYS[0])
    assert (mz.min, mz.load_min, mz.imperfection_min) == (approx(-0.009 * growth), "heavy", BOTH_WAYS[1])
    assert mz.with_max == approx((-0.001, 2, mz.max))
    assert result.extremes("AB").M.peak == approx(-mz.max)
    own = result.result(mz.load_min, mz.imperfection_min)
    assert own.reaction("A") == approx(mz.with_min) == result.result("heavy", 1).reaction("A")
    assert own.total_load.mz == approx(-own.total_reaction.mz)
    assert result.critical == approx({"light": pi**2 / 4, "heavy": pi**2 / 8})


def test_a_bow_in_first_order_gives_the_force_times_its_height():
    frame = f2.column(1, UNIT)
    frame.add_load(node="top", fy=-2)
    result = f2.envelope(frame, order=1, imperfections=[f2.Bow("column", 0.01)])
    assert abs(result.extremes("column").M.peak) == approx(0.02)


def test_in_first_order_a_lean_engages_the_rod_that_resists_it():
    nodes = {"A": (0, 0), "B": (0, 3), "C": (4, 3), "D": (4, 0)}
    members = {name: {"kind": "truss"} for name in ("AB", "BC", "DC")}
    members |= {name: {"kind": "tension"} for name in ("AC", "DB")}
    frame = drawn(nodes, members, {"A": "pinned", "D": "pinned"})
    frame.add_load(node=["B", "C"], fy=-100)
    result = f2.envelope(frame, order=1, imperfections=[f2.Sway(0.1), f2.Sway(-0.1)])
    for rod, lean in (("AC", 0.1), ("DB", -0.1)):
        N = result.extremes(rod).N
        assert (N.min, N.max, N.imperfection_max) == (0, approx(20 * 5 / 4), f2.Sway(lean))


def test_a_load_without_a_mode_goes_without_that_imperfection():
    frame = cantilever(down=1, up=-1)
    result = f2.envelope(frame, imperfections=[f2.ModeShape(0, 0.01), f2.ModeShape(0, -0.01)])
    assert result.result("up", 0).reaction("A") == approx(f2.second_order(frame, "up").reaction("A"))
    assert result.reaction("A").mz.max == approx(0.001 * tan(1) + 0.01 / (1 - 4 / pi**2))
    assert any("no buckling mode under 'up'" in note for note in result.notes)


def test_an_unstable_load_makes_every_extreme_infinite_and_is_named():
    result = f2.envelope(cantilever(light=1, crushing=3, heavy=2))
    assert list(result.unstable) == ["crushing"]
    assert result.critical["crushing"] == approx(pi**2 / 12)
    for found in (*result.extremes("AB"), *result.reaction("A"), result.displacement("B").ux):
        assert (found.min, found.max, found.load_min, found.load_max) == (-inf, inf, "crushing", "crushing")
    assert result.drifts[0].drift.peak == inf
    assert (-inf, inf) == result.forces("AB", 0.5).M
    assert result.stable.reaction("A").mz.max == approx(0.001 * tan(sqrt(2)) / sqrt(2))
    loads, *others = result.tables()
    assert (loads.rows[0][0], loads.rows[0][-1]) == ("crushing", "UNSTABLE")
    assert all("WITHOUT the unstable 'crushing'" in table.title for table in others)
    assert "'crushing'" in result.notes[0]
    data = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert (data["extremes"]["AB"]["M"]["max"], list(data["unstable"])) == (None, ["crushing"])
    with pytest.raises(f2.UnstableError):
        result.result("crushing")


@pytest.mark.parametrize("rigid", [False, True])
@pytest.mark.parametrize(("margin", "stands"), [(1e-3, True), (1e-8, False), (-1e-3, False)])
def test_a_load_next_to_the_critical_one(rigid, margin, stands):
    frame = cantilever(light=0.1, near=pi**2 / 4 * (1 - margin))
    if rigid:
        frame.update_member("AB", kind="rigid")
        frame.add_support("A", "pinned")
        frame.add_spring("A", rz=pi**2 / 4)
    assert list(f2.envelope(frame).unstable) == ([] if stands else ["near"])


@pytest.mark.parametrize("part_of_critical", [0.4, 0.7, 0.98])
@pytest.mark.parametrize("uneven", [2e-8, 1e-6, 1e-3])
def test_a_heavy_load_among_light_ones_gets_all_its_amplification(part_of_critical, uneven):
    """End moments bend a strut into an S. Their slight difference sets off its mode, which grows slowly."""
    frame = beam()
    frame.add_load(case="push", node="B", fx=-(pi**2))
    frame.add_load(case="bend", node="A", mz=1e-3 * (1 + uneven))
    frame.add_load(case="bend", node="B", mz=1e-3 * (1 - uneven))
    loads = {f"light {i}": {"push": 0.01 * i, "bend": 1} for i in range(9)}
    heavy = {"push": part_of_critical, "bend": 1}
    result = f2.envelope(frame, loads | {"refines the grid": heavy, "heavy": heavy})
    u = pi / 2 * sqrt(part_of_critical)
    rotation = 1e-3 * ((1 - u / tan(u)) / (2 * u**2) + uneven * tan(u) / (2 * u))
    assert result.result("heavy").displacement("A").rz == approx(rotation, rel=1e-6, abs=0)


def test_first_order_says_that_a_load_is_above_the_critical_one():
    result = f2.envelope(cantilever(light=1, crushing=3), order=1)
    assert result.extremes("AB").N.min == approx(-3)
    assert "buckles under 'crushing'" in result.notes[0]
    assert result.tables()[0].rows[0][-1] == "BUCKLES"


@pytest.mark.parametrize("order", [1, 2])
def test_a_load_that_lifts_the_frame_off_is_named(order):
    frame = two_spans(only="+uy")
    frame.add_support("B", "roller", only="+uy")
    frame.add_combination("uplift", left=-1, right=-1)
    result = f2.envelope(frame, order=order)
    assert "lifts off" in result.unstable["uplift"]
    assert result.critical == {"one": inf, "both": inf, "uplift": 0}
    assert result.extremes("AB").M.load_max == "uplift"
    assert result.stable.extremes("AB").M.min == approx(-25 / 8)
    alone = result.only("uplift")
    assert "MECHANISM" in str(alone)
    with pytest.raises(f2.ModelError, match="no load of this envelope has a stable equilibrium"):
        _ = alone.stable


def test_a_pendulum_stands_only_under_the_loads_that_pull_it():
    frame = drawn({"A": (0, 1), "B": (0, 0)}, {"AB": {"kind": "truss"}}, {"A": "pinned"})
    frame.add_load(case="P", node="B", fy=-100, fx=1)
    result = f2.envelope(frame, {"hangs": {"P": 1}, "stands": {"P": -1}})
    assert list(result.unstable) == ["stands"]
    assert result.stable.displacement("B").ux.max == approx(0.01)
    assert isnan(result.critical["hangs"])
    with pytest.raises(f2.MechanismError):
        f2.envelope(frame, order=1)


def test_forces_that_rigid_members_leave_open_are_nan():
    nodes = {"A": (0, 0), "B": (1, 0), "C": (2, 0)}
    frame = drawn(nodes, {"AB": {"kind": "rigid"}, "BC": {}}, {"A": "fixed", "B": "roller"})
    frame.add_load(node="C", fy=-1)
    result = f2.envelope(frame, order=1)
    assert np.isnan(
        [result.extremes("AB").M.max, result.reaction("B").fy.min, *result.forces("AB", 0).M]
    ).all()
    assert result.extremes("BC").M.min == approx(-1)
    assert "undetermined" in str(result)


def with_combinations(frame, seed, count=4):
    rng = np.random.default_rng(seed)
    for number in range(count):
        frame.add_combination(f"C{number}", {case: rng.uniform(-0.5, 1.2) for case in frame.cases})
    return frame


def featured(seed):
    return with_combinations(featured_frame(seed), seed)


def crooked(seed, storeys=2, bays=1):
    frame = random_frame(seed, storeys, bays)
    frame.add_load(case="weight", gravity=3)
    frame.add_load(case="wind", node=f"{storeys}.0", fx=30)
    return with_combinations(frame, seed)


def one_way(seed):
    frame = crooked(seed)
    rod = f2.Section(E=210e6, A=3e-4)
    if "1.1-0.0" in frame.members:
        frame.remove_member("1.1-0.0")
    frame.add_member("0.0", "1.1", rod, "rising", kind="tension")
    frame.add_member("0.1", "1.0", rod, "falling", kind="tension")
    frame.add_spring("2.1", ux=500, only="-ux")
    frame.add_member("1.1", "2.0", name="link", kind="rigid", hinges="both")
    return frame


def tall(seed):
    """With too many members for the generous degrees that a small frame gets."""
    return crooked(seed, 12, 7)


def assert_same_range(found, by_run, scale):
    """by_run: {(load, alternative): (least, greatest)}."""
    least, greatest = np.transpose(list(by_run.values()))
    assert (found.min, found.max) == approx((least.min(), greatest.max()), abs=2e-6 * scale)
    assert by_run[found.load_min, found.imperfection_min][0] == approx(found.min, abs=2e-6 * scale)
    assert by_run[found.load_max, found.imperfection_max][1] == approx(found.max, abs=2e-6 * scale)


def assert_same_as_the_loop(frame, order, alternatives):
    result = f2.envelope(frame, order=order, imperfections=alternatives)
    each, failed = {}, set()
    for load, alternative in product(frame.combinations, result.imperfections):
        try:
            each[load, alternative] = ANALYSES[order](frame, load, *[alternative] * (order - 1))
        except (f2.UnstableError, f2.MechanismError):
            failed.add(load)
    assert set(result.unstable) == failed
    each = {run: own for run, own in each.items() if run[0] not in failed}
    if not each:
        return
    result, members, nodes = result.stable, list(frame.members), list(frame.nodes)
    extremes = np.array([[own.extremes(name) for name in members] for own in each.values()])[..., :2]
    scales = np.abs(extremes).max(axis=(0, 1, 3))
    for row, name in enumerate(members):
        for index, found in enumerate(result.extremes(name)):
            assert_same_range(found, dict(zip(each, extremes[:, row, index], strict=True)), scales[index])
            own = each[found.load_max, found.imperfection_max]
            sides = np.transpose(own.forces(name, np.clip(found.s_max + np.array([-1e-11, 0]), 0, 1)))
            assert (np.abs(sides - found.with_max) / scales[:3]).max(axis=1).min() < 2e-6
    for quantity in ("reaction", "displacement"):
        values = np.array([[getattr(own, quantity)(node) for node in nodes] for own in each.values()])
        for (row, node), index in product(enumerate(nodes), range(3)):
            by_run = dict(zip(each, values[:, row, [index, index]], strict=True))
            assert_same_range(getattr(result, quantity)(node)[index], by_run, np.abs(values).max())
    drifts = np.array([[s.drift for s in f2.storey_drifts(own).storeys] for own in each.values()])
    assert len(result.drifts) == drifts.shape[1]
    for row, storey in enumerate(result.drifts):
        assert_same_range(storey.drift, dict(zip(each, drifts[:, [row, row]], strict=True)), scales[3])
    for (load, alternative), own in each.items():
        kept = result.result(load, alternative)
        assert (type(kept), kept.load, kept.slack) == (type(own), own.load, own.slack)
        assert kept.total_load == approx(own.total_load, abs=1e-5 * scales[2])


FRAMES = [*product([featured], range(6)), *product([crooked, one_way], range(3)), (tall, 0)]


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(("make", "seed"), FRAMES)
def test_it_agrees_with_one_analysis_for_each_load(make, seed, order):
    frame = make(seed)
    bow = f2.Bow(next(iter(frame.members)), 1 / 300)
    alternatives = [BOTH_WAYS[0], [BOTH_WAYS[1], bow]] if order == 2 and seed % 2 else None
    assert_same_as_the_loop(frame, order, alternatives)


@pytest.mark.parametrize("seed", range(3))
def test_it_agrees_near_and_past_the_critical_load(seed):
    frame = random_frame(seed)
    critical = f2.buckling(frame, 1).critical
    for part in (0.1, 0.6, 0.9, -0.2, *[1.2] * (seed % 2)):
        frame.add_combination(f"{part} of critical", default=part * critical)
    assert_same_as_the_loop(frame, 2, None)


@pytest.mark.parametrize(("make", "seed"), FRAMES)
def test_the_critical_factors_are_those_of_buckling(make, seed):
    frame = make(seed)
    expected = {load: f2.buckling(frame, 1, load).critical for load in frame.combinations}
    assert f2.envelope(frame, order=1).critical == approx(expected, rel=1e-6)


def test_cases_that_cancel_buckle_nothing():
    frame = random_frame(0)
    for load in frame.loads:
        frame.add_load(case="thrice", node=load.node, fx=3 * load.fx, fy=3 * load.fy, mz=3 * load.mz)
    result = f2.envelope(frame, {"nothing": {"default": 3, "thrice": -1}, "zero": {"default": 0}})
    assert result.critical == {"nothing": inf, "zero": inf}
    assert result.displacement("2.0").ux.peak == approx(0, abs=1e-12)


@pytest.mark.parametrize("order", [1, 2])
def test_a_fixed_mesh_is_kept(order):
    frame, mesh = cantilever(heavy=2), f2.Mesh(1, 3)
    result = f2.envelope(frame, order=order, mesh=mesh)
    assert result.displacement("B").ux.max == approx(
        ANALYSES[order](frame, "heavy", mesh=mesh).displacement("B").ux
    )
    assert result.critical["heavy"] == approx((52 - 8 * sqrt(31)) / 3 / 2)  # of one cubic element


@pytest.mark.parametrize("order", [1, 2])
def test_more_loads_than_are_searched_at_once(order):
    loads = {f"L{i}": {"left": np.sin(i)} for i in range(70)}
    M = f2.envelope(two_spans(), loads, order).extremes("BC").M
    assert (M.load_min, M.load_max) == ("L33", "L11")
    assert M.min == approx(-25 / 16 * np.sin(33))


@pytest.mark.parametrize("order", [1, 2])
def test_later_loads_that_are_lighter_or_the_same_do_not_take_an_extreme(order):
    loads = {"up": {"left": -2}, "down": {"left": 1}} | {f"L{i}": {"left": 0.5} for i in range(130)}
    M = f2.envelope(two_spans(), loads | {"down again": {"left": 1}}, order).extremes("BC").M
    assert (M.load_min, M.load_max) == ("down", "up")
    assert (M.min, M.max) == approx((-25 / 16, 50 / 16))


def test_strength_and_service_parts():
    frame = f2.read(DATA / "limit_states.toml")
    result = f2.envelope(f2.prepare(frame))
    assert list(result.strength.loads) == list(result.strength.critical) == ["gravity", "uplift"]
    drift = result.service.drifts[0].drift
    (expected,) = f2.storey_drifts(f2.second_order(frame, "SLS wind")).storeys
    assert (drift.max, drift.load_max) == (approx(expected.drift), "SLS wind")
    assert result.tables()[-1].title == "Storey drifts under the service combinations"
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    with pytest.raises(f2.ModelError, match="mark_combination"):
        _ = result.strength.service


@pytest.mark.parametrize(
    ("loads", "names"),
    [
        (None, ["P", "H"]),
        ("H", ["H"]),
        ({"P": 2, "H": 1}, ["2 P + H"]),
        (["P", {"H": -1}, "P"], ["P", "-1 H"]),
        ({"mine": {"P": 1}}, ["mine"]),
    ],
)
def test_the_ways_to_give_loads(loads, names):
    assert list(f2.envelope(cantilever(), loads).loads) == names


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"order": 3}, "order must be a whole number from 1 to 2"),
        ({"loads": []}, "loads is empty"),
        ({"loads": ["heavvy"]}, "did you mean 'heavy'"),
        ({"loads": [None]}, "not None"),
        ({"loads": [{"P": 1}, {"P": 1 + 1e-9}, {"P": 1 + 2e-9}]}, "two would be named"),
        ({"imperfections": [0.005]}, "list of alternatives"),
        ({"imperfections": [f2.Bow("nowhere", 0.01)]}, "unknown member 'nowhere'"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(f2.ModelError, match=message):
        f2.envelope(cantilever(heavy=2), **arguments)


def test_bad_questions_are_named():
    result = f2.envelope(cantilever(heavy=2), imperfections=BOTH_WAYS)
    with pytest.raises(f2.ModelError, match="one of this envelope's 2 alternatives"):
        result.result("heavy")
    with pytest.raises(f2.ModelError, match="unknown load 'P'"):
        result.result("P", 0)
    with pytest.raises(f2.ModelError, match="from 0 to 1"):
        result.forces("AB", 2)
    with pytest.raises(f2.ModelError, match="has no loads"):
        f2.envelope(beam())


def test_the_notes_name_a_forgotten_case_and_too_large_a_displacement():
    notes = " ".join(f2.envelope(two_spans(), ["left"]).notes)
    assert "includes the cases 'right'" in notes
    assert "Under 'left': The displacements are too large" in notes
