"""The buckling of a member whose section varies, such as a haunched rafter or a stepped column.

In the plane, its sections are checked under second-order forces with a bow (5.2.2(7)a). Out of the plane,
the general method of 6.3.4 is used, with a lower bound for the critical factor.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import sqrt
from typing import NamedTuple

import numpy as np

from frame2d.design.checking.forces import Diagram, M, N, Part
from frame2d.design.checking.members import Members, Unbraced
from frame2d.design.checking.procedure import Found
from frame2d.design.checking.steel import Steel, weakened
from frame2d.design.checking.working import FORCE, LENGTH, MOMENT, Working
from frame2d.design.en1993 import reductions
from frame2d.design.en1993.classes import classify
from frame2d.design.en1993.curves import ALPHA
from frame2d.design.en1993.imperfections import BOW_DIVISORS
from frame2d.design.en1993.uniform import IN_PLANE, OUT_OF_PLANE

# A change of class is placed by halving the gap between two stations this often, to 1 % of it.
_HALVINGS = 7


class _Usage(NamedTuple):
    """The parts of one section's characteristic resistances that N and M use in the plane."""

    axial: float
    bending: float
    part: Part
    working: Working


def bow_divisor(steels: list[Steel]) -> tuple[str, int]:
    """The worst curve of the sections for buckling in the plane, and its L/e₀ for elastic analysis."""
    curve = max((reductions.flexural_curves(steel)[0] for steel in set(steels)), key=ALPHA.__getitem__)
    return curve, BOW_DIVISORS[curve][0]


def with_changes_of_class(diagram: Diagram, members: Members) -> Diagram:
    """With a station wherever a taper passes from class 2 to 3, as its utilisation jumps up there."""

    def is_plastic(steel: Steel, compression: float) -> bool:
        return classify(Working(), steel, compression, diagram.moment).plastic

    compressions = (-diagram.forces[N]).tolist()
    tapered = [i for i, steel in enumerate(diagram.steels) if steel.tapers]
    plastic = {i: is_plastic(diagram.steels[i], compressions[i]) for i in tapered}
    refined = diagram
    for i in reversed(tapered):  # from the far end, so that the earlier stations keep their numbers
        if plastic.get(i + 1, plastic[i]) == plastic[i] or diagram.piece[i] != diagram.piece[i + 1]:
            continue
        # Each is a part of the way from station i to the next.
        in_class_2, in_class_3 = (0.0, 1.0) if plastic[i] else (1.0, 0.0)
        found = None
        for _ in range(_HALVINGS):
            part = (in_class_2 + in_class_3) / 2
            steel = members.steel_at(
                int(diagram.piece[i]), float(np.interp(part, (0, 1), diagram.s[i : i + 2]))
            )
            if is_plastic(steel, float(np.interp(part, (0, 1), compressions[i : i + 2]))):
                in_class_2 = part
            else:
                in_class_3, found = part, steel
        if found:
            refined = refined.with_station(i, in_class_3, found)
    return refined


def checks(diagram: Diagram, has_bow: bool, gamma_M1: float) -> Iterator[Found]:
    """has_bow: whether the analysis gave this member a bow already."""
    start = Working().use(diagram.steels[0])
    start.given("γ_M1", "partial factor", gamma_M1, "", "6.1")
    is_compressed = diagram.steels[0].feels_force(diagram.compression)
    bow_moment = 0.0
    if is_compressed and (diagram.loosely_held or not has_bow):
        N_Ed = start.given("N_max", "greatest compression", diagram.compression, FORCE)
        N_cr = diagram.critical_force(start, "N_cr", "", "5.2.2(7)a")
        if N_cr <= N_Ed:
            station = diagram.worst_station(max(diagram.parts, key=lambda part: part.compression))
            yield Found(IN_PLANE, start.conclude("1 + N_max / N_cr", 1 + N_Ed / N_cr, "5.2.2(7)a"), station)
            return
        bow_moment = _bow_moment(start, diagram, N_cr)
        if diagram.member.bar:
            diagram = _with_p_delta(start, diagram, N_cr)
    worst = _most_used(diagram, diagram.parts, bow_moment)
    if is_compressed:
        ratio = (worst.axial + worst.bending) * gamma_M1
        outcome = Working(start, worst.working).conclude("(n + m) × γ_M1", ratio, "5.2.2(7)a, 6.2.1 (6.2)")
        yield Found(IN_PLANE, outcome, diagram.worst_station(worst.part))
    for unbraced in diagram.member.unbraced:
        if unbraced.length:
            yield from _general_method(Working(start), diagram, unbraced, worst, bow_moment, gamma_M1)


def _bow_moment(w: Working, diagram: Diagram, N_cr: float) -> float:
    """The peak moment of a bow. It is added at every section, on the side on which it does harm."""
    member, N_Ed = diagram.member, diagram.compression
    curve, divisor = bow_divisor(member.steels)
    length = member.length
    if N_cr < member.euler_load:
        length = w.given(
            "L", "buckling length for that force", length * sqrt(member.euler_load / N_cr), LENGTH
        )
    e0 = w.let("e_0", f"L / {divisor}", length / divisor, LENGTH, f"Table 5.1, curve {curve}")
    return w.let("M_0", "N_max × e_0 / (1 − N_max / N_cr)", N_Ed * e0 / (1 - N_Ed / N_cr), MOMENT)


