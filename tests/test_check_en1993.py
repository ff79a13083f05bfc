"""The rules of `en1993.check`, against hand calculations and independent methods."""

import math
from functools import partial
from itertools import product

import numpy as np
import pytest
from check_frames import S355, beam_column, follow, values
from pytest import approx
from scipy.linalg import eigh

import frame2d as f2
from frame2d.analysis.internals import internals
from frame2d.design import aisc, en1993
from frame2d.design.checking.members import Members
from frame2d.design.checking.working import Working
from frame2d.design.en1993.global_analysis import GlobalAnalysis
from frame2d.design.en1993.gradient import Gradient

X = np.linspace(0, 1, 49)
PARABOLA, TRIANGLE = 4 * X * (1 - X), 1 - np.abs(2 * X - 1)


def checked(*arguments, fy=S355, **options):
    result = en1993.check(beam_column(*arguments, **options), fy=fy)
    follow(result)
    return result["m"]


def profile(name, **keys):
    return f2.Section(profile=name, units="kN-m", **keys)


def plates(h, b, tw, tf):
    return f2.Section(E=210e6, shape="I", h=h, b=b, tw=tw, tf=tf)


def chi(slenderness, alpha):
    Phi = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
    return min(1, 1 / (Phi + math.sqrt(Phi**2 - slenderness**2)))


def strut(A, I, length, alpha):
    return chi(math.sqrt(A * S355 / (math.pi**2 * 210e6 * I / length**2)), alpha) * A * S355


@pytest.mark.parametrize("options", [{}, {"kind": "truss"}, {"hinges": "both"}, {"kind": "compression"}])
def test_a_strut_buckles_about_the_axis_that_is_free(options):
    A, I_y, I_z = 78.08e-4, 5696e-8, 2003e-8
    for unbraced, resistance in ((None, strut(A, I_z, 6, 0.49)), (0, strut(A, I_y, 6, 0.34))):
        member = checked("HEB200", 6, 500, unbraced=unbraced, **options)
        assert (member.utilisation, member.clause) == (approx(500 / resistance, rel=1e-3), "6.3.1 (6.46)")


def test_a_weak_axis_beam_column_takes_k_zz_and_cannot_buckle_laterally():
    A, I_y, I_z, M_Rk = 78.08e-4, 5696e-8, 2003e-8, 305.8e-6 * S355
    member = checked(profile("HEB200", axis="weak"), 4, 500, (30, 30))
    n_y, n_z = 500 / strut(A, I_y, 4, 0.34), 500 / strut(A, I_z, 4, 0.49)
    k_zz = 1 + 1.4 * n_z  # λ_z is 1.03
    assert (member.utilisation, member.clause) == (approx(n_z + k_zz * 30 / M_Rk, rel=1e-3), "6.3.3 (6.62)")
    assert member.checks["out-of-plane buckling"].utilisation == approx(
        n_y + 0.6 * k_zz * 30 / M_Rk, rel=0.05
    )
    assert member.checks["out-of-plane buckling"].utilisation >= 0.999 * (n_y + 0.6 * k_zz * 30 / M_Rk)
    assert "lateral-torsional buckling" not in member.checks


def test_tension_with_bending_still_buckles_laterally():
    pulled, bent = (checked("IPE300", 6, N, (60, 60)) for N in (-200, 0))
    # Tension straightens the beam, to 0.94 of its end moments at mid-span. Nothing more is gained from it.
    assert (
        0.94 * bent.utilisation < pulled.checks["lateral-torsional buckling"].utilisation < bent.utilisation
    )
    assert checked("IPE600", 6, -2000).utilisation == approx(2000 / (156e-4 * S355), rel=1e-3)


@pytest.mark.parametrize(
    ("M", "C_1"), [(X * 0 + 1, 1), (X, 1.77), (2 * X - 1, 2.55), (PARABOLA, 1.127), (TRIANGLE, 1.348)]
)
def test_C1_is_that_of_the_classical_solutions_without_warping(M, C_1):
    assert Gradient(X, M).C_1(Working())[0] == approx(C_1, rel=4e-3)


@pytest.mark.parametrize(
    ("M", "C_m"),
    [
        (1 - 0.5 * X, 0.8),
        (2 * X - 1, 0.4),
        (PARABOLA, 0.95),
        (TRIANGLE, 0.9),
        (1.5 * PARABOLA - 1, 0.5),
        (2 * TRIANGLE - 1, 0.8),
        (1 - 0.5 * PARABOLA, 0.6),
        (3 * PARABOLA - 1, 0.925),
        (np.minimum(3 * TRIANGLE, 1), 1),
    ],
)
def test_C_m_follows_table_B3_whichever_way_the_member_runs(M, C_m):
    for each in (M, -M, M[::-1]):
        assert Gradient(X, each).C_m(Working(), "C_m") == approx(C_m)


