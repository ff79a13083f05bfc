"""The element: its shapes, and the integrals of their products that make K, K_G and M.

The six end freedoms enter as three rigid motions and three deformations, each a length:

    shift along    (u1 + u2)/2        stretch     u2 - u1
    shift across   (v1 + v2)/2        S-bend      h (θ1 + θ2)/2 - drift
    drift          v2 - v1            C-bend      h (θ2 - θ1)/2

Together they span the textbook's linear and cubic shapes. Internal shapes follow them, each with a
Legendre polynomial as its curvature, axial strain or shear strain, and all vanishing at both ends.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from frame2d.fem import legendre
from frame2d.solve.matrix import Array, Indices, Mask

ALONG, ACROSS, DRIFT, STRETCH, S_BEND, C_BEND = range(6)
NO_SHEAR, SLENDER, STUBBY = range(3)
# The last shapes of each family are not solved for. The forces left on them measure the error.
SPARE = 2

# Each term is ∫ weight · f fᵀ dx. Its functions f, and the power of the length h that it carries.
TERMS = {
    "EA": (("strain",), -1),
    "EI": (("curvature",), -3),
    "GAs": (("shear",), -1),
    "foundation": (("v",), 1),
    "N": (("slope",), -1),
    "mass": (("u", "v"), 1),
    "rotary": (("theta",), -1),
}


class Element(NamedTuple):
    """A kind of element, by its numbers of internal shapes, spare ones included."""

    bending: int
    axial: int
    shear: int

    @property
    def families(self) -> dict[str, int]:
        return {"bending": self.bending, "axial": self.axial, "shear": self.bending + 1 if self.shear else 0}

    @property
    def size(self) -> int:
        """The number of coordinates."""
        return 6 + sum(self.families.values())


@cache
def shapes(element: Element) -> dict[str, Array]:
    """Legendre series, a row for each shape. Derivatives are by x/h, and `theta` is h times the rotation."""
    size, terms = element.size, max(element.bending + 3, element.axial + 1)
    P = np.eye(terms)
    strain, theta, shear = np.zeros((3, size, terms))
    strain[STRETCH], theta[DRIFT], theta[S_BEND], theta[C_BEND] = P[0], P[0], P[2], P[1]
    axial, sheared = 6 + element.bending, 6 + element.bending + element.axial
    theta[6:axial] = P[3 : 3 + element.bending] - P[1 : 1 + element.bending]
    strain[axial:sheared] = P[1 : 1 + element.axial]
    if element.shear:
        shear[sheared:], theta[sheared] = P[: size - sheared], P[2] - P[0]
    if element.shear == STUBBY:
        # The same space, with the soft way to make an S-bend as the end freedom's own shape.
        theta[S_BEND], shear[S_BEND] = P[0], -P[0]
    slope = theta + shear
    u, v = legendre.integral(strain) / 2, legendre.integral(slope) / 2
    u[ALONG, 0], v[ACROSS, 0] = 1, 1
    u[STRETCH, 0] = v[DRIFT, 0] = 0
    curvature = 2 * legendre.derivative(theta)
    return {
        "u": u,
        "v": v,
        "strain": strain,
        "theta": theta,
        "slope": slope,
        "shear": shear,
        "curvature": curvature,
    }


@cache
def _spare(element: Element) -> Mask:
    """A flag for each coordinate."""
    internal = (i >= count - SPARE for count in element.families.values() for i in range(count))
    return np.array([*[False] * 6, *internal])


@cache
def used(element: Element) -> Indices:
    """The coordinates that are solved for."""
    return np.flatnonzero(~_spare(element))


@cache
def families(element: Element, spare: bool) -> Array:
    """Two columns of ones: on the deformations that bend or shear, and on those that stretch."""
    axial = shapes(element)["strain"].any(1)
    chosen = _spare(element) if spare else np.arange(element.size) >= STRETCH
    return np.column_stack([chosen & ~axial, chosen & axial]).astype(float)


@cache
def quadrature(element: Element, terms: tuple[str, ...], lengths: tuple[int, ...]) -> tuple[Array, Array]:
    """The rule F diag(w) Fᵀ for a sum of `TERMS` on a unit length, whose weights are series of these lengths.

    Gives F, and the matrix that turns the series, laid end to end, into w.
    """
    functions, weights = [np.empty((element.size, 0))], [np.empty((0, 0))]
    for term, length in zip(terms, lengths, strict=True):
        sampled = [_sampled(shapes(element)[name], length) for name in TERMS[term][0]]
        functions += [f for f, _ in sampled]
        weights.append(np.hstack([w for _, w in sampled]))
    return np.hstack(functions), block_diag(*weights)


def _sampled(series: Array, length: int) -> tuple[Array, Array]:
    """Functions at the points of an exact rule, and its weights under each of `length` polynomials."""
    series = legendre.trimmed(_cleaned(series))
    if length == 1:
        # Under a constant weight the coefficients serve as samples, and orthogonality leaves exact zeros.
        present = np.flatnonzero(series.any(0))
        return series[:, present], 1 / (2 * present[None] + 1)
    points = series.shape[1] + length // 2
    weights = legendre.at_gauss(np.eye(length), points) * legendre.gauss(points)[1][:, 0]
    return legendre.at_gauss(series, points), weights


@cache
def moments(element: Element, function: str, terms: int) -> Array:
    """∫ P_k f on a unit length, shape (terms, shapes): the load vectors of polynomial loads."""
    series = shapes(element)[function]
    series = legendre.padded(series, max(terms, series.shape[1]))[:, :terms]
    return _cleaned(series.T / (2 * np.arange(terms) + 1)[:, None])


def _cleaned(table: Array) -> Array:
    """With exact zeros where orthogonality puts them."""
    return np.where(np.abs(table) < 1e-11, 0.0, table)
