"""The capacity of steel frames, against reference frames, closed forms and the bounds of theory."""

import json
import pickle
from math import pi, sqrt
from pathlib import Path

import meshio
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from steel_solvers import random_model

import frame2d as f2
from frame2d.analysis.internals import internals
from frame2d.cli import main
from frame2d.nonlinear.path.follower import Follower, Stalled

CASES = json.loads((Path(__file__).parent / "data" / "inelastic.json").read_text("utf-8"))
E, FY = 200e6, 250e3
MP, NP = 100.0, 2000.0  # of the rectangle


def rectangle(h=0.2, **more):
    return f2.Section(E=E, shape="rectangle", b=0.04, h=h, **{"fy": FY} | more)


def rod(**more):
    """It yields at 100."""
    return f2.Section(E=E, A=4e-4, fy=FY, **more)


def reference(name):
    case = CASES[name]
    frame = f2.Frame.from_dict(case["model"])
    imperfections = [f2.Sway(case["sway"]), *(f2.Bow(*bow) for bow in case["bows"].items())]
    return frame, {"load": "scaled", "held": "held" if "held" in frame.cases else None}, imperfections


def member(end, supports, section=None, **options):
    """From A at the origin to B."""
    frame = f2.Frame(units="kN-m")
    frame.add_node("A", 0, 0)
    frame.add_node("B", *end)
    frame.add_member("A", "B", section or rectangle(), name="m", **options)
    for node, support in supports.items():
        frame.add_support(node, support)
    return frame


def pinned_column(section, slenderness):
    """Loaded by its squash load."""
    length = slenderness * pi * sqrt(section.I / section.A * section.E / section.fy)
    frame = member((0, length), {"A": "pinned", "B": ["ux"]}, section)
    frame.add_load(node="B", fy=-section.A * section.fy)
    return frame


def cantilever(section=None, length=1.0, **options):
    return member((length, 0), {"A": "fixed"}, section, **options)


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "capacity" in case])
def test_the_reference_frames(name):
    frame, loads, imperfections = reference(name)
    result = f2.capacity(frame, **loads, imperfections=imperfections)
    assert result.factor == approx(CASES[name]["capacity"], rel=3e-3)
    assert result.error <= 1e-3


def test_a_beam_with_no_axial_force_reaches_its_plastic_collapse_load():
    frame, loads, _ = reference("propped_udl")
    result = f2.capacity(frame, **loads)
    assert result.factor == approx((6 + 4 * sqrt(2)) / 10, rel=3e-3)
    assert result.ended_by == "strain limit"
    assert result.strain == approx(0.05, rel=1e-3)


IPE300 = {"b": 0.15, "h": 0.3, "tw": 0.0071, "tf": 0.0107, "axis": "weak"}
HEB300 = {"b": 0.3, "h": 0.3, "tw": 0.011, "tf": 0.019}
COLUMNS = [
    *zip([IPE300] * 5, (0.4, 0.7, 1.0, 1.5, 2.0), (0.9290, 0.7721, 0.5887, 0.3469, 0.2133), strict=True),
    *zip([HEB300] * 5, (0.4, 0.7, 1.0, 1.5, 2.0), (0.9373, 0.8145, 0.6362, 0.3694, 0.2237), strict=True),
]


@pytest.mark.parametrize(("sizes", "slenderness", "expected"), COLUMNS)
def test_bowed_columns_with_residual_stresses(sizes, slenderness, expected):
    frame = pinned_column(f2.Section(E=210e6, shape="I", fy=235e3, **sizes), slenderness)
    assert f2.capacity(frame, imperfections=f2.Bow("m", 1e-3)).factor == approx(expected, abs=1e-3)


def test_scaling_the_steel_scales_the_capacity():
    def column(scale):
        section = f2.Section(
            E=210e6 * scale, shape="I", fy=235e3 * scale, residual_stress=1e5 * scale, **HEB300
        )
        frame = member((0, 9), {"A": "pinned", "B": ["ux"]}, section)
        frame.add_load(node="B", fy=-1000)
        return f2.capacity(frame, imperfections=f2.Bow("m", 1e-3)).factor

    assert column(0.9) == approx(0.9 * column(1.0), rel=1e-6)


