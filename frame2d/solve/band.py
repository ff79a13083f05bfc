"""Cholesky's factorisation within a band. The ordering is found once, for any matrix of the same pattern."""

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from frame2d.solve.arrays import Array, Indices, Operator, sums_at


class Band:
    """Where the entries at these `rows` and `columns` of a symmetric matrix lie in LAPACK's storage.

    The unknowns are put in the reverse Cuthill-McKee order of its `pattern`, which makes the band narrow.
    `width` is the distance of the farthest entry from the diagonal.
    """

    def __init__(self, pattern: csr_array, rows: Indices, columns: Indices) -> None:
        self._order = reverse_cuthill_mckee(pattern, symmetric_mode=True).astype(np.intp)
        self._place = np.empty_like(self._order)
        self._place[self._order] = np.arange(len(self._order))
        rows, columns = self._place[rows], self._place[columns]
        self.width = int((columns - rows).max(initial=0))
        # LAPACK keeps each column of the upper triangle, ending on the diagonal.
        self._upper = np.flatnonzero(rows <= columns)
        self._in_band = ((columns + 1) * self.width + rows)[self._upper]

    def cholesky(self, values: Array) -> Operator | None:
        """What solves the matrix with these entries, or None if it is not positive definite."""
        order, place = self._order, self._place
        band = sums_at(self._in_band, values[self._upper], len(order) * (self.width + 1))
        packed, failed = lapack.dpbtrf(band.reshape(len(order), -1).T, overwrite_ab=True)
        if failed:
            return None

        def solve(b: Array) -> Array:
            return np.asarray(lapack.dpbtrs(packed, b[order])[0][place])

        return solve
