"""The checks of one member under one set of forces: axial force, flexure, shear, and H1 for their sum.

Where the section varies, each section is checked as if it ran the whole unbraced length, with C_b = 1 and
the least lateral and torsional stiffness in that length. H1 then adds the worst ratios of any sections.
"""

from collections.abc import Iterator

from frame2d.design.aisc import strengths
from frame2d.design.aisc.basis import method_factors
from frame2d.design.aisc.direct_analysis import STIFFNESS, tau_b
from frame2d.design.aisc.flexure import flexure, gradient_factor
from frame2d.design.aisc.plates import require_not_slender
from frame2d.design.checking.forces import Diagram, M, N, Part, V
from frame2d.design.checking.members import Unbraced
from frame2d.design.checking.procedure import Found
from frame2d.design.checking.steel import Steel, weakened
from frame2d.design.checking.working import FORCE, LENGTH, MOMENT, Working

TENSION, COMPRESSION, FLEXURE, SHEAR, INTERACTION = (
    "tension",
    "compression",
    "flexure",
    "shear",
    "interaction",
)
# B₁ is kept under this, so that a bar beyond its critical force, which fails anyway, gets a finite number.
_LARGEST_B1 = 1000


def checks(diagram: Diagram, method: str) -> Iterator[Found]:
    """Raises NotCovered."""
    for part in diagram.parts:
        steel = part.steel
        if steel.feels_force(part.compression) or steel.feels_moment(part.moment):
            require_not_slender(steel)
        if steel.feels_force(part.shear):
            w = Working().use(steel)
            V_r = w.given("V_r", "greatest shear", part.shear, FORCE)
            V_c, clause = strengths.shear(w, steel, method)
            yield Found(SHEAR, w.conclude("V_r / V_c", V_r / V_c, clause), diagram.peak(part, V))
    for unbraced in diagram.member.unbraced:
        yield from _on_one_length(diagram, unbraced, method)


def _on_one_length(diagram: Diagram, unbraced: Unbraced, method: str) -> Iterator[Found]:
    parts = diagram.parts_within(unbraced)
    steels = [part.steel for part in parts]
    tension, compression, bending = [], [], []
    for part, steel in zip(parts, steels if len(parts) == 1 else weakened(steels), strict=True):
        is_compressed, is_bent = steel.feels_force(part.compression), steel.feels_moment(part.moment)
        if steel.feels_force(part.tension) or not (is_compressed or is_bent):
            tension.append(_tension(diagram, part, method))
        if is_compressed:
            compression.append(_compression(diagram, part, steel, unbraced, method))
        if is_bent:
            bending.append(_flexure(diagram, part, steel, unbraced, method))
    axial = [_worst(each) for each in (tension, compression) if each]
    yield from axial
    if bending:
        yield _worst(bending)
        if axial:
            yield _interaction(_worst(axial), _worst(bending))


def _worst(found: list[Found]) -> Found:
    return max(found, key=lambda each: each.outcome.ratio)


def _start(diagram: Diagram, steel: Steel, unbraced: Unbraced) -> Working:
    w = Working().use(steel)
    if not unbraced.length:
        w.say("held out of the plane throughout")
        return w
    w.given("L_b", "length between restraints out of the plane", unbraced.length, LENGTH)
    if not diagram.member.uniform:
        w.say("the lateral and torsional stiffness are the least in that length")
    return w


def _tension(diagram: Diagram, part: Part, method: str) -> Found:
    w = Working().use(part.steel)
    P_r = w.given("P_r", "greatest tension", max(part.tension, 0.0), FORCE)
    outcome = w.conclude("P_r / P_c", P_r / strengths.tension(w, part.steel, method), "D2")
    return Found(TENSION, outcome, int(part.stations[diagram.forces[N, part.stations].argmax()]))


def _compression(diagram: Diagram, part: Part, steel: Steel, unbraced: Unbraced, method: str) -> Found:
    w = _start(diagram, steel, unbraced)
    P_r = w.given("P_r", "greatest compression", part.compression, FORCE)
    P_e = diagram.critical_force(w, "P_e", f"I_{strengths.axes(steel)[0]}", "C3")
    P_c, clause = strengths.compression(w, steel, P_e, unbraced.length, method)
    station = int(part.stations[diagram.forces[N, part.stations].argmin()])
    return Found(COMPRESSION, w.conclude("P_r / P_c", P_r / P_c, clause), station)


def _flexure(diagram: Diagram, part: Part, steel: Steel, unbraced: Unbraced, method: str) -> Found:
    w = _start(diagram, steel, unbraced)
    M_r = w.given("M_r", "greatest second-order moment", part.moment, MOMENT)
    if diagram.member.bar and steel.feels_force(diagram.compression):
        M_r = w.let("M_r", "B_1 × M_r", _B1(w, diagram, steel, method) * M_r, MOMENT)
    C_b = 1.0
    if unbraced.length and steel.can_buckle_laterally:
        if unbraced.known and diagram.member.uniform:
            C_b = gradient_factor(w, diagram.x, diagram.forces[M])
        else:
            w.given("C_b", "uniform moment, safe wherever the restraints are", C_b)
    M_c, clause = flexure(w, steel, unbraced.length, C_b, method)
    return Found(FLEXURE, w.conclude("M_r / M_c", M_r / M_c, clause), diagram.peak(part, M))


def _B1(w: Working, diagram: Diagram, steel: Steel, method: str) -> float:
    """The analysis keeps a truss bar straight, so its P-δ moment is added here."""
    P = w.given(
        "αP_r", "compression at strength level", method_factors(method)[0] * diagram.compression, FORCE
    )
    reduced = STIFFNESS * tau_b(P, steel) * diagram.member.euler_load
    w.given("P_e1", "Euler load with 0.8 τ_b EI", reduced, FORCE, "A-8-5")
    formula = f"1 / max(1 − αP_r / P_e1, {1 / _LARGEST_B1})"
    return w.let("B_1", formula, 1 / max(1 - P / reduced, 1 / _LARGEST_B1), "", "A-8-3")


def _interaction(axial: Found, bending: Found) -> Found:
    w = Working()
    for found in (axial, bending):
        w.steps += found.outcome.working.steps[:-1]  # without its own conclusion
    p = w.let("P_r/P_c", "P_r / P_c", axial.outcome.ratio)
    m = w.let("M_r/M_c", "M_r / M_c", bending.outcome.ratio)
    if p >= 0.2:
        outcome = w.conclude("P_r / P_c + 8 / 9 × M_r / M_c", p + 8 / 9 * m, "H1-1a")
    else:
        outcome = w.conclude("P_r / (2 × P_c) + M_r / M_c", p / 2 + m, "H1-1b")
    return Found(INTERACTION, outcome, bending.station)