def test_first_yield_of_a_bowed_column_is_perrys():
    slenderness, h = 1.2, 0.2
    frame = pinned_column(rectangle(), slenderness)
    eta = 1e-3 * slenderness * pi * sqrt(E / FY) * h / sqrt(12) * 6 / h
    perry = brentq(lambda n: n + n * eta / (1 - n * slenderness**2) - 1, 0, 0.69)
    result = f2.capacity(frame, imperfections=f2.Bow("m", 1e-3))
    assert result.first_yield == approx(perry, rel=2e-3)  # Perry leaves out the shortening, of 0.08 %
    assert result.first_yield < result.factor
    (zone,) = result.zones
    assert (zone.member, zone.s, zone.factor) == ("m", approx(0.5, abs=0.01), result.first_yield)
    assert zone.start == approx(1 - zone.end, abs=0.02)


@pytest.mark.parametrize("yield_strains", [0.5, 1.5, 3, 10])
def test_moment_and_curvature_of_a_rectangle(yield_strains):
    frame = cantilever(length=0.4)
    frame.add_load(node="B", mz=MP)
    result = f2.capacity(frame, strain_limit=yield_strains * FY / E, tol=1e-4)
    expected = 1 - 1 / (3 * yield_strains**2) if yield_strains > 1 else 2 / 3 * yield_strains
    assert result.factor == approx(expected, rel=2e-4)
    assert result.state.displacement("B").rz == approx(0.4 * yield_strains * FY / E / 0.1, rel=1e-4)
    assert result.first_yield == (approx(2 / 3, rel=1e-4) if yield_strains > 1 else np.inf)


def test_a_cycle_of_strain_unloads_elastically_and_hardens_kinematically():
    """A bar is stretched to 20 yield strains, and its support is then moved back."""
    yield_strain, start, ratio = FY / E, 10, 0.02
    frame = member((1, 0), {"A": "pinned", "B": "pinned"}, rod(hardening=[start, ratio]), kind="truss")
    frame.add_load(node="B", ux=20 * yield_strain, case="out")
    frame.add_load(node="B", ux=-yield_strain, case="back")
    path = f2.capacity(frame, "back", "out").path
    top = 1 + ratio * (20 - start)
    # Elastic through two yield stresses; then down the hardening line, along the plateau, and down again.
    expected = {0: top, 1: top - 1, 2: top - 2, 7: top - 2 - 5 * ratio, 20: -1, 45: -1 - 15 * ratio}
    for back, stress in expected.items():
        assert path.at(back).reaction("B").fx == approx(100 * stress, rel=1e-4)


def test_a_bent_section_unloads_elastically():
    frame = cantilever(length=0.4)
    frame.add_load(node="B", mz=0.95 * MP, case="on")
    frame.add_load(node="B", mz=-MP, case="off")
    result = f2.capacity(frame, "off", "on", tol=1e-4)
    EI = E * 0.04 * 0.2**3 / 12
    loaded = FY / E / 0.1 / sqrt(3 * (1 - 0.95))
    assert result.path.at(0.95).displacement("B").rz == approx(0.4 * (loaded - 0.95 * MP / EI), rel=2e-3)
    assert result.first_yield == 0
    assert result.factor == approx(1.95, rel=1e-3)


def test_a_slender_perfect_column_bifurcates_while_elastic():
    result = f2.capacity(pinned_column(rectangle(), 2.0))
    assert result.factor == approx(0.25, rel=1e-3)
    assert (result.ended_by, result.first_yield, result.zones) == ("bifurcation", np.inf, ())
    assert "still elastic" in result.notes[0]
    assert "Bow(" in result.notes[1]
    assert result.path.factors.max() == result.factor