def test_the_moment_gradient_counts_only_between_known_restraints():
    for unbraced, C_1 in ((None, 1.77), (6, 1.77), (5, 1), (9, 1)):
        member = checked("IPE300", 6, 50, (60, 0), unbraced=unbraced)
        assert values(member, "out-of-plane buckling")["C_1"] == approx(C_1, rel=4e-3)
        assert values(member, "out-of-plane buckling")["C_mLT"] == approx(1 if C_1 == 1 else 0.6)


def test_the_class_depends_on_the_forces():
    assert values(checked("IPE600", 5, 0, (500, 0), unbraced=0))["class"] == 1
    assert values(checked("IPE600", 5, 900, (500, 0), unbraced=0))["class"] == 2
    assert values(checked("IPE600", 5, 2000, (300, 0), unbraced=0))["class"] == 3
    assert "web is class 4" in checked("IPE600", 5, 900, unbraced=0).reason
    assert "web is class 4" in checked("IPE600", 5, 4200, (200, 0), unbraced=0).reason
    assert "flange is class 4" in checked("SHS200x200x4", 5, 0, (10, 10)).reason
    assert "wall is class 4" in checked("CHS508x6", 5, 100).reason
    assert checked("SHS200x200x4", 5, -500, q=0.3).checked


def test_class_3_is_elastic():
    member = checked("HEA300", 2, 500, (200, 200), unbraced=0)
    assert values(member, "cross-section")["class"] == 3
    found = values(member, "cross-section")
    assert member.checks["cross-section"].utilisation == approx(
        500 / (112.5e-4 * S355) + found["M_Ed"] / (1260e-6 * S355), rel=1e-3
    )
    assert found["M_Ed"] == approx(200 / math.cos(math.sqrt(500 / (210e6 * 18260e-8))), rel=1e-4)


def test_high_shear_weakens_the_web():
    frame = beam_column("IPE300", 1, unbraced=0)
    frame.add_load(member="m", at=0.5, fy=-800)
    member = en1993.check(frame, fy=S355)["m"]
    V_Rd = 25.68e-4 * S355 / 3**0.5
    W = 628.4e-6 - (800 / V_Rd - 1) ** 2 * 0.2786**2 * 0.0071 / 4
    assert member.checks["shear"].utilisation == approx(400 / V_Rd, rel=1e-3)
    assert (member.utilisation, member.clause, member.s) == (approx(200 / (W * S355), rel=1e-3), "6.2.8", 0.5)


def test_a_slender_web_buckles_in_shear():
    member = checked(plates(0.84, 0.3, 0.009, 0.02), 2, q=600, unbraced=0)
    chi_w = 0.83 * 86.4 * 0.009 * (235 / 355) ** 0.5 / 0.8
    assert member.checks["shear"].utilisation == approx(600 / (chi_w * S355 * 0.8 * 0.009 / 3**0.5))
    assert member.checks["shear"].clause == "EN 1993-1-5, 5.2"


def test_a_tube_and_a_deep_box():
    tube = profile("CHS168.3x8")
    member = checked(tube, 3, -600, (30, 30))
    n = 600 / (tube.A * S355)
    assert member.utilisation == approx(30 / (tube.W_pl * S355 * (1 - n**1.7)), rel=1e-6)
    assert "lateral-torsional buckling" not in member.checks
    assert values(checked("RHS300x100x10", 4, 0, (100, 100)), "lateral-torsional buckling")["χ_LT"] == 1
    assert values(checked("RHS300x100x10", 14, 0, (100, 100)))["α_LT"] == 0.76


def test_the_partial_factors_divide_their_own_resistances():
    frame = beam_column("IPE300", 6, 0, (60, 60))
    plain, national = (
        en1993.check(frame, fy=S355)["m"],
        en1993.check(frame, fy=S355, gamma_M0=1.05, gamma_M1=1.1)["m"],
    )
    assert national.utilisation == approx(1.1 * plain.utilisation)
    assert national.checks["cross-section"].utilisation == approx(
        1.05 * plain.checks["cross-section"].utilisation
    )