def _with_p_delta(w: Working, diagram: Diagram, N_cr: float) -> Diagram:
    """The analysis keeps a truss bar straight, so its moments are of first order."""
    amplifier = w.let("k", "1 / (1 − N_max / N_cr)", 1 / (1 - diagram.compression / N_cr))
    w.say("a truss bar is straight in the analysis, so M_Ed is k times the moment found there")
    forces = diagram.forces.copy()
    forces[M] *= amplifier
    return replace(diagram, forces=forces)


def _most_used(diagram: Diagram, parts: list[Part], bow_moment: float) -> _Usage:
    usages = (_usage(diagram, part, bow_moment) for part in parts)
    return max(usages, key=lambda each: each.axial + each.bending)


def _usage(diagram: Diagram, part: Part, bow_moment: float) -> _Usage:
    w = Working().use(part.steel)
    N_Ed = w.given("N_Ed", "compression at the most used section", max(part.compression, 0.0), FORCE)
    M_Ed = w.given("M_Ed", "second-order moment there", part.moment, MOMENT)
    classed = classify(w, part.steel, part.compression, diagram.moment)
    steel, (name, W) = classed.steel, classed.modulus
    axial = w.let("n", "N_Ed / (A × f_y)", N_Ed / (steel.A * steel.fy))
    moment = "(M_Ed + M_0)" if bow_moment else "M_Ed"
    return _Usage(
        axial, w.let("m", f"{moment} / ({name} × f_y)", (M_Ed + bow_moment) / (W * steel.fy)), part, w
    )


def _general_method(
    w: Working, diagram: Diagram, unbraced: Unbraced, worst: _Usage, bow_moment: float, gamma_M1: float
) -> Iterator[Found]:
    """α_ult,k and α_cr,op are each the least of any section, which holds wherever the restraints are.

    worst: the most used section of the whole member.
    """
    parts = diagram.parts_within(unbraced)
    steels = [part.steel for part in parts]
    if not any(part.steel.feels_force(part.compression) or _may_twist(part) for part in parts):
        return
    used = worst if parts is diagram.parts else _most_used(diagram, parts, bow_moment)
    w = Working(w, used.working)
    alpha_ult = w.let("α_ult,k", "1 / (n + m)", 1 / (used.axial + used.bending), "", "6.3.4(2)")
    w.given("L_b", "length between restraints out of the plane", unbraced.length, LENGTH)
    w.say("critical values: uniform N and M, and the least lateral and torsional stiffness")
    pairs = zip(parts, weakened(steels), strict=True)
    candidates = (_nearness_to_buckling(part, steel, unbraced.length) for part, steel in pairs)
    nearness, critical = max(candidates, key=lambda each: each[0])
    w = Working(w, critical)
    slenderness = w.let("λ_op", "√(α_ult,k / α_cr,op)", sqrt(alpha_ult * nearness), "", "6.3.4 (6.64)")
    curve = max((reductions.flexural_curves(steel)[1] for steel in steels), key=ALPHA.__getitem__)
    chi = reductions.reduction_factor(w, "op", "λ_op", slenderness, curve, "6.3.1 (6.49)")
    if any(steel.can_buckle_laterally for steel in steels):
        curve = max((reductions.lateral_curve(steel, True) for steel in steels), key=ALPHA.__getitem__)
        chi_LT = reductions.reduction_factor(w, "LT", "λ_op", slenderness, curve, "6.3.2.2 (6.56)")
        chi = w.let("χ_op", "min(χ_op, χ_LT)", min(chi, chi_LT), "", "6.3.4(4)a")
    outcome = w.conclude("γ_M1 / (χ_op × α_ult,k)", gamma_M1 / (chi * alpha_ult), "6.3.4 (6.63)")
    yield Found(OUT_OF_PLANE, outcome, diagram.worst_station(used.part))


def _may_twist(part: Part) -> bool:
    return part.steel.can_buckle_laterally and part.steel.feels_moment(part.moment)


def _nearness_to_buckling(part: Part, steel: Steel, length: float) -> tuple[float, Working]:
    """1/α_cr,op for a uniform length with this section's depth and forces, by Dunkerley's sum."""
    w = Working().use(steel)
    N_Ed = w.given(
        "N_Ed", "compression at the section nearest to buckling", max(part.compression, 0.0), FORCE
    )
    if _may_twist(part):
        M_Ed = w.given("M_Ed", "second-order moment there", part.moment, MOMENT)
        bending = M_Ed / reductions.critical_moment(w, steel, length, w.given("C_1", "uniform moment", 1.0))
        N_cr = reductions.lateral_force(Working(), steel, length)  # it is in the working of M_cr
    else:
        bending = 0.0
        N_cr = reductions.lateral_force(w, steel, length)
    least = f"N_cr,{reductions.axes(steel)[1]}"
    if steel.shape == "I":
        N_cr = min(N_cr, reductions.torsional_force(w, steel, length))
        least = f"min({least}, N_cr,T)"
    nearness = N_Ed / N_cr + bending
    formula = f"1 / (N_Ed / {least}{' + M_Ed / M_cr' * bool(bending)})"
    if nearness:
        w.let("α_cr,op", formula, 1 / nearness, "", "6.3.4(3)")
    return nearness, w