def test_a_perfect_column_bifurcates_at_its_tangent_modulus_load():
    """The flange tips yield first. What is left of their width, the part x, has the stiffness x³ E I."""
    b, h, tw, tf, c = 0.3, 0.3, 0.011, 0.019, 0.3
    section = f2.Section(E=E, shape="I", fy=FY, residual="Galambos-Ketter", axis="weak", **HEB300)
    flanges, web = 2 * b * tf, tw * (h - 2 * tf)
    span = c + c * b * tf / (b * tf + web)  # of the residual stress, from a tip to the middle

    def load(x):
        return 1 - c + span * (1 - x) - flanges / (flanges + web) * span * (1 - x) ** 2 / 2

    of_web = web * tw**2 / 12 / section.I
    x = brentq(lambda x: (x**3 * (1 - of_web) + of_web) / 0.8**2 - load(x), 0, 1)
    result = f2.capacity(pinned_column(section, 0.8))
    assert result.factor == approx(load(x), rel=1e-3)
    assert result.ended_by == "bifurcation"
    assert "after it has started to yield" in result.notes[0]
    assert result.first_yield == approx(1 - c, rel=1e-3)


def test_a_stocky_perfect_column_ends_at_its_squash_load():
    assert f2.capacity(pinned_column(rectangle(), 0.5)).factor == approx(1, rel=1e-3)


def test_three_bars_yield_in_their_order():
    frame = f2.Frame(units="kN-m")
    frame.add_node("D", 0, 0)
    for name, x in (("left", -1), ("middle", 0), ("right", 1)):
        frame.add_node(name, x, 1)
        frame.add_support(name, "pinned")
        frame.add_member(name, "D", rod(), name=name, kind="truss")
    frame.add_load(node="D", fy=-100)
    result = f2.capacity(frame, strain_limit=0.01)
    drop = 1.01
    assert result.factor == approx(1 + 2 * drop / sqrt(1 + drop**2), rel=1e-3)
    assert result.first_yield == approx(1 + 1 / sqrt(2), rel=1e-3)
    assert result.zones[0].member == "middle"
    assert {zone.member for zone in result.zones[1:]} == {"left", "right"}
    assert result.strain_at[0] == "middle"


@pytest.mark.parametrize("push", [1, -1])
def test_only_the_taut_rod_of_a_braced_bay_carries_load(push):
    frame = f2.Frame(units="kN-m")
    for name, x, y in [("A", 0, 0), ("B", 0, 3), ("C", 4, 3), ("D", 4, 0)]:
        frame.add_node(name, x, y)
    for ends in ("AB", "BC", "CD"):
        frame.add_member(*ends, f2.Section(E=E, A=1.0, I=1e-3), name=ends, kind="truss")
    for ends in ("AC", "DB"):
        frame.add_member(*ends, rod(), name=ends, kind="tension")
    frame.add_support("A", "pinned")
    frame.add_support("D", "pinned")
    frame.add_load(node="B", fx=80 * push)
    result = f2.capacity(frame)
    # As the rod stretches, its lever arm about the foot of the far column shrinks. So it peaks as it yields.
    assert result.factor == result.first_yield == approx(1 / (1 + FY / E), rel=1e-3)
    assert [zone.member for zone in result.zones] == ["AC" if push > 0 else "DB"]
    assert any("Without fy" in note and "'AB'" in note for note in result.notes)


@pytest.mark.parametrize(("lean", "storeys"), [(1 / 200, 1), (-1 / 200, 1), (-1 / 200, 3)])
def test_a_frame_that_leans_against_the_wind_falls_onto_its_other_rods(lean, storeys):
    frame = f2.Frame(units="kN-m")
    for floor, side in np.ndindex(storeys + 1, 2):
        frame.add_node((floor, side), 4 * side, 3 * floor)
    strut = f2.Section(E=E, A=8e-3, I=1e-4)
    for floor in range(1, storeys + 1):
        frame.add_member((floor, 0), (floor, 1), strut, hinges="both")
        frame.add_load(node=(floor, 0), fx=1 / storeys, case="wind")
        for side in (0, 1):
            frame.add_member((floor - 1, side), (floor, side), strut, hinges="both")
            frame.add_member((floor - 1, side), (floor, 1 - side), rod(), kind="tension")
            frame.add_load(node=(floor, side), fy=-500 / storeys, case="gravity")
    frame.add_support((0, 0), "pinned")
    frame.add_support((0, 1), "pinned")
    result = f2.capacity(frame, "wind", "gravity", f2.Sway(lean))
    # The lowest rod yields once it has stretched, and has taken up the shortening of the far column. That
    # column's share of the upper storeys' overturning is left out.
    drift = (5 * FY / E + 0.6 * 560 * 3 / (E * 8e-3)) / 0.8 / 3
    run = 4 + 3 * (lean + drift)
    assert result.factor == approx(100 * run / np.hypot(run, 3) - 1060 * (lean + drift), rel=2e-3)
    assert any("falls through the slack" in note for note in result.notes) == (lean < 0)


