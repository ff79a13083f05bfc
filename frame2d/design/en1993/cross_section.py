"""The resistance of a cross-section to axial force, shear and bending, by 6.2."""

from math import pi, sqrt

from frame2d.design.checking.steel import NotCovered, Steel
from frame2d.design.checking.working import AREA, FORCE, LENGTH, MODULUS, MOMENT, Outcome, Working, remembered
from frame2d.design.en1993.classes import Classed, epsilon

# The η of EN 1993-1-5, 5.1(2). In a shear area it is left out, which is on the safe side.
_ETA = 1.2
# Shear leaves at least this part of the strength, so that a section that fails still gets a finite number.
_LEAST_LEFT = 0.001


@remembered
def shear_resistance(w: Working, steel: Steel, gamma_M0: float, gamma_M1: float) -> tuple[float, str]:
    """V_Rd and its clause. A slender web is taken to have stiffeners at its supports, and no others."""
    if steel.shape == "rectangle":
        raise NotCovered("a solid rectangle is checked only in pure tension")
    A_v = w.let("A_v", *_shear_area(steel), AREA, "6.2.6(3)")
    plastic = A_v * steel.fy / (sqrt(3) * gamma_M0)
    w.let("V_Rd", "A_v × f_y / (√(3) × γ_M0)", plastic, FORCE, "6.2.6 (6.18)")
    if not _has_webs(steel):
        return plastic, "6.2.6 (6.17)"
    formula, t, webs = ("h − 2 × t_f", "t_w", 1) if steel.shape == "I" else ("h − 2 × t", "t", 2)
    h_w = w.let("h_w", formula, steel.h - 2 * steel.tf, LENGTH)
    eps = epsilon(w, steel)
    ratio = w.let("h_w/t", f"h_w / {t}", h_w / steel.tw)
    if ratio <= w.let("no shear buckling up to", f"72 × ε / {_ETA}", 72 * eps / _ETA, "", "6.2.6 (6.22)"):
        return plastic, "6.2.6 (6.17)"
    w.say("the web is taken to have stiffeners at its supports", "EN 1993-1-5, 5.1(2)")
    slenderness = w.let("λ_w", f"h_w / (86.4 × {t} × ε)", ratio / (86.4 * eps), "", "EN 1993-1-5 (5.5)")
    chi = w.let(
        "χ_w", f"min(0.83 / λ_w, {_ETA})", min(0.83 / slenderness, _ETA), "", "EN 1993-1-5, Table 5.1"
    )
    buckling = webs * chi * steel.fy * h_w * steel.tw / (sqrt(3) * gamma_M1)
    formula = "2 × " * (webs - 1) + f"χ_w × f_y × h_w × {t} / (√(3) × γ_M1)"
    w.let("V_bw,Rd", formula, buckling, FORCE, "EN 1993-1-5 (5.2)")
    least = w.let("V_Rd", "min(V_Rd, V_bw,Rd)", min(plastic, buckling), FORCE)
    return least, "6.2.6 (6.17)" if plastic <= buckling else "EN 1993-1-5, 5.2"


def _has_webs(steel: Steel) -> bool:
    """Whether the shear is carried by plates that are held along both edges."""
    return steel.shape == "box" or (steel.shape == "I" and steel.major)


def _shear_area(steel: Steel) -> tuple[str, float]:
    A, h, b, tw, tf = steel.A, steel.h, steel.b, steel.tw, steel.tf
    if steel.shape == "tube":
        return "2 × A / π", 2 * A / pi
    if steel.shape == "circle":  # the clause has none, so first yield is taken, by 6.2.6(4)
        return "0.75 × A", 0.75 * A
    if steel.shape == "box" and steel.r:
        return "A × h / (b + h)", A * h / (b + h)
    if steel.shape == "box":
        return "2 × (h − 2 × t) × t", 2 * (h - 2 * tf) * tw
    if not steel.major:
        return "2 × b × t_f", 2 * b * tf
    if steel.rolled:
        return "A − 2 × b × t_f + (t_w + 2 × r) × t_f", A - 2 * b * tf + (tw + 2 * steel.r) * tf
    return "(h − 2 × t_f) × t_w", (h - 2 * tf) * tw


