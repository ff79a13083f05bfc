"""The class of a cross-section under its forces, by Table 5.2."""

from dataclasses import replace
from math import sqrt
from typing import NamedTuple

from frame2d.design.checking.steel import NotCovered, Steel
from frame2d.design.checking.working import FORCE, LENGTH, MOMENT, STRESS, Working, remembered
from frame2d.model.units import SYSTEMS

_TABLE = "Table 5.2"
# The limits on c/t for classes 1, 2 and 3, in ε; for a tube, in ε².
_COMPRESSED, _BENT, _OUTSTAND, _TUBE = (33, 38, 42), (72, 83, 124), (9, 10, 14), (50, 70, 90)
# A compression under this part of A f_y is too slight to make a strut of a member that is hardly bent. By
# 5.5.2(9), a web would have to be 210 ε wide to buckle under it.
_SLIGHT = 0.04

# The formula and the value of the limit on c/t for classes 1, 2 and 3.
_Limits = list[tuple[str, float]]


class Classed(NamedTuple):
    """A section and its class, from 1 to 3. In a slender taper, `steel` has a reduced yield strength."""

    steel: Steel
    number: int

    @property
    def plastic(self) -> bool:
        return self.number <= 2

    @property
    def modulus(self) -> tuple[str, float]:
        """The symbol and the value of the one that the class allows."""
        return ("W_pl", self.steel.W_pl) if self.plastic else ("W_el", self.steel.W_el)


def epsilon(w: Working, steel: Steel) -> float:
    reference = 235e6 / SYSTEMS[steel.units].pascals
    return w.let("ε", f"√({reference:.6g} / f_y)", sqrt(reference / steel.fy), "", _TABLE)


@remembered
def classify(w: Working, steel: Steel, compression: float, moment: float) -> Classed:
    """Under the section's greatest compression, negative for tension, and its member's greatest moment.

    Raises NotCovered for class 4.
    """
    is_bent = steel.feels_moment(moment)
    if steel.shape == "circle" or not (is_bent or steel.feels_force(compression)):
        return Classed(steel, 1)
    if steel.shape == "rectangle":
        raise NotCovered("a solid rectangle is checked only in pure tension")
    eps = epsilon(w, steel)
    try:
        classed = _by_plates(w, steel, eps, compression, moment)
    except NotCovered:
        if compression / steel.A + moment / steel.W_el > 0:
            raise
        w.say("no part is compressed, so the elastic resistance holds")
        classed = Classed(steel, 3)
    w.given("class", "of the section", classed.number, "", "5.5.2(6)")
    return classed


def _by_plates(w: Working, steel: Steel, eps: float, compression: float, moment: float) -> Classed:
    if steel.shape == "tube":
        ratio = w.let("d/t", "d / t", steel.h / steel.tw)
        return Classed(steel, _class(w, "wall", ratio, [(f"{k} × ε²", k * eps**2) for k in _TUBE]))
    if steel.shape == "I":
        outstand = (steel.b - steel.tw - 2 * steel.r) / 2 / steel.tf
        w.let("c/t", "(b − t_w − 2 × r) / (2 × t_f)", outstand)
        flange = _class(w, "flange", outstand, _in_epsilon(_OUTSTAND, eps))
        c = w.let("c", "h − 2 × t_f − 2 × r", steel.h - 2 * steel.tf - 2 * steel.r, LENGTH)
    else:
        walls = 3 if steel.r else 2
        width = w.let("c/t", f"(b − {walls} × t) / t", steel.b / steel.tf - walls)
        flange = _class(w, "flange", width, _in_epsilon(_COMPRESSED, eps))
        c = w.let("c", f"h − {walls} × t", steel.h - walls * steel.tw, LENGTH)
    web = _web(w, steel, eps, c, compression, moment)
    return Classed(web.steel, max(flange, web.number))