@pytest.mark.parametrize("rods", [["AC"], ["AC", "DB"]])
def test_two_slack_rods_hold_a_perfect_portal_and_one_does_not(rods):
    frame = f2.Frame(units="kN-m")
    for name, x, y in [("A", 0, 0), ("B", 0, 5), ("C", 4, 5), ("D", 4, 0)]:
        frame.add_node(name, x, y)
    for ends in ("AB", "BC", "CD"):
        frame.add_member(*ends, rectangle())
    for ends in rods:
        frame.add_member(*ends, rod(), kind="tension")
    frame.add_support("A", "pinned")
    frame.add_support("D", "pinned")
    frame.add_load(node=["B", "C"], fy=-100)
    # Linear buckling finds the sway load of the bare portal with one rod, and five times that with two.
    linear, factor = f2.buckling(frame, 1).critical, f2.capacity(frame).factor
    if len(rods) == 1:
        assert factor == approx(linear, rel=2e-3)
        return
    assert 0.5 * linear < factor < linear
    rest = f2.capacity(frame, "default", held={"default": factor / 2})
    assert rest.factor == approx(factor / 2, rel=4e-3)


def test_a_taper_yields_where_it_is_weakest_for_its_moment():
    """With a depth from 0.3 to 0.1 and a force at the tip, M/h² is largest at mid-length."""
    frame = cantilever(rectangle(0.3), length=1.0, end_section=rectangle(0.1))
    frame.add_load(node="B", fy=-2 * MP)
    result = f2.capacity(frame, strain_limit=8 * FY / E)
    assert result.first_yield == approx(2 / 3, rel=1e-3)
    assert result.zones[0].s == approx(0.5, abs=0.02)
    assert 0.99 < result.factor < 1.003


def test_an_offset_moves_the_hinge_to_its_face():
    frame = cantilever(length=1.2, offsets=(0.2, 0))
    frame.add_load(node="B", fy=-MP)
    result = f2.capacity(frame, strain_limit=0.01)
    assert result.first_yield == approx(2 / 3, rel=1e-3)
    assert result.zones[0].s == approx(0.2 / 1.2)
    assert result.factor == approx(1, rel=2e-3)


def test_a_soft_frame_ends_at_the_displacement_limit():
    frame = cantilever(rectangle(0.01), length=3.0)
    frame.add_load(node="B", mz=0.01)
    result = f2.capacity(frame)
    assert result.ended_by == "displacement limit"
    assert np.hypot(*result.state.displacement("B")[:2]) == approx(0.6, rel=1e-3)
    assert "displacement limit" in result.notes[0]


def steel_frame(seed):
    """By turns with hardening, without residual stresses, about weak axes, with light columns, and held."""
    model = random_model(seed)
    for index, section in enumerate(model["sections"].values()):
        weak = {"axis": "weak"} if index % 3 == 0 else {}
        section |= [{}, {"hardening": [10, 0.02]}, {"residual": "none"}, weak][seed % 4]
    for load in model["loads"]:
        if seed % 3 == 0 and "fy" in load:
            load["fy"] /= 10
    return f2.Frame.from_dict(model), {"load": "scaled", "held": "held" if seed % 5 == 0 else None}


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 6, 8, 14, 24, 26])
def test_random_frames_lie_within_their_bounds_and_their_estimates(seed):
    """The last three have a column that is nearly squashed, or a hinge that travels along a beam."""
    frame, loads = steel_frame(seed)
    result = f2.capacity(frame, **loads, imperfections=f2.Sway(1 / 200))
    assert result.first_yield <= result.factor <= f2.buckling(frame, 1, **loads).critical
    if seed % 4 != 1:  # hardening, and at large strains the change of shape, can add to it
        assert result.factor <= 1.01 * f2.plastic_collapse(frame, **loads, tol=1e-4).factor
    if seed < 10:
        finer = f2.capacity(frame, **loads, imperfections=f2.Sway(1 / 200), tol=1e-4)
        assert result.factor == approx(finer.factor, rel=result.error)