def left_by_shear(w: Working, classed: Classed, shear_ratio: float) -> tuple[str, float, str, float]:
    """The symbol and the value of the area, and of the modulus, that are left for N and M.

    shear_ratio: V_Ed/V_Rd. If it is over 0.5, `shear_resistance` must be in the working.
    """
    steel = classed.steel
    name, W = classed.modulus
    if shear_ratio <= 0.5:
        return "A", steel.A, name, W
    rho = min((2 * shear_ratio - 1) ** 2, 1 - _LEAST_LEFT)
    w.let("ρ", f"min((2 × V_Ed / V_Rd − 1)², {1 - _LEAST_LEFT})", rho, "", "6.2.8 (6.29)")
    if not _has_webs(steel):  # the shear area lies at the extreme fibres too, so all is reduced
        area, modulus = ("(1 − ρ) × A", (1 - rho) * steel.A), (f"(1 − ρ) × {name}", (1 - rho) * W)
    else:
        area = "A − ρ × A_v", steel.A - rho * _shear_area(steel)[1]
        t, thickness = ("t_w", steel.tw) if steel.shape == "I" else ("2 × t", 2 * steel.tw)
        h_w = steel.h - 2 * steel.tf
        if classed.plastic:
            modulus = f"W_pl − ρ × {t} × h_w² / 4", W - rho * thickness * h_w**2 / 4
        else:
            modulus = f"W_el − ρ × {t} × h_w³ / (6 × h)", W - rho * thickness * h_w**3 / (6 * steel.h)
    return "A_V", w.let("A_V", *area, AREA, "6.2.10(3)"), "W_V", w.let("W_V", *modulus, MODULUS, "6.2.8(3)")


def axial_and_bending(
    w: Working, classed: Classed, N_Ed: float, M_Ed: float, shear_ratio: float, gamma_M0: float
) -> Outcome:
    """N_Ed is positive in compression, and M_Ed is a size."""
    steel = classed.steel
    area, A, modulus, W = left_by_shear(w, classed, shear_ratio)
    has_force = steel.feels_force(abs(N_Ed))
    if has_force or not steel.feels_moment(M_Ed):
        N_Rd = w.let("N_pl,Rd", f"{area} × f_y / γ_M0", A * steel.fy / gamma_M0, FORCE, "6.2.3, 6.2.4")
        n = abs(N_Ed) / N_Rd
        if not steel.feels_moment(M_Ed):
            return w.conclude("N_Ed / N_pl,Rd", n, "6.2.4 (6.9)" if N_Ed > 0 else "6.2.3 (6.5)")
    M_Rd = w.let("M_c,Rd", f"{modulus} × f_y / γ_M0", W * steel.fy / gamma_M0, MOMENT, "6.2.5(2)")
    if not has_force:
        return w.conclude("M_Ed / M_c,Rd", M_Ed / M_Rd, "6.2.5 (6.12)" if shear_ratio <= 0.5 else "6.2.8")
    w.let("n", "N_Ed / N_pl,Rd", n)
    if not classed.plastic:
        return w.conclude("n + M_Ed / M_c,Rd", n + M_Ed / M_Rd, "6.2.9.2 (6.42)")
    if steel.shape == "circle" or n >= 1:
        return w.conclude("n + M_Ed / M_c,Rd", n + M_Ed / M_Rd, "6.2.1 (6.2)")
    M_N = _reduced_moment(w, steel, area, A, n, M_Rd)
    clause = "6.2.9.1 (6.31)" if shear_ratio <= 0.5 else "6.2.10"
    return w.conclude("max(M_Ed / M_N,Rd, n)", max(M_Ed / M_N, n), clause)


def _reduced_moment(w: Working, steel: Steel, area: str, A: float, n: float, M_Rd: float) -> float:
    """M_N,Rd of a section of class 1 or 2."""
    if steel.shape == "tube":
        return w.let("M_N,Rd", "M_c,Rd × (1 − n^1.7)", M_Rd * (1 - n**1.7), MOMENT, "6.2.9.1(6)")
    t = "t_f" if steel.shape == "I" else "t"
    a = min(max(1 - 2 * steel.b * steel.tf / A, 0), 0.5)
    w.let("a", f"min(max(1 − 2 × b × {t} / {area}, 0), 0.5)", a, "", "6.2.9.1(5)")
    if _has_webs(steel):
        clause = "6.2.9.1 (6.36)" if steel.shape == "I" else "6.2.9.1 (6.39)"
        M_N = M_Rd * min((1 - n) / (1 - 0.5 * a), 1)
        return w.let("M_N,Rd", "M_c,Rd × min((1 − n) / (1 − 0.5 × a), 1)", M_N, MOMENT, clause)
    M_N = M_Rd * (1 - (max(n - a, 0) / (1 - a)) ** 2)
    return w.let("M_N,Rd", "M_c,Rd × (1 − (max(n − a, 0) / (1 − a))²)", M_N, MOMENT, "6.2.9.1 (6.38)")