def _web(w: Working, steel: Steel, eps: float, c: float, compression: float, moment: float) -> Classed:
    t, webs = ("t_w", 1) if steel.shape == "I" else ("t", 2)
    is_slight = compression <= _SLIGHT * steel.A * steel.fy
    on_neutral_axis = steel.shape == "I" and not steel.major
    if on_neutral_axis and is_slight:
        return Classed(steel, 1)
    ratio = w.let("c/t", f"c / {t}", c / steel.tw)
    if on_neutral_axis:
        return Classed(steel, _class(w, "web", ratio, _in_epsilon(_COMPRESSED, eps)))
    N = w.given("N_c", "greatest compression", compression, FORCE) if steel.feels_force(compression) else 0.0
    axial, bending = N / steel.A, moment * c / 2 / steel.I
    if not is_slight and axial > bending:
        w.given("M_max", "greatest moment, which leaves all the web compressed", moment, MOMENT)
        bent = f"M_max × c / (2 × I_{'y' if steel.major else 'z'})"
        psi = w.let("ψ", f"(N_c / A − {bent}) / (N_c / A + {bent})", (axial - bending) / (axial + bending))
        limits = [*_in_epsilon(_COMPRESSED[:2], eps), _elastic_limit(eps, psi)]
        return Classed(steel, _class(w, "web", ratio, limits))
    limits = _in_epsilon(_BENT, eps)
    if N:
        # The stress blocks are those at which the section gives way as the moment grows under this N.
        alpha = min(0.5 + N / (2 * webs * c * steel.tw * steel.fy), 1)
        w.let("α", f"min(0.5 + N_c / ({2 * webs} × c × {t} × f_y), 1)", alpha, "", _TABLE)
        limits = [(f"{k} × ε / (13 × α − 1)", k * eps / (13 * alpha - 1)) for k in (396, 456)]
        if ratio > limits[1][1]:
            psi = w.let("ψ", "min(2 × N_c / (A × f_y) − 1, 1)", min(2 * axial / steel.fy - 1, 1), "", _TABLE)
            limits.append(_elastic_limit(eps, psi))
    if steel.tapers and ratio > max(limit for _, limit in limits):
        return Classed(_at_lower_stress(w, steel, eps, ratio, N), 3)
    return Classed(steel, _class(w, "web", ratio, limits))


def _at_lower_stress(w: Working, steel: Steel, eps: float, ratio: float, N: float) -> Steel:
    """The deep end of a haunch is often just class 4. It is class 3 up to some stress, and is used no higher.

    With x² as that stress over f_y, the limit is c/t = 42 (ε/x) / (0.67 + 0.33 ψ), where ψ = 2 n/x² − 1.
    """
    n = w.let("n", "N_c / (A × f_y)" if N else "0", N / (steel.A * steel.fy))
    q = w.let("q", "42 × ε / (c / t_w)" if steel.shape == "I" else "42 × ε / (c / t)", 42 * eps / ratio)
    if q**2 < 0.8976 * n:
        raise NotCovered(f"its web is class 4, with c/t = {ratio:.1f}, even at a reduced stress")
    x = w.let("x", "min((q + √(q² − 0.8976 × n)) / 0.68, 1)", min((q + sqrt(q**2 - 0.8976 * n)) / 0.68, 1))
    w.say("the tapered web is class 3 up to a stress of x² f_y, which replaces f_y", "5.5.2(9)")
    reduced = replace(steel, fy=w.let("f_y", "x² × f_y", x**2 * steel.fy, STRESS))
    w.use(reduced)
    return reduced


def _in_epsilon(factors: tuple[int, ...], eps: float) -> _Limits:
    return [(f"{k} × ε", k * eps) for k in factors]


def _elastic_limit(eps: float, psi: float) -> tuple[str, float]:
    return "42 × ε / (0.67 + 0.33 × ψ)", 42 * eps / (0.67 + 0.33 * psi)


def _class(w: Working, plate: str, ratio: float, limits: _Limits) -> int:
    for number, (formula, limit) in enumerate(limits, 1):
        if ratio <= limit:
            w.let(f"{plate}, class {number} up to", formula, limit, "", _TABLE)
            return number
    raise NotCovered(
        f"its {plate} is class 4: its width is {ratio:.1f} thicknesses, over {limits[-1][1]:.1f}"
    )
