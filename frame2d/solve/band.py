"""Cholesky's factorisation within a band. The ordering is found once, for any matrix of the same pattern."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from frame2d.solve.arrays import Array, Indices, Operator, sums_at


class Ordering(NamedTuple):
    """order: (unknowns,), from the first to be eliminated to the last. place: its inverse."""

    order: Indices
    place: Indices

    @staticmethod
    def for_narrow_band(pattern: csr_array) -> "Ordering":
        """That of reverse Cuthill-McKee."""
        order = reverse_cuthill_mckee(pattern, symmetric_mode=True).astype(np.intp)
        place = np.empty_like(order)
        place[order] = np.arange(len(order))
        return Ordering(order, place)


class Band:
    """Where the entries at these `rows` and `columns` of a symmetric matrix lie in LAPACK's storage.

    `width` is the distance of the farthest from the diagonal.
    """

    def __init__(self, ordering: Ordering, rows: Indices, columns: Indices) -> None:
        self._ordering = ordering
        rows, columns = ordering.place[rows], ordering.place[columns]
        self.width = int((columns - rows).max(initial=0))
        # LAPACK keeps each column of the upper triangle, ending on the diagonal.
        self._upper = np.flatnonzero(rows <= columns)
        self._places = ((columns + 1) * self.width + rows)[self._upper]

    def cholesky(self, values: Array) -> Operator | None:
        """What solves the matrix with these entries, or None if it is not positive definite."""
        order, place = self._ordering
        band = sums_at(self._places, values[self._upper], len(order) * (self.width + 1))
        packed, failed = lapack.dpbtrf(band.reshape(len(order), -1).T, overwrite_ab=True)
        if failed:
            return None

        def solve(b: Array) -> Array:
            return np.asarray(lapack.dpbtrs(packed, b[order])[0][place])

        return solve