def test_the_state_balances_its_load():
    frame, loads, imperfections = reference("vogel_portal")
    result = f2.capacity(frame, **loads, imperfections=imperfections)
    given = sum(load.get("fy", 0) for load in CASES["vogel_portal"]["model"]["loads"])
    carried = sum(result.state.reaction(node).fy for node in CASES["vogel_portal"]["model"]["supports"])
    assert carried == approx(-given * result.factor, rel=1e-4)
    path = result.path
    assert path.critical == path.factors.max() == result.factor
    assert path.critical_points[0].kind == "limit"
    assert path.factors[-1] < 0.99 * result.factor
    assert pickle.loads(pickle.dumps(result)).factor == result.factor


def test_the_worst_imperfections_are_the_worst_of_all_signs():
    frame, loads, _ = reference("ziemian_1")
    worst = f2.worst_capacity(frame, **loads, tol=3e-3)
    bowed = [each.member for each in worst.imperfections[1:]]
    factors = []
    for signs in np.ndindex(*[2] * (1 + len(bowed))):
        sway, *bows = 2 * np.array(signs) - 1
        imperfections = [f2.Sway(sway / 200), *map(f2.Bow, bowed, np.array(bows) / 1000)]
        factors.append(f2.capacity(frame, **loads, imperfections=imperfections, tol=3e-3).factor)
    assert max(factors) > 1.02 * min(factors)
    assert worst.factor == approx(min(factors), rel=5e-4)


def test_the_spans_of_a_continuous_column_are_bowed_to_opposite_sides():
    """Each then acts as a pinned column. The upper span is drawn downwards, and in two pieces."""
    section = f2.Section(E=210e6, shape="I", fy=235e3, **HEB300)
    L = pi * sqrt(section.I / section.A * 210e6 / 235e3)
    frame = member((0, L), {"A": "pinned", "B": ["ux"]}, section)
    frame.add_node("C", 0, 1.4 * L)
    frame.add_node("D", 0, 2 * L)
    frame.add_member("D", "C", section)
    frame.add_member("B", "C", section)
    frame.add_support("D", ["ux"])
    frame.add_load(node="D", fy=-section.A * section.fy)
    assert f2.worst_capacity(frame, sway=0).factor == approx(0.6362, abs=1e-3)


def test_the_factors_side_by_side():
    frame, loads, imperfections = reference("vogel_portal")
    case = CASES["vogel_portal"]
    found = f2.capacity(frame, **loads, imperfections=imperfections).compare()
    elastic = f2.buckling(frame).critical
    expected = case["plastic"], elastic, case["inelastic_buckling"], case["capacity"]
    assert (found.plastic, found.elastic, found.inelastic, found.capacity) == approx(expected, rel=2e-3)
    assert found.merchant_rankine == approx(1 / (1 / case["plastic"] + 1 / elastic), rel=2e-3)
    (ax,) = f2.plot(found).axes
    assert [label.get_text() for label in ax.get_yticklabels()] == [row[0] for row in found.tables()[0].rows]
    assert any("off the scale" in text.get_text() for text in ax.texts)


def test_a_held_load_past_the_capacity_says_what_part_is_carried():
    frame = pinned_column(f2.Section(E=210e6, shape="I", fy=235e3, **HEB300), 1.0)
    frame.add_load(member="m", qx=1e-6, case="wind")
    bow = f2.Bow("m", 1e-3)
    for call in (
        lambda: f2.capacity(frame, "wind", "default", bow),
        lambda: f2.worst_capacity(frame, "wind", "default", sway=0),
    ):
        with pytest.raises(f2.UnstableError, match=r"carries only 0\.63") as raised:
            call()
        assert raised.value.factor == approx(0.6362, abs=1e-3)


