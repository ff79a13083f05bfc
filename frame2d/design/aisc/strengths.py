"""The available strengths in tension (D2), in compression (E3, E4, E7) and in shear (G)."""

from math import pi, sqrt

from frame2d.design.aisc.plates import effective_area, plates
from frame2d.design.checking.steel import NotCovered, Steel
from frame2d.design.checking.working import AREA, FORCE, STRESS, Working, remembered


def axes(steel: Steel) -> tuple[str, str]:
    """The axes of buckling in the frame's plane, and out of it."""
    return ("x", "y") if steel.major else ("y", "x")


def available(
    w: Working, symbol: str, nominal: float, method: str, clause: str, phi: float = 0.9, omega: float = 1.67
) -> float:
    """P_c, M_c or V_c for the symbol "P", "M" or "V", from the nominal strength."""
    dimension = "{force} {length}" if symbol == "M" else FORCE
    if method == "LRFD":
        return w.let(f"{symbol}_c", f"{phi} × {symbol}_n", phi * nominal, dimension, clause)
    return w.let(f"{symbol}_c", f"{symbol}_n / {omega}", nominal / omega, dimension, clause)


def tension(w: Working, steel: Steel, method: str) -> float:
    """By yielding of the gross section. Rupture depends on the connection."""
    return available(w, "P", w.let("P_n", "F_y × A_g", steel.fy * steel.A, FORCE, "D2-1"), method, "D2(a)")


def compression(w: Working, steel: Steel, P_e: float, L_b: float, method: str) -> tuple[float, str]:
    """P_c and the clause that sets it. P_e is the critical force in the plane, and L_b may be 0."""
    axis, other = axes(steel)
    stresses = {f"F_e{axis}": w.let(f"F_e{axis}", "P_e / A_g", P_e / steel.A, STRESS, "E3-4")}
    if L_b:
        F_e = pi**2 * steel.E * steel.I_out / (steel.A * L_b**2)
        stresses[f"F_e{other}"] = w.let(
            f"F_e{other}", f"π² × E × I_{other} / (A_g × L_b²)", F_e, STRESS, "E3-4"
        )
    if (
        L_b and steel.shape == "I" and not steel.major
    ):  # only then may it be freer to twist than to bend about y
        F_e = (pi**2 * steel.E * steel.I_w / L_b**2 + steel.G * steel.I_t) / (steel.I + steel.I_out)
        stresses["F_ez"] = w.let("F_ez", "(π² × E × C_w / L_b² + G × J) / (I_x + I_y)", F_e, STRESS, "E4-2")
    least = min(stresses, key=stresses.__getitem__)
    F_e = stresses[least]
    if steel.fy / F_e <= 2.25:
        F_n = w.let(
            "F_n", f"0.658^(F_y / {least}) × F_y", 0.658 ** (steel.fy / F_e) * steel.fy, STRESS, "E3-2"
        )
    else:
        F_n = w.let("F_n", f"0.877 × {least}", 0.877 * F_e, STRESS, "E3-3")
    A_e = effective_area(w, steel, F_n)
    clause = "E7" if A_e < steel.A else "E4" if least == "F_ez" else "E3"
    return available(w, "P", w.let("P_n", "F_n × A_e", F_n * A_e, FORCE, f"{clause}-1"), method, "E1"), clause


@remembered
def shear(w: Working, steel: Steel, method: str) -> tuple[float, str]:
    """V_c and its clause, with no transverse stiffeners."""
    if steel.shape == "rectangle":
        raise NotCovered("a solid rectangle is checked only in pure tension")
    if steel.shape in ("tube", "circle"):
        return available(w, "V", _round_shear(w, steel), method, "G1"), "G5"
    flange, web = plates(steel)
    if steel.shape == "I" and steel.major:
        return _web_shear(w, steel, web.write_ratio(w), method), "G2.1"
    if steel.shape == "I":
        clause, C_v = "G6", _C_v2(w, steel, "λ_f", flange.write_ratio(w), 1.2)
        A_w = w.let("A_w", "2 × b_f × t_f", 2 * steel.b * steel.tf, AREA, clause)
    else:
        clause, C_v = "G4", _C_v2(w, steel, "λ_w", web.write_ratio(w), 5)
        A_w = w.let("A_w", "2 × λ_w × t²", 2 * web.ratio * steel.tw**2, AREA, clause)
    V_n = w.let("V_n", "0.6 × F_y × A_w × C_v2", 0.6 * steel.fy * A_w * C_v, FORCE, f"{clause}-1")
    return available(w, "V", V_n, method, "G1"), clause


def _web_shear(w: Working, steel: Steel, ratio: float, method: str) -> float:
    over = steel.E / steel.fy
    C_v = w.let(
        "C_v1", "min(1.1 × √(5.34 × E / F_y) / λ_w, 1)", min(1.1 * sqrt(5.34 * over) / ratio, 1), "", "G2-4"
    )
    V_n = w.let("V_n", "0.6 × F_y × d × t_w × C_v1", 0.6 * steel.fy * steel.h * steel.tw * C_v, FORCE, "G2-1")
    if steel.rolled and ratio <= w.let("stocky up to", "2.24 × √(E / F_y)", 2.24 * sqrt(over), "", "G2.1(a)"):
        return available(w, "V", V_n, method, "G2.1(a)", 1.0, 1.5)
    return available(w, "V", V_n, method, "G1")


def _C_v2(w: Working, steel: Steel, symbol: str, ratio: float, k_v: float) -> float:
    root = sqrt(k_v * steel.E / steel.fy)
    if ratio <= 1.37 * root:
        return w.let(
            "C_v2", f"min(1.1 × √({k_v} × E / F_y) / {symbol}, 1)", min(1.1 * root / ratio, 1), "", "G2-10"
        )
    return w.let("C_v2", f"1.51 × {k_v} × E / ({symbol}² × F_y)", 1.51 * (root / ratio) ** 2, "", "G2-11")


def _round_shear(w: Working, steel: Steel) -> float:
    """V_n. G5-2a is left out, as it can only raise it. A solid round has no rule, and gets a tube's."""
    if steel.shape == "circle":
        F_cr = w.let("F_cr", "0.6 × F_y", 0.6 * steel.fy, STRESS, "G5")
    else:
        F_cr = min(0.78 * steel.E / (steel.h / steel.tw) ** 1.5, 0.6 * steel.fy)
        w.let("F_cr", "min(0.78 × E / (D / t)^1.5, 0.6 × F_y)", F_cr, STRESS, "G5-2b")
    return w.let("V_n", "F_cr × A_g / 2", F_cr * steel.A / 2, FORCE, "G5-1")
