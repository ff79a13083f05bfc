"""The factorisation of the matrix that condensation leaves. Only here is its storage chosen."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import qdldl
from scipy.linalg import blas, lapack
from scipy.sparse import csc_array, csr_array

from frame2d.solve.arrays import Array, Operator, flattened, unit_scale
from frame2d.solve.band import Band
from frame2d.solve.dissection import dissect
from frame2d.solve.matrix import Matrix
from frame2d.solve.separators import block_coordinates

# Up to this many unknowns, LAPACK on a full array is quicker than setting up a sparse factorisation.
DENSE_SIZE = 220
# Up to this width, a band factorises about twice as fast as a general sparse matrix.
WIDEST_BAND = 200
# From this many unknowns, nested dissection is the quickest way for a frame that is wider than that band.
DISSECTION_SIZE = 20_000


class Decomposition(NamedTuple):
    """`solve` gives A⁻¹ b, `multiply` gives A x, and `negative` counts the negative pivots."""

    solve: Operator
    multiply: Operator
    negative: int


def cholesky(A: Matrix) -> Decomposition | None:
    """The factors of a positive definite matrix; None for any other."""
    if not A.size:
        return Decomposition(np.copy, np.copy, 0)
    factors = _dense_cholesky(A.toarray()) if A.size <= DENSE_SIZE else _sparse(A, None, _sparse_cholesky)
    return None if factors is None or factors.negative else factors


class RepeatedCholesky:
    """`cholesky` for many matrices whose blocks act on the same unknowns. The band is laid out only once."""

    def __init__(self) -> None:
        self._band: Band | None = None

    def __call__(self, A: Matrix) -> Decomposition | None:
        if self._band is None:
            entries = A.entries()
            self._band = Band(entries.tocsr(), entries.rows, entries.columns)
        if self._band.width > WIDEST_BAND:
            return cholesky(A)
        solve = self._band.cholesky(flattened([blocks.values for blocks in A.batches]))
        return None if solve is None else Decomposition(solve, A.__matmul__, 0)


def ldl(A: Matrix, limits: Array | None) -> Decomposition | None:
    """The factors L D Lᵀ of any symmetric matrix; None if they cannot be trusted.

    limits: (unknowns,), the most that elimination may add to each diagonal entry where it does not pivot.
    """
    if not A.size:
        return Decomposition(np.copy, np.copy, 0)
    return _dense_ldl(A.toarray()) if A.size <= DENSE_SIZE else _sparse(A, limits, _sparse_ldl)


def _dense_cholesky(A: Array) -> Decomposition | None:
    L, failed = lapack.dpotrf(A.T, lower=True, clean=False)
    if failed:
        return None

    def solve(b: Array) -> Array:
        return blas.dtrsv(L, blas.dtrsv(L, b, lower=True), lower=True, trans=1)

    def multiply(x: Array) -> Array:
        # Unlike A itself, L Lᵀ is positive definite whatever the rounding.
        return blas.dtrmv(L, blas.dtrmv(L, x, lower=True, trans=1), lower=True)

    return Decomposition(solve, multiply, 0)


def _dense_ldl(A: Array) -> Decomposition | None:
    """With Bunch and Kaufman's pivoting, which compares entries and so needs them on one scale."""
    scale = unit_scale(A.diagonal())
    packed, pivots, failed = lapack.dsytrf((A * scale * scale[:, None]).T, lower=True, overwrite_a=True)
    if failed:
        return None

    def solve(b: Array) -> Array:
        return np.asarray(scale * lapack.dsytrs(packed, pivots, scale * b, lower=True)[0])

    # A 2 × 2 pivot, marked by two negative indices, has one eigenvalue of either sign.
    negative = np.count_nonzero(packed.diagonal()[pivots > 0] < 0) + np.count_nonzero(pivots < 0) // 2
    return Decomposition(solve, A.dot, int(negative))


def _sparse(
    A: Matrix, limits: Array | None, otherwise: Callable[[csr_array, Array | None], Decomposition | None]
) -> Decomposition | None:
    """By nested dissection if the frame is large and wide, and has good separators; `otherwise` if not."""
    coordinates = block_coordinates(A, WIDEST_BAND) if A.size >= DISSECTION_SIZE else None
    try:
        factors = None if coordinates is None else dissect(A, coordinates, limits)
    except np.linalg.LinAlgError:
        return None
    if factors is None:
        return otherwise(A.tocsr(), limits)
    return Decomposition(factors.solve, A.tocsr().dot, int(np.count_nonzero(factors.signs < 0)))


def _sparse_cholesky(A: csr_array, limits: Array | None) -> Decomposition | None:
    """Within the band, if the reverse Cuthill-McKee ordering makes that narrow."""
    rows = np.arange(A.shape[0]).repeat(np.diff(A.indptr))
    band = Band(A, rows, A.indices)
    if band.width > WIDEST_BAND:
        return _sparse_ldl(A, limits)
    solve = band.cholesky(A.data)
    return None if solve is None else Decomposition(solve, A.dot, 0)


def _sparse_ldl(A: csr_array, limits: Array | None) -> Decomposition | None:
    """By QDLDL, which orders the unknowns for least fill and does not pivot."""
    try:
        solver = qdldl.Solver(_upper_triangle(A), upper=True)
    except (RuntimeError, ValueError):  # a pivot is zero
        return None
    L, D, order = solver.factors()
    if not np.isfinite(D).all():
        return None
    negative = int(np.count_nonzero(D < 0))
    if negative and limits is not None:
        # Elimination added Σ L² |D| to each diagonal entry, with every term taken as positive.
        L.data **= 2
        if (L @ np.abs(D) > limits[order]).any():
            return None
    return Decomposition(solver.solve, A.dot, negative)


def _upper_triangle(A: csr_array) -> csc_array:
    """By symmetry, the rows of A serve as its columns."""
    rows = np.arange(A.shape[0], dtype=A.indices.dtype).repeat(np.diff(A.indptr))
    kept = np.flatnonzero(A.indices <= rows)
    starts = np.searchsorted(kept, A.indptr).astype(A.indices.dtype)
    return csc_array((A.data[kept], A.indices[kept], starts), shape=A.shape)