def test_a_held_load_that_only_a_coarse_pass_cannot_carry():
    frame, _, imperfections = reference("ziemian_1")
    held = {"scaled": CASES["ziemian_1"]["capacity"] - 0.002}
    rest = f2.capacity(frame, "scaled", held, imperfections, tol=1e-2)
    assert 0 < rest.factor < 0.002 + 3e-3


def test_a_stall_is_never_returned_as_a_peak(monkeypatch):
    advance = Follower.advance

    def stalling(self, target=None):
        if self.point.factor > 0.2:
            raise Stalled
        return advance(self, target)

    monkeypatch.setattr(Follower, "advance", stalling)
    with pytest.raises(f2.ConvergenceError, match="not its capacity") as raised:
        f2.capacity(pinned_column(rectangle(), 1.0), imperfections=f2.Bow("m", 1e-3), tol=1e-2)
    assert raised.value.path.factors[-1] == raised.value.factor > 0.2


def test_a_slender_section_that_yields_is_named():
    def notes(tf):
        frame = cantilever(f2.Section(E=E, shape="I", fy=FY, b=0.3, h=0.3, tw=0.01, tf=tf), length=3.0)
        frame.add_load(node="B", fy=-10)
        return " ".join(f2.capacity(frame, tol=1e-2).notes)

    assert "too slender to form a hinge" in notes(0.01)
    assert "too slender" not in notes(0.02)
    assert "lateral-torsional" in notes(0.02)


@pytest.mark.parametrize(("length", "is_named"), [(0.5, False), (4.0, True)])
def test_a_bar_that_would_buckle_before_it_yields_is_named(length, is_named):
    """Their slendernesses are 0.1 and 0.8, so neither reaches its Euler load."""
    frame = member((0, length), {"A": "pinned", "B": ["ux"]}, kind="truss")
    frame.add_load(node="B", fy=-NP)
    result = f2.capacity(frame, strain_limit=0.01)
    assert result.factor == approx(1, rel=1e-3)
    assert any("too high: the bars 'm'" in note for note in result.notes) == is_named


def test_an_elastic_section_past_its_plastic_moment_is_named():
    frame = cantilever(f2.Section(E=E, A=1e-2, I=1e-4, Mp=MP))
    frame.add_node("C", 2, 0)
    frame.add_member("B", "C", rectangle())
    frame.add_load(node="C", fy=-MP)
    assert "This is too high: 'm'" in f2.capacity(frame, tol=1e-2).notes[1]


def test_a_bar_that_is_bent_past_yield_is_named():
    frame = member((4, 0), {"A": "pinned", "B": "roller"}, kind="truss")
    frame.add_load(node="B", fx=NP)
    frame.add_load(member="m", qy=-8 * MP / 16)
    assert any("too high: 'm' are bars" in note for note in f2.capacity(frame, tol=1e-2).notes)


@pytest.mark.parametrize(("end", "hangs"), [("pinned", True), ("roller", False)])
def test_a_beam_that_hangs_as_a_cable_says_so(end, hangs):
    frame = member((6, 0), {"A": "pinned", "B": end})
    frame.add_load(member="m", qy=-8 * MP / 36)
    result = f2.capacity(frame, tol=1e-2)
    assert (result.factor > 2) == any("as a cable does" in note for note in result.notes) == hangs


def test_a_hollow_column_is_said_to_lack_residual_stresses():
    frame = pinned_column(f2.Section(profile="CFSHS100x100x8", fy=FY, units="kN-m"), 1.0)
    notes = f2.capacity(frame, imperfections=f2.Bow("m", 1e-3), tol=1e-2).notes
    assert any("'m' have no residual stresses" in note for note in notes)


