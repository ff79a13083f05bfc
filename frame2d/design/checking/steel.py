"""A steel cross-section, with the constants that the checks use."""

from dataclasses import dataclass, replace
from functools import lru_cache

from frame2d.model.section import Section
from frame2d.model.units import INCH, MILLIMETRE, SYSTEMS

# A force under this part of the one that yields the section is rounding, and calls for no check.
NEGLIGIBLE = 1e-6
# The same for a moment. It is larger, as the weight of a pin-ended column that leans bends it by about 1e-5.
_NEGLIGIBLE_MOMENT = 1e-4
# E/G for a Poisson's ratio of 0.3. It gives the G of both codes, 81,000 MPa and 11,200 ksi, to 0.4 %.
_E_OVER_G = 2.6
# In Pa: from 0.8 of the American modulus, as a user may have reduced it, to a little over the European one.
_STEEL_MODULI = 150e9, 220e9
# Second moments that differ by less than this part are those of a square section.
_SQUARE = 1e-6
# What has been worked out is kept for this many sections. A tapered member has about thirty.
SECTIONS_KEPT = 2048


class NotCovered(Exception):
    """The rules do not cover a member. The message says why."""


@dataclass(frozen=True, eq=False)
class Steel:
    """`I`, `W_el` and `W_pl` are for bending in the frame's plane.

    h, b: the depth and the flange width of an I, whichever way it is turned. For any other shape, the sizes
        in and out of the plane.
    tw, tf: the thicknesses of the web and the flange. A hollow section has its wall for both.
    major: whether it is bent about its major axis. A square or round section is.
    tapers: whether it is one section of a taper.
    """

    section: Section
    units: str
    shape: str
    E: float
    fy: float
    A: float
    I: float
    W_el: float
    W_pl: float
    I_out: float
    I_t: float
    I_w: float
    h: float
    b: float
    tw: float
    tf: float
    r: float
    major: bool
    tapers: bool

    @property
    def G(self) -> float:
        return self.E / _E_OVER_G

    @property
    def rolled(self) -> bool:
        """An I that is not from the catalogue counts as welded, which is on the safe side."""
        return self.shape == "I" and self.section.profile is not None

    @property
    def can_buckle_laterally(self) -> bool:
        """Whether bending in the plane can cause lateral-torsional buckling."""
        return self.major if self.shape == "I" else self.I_out * (1 + _SQUARE) < self.I

    def feels_force(self, force: float) -> bool:
        return force > NEGLIGIBLE * self.A * self.fy

    def feels_moment(self, moment: float) -> bool:
        return moment > _NEGLIGIBLE_MOMENT * self.W_el * self.fy


def weakened(steels: list[Steel]) -> list[Steel]:
    """Each with the least lateral and torsional stiffness of any of them. Warping keeps its depth."""
    I_out, I_t = min(each.I_out for each in steels), min(each.I_t for each in steels)
    return [_with_stiffness(each, I_out, I_t) for each in steels]


@lru_cache(SECTIONS_KEPT)
def _with_stiffness(steel: Steel, I_out: float, I_t: float) -> Steel:
    return replace(steel, I_out=I_out, I_t=I_t, I_w=steel.I_w * I_out / steel.I_out)


def require_steel_shape(section: Section, units: str) -> None:
    """Raises NotCovered."""
    if section.shape is None:
        raise NotCovered("its section has no shape; give it a shape or a profile")
    if not _STEEL_MODULI[0] <= section.E * SYSTEMS[units].pascals <= _STEEL_MODULI[1]:
        raise NotCovered(f"E = {section.E:.6g} is not that of steel")


def steel_of(section: Section, E: float, fy: float, units: str, tapers: bool = False) -> Steel:
    """For a section that has a shape. E is the modulus for strengths."""
    size = section.dimensions
    h, b = (size["d"], size["d"]) if "d" in size else (size["h"], size["b"])
    if section.shape != "I" and section.axis == "weak":
        h, b = b, h
    I, W_el, W_pl, I_out, I_t, I_w = (
        getattr(section, name) for name in ("I", "W_el", "W_pl", "I_out", "I_t", "I_w")
    )
    major = section.axis == "strong" if section.shape == "I" else I_out <= I * (1 + _SQUARE)
    wall = size.get("t", 0.0)
    plates = size.get("tw", wall), size.get("tf", wall), size.get("r", 0.0)
    constants = section.A, I, W_el, W_pl, I_out, I_t, I_w
    return Steel(section, units, str(section.shape), E, fy, *constants, h, b, *plates, major, tapers)


def label(section: Section, units: str) -> str:
    """A short name for tables. A shape's sizes are in mm or in inches."""
    system = SYSTEMS[units]
    scale = system.metres / (MILLIMETRE if system.is_metric else INCH)
    keys = (key for key in ("d", "h", "b", "t", "tw", "tf") if key in section.dimensions)
    sizes = "x".join(f"{section.dimensions[key] * scale:.4g}" for key in keys)
    name = section.profile or (f"{section.shape} {sizes}" if section.shape else "no shape")
    return name + " (weak axis)" * (section.axis == "weak")
