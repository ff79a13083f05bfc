"""Fit elements to the shortest waves that a member can carry.

A count of eigenvalues only sees the modes that the elements can represent. Making every element able
to represent every wave up to the highest eigenvalue is what carries the count over to the real frame.
"""

from functools import lru_cache

import numpy as np

from frame2d.fem import legendre
from frame2d.fem.field import Field
from frame2d.fem.grid import HIGHEST, Grid
from frame2d.fem.properties import EA, EI, GAS, ROTARY
from frame2d.solve.matrix import Array, Indices

TINY = 1e-300
# The degrees of deflection and of axial displacement whose strain is constant.
CONSTANT_STRAIN = np.array([[2], [1]])


def resolved(
    grid: Grid,
    error: float,
    N: Field | None = None,
    inertia: tuple[float, Field] | None = None,
    *,
    most_parts: int = 4,
    layers: bool = True,
) -> Grid:
    """A grid that loses at most `error` of a wave's energy, under forces N and at (ω², mass per length).

    An element is cut into at most `most_parts`, as a first estimate of an eigenvalue can be far too high.
    """
    joints, pieces, reach = grid.joints, grid.joints.pieces, _reach(error)
    wave, decay = _wavenumbers(grid, error, N, inertia)
    angles, steep, finer = wave * (joints.h / 2), decay * (joints.h / 2), pieces
    if np.count_nonzero(angles > reach[-1]):
        parts = np.clip(np.ceil(angles.max(0) / reach[-1]), 1, most_parts).astype(np.intp)
        angles, finer = angles / parts, pieces.divided(parts)
    # Under tension, bending dies away from the corners, and only there needs short elements.
    angles[0] = np.maximum(angles[0], steep * (steep < 5 * reach[-1]))
    if layers and np.count_nonzero(steep > reach[-1]):
        finer = finer.cut(*_layer_cuts(grid, 1.2 * reach[-1] * pieces.width / np.maximum(2 * steep, 1e-9)))
    return grid.changed(reach.searchsorted(angles) + CONSTANT_STRAIN, finer)


@lru_cache(64)
def _reach(error: float) -> Array:
    """For a strain of each degree from 0: the largest k h / 2 of a wave that it holds within `error`.

    The Legendre series of a wave has the spherical Bessel functions as coefficients; this takes the
    first one left out, j_n(a) <= aⁿ / (2n + 1)!!.
    """
    n = np.arange(1, HIGHEST[0, 0])
    return np.asarray((np.cumprod(2.0 * n - 1) * np.sqrt(error * (2 * n + 1) / 3)) ** (1 / n))


def _wavenumbers(
    grid: Grid, error: float, N: Field | None, inertia: tuple[float, Field] | None
) -> tuple[Array, Array]:
    """Of the bending and the axial waves on each element, shape (2, elements); and of the decay."""
    joints, pieces, structure = grid.joints, grid.joints.pieces, grid.joints.structure
    least, most = legendre.bounds(structure.properties.on(pieces))
    bends, none = joints.bends, np.zeros(len(pieces))
    P, shaking = -np.array(legendre.bounds(N.on(pieces)) if N else (none, none)), none
    if inertia:
        shaking = inertia[0] * np.maximum(legendre.bounds(inertia[1].on(pieces))[1], 0)
    # The roots of bending k⁴ - P k² - c = 0, for the greatest and for the least compression P.
    bending, c = np.where(bends, least[EI], 1.0), shaking - structure.foundation[pieces.member]
    if np.count_nonzero(least[GAS]):
        give = np.divide(1, least[GAS], out=none.copy(), where=least[GAS] > 0)
        extra = c * bending * give + (inertia[0] * most[ROTARY] if inertia else 0)
        bending, P = bending * np.maximum(1 - P * give, error), P + extra
    half, c = P / (2 * bending), c / bending
    discriminant = half * half + c
    # The size of the larger root. That of a complex pair is the square root of their product.
    large = np.maximum(np.abs(half) + np.sqrt(np.maximum(discriminant, 0)), np.sqrt(np.abs(c)))
    decays = (half < 0) & (discriminant >= 0)
    wave = np.where(decays, np.maximum(c, 0) / np.maximum(large, TINY), large)
    squares = (
        np.maximum(*wave) * bends,
        shaking / least[EA] * joints.stretches,
        large[1] * (decays[1] & bends),
    )
    roots = np.sqrt(squares)
    return roots[:2], roots[2]


def _layer_cuts(grid: Grid, depth: Array) -> tuple[Indices, Array]:
    """Cuts at 1, 3 and 9 depths from the corners, where there is none near there already."""
    pieces, corners = grid.joints.pieces, grid.corners
    span = corners.locate(pieces.member, pieces.middle)
    distance = np.maximum(depth, 1e-10) * np.array([[1], [3], [9]])
    members, places = [], []
    for corner, near, sign in ((corners.s0[span], pieces.s0, 1), (corners.s1[span], pieces.s1, -1)):
        gap = sign * (near - corner)
        needed = (
            (gap < distance / 2)
            & (gap + pieces.width > 1.5 * distance)
            & (distance < 0.45 * corners.width[span])
        )
        members.append(pieces.member[np.nonzero(needed)[1]])
        places.append((corner + sign * distance)[needed])
    return np.concatenate(members), np.concatenate(places)