def test_a_symmetric_portal_bifurcates_near_the_peak_that_a_slight_lean_gives():
    """A mesh that lost its symmetry would lead the frame off its path in some passes, and not in others."""
    frame = f2.portal(24, 7, "IPE500", "IPE400", rise=1.5, haunch=2.4, units="kN-m")
    frame.add_load(member=[name for name in frame.members if "column" not in name], qy=-11.5)
    perfect = f2.capacity(frame, fy=355e3)
    assert perfect.ended_by == "bifurcation"
    assert perfect.factor == approx(f2.capacity(frame, None, None, f2.Sway(1e-3), 355e3).factor, rel=0.02)


def test_a_load_on_a_support_has_no_capacity():
    frame = cantilever()
    frame.add_load(node="A", fy=-1)
    with pytest.raises(f2.ModelError, match="no factor on"):
        f2.capacity(frame)


def test_the_strain_limit_does_not_depend_on_how_a_member_is_drawn():
    frame = cantilever(length=2.0)
    frame.add_load(node="B", fy=-MP / 2)
    whole = f2.capacity(frame, strain_limit=0.003).factor
    frame.add_node("C", 0.02, 0)
    frame.split_member("m", "C")
    assert f2.capacity(frame, strain_limit=0.003).factor == approx(whole, rel=1e-3)


def test_a_zone_that_the_held_load_yields_begins_at_the_greatest_moment():
    frame = member((4, 0), {"A": "pinned", "B": "roller"})
    frame.add_load(member="m", qy=-0.9 * 8 * MP / 16, case="dead")
    frame.add_load(member="m", qy=-8 * MP / 16, case="live")
    (zone,) = f2.capacity(frame, "live", "dead", strain_limit=0.01).zones
    assert (zone.s, zone.factor) == (approx(0.5, abs=0.01), 0)
    with pytest.raises(f2.UnstableError, match="within the strain limit") as raised:
        f2.capacity(frame, "live", "dead", strain_limit=FY / E / 2)
    assert raised.value.factor == approx(1 / 3 / 0.9, rel=2e-3)


def test_a_column_with_a_soft_spring_halfway_up_is_bent_as_a_whole():
    """The spring makes it two real members, whose bows would leave its middle in place."""
    section = f2.Section(E=210e6, shape="I", fy=235e3, **HEB300)
    frame = pinned_column(section, 1.0)
    frame.add_node("C", 0, pi * sqrt(section.I / section.A * 210e6 / 235e3) / 2)
    frame.split_member("m", "C")
    frame.add_spring("C", ux=1e-3)
    assert f2.worst_capacity(frame, sway=0).factor == approx(0.6362, abs=1e-3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "no section has a yield stress"),
        ({"fy": 355e6}, "fy"),
        ({"fy": -1}, "fy"),
        ({"fy": FY, "strain_limit": 5}, "0.02 for 2 %"),
        ({"fy": FY, "strain_limit": 0}, "strain_limit"),
        ({"fy": FY, "tol": 1e-8}, "tol must be from 1e-05"),
        ({"fy": FY, "imperfections": 0.005}, "Sway, Bow or ModeShape"),
    ],
)
def test_bad_input(options, words):
    frame = cantilever(rectangle(fy=None))
    frame.add_load(node="B", fy=-1)
    with pytest.raises(f2.ModelError, match=words):
        f2.capacity(frame, **options)


def test_a_sway_typed_as_its_inverse_is_refused():
    with pytest.raises(f2.ModelError, match="such as 1/200"):
        f2.worst_capacity(pinned_column(rectangle(), 1.0), sway=200)


def test_the_figure_and_the_export_show_where_it_yields(tmp_path):
    """A cantilever of rectangular section yields over the third of its length next to the root."""
    frame = cantilever(length=2.0)
    frame.add_load(node="B", fy=-MP / 2)
    result = f2.capacity(frame, strain_limit=0.01)
    assert (result.zones[0].start, result.zones[0].end) == approx((0, 1 / 3), abs=0.02)
    (ax,) = f2.plot(result, what="yielded").axes
    (band,) = [each for each in ax.collections if each.get_gid() == "yielded zones"]
    x = np.concatenate([path.vertices[:, 0] for path in band.get_paths()])
    assert (x.min(), x.max()) == approx((0, 2 / 3), abs=0.12)
    assert len(f2.plot(result, what=["curve", "deflection", "M"]).axes) == 3

    f2.export(result, tmp_path / "path.pvd")
    first, *_, last = (meshio.read(each) for each in sorted((tmp_path / "path_steps").iterdir()))
    assert not first.cell_data["yielded"][0].any()
    yielded, middles = last.cell_data["yielded"][0], last.points[last.cells[0].data, 0].mean(axis=1)
    assert yielded[middles < 0.01].min() > 0.8
    assert not yielded[middles > 0.75].any()


