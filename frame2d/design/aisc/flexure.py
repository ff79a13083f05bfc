"""The available flexural strength of a section without slender elements, by chapter F."""

from math import pi, sqrt

import numpy as np

from frame2d.design.aisc.plates import Plate, plates
from frame2d.design.aisc.strengths import available
from frame2d.design.checking.steel import Steel
from frame2d.design.checking.working import LENGTH, MOMENT, STRESS, Working, remembered
from frame2d.solve.arrays import Array

# The nominal strength in each limit state: {symbol: (value, clause)}.
_States = dict[str, tuple[float, str]]


def gradient_factor(w: Working, x: Array, M: Array) -> float:
    """C_b for the moments M at the places x, from 0 to 1 between two restraints. Both are (stations,)."""
    M_max = w.given("M_max", "greatest moment between the restraints", float(np.abs(M).max()), MOMENT)
    # Where the moment jumps at a quarter point, the larger side is taken.
    sides = np.abs(np.interp(np.add.outer([0.25, 0.5, 0.75], [-1e-6, 1e-6]), x, M)).max(axis=1).tolist()
    places = {"M_A": "at the quarter point", "M_B": "at the middle", "M_C": "at the three-quarter point"}
    M_A, M_B, M_C = (
        w.given(*place, value, MOMENT) for place, value in zip(places.items(), sides, strict=True)
    )
    C_b = 12.5 * M_max / (2.5 * M_max + 3 * M_A + 4 * M_B + 3 * M_C)
    return w.let("C_b", "12.5 × M_max / (2.5 × M_max + 3 × M_A + 4 × M_B + 3 × M_C)", C_b, "", "F1-1")


@remembered
def flexure(w: Working, steel: Steel, L_b: float, C_b: float, method: str) -> tuple[float, str]:
    """M_c and the clause that sets it. L_b is 0 if the member is held throughout."""
    if steel.shape == "I":
        states = _major_axis(w, steel, L_b, C_b) if steel.major else _minor_axis(w, steel)
    elif steel.shape == "box":
        states = _box(w, steel, L_b, C_b)
    elif steel.shape == "tube":
        states = _tube(w, steel)
    else:
        states = {"M_p": (_plastic_moment(w, steel, "F11-2", capped=True), "F11.1")}
    M_n, clause = min(states.values(), key=lambda state: state[0])
    w.let("M_n", f"min({', '.join(states)})" if len(states) > 1 else next(iter(states)), M_n, MOMENT, clause)
    return available(w, "M", M_n, method, "F1"), clause


def _plastic_moment(w: Working, steel: Steel, clause: str, capped: bool = False) -> float:
    if capped:
        return w.let(
            "M_p", "F_y × min(Z, 1.6 × S)", steel.fy * min(steel.W_pl, 1.6 * steel.W_el), MOMENT, clause
        )
    return w.let("M_p", "F_y × Z", steel.fy * steel.W_pl, MOMENT, clause)


def _is_compact(w: Working, plate: Plate) -> bool:
    return plate.write_ratio(w) <= w.let(f"λ_p{plate.suffix}", *plate.compact, "", "Table B4.1b")


def _noncompact(
    w: Working, steel: Steel, plate: Plate, symbol: str, top: tuple[str, float], stress: float, clause: str
) -> float:
    """On the straight line from the moment `top` at λ_p to `stress` times F_y S at λ_r."""
    i, (name, M_top) = plate.suffix, top
    w.let(f"λ_r{i}", *plate.noncompact, "", "Table B4.1b")
    part = (plate.ratio - plate.compact[1]) / (plate.noncompact[1] - plate.compact[1])
    bottom = "F_y × S" if stress == 1 else f"{stress} × F_y × S"
    formula = f"{name} − ({name} − {bottom}) × (λ_{i} − λ_p{i}) / (λ_r{i} − λ_p{i})"
    return w.let(symbol, formula, M_top - (M_top - stress * steel.fy * steel.W_el) * part, MOMENT, clause)


def _inelastic(
    w: Working,
    steel: Steel,
    top: tuple[str, float],
    lengths: tuple[float, float, float],
    C_b: float,
    clause: str,
) -> float:
    """Lateral-torsional buckling between L_p and L_r. lengths: L_b, L_p and L_r."""
    (name, M_top), (L_b, L_p, L_r) = top, lengths
    moment = C_b * (M_top - (M_top - 0.7 * steel.fy * steel.W_el) * (L_b - L_p) / (L_r - L_p))
    formula = f"C_b × ({name} − ({name} − 0.7 × F_y × S) × (L_b − L_p) / (L_r − L_p))"
    return w.let("M_ltb", formula, moment, MOMENT, clause)


def _major_axis(w: Working, steel: Steel, L_b: float, C_b: float) -> _States:
    """F2 and F3 if the web is compact, and else F4."""
    flange, web = plates(steel)
    is_compact = _is_compact(w, web)
    top = "M_p", _plastic_moment(w, steel, "F2-1", capped=not is_compact)
    if not is_compact:
        top = "M_w", _noncompact(w, steel, web, "M_w", top, 1, "F4-1, F4-9b")
    states = {top[0]: (top[1], "F2.1" if is_compact else "F4.1")}
    if not _is_compact(w, flange):
        moment = _noncompact(w, steel, flange, "M_flb", top, 0.7, "F3-1" if is_compact else "F4-13")
        states["M_flb"] = moment, "F3.2" if is_compact else "F4.3"
    return (
        states | _lateral_torsional(w, steel, top, None if is_compact else web, L_b, C_b) if L_b else states
    )


