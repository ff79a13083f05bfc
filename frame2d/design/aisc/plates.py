"""The width-to-thickness ratios of a section, and what Table B4.1 and E7 make of them."""

from collections.abc import Sequence
from functools import lru_cache
from math import sqrt
from typing import NamedTuple

from frame2d.design.checking.steel import SECTIONS_KEPT, NotCovered, Steel
from frame2d.design.checking.working import AREA, STRESS, Working


class Plate(NamedTuple):
    """The flanges, the webs or the round wall of a section, as it is bent in the frame's plane.

    suffix: "f" or "w", for its symbols.
    ratio: λ, with its `formula`.
    compact, noncompact: λ_p and λ_r of Table B4.1b, each as a formula and a value.
    nonslender: λ_r of Table B4.1a, likewise.
    number: how many such plates there are. Each has the thickness with the symbol `t`.
    c1: of Table E7.1.
    """

    name: str
    suffix: str
    formula: str
    ratio: float
    compact: tuple[str, float]
    noncompact: tuple[str, float]
    nonslender: tuple[str, float]
    number: int
    t: str
    thickness: float
    c1: float

    def write_ratio(self, w: Working) -> float:
        return w.let(f"λ_{self.suffix}", self.formula, self.ratio, "", "B4.1")


@lru_cache(SECTIONS_KEPT)
def plates(steel: Steel) -> Sequence[Plate]:
    """The flange and the web, or the one wall of a tube. A solid section has none."""
    over = steel.E / steel.fy

    def limit(factor: float) -> tuple[str, float]:
        return f"{factor:.3g} × √(E / F_y)", factor * sqrt(over)

    if steel.shape == "tube":
        limits = [(f"{factor} × E / F_y", factor * over) for factor in (0.07, 0.31, 0.11)]
        return [
            Plate(
                "wall", "w", "D / t", steel.h / steel.tw, limits[0], limits[1], limits[2], 1, "t", steel.tw, 0
            )
        ]
    if steel.shape == "box":
        walls, t = 3 if steel.r else 2, steel.tw
        flange = "flange", "f", f"(B − {walls} × t) / t", steel.b / t - walls
        web = "web", "w", f"(H − {walls} × t) / t", steel.h / t - walls
        return [
            Plate(*flange, limit(1.12), limit(1.40), limit(1.40), 2, "t", t, 0.20),
            Plate(*web, limit(2.42), limit(5.70), limit(1.40), 2, "t", t, 0.20),
        ]
    if steel.shape != "I":
        return []
    fillets = 2 * steel.r * steel.rolled
    formula = "(d − 2 × t_f − 2 × r) / t_w" if fillets else "(d − 2 × t_f) / t_w"
    web = "web", "w", formula, (steel.h - 2 * steel.tf - fillets) / steel.tw
    flange = "flange", "f", "b_f / (2 × t_f)", steel.b / (2 * steel.tf)
    in_bending, in_compression = limit(1.0), limit(0.56)
    if not steel.rolled:
        k_c = min(max(4 / sqrt(max(web[3], 1)), 0.35), 0.76)
        in_compression = f"0.64 × √({k_c:.4g} × E / F_y)", 0.64 * sqrt(k_c * over)
        if steel.major:
            in_bending = f"0.95 × √({k_c:.4g} × E / (0.7 × F_y))", 0.95 * sqrt(k_c * over / 0.7)
    return [
        Plate(*flange, limit(0.38), in_bending, in_compression, 4, "t_f", steel.tf, 0.22),
        Plate(*web, limit(3.76), limit(5.70), limit(1.49), 1, "t_w", steel.tw, 0.18),
    ]


def require_not_slender(steel: Steel) -> None:
    """For a section that is compressed or bent. Raises NotCovered."""
    if steel.shape == "rectangle":
        raise NotCovered("a solid rectangle is checked only in pure tension")
    for plate in plates(steel):
        if plate.ratio > plate.noncompact[1]:
            raise NotCovered(
                f"its {plate.name} is slender by Table B4.1b: its width is {plate.ratio:.1f} thicknesses, "
                f"over {plate.noncompact[1]:.1f}"
            )


def effective_area(w: Working, steel: Steel, F_n: float) -> float:
    """A_e of E7. The web of most beams is slender in compression, so they could not be checked without it."""
    formula, area = "A_g", steel.A
    for plate in plates(steel):
        i = plate.suffix
        ratio = plate.write_ratio(w)
        limit = w.let(f"λ_r{i}", *plate.nonslender, "", "Table B4.1a")
        if steel.shape == "tube" and ratio > limit:
            part = min(0.038 * steel.E / (steel.fy * ratio) + 2 / 3, 1)
            return w.let("A_e", "min(0.038 × E / (F_y × λ_w) + 2 / 3, 1) × A_g", part * area, AREA, "E7-7")
        if ratio > limit * sqrt(steel.fy / F_n):
            c1 = plate.c1
            c2 = round((1 - sqrt(1 - 4 * c1)) / (2 * c1), 2)
            F_el = (c2 * limit / ratio) ** 2 * steel.fy
            w.let("F_el", f"({c2} × λ_r{i} / λ_{i})² × F_y", F_el, STRESS, "E7-5")
            part = min((1 - c1 * sqrt(F_el / F_n)) * sqrt(F_el / F_n), 1)
            w.let(f"ρ_{i}", f"min((1 − {c1} × √(F_el / F_n)) × √(F_el / F_n), 1)", part, "", "E7-3")
            formula += f" − {plate.number} × (1 − ρ_{i}) × λ_{i} × {plate.t}²"
            area -= plate.number * (1 - part) * ratio * plate.thickness**2
    return w.let("A_e", formula, area, AREA, "E7")