def test_the_command(tmp_path, capsys):
    path = tmp_path / "portal.json"
    f2.write(reference("vogel_portal")[0], path)

    def factor(*flags, key="factor"):
        assert main(["capacity", str(path), "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)[key]

    assert factor("--sway", "1/400") == approx(CASES["vogel_portal"]["capacity"], rel=3e-3)
    assert factor("--worst") < factor("--sway", "1/200")
    assert factor("--strain-limit", "0.001", key="ended_by") == "strain limit"
    assert factor("--compare", key="plastic") == approx(CASES["vogel_portal"]["plastic"], rel=2e-3)
    assert main(["capacity", str(path), "--worst", "--sway", "1/200"]) == 2
    assert "leave out --sway" in capsys.readouterr().err


def test_a_small_part_that_fails_beside_a_large_one_is_refined_as_if_alone():
    frame, loads, imperfections = reference("gable")
    frame.add_node("foot", -50, 0)
    frame.add_node("top", -50, 10)
    frame.add_member("foot", "top", f2.Section(E=210e6, A=1e4, I=1e7))
    frame.add_support("foot", "fixed")
    frame.add_load(node="top", fy=-1e9, case="scaled")
    factor = f2.capacity(frame, **loads, imperfections=imperfections).factor
    assert factor == approx(CASES["gable"]["capacity"], rel=3e-3)


def test_a_frame_whose_path_turns_back_sharply_as_its_rod_yields():
    """The beams spring back as the load falls, by more than the frame sways on."""
    frame = f2.Frame(units="kN-m")
    for floor, line in np.ndindex(2, 3):
        frame.add_node((floor, line), 5.1 * line, 4.3 * floor)
    for line in range(3):
        frame.add_member((0, line), (1, line), "HEB200")
        frame.add_support((0, line), "pinned")
    for line in range(2):
        frame.add_member((1, line), (1, line + 1), "IPE300", name=f"b{line}", hinges="both")
        frame.add_member((0, line), (1, 1 - line), rod(), kind="tension")
        frame.add_load(member=f"b{line}", qy=-30)
    frame.add_load(node=(1, 0), fx=50)
    frame.add_load(node=(0, 0), uy=-0.02)
    result = f2.capacity(frame, fy=355e3)
    without_deflection = 100 * 5.1 / np.hypot(5.1, 4.3) / 50
    assert result.ended_by == "peak"
    assert 0.95 * without_deflection < result.factor < 1.05 * without_deflection


def test_every_pass_gets_past_a_column_that_is_squashed_before_its_neighbours():
    """The middle column passes its further load on through short, stiff beams."""
    frame, imperfections = f2.Frame(units="kN-m"), [f2.Sway(1 / 200)]
    for line in range(3):
        for level in range(3):
            frame.add_node((level, line), 3 * line, 3.5 * level)
        for level in range(2):
            name = f"c{level}{line}"
            frame.add_member((level, line), (level + 1, line), "HEB400", name=name)
            imperfections.append(f2.Bow(name, (-1) ** level / 1000))
        frame.add_support((0, line), "fixed")
        frame.add_load(node=(2, line), fy=-3000 if line == 1 else -1500)
    for level in (1, 2):
        for line in range(2):
            frame.add_member((level, line), (level, line + 1), "IPE500")
    result = f2.capacity(frame, imperfections=imperfections, fy=235e3)
    squashed = 235e3 * frame.members["c01"].section.A / 3000
    assert squashed < result.factor < f2.plastic_collapse(frame, fy=235e3).factor
    passes = internals(result)
    assert passes.factors == approx([result.factor] * (passes.last.level + 1), rel=5e-3)