def _lateral_torsional(
    w: Working, steel: Steel, top: tuple[str, float], noncompact_web: Plate | None, L_b: float, C_b: float
) -> _States:
    """Of an I. F2 and F4 differ only in L_p and in the radius of gyration."""
    E, F_y, S = steel.E, steel.fy, steel.W_el
    if noncompact_web is None:
        name, (inelastic, elastic, for_L_r), clause = "r_ts", ("F2-2", "F2-4", "F2-6"), "F2.2"
        L_p = w.let(
            "L_p",
            "1.76 × √(I_y / A_g) × √(E / F_y)",
            1.76 * sqrt(steel.I_out / steel.A * E / F_y),
            LENGTH,
            "F2-5",
        )
        radius = w.let(name, "√(√(I_y × C_w) / S)", sqrt(sqrt(steel.I_out * steel.I_w) / S), LENGTH, "F2-7")
    else:
        name, (inelastic, elastic, for_L_r), clause = "r_t", ("F4-2", "F4-5", "F4-8"), "F4.2"
        flange_area = steel.b * steel.tf
        a_w = w.let(
            "a_w", "λ_w × t_w² / (b_f × t_f)", noncompact_web.ratio * steel.tw**2 / flange_area, "", "F4-12"
        )
        # The second term is less only where I_y has been cut to that of a weaker section of the member.
        radius = sqrt(min(steel.b**2 / 12, steel.I_out / (2 * flange_area)) / (1 + a_w / 6))
        w.let(name, "√(min(b_f² / 12, I_y / (2 × b_f × t_f)) / (1 + a_w / 6))", radius, LENGTH, "F4-11")
        L_p = w.let("L_p", "1.1 × r_t × √(E / F_y)", 1.1 * radius * sqrt(E / F_y), LENGTH, "F4-7")
    if L_b <= L_p:
        w.say("L_b ≤ L_p, so there is no lateral-torsional buckling", clause)
        return {}
    j = w.let("j", "J / (S × (d − t_f))", steel.I_t / (S * (steel.h - steel.tf)))
    L_r = 1.95 * radius * E / (0.7 * F_y) * sqrt(j + sqrt(j**2 + 6.76 * (0.7 * F_y / E) ** 2))
    w.let(
        "L_r",
        f"1.95 × {name} × E / (0.7 × F_y) × √(j + √(j² + 6.76 × (0.7 × F_y / E)²))",
        L_r,
        LENGTH,
        for_L_r,
    )
    if L_b <= L_r:
        return {"M_ltb": (_inelastic(w, steel, top, (L_b, L_p, L_r), C_b, inelastic), clause)}
    F_cr = C_b * pi**2 * E / (L_b / radius) ** 2 * sqrt(1 + 0.078 * j * (L_b / radius) ** 2)
    w.let(
        "F_cr", f"C_b × π² × E / (L_b / {name})² × √(1 + 0.078 × j × (L_b / {name})²)", F_cr, STRESS, elastic
    )
    return {"M_ltb": (w.let("M_ltb", "F_cr × S", F_cr * S, MOMENT, clause), clause)}


def _minor_axis(w: Working, steel: Steel) -> _States:
    flange, _ = plates(steel)
    M_p = _plastic_moment(w, steel, "F6-1", capped=True)
    states = {"M_p": (M_p, "F6.1")}
    if not _is_compact(w, flange):
        states["M_flb"] = _noncompact(w, steel, flange, "M_flb", ("M_p", M_p), 0.7, "F6-2"), "F6.2"
    return states


def _box(w: Working, steel: Steel, L_b: float, C_b: float) -> _States:
    flange, web = plates(steel)
    top = "M_p", _plastic_moment(w, steel, "F7-1")
    states = {"M_p": (top[1], "F7.1")}
    for plate, symbol, clause in ((flange, "M_flb", "F7.2"), (web, "M_wlb", "F7.3")):
        if not _is_compact(w, plate):
            states[symbol] = _noncompact(w, steel, plate, symbol, top, 1, clause), clause
    if not (L_b and steel.can_buckle_laterally):
        return states
    # r_y √(J A_g) of the specification is √(I_y J).
    stiffness = steel.E * sqrt(steel.I_out * steel.I_t)
    L_p = w.let("L_p", "0.13 × E × √(I_y × J) / M_p", 0.13 * stiffness / top[1], LENGTH, "F7.4")
    if L_b <= L_p:
        return states
    L_r = 2 * stiffness / (0.7 * steel.fy * steel.W_el)
    w.let("L_r", "2 × E × √(I_y × J) / (0.7 × F_y × S)", L_r, LENGTH, "F7.4")
    if L_b <= L_r:
        moment = _inelastic(w, steel, top, (L_b, L_p, L_r), C_b, "F7.4")
    else:
        moment = w.let("M_ltb", "2 × C_b × E × √(I_y × J) / L_b", 2 * C_b * stiffness / L_b, MOMENT, "F7.4")
    return states | {"M_ltb": (moment, "F7.4")}


def _tube(w: Working, steel: Steel) -> _States:
    (wall,) = plates(steel)
    states = {"M_p": (_plastic_moment(w, steel, "F8-1"), "F8.1")}
    if not _is_compact(w, wall):
        moment = (0.021 * steel.E / wall.ratio + steel.fy) * steel.W_el
        states["M_lb"] = w.let("M_lb", "(0.021 × E / λ_w + F_y) × S", moment, MOMENT, "F8-2"), "F8.2"
    return states