@pytest.mark.parametrize("H", [10, -10])
def test_a_cantilever_leans_with_its_load_and_keeps_C_m_at_0_9(H):
    frame = f2.column(5, "HEB200", base="fixed", top="free", load=300, units="kN-m", unbraced=0)
    frame.add_load(node="top", fx=H)
    result = en1993.check(frame, fy=S355)
    EI = 210e6 * profile("HEB200").I
    k = math.sqrt(300 / EI)
    found = values(result["column"], "in-plane buckling")
    assert found["M_Ed"] == approx((10 + 300 / 200 * 2 / 5**0.5) * math.tan(5 * k) / k, rel=1e-4)
    assert found["C_my"] == 0.9
    assert result.critical == {"default": approx(math.pi**2 * EI / 100 / 300, rel=1e-4)}


def test_bows_are_as_bad_as_the_worst_of_all_their_directions():
    weak = profile("HEB160", axis="weak")
    frame = f2.multistorey(
        [5, 4.5], [6], weak, "IPE160", bracing="diagonal", brace="CHS114.3x6.3", units="kN-m"
    )
    frame.add_load(node=["n2_0", "n2_1"], fy=-300)
    frame.add_load(member="b1_1", qy=-3)
    result = en1993.check(frame, fy=S355)
    columns = [name for name in frame.members if name[0] == "c"]
    assert all(repr(name) in result.tables()[2].rows[0][-1] for name in columns)
    lean = en1993.sway_imperfection(frame).angle
    worst = dict.fromkeys([*columns, "b1_1", "b2_1"], 0.0)
    for sway, *sides in product((1, -1), repeat=5):
        bows = [f2.Bow(name, side / 200) for name, side in zip(columns, sides, strict=True)]
        forces = f2.second_order(frame, imperfections=[f2.Sway(sway * lean), *bows])
        worst = {name: max(most, abs(forces.extremes(name).M.peak)) for name, most in worst.items()}
    prepared = f2.prepare(frame)
    members = Members(internals(prepared).structure, S355, "fy", lambda section, _: section.E)
    diagrams = GlobalAnalysis(prepared, members, "default", {"default": 1}, 1e-6).diagrams()
    for name, moment in worst.items():
        found = max(each.moment for each in diagrams if members.name(each.piece[0]) == name)
        assert found == approx(moment, rel=5e-3)
    follow(result)


@pytest.mark.parametrize("wind", [(3, 0), (-8, 8)])
def test_bows_may_engage_a_slack_rod_but_never_compress_one(wind):
    rod = f2.Section(E=210e6, shape="circle", d=0.02)
    options = {"base": "pinned", "joints": "pinned", "bracing": "X", "brace": rod, "brace_kind": "tension"}
    frame = f2.multistorey([4, 4], [6], profile("HEB200", axis="weak"), "IPE360", units="kN-m", **options)
    frame.add_load(node=["n2_0", "n2_1"], fy=-900)
    frame.add_load(node="n1_0", fx=wind[0])
    frame.add_load(node="n2_0", fx=wind[1])
    columns = [name for name in frame.members if name[0] == "c"]
    lean = en1993.sway_imperfection(frame).angle
    worst = {name: 0.0 for name in frame.members if name[0] == "d"}
    for sway, *sides in product((1, -1), repeat=5):
        bows = [f2.Bow(name, side / 200) for name, side in zip(columns, sides, strict=True)]
        forces = f2.second_order(frame, imperfections=[f2.Sway(sway * lean), *bows])
        worst = {name: max(most, forces.extremes(name).N.max) for name, most in worst.items()}
    result = en1993.check(frame, fy=S355)
    for name, tension in worst.items():
        assert result[name].utilisation == approx(tension / (rod.A * S355), rel=5e-3)


def test_a_bow_needs_a_rigid_joint_and_a_quarter_of_the_euler_load():
    euler = math.pi**2 * 210e6 * 5696e-8 / 10**2
    for base, part, has_bow in (("fixed", 0.26, True), ("fixed", 0.24, False), ("pinned", 0.5, False)):
        frame = f2.column(10, "HEB200", base=base, load=part * euler, units="kN-m", unbraced=0)
        assert ("bows" in en1993.check(frame, fy=S355)["column"].governing.imperfections) == has_bow


