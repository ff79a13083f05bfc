"""Factorisation of a full or a CSR matrix, each by the routine that suits its size and shape."""

from typing import NamedTuple

import numpy as np
import qdldl
from scipy.linalg import blas, lapack
from scipy.sparse import csc_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from frame2d.solve.dissect import WIDE, dissected
from frame2d.solve.fronts import NotWorthIt
from frame2d.solve.matrix import Array, Matrix, Operator, unit_scale


class Factored(NamedTuple):
    """A solver for one right-hand side, and the number of negative pivots.

    `times` multiplies by the factors. Unlike the matrix itself, they stay definite whatever the rounding.
    """

    solve: Operator
    negative: int
    times: Operator | None = None


def cholesky(A: Matrix) -> Factored | None:
    """The factors of a positive definite matrix; None for any other."""
    if not A.shape[0]:
        return Factored(np.copy, 0)
    factored = _full(A) if isinstance(A, np.ndarray) else _banded(A)
    return None if factored is None or factored.negative else factored


def ldl(A: Matrix, limits: Array | None) -> Factored | None:
    """The factors of a symmetric matrix; None if a pivot vanishes.

    Only a full array is pivoted throughout. The others give None too if elimination adds more to a diagonal
    entry than its `limits`.
    """
    if not A.shape[0]:
        return Factored(np.copy, 0)
    return _pivoted(A) if isinstance(A, np.ndarray) else _sparse(A, limits)


def _full(A: Array) -> Factored | None:
    L, info = lapack.dpotrf(A.T, lower=True, clean=False)
    if info:
        return None

    def solve(b: Array) -> Array:
        return blas.dtrsv(L, blas.dtrsv(L, b, lower=True), lower=True, trans=1)

    return Factored(solve, 0, lambda x: blas.dtrmv(L, blas.dtrmv(L, x, lower=True, trans=1), lower=True))


def _pivoted(A: Array) -> Factored | None:
    scale = unit_scale(A.diagonal())  # pivoting compares entries, so it needs them on one scale
    factors, pivots, info = lapack.dsytrf((A * scale * scale[:, None]).T, lower=True, overwrite_a=True)
    if info:
        return None
    # Each 2 x 2 pivot has one eigenvalue of either sign.
    negative = np.count_nonzero(factors.diagonal()[pivots > 0] < 0) + np.count_nonzero(pivots < 0) // 2
    return Factored(lambda b: scale * lapack.dsytrs(factors, pivots, scale * b, lower=True)[0], int(negative))


def _banded(A: Matrix) -> Factored | None:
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
    return None if info else Factored(lambda b: lapack.dpbtrs(factors, b[order])[0][place], 0)


def _sparse(A: Matrix, limits: Array | None) -> Factored | None:
    try:
        R = dissected(A, limits)
    except NotWorthIt:
        return _entry_by_entry(A, limits)
    except np.linalg.LinAlgError:
        return None
    negative = int(np.count_nonzero(R.signs < 0))
    return Factored(lambda b: R.expand(R.signs * R.contract(np.append(b, 0)))[:-1], negative)


def _entry_by_entry(A: Matrix, limits: Array | None) -> Factored | None:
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
    return Factored(solver.solve, negative)


def _upper_triangle(A: Matrix) -> Matrix:
    """By symmetry, the rows of A serve as its columns."""
    keep = np.flatnonzero(A.indices <= np.arange(A.shape[0], dtype=np.int32).repeat(np.diff(A.indptr)))
    starts = np.searchsorted(keep, A.indptr).astype(A.indices.dtype)
    return csc_array((A.data[keep], A.indices[keep], starts), shape=A.shape)
