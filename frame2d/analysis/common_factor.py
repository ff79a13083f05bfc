"""Factorisations with a margin of compression, which show a frame stable under one load or under many."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from frame2d.fem import legendre
from frame2d.fem.assembly import geometric_stiffness
from frame2d.fem.field import Field
from frame2d.fem.grid import Grid
from frame2d.fem.properties import EI
from frame2d.fem.stiffness import Stiffness
from frame2d.solve.arrays import Array
from frame2d.solve.factor import Factor, NotDefinite, factorise_definite

# The margin of compression is at most these parts of a member's Euler load and of the largest axial force.
# More would slow the iteration down.
MARGIN_OF_EULER = 0.01
MARGIN_OF_LARGEST = 0.05


class CommonFactor(NamedTuple):
    """A factorisation that serves many loads on one grid.

    N: (elements,), axial forces below those of any load, under which the frame has been shown to be stable.
    C: the grid's, in the form that multiplies quickest. Only many loads repay making it.
    """

    grid: Grid
    N: Array
    factor: Factor
    C: csr_array

    @staticmethod
    def under(stiffness: Stiffness, least_N: Field, mean_N: Field, tol: float) -> "CommonFactor | None":
        """From the least and the mean forces of the loads. None if the frame is not stable under the least.

        The loads converge soonest on the factors for their mean. But one that is much softer than those would
        creep, and might seem to have arrived. So they serve only if the frame is stable twice as far from the
        mean as any load is. Each load then has over half their stiffness, and each step halves its error.
        """
        grid = stiffness.grid
        N = legendre.bounds(least_N.on(grid.pieces))[0]
        margin = np.minimum(widest_margin(grid), MARGIN_OF_LARGEST * np.abs(N).max())
        N = N + nearly_critical(N, tol) - margin[grid.pieces.member]
        mean = mean_N.on(grid.pieces)[:, 0]
        has_room = _factor_under(stiffness, 2 * N - mean) is not None
        factor = _factor_under(stiffness, mean if has_room else N)
        return CommonFactor(grid, N, factor, stiffness.assembly.C.tocsr()) if factor else None


def _factor_under(stiffness: Stiffness, N: Array) -> Factor | None:
    """That of K + K_G(N), or None if the frame is not stable under N, (elements,)."""
    k = stiffness.k + geometric_stiffness(stiffness.grid, Field(stiffness.grid.pieces, N[:, None]))
    try:
        return factorise_definite(stiffness.assembly.assemble(k))
    except NotDefinite:
        return None


def nearly_critical(N: Array, tol: float) -> Array:
    """A tenth of tol more compression refuses a load that is critical to within the tolerance."""
    return tol / 10 * np.minimum(N, 0)


def widest_margin(grid: Grid) -> Array:
    """(members,): the most compression that may be added to each for the first factorisation."""
    topology, structure = grid.topology, grid.structure
    euler = np.pi**2 * topology.properties[EI, topology.longest, 0] / structure.length**2
    return np.asarray(MARGIN_OF_EULER * euler * ~structure.slack)