def critical_moment_of_a_taper(depths, b, tf, tw, length, moments):
    """By Ritz's method: each flange bends sideways by u ± h φ/2, and the section twists."""
    x, weights = np.polynomial.legendre.leggauss(60)
    x, weights = (x + 1) / 2, weights * length / 2
    k = np.arange(1, 13)[:, None] * np.pi / length
    sine, slope = np.sin(k * x * length), k * np.cos(k * x * length)
    h, dh = np.interp(x, (0, 1), depths) - tf, (depths[1] - depths[0]) / length
    curvature = -(k**2) * sine
    warping = h * curvature + 2 * dh * slope
    EI, GJ = 210e6 * tf * b**3 / 12, 210e6 / 2.6 * (2 * b * tf**3 + h * tw**3) / 3 * 0.95
    K_u = 2 * EI * (curvature * weights) @ curvature.T
    K_phi = EI / 2 * (warping * weights) @ warping.T + (slope * GJ * weights) @ slope.T
    coupling = (curvature * np.interp(x, (0, 1), moments) * weights) @ sine.T
    return eigh(coupling.T @ np.linalg.solve(K_u, coupling), K_phi, eigvals_only=True)[-1] ** -0.5


@pytest.mark.parametrize("length", [2, 5, 10])
@pytest.mark.parametrize("moments", [(100, 100), (100, 50), (100, 70), (100, 0), (0, 100)])
def test_the_critical_factor_of_a_haunch_is_a_lower_bound(length, moments):
    deep, shallow = (plates(h, 0.18, 0.0086, 0.0135) for h in (0.8, 0.4))
    found = values(checked(deep, length, 0, moments, end_section=shallow), "out-of-plane buckling")
    exact = critical_moment_of_a_taper((0.8, 0.4), 0.18, 0.0135, 0.0086, length, moments)
    assert 0.3 * exact < found["α_cr,op"] < exact


def test_a_stepped_column_has_its_own_critical_force_and_a_bow():
    ends, middle = profile("HEB160"), profile("HEB200")
    frame = f2.column(8, [ends, middle, ends], load=400, units="kN-m", unbraced=0)
    found = values(en1993.check(frame, fy=S355)["column"])
    N_cr = 400 * f2.buckling(frame).critical
    assert found["N_cr"] == approx(N_cr, rel=2e-3)
    moment = 400 * 8 / 250 / (1 - 400 / N_cr)
    assert found["utilisation"] == approx(400 / (ends.A * S355) + moment / (ends.W_pl * S355), rel=2e-3)


def test_a_haunch_is_worst_just_where_it_becomes_class_3():
    deep, shallow = (plates(h, 0.18, 0.0086, 0.0135) for h in (0.8, 0.4))
    member = checked(deep, 3, 0, (300, 150), end_section=shallow, unbraced=0)
    h = 83 * (235 / 355) ** 0.5 * 0.0086 + 0.027
    W_el = plates(h, 0.18, 0.0086, 0.0135).W_el
    assert member.utilisation > 0.999 * 300 * h / 0.8 / (W_el * S355)
    assert member.utilisation == approx(300 * h / 0.8 / (W_el * S355), rel=1e-3)
    assert member.s == approx((0.8 - h) / 0.4, abs=1e-3)


def test_a_haunch_that_is_just_class_4_is_used_up_to_the_stress_of_class_3():
    deep, shallow = (plates(h, 0.21, 0.0096, 0.0132) for h in (1.1, 0.55))
    member = checked(deep, 3, 0, (600, 0), end_section=shallow, unbraced=0)
    stress = 235e3 * (124 / ((1.1 - 0.0264) / 0.0096)) ** 2
    assert member.utilisation == approx(600 / (deep.W_el * stress), rel=0.01)
    assert member.utilisation > 600 / (deep.W_el * stress)
    assert "class 4" in checked(deep, 3, 0, (600, 0), unbraced=0).reason


def test_a_grade_beyond_the_tables_is_not_checked():
    assert "S460" in checked("HEB200", 4, 500, fy=690e3).reason
    assert "S460" in checked("HEB200", 4, 0, (50, 50), fy=690e3).reason


@pytest.mark.parametrize("check", [partial(en1993.check, fy=S355), partial(aisc.check, Fy=S355)])
def test_the_working_of_a_taper_does_not_depend_on_the_loads_before(check):
    """What is remembered for a section must bring all its own steps, and none of another load's."""
    ends = [f2.Section(E=210e6, shape="I", h=h, b=0.2, tw=0.008, tf=0.014) for h in (0.3, 0.6)]
    frame = beam_column(ends[0], 6, N=200, q=20, end_section=ends[1], unbraced=2)
    heavy = {"heavy": {"default": 1.5}}
    alone = check(frame, heavy)
    after = check(frame, {"light": {"default": 1}, "pulled": {"default": -0.2}} | heavy)
    follow(after)
    for name, expected in alone["m"].checks.items():
        assert after["m"].checks[name].working == expected.working
