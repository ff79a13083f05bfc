"""Factorisation of a symmetric matrix, with its count of negative eigenvalues."""

from typing import NamedTuple

import numpy as np
import qdldl
from scipy.linalg import blas, lapack
from scipy.sparse import csc_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from frame2d.solve.condense import Condensed, Operator
from frame2d.solve.dissect import WIDE, NotWorthIt, dissected
from frame2d.solve.matrix import Array, Matrix, unit_scale

MOST_GROWTH = 1e10


class _Shared(NamedTuple):
    """The factors on the shared unknowns."""

    solve: Operator
    negative: int


class Factor:
    """By Sylvester's law, `negative` pivots mean as many eigenvalues."""

    def __init__(self, condensed: Condensed, shared: _Shared) -> None:
        self.condensed, self._solve_shared = condensed, shared.solve
        self.negative = shared.negative + int(np.count_nonzero(condensed.signs < 0))

    def solve(self, forces: Array) -> Array:
        """A⁻¹ times one vector."""
        if not self.condensed.steps:
            return self._solve_shared(forces)
        return self.condensed.expand(self.solve_condensed(self.condensed.contract(forces)))

    def solve_condensed(self, forces: Array) -> Array:
        """The same in the condensed variables."""
        y, shared = self.condensed.signs * forces, self.condensed.shared
        y[:shared] = self._solve_shared(forces[:shared])
        return y


class NotDefinite(ArithmeticError):
    """A matrix that should be positive definite is not, as far as floating point can tell."""


def definite(A: Matrix) -> Factor:
    """The factors of a matrix that should be positive definite. Raises NotDefinite if it is not."""
    try:
        condensed = Condensed(A)
    except np.linalg.LinAlgError:
        raise NotDefinite from None
    del A  # the factors need the memory
    matrix = condensed.matrix
    shared = _cholesky(matrix) if isinstance(matrix, np.ndarray) else _banded(matrix)
    if shared is None or (factor := Factor(condensed, shared)).negative:
        raise NotDefinite
    return factor


def factorise(A: Matrix, sizes: Array | None = None) -> Factor | None:
    """The factors of any symmetric matrix, or None if a pivot vanishes.

    Only a full array is pivoted throughout. The others are unsafe if their pivots grow far beyond the
    `sizes` of the diagonal terms, and that gives None too.
    """
    limits = None if sizes is None else MOST_GROWTH * sizes
    try:
        condensed = Condensed(A, limits)
    except np.linalg.LinAlgError:
        return None
    del A
    matrix = condensed.matrix
    shared = _pivoted(matrix) if isinstance(matrix, np.ndarray) else _sparse(matrix, limits)
    return shared and Factor(condensed, shared)


def _cholesky(A: Array) -> _Shared | None:
    if not len(A):
        return _Shared(np.copy, 0)
    L, info = lapack.dpotrf(A.T, lower=True, clean=False)
    return (
        None
        if info
        else _Shared(lambda b: blas.dtrsv(L, blas.dtrsv(L, b, lower=True), lower=True, trans=1), 0)
    )


def _pivoted(A: Array) -> _Shared | None:
    if not len(A):
        return _Shared(np.copy, 0)
    scale = unit_scale(A.diagonal())  # pivoting compares entries, so it needs them on one scale
    ldl, pivots, info = lapack.dsytrf((A * scale * scale[:, None]).T, lower=True, overwrite_a=True)
    if info:
        return None
    # Each 2 x 2 pivot has one eigenvalue of either sign.
    negative = np.count_nonzero(ldl.diagonal()[pivots > 0] < 0) + np.count_nonzero(pivots < 0) // 2
    return _Shared(lambda b: scale * lapack.dsytrs(ldl, pivots, scale * b, lower=True)[0], int(negative))


def _banded(A: Matrix) -> _Shared | None:
    """Cholesky within the band, if an ordering makes that narrow."""
    order = reverse_cuthill_mckee(A, symmetric_mode=True).astype(np.intp)
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    rows, columns = place[A.indices], place.repeat(np.diff(A.indptr))
    width = int((columns - rows).max(initial=0))
    if width > WIDE:
        return _sparse(A, None)
    upper, band = rows <= columns, np.zeros((len(order), width + 1))
    band.ravel()[((columns + 1) * width + rows)[upper]] = A.data[upper]
    factors, info = lapack.dpbtrf(band.T, overwrite_ab=True)
    return None if info else _Shared(lambda b: lapack.dpbtrs(factors, b[order])[0][place], 0)


def _sparse(A: Matrix, limits: Array | None) -> _Shared | None:
    try:
        R = dissected(A, limits)
    except NotWorthIt:
        return _entry_by_entry(A, limits)
    except np.linalg.LinAlgError:
        return None
    negative = int(np.count_nonzero(R.signs < 0))
    return _Shared(lambda b: R.expand(R.signs * R.contract(np.append(b, 0)))[:-1], negative)


def _entry_by_entry(A: Matrix, limits: Array | None) -> _Shared | None:
    try:
        solver = qdldl.Solver(_upper_triangle(A), upper=True)
    except (RuntimeError, ValueError):
        return None
    L, D, order = solver.factors()
    if not np.isfinite(D).all():
        return None
    negative = int(np.count_nonzero(D < 0))
    if negative and limits is not None:
        L.data **= 2
        if (L @ np.abs(D) > limits[order]).any():
            return None
    return _Shared(solver.solve, negative)


def _upper_triangle(A: Matrix) -> Matrix:
    """By symmetry, the rows of A serve as its columns."""
    keep = np.flatnonzero(A.indices <= np.arange(A.shape[0], dtype=np.int32).repeat(np.diff(A.indptr)))
    starts = np.searchsorted(keep, A.indptr).astype(A.indices.dtype)
    return csc_array((A.data[keep], A.indices[keep], starts), shape=A.shape)
