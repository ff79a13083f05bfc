"""The factorisation of a matrix whose elements have Lagrange multipliers among their own unknowns.

It takes three static condensations, each of which leaves a Schur complement:

1. The tail of each element, whose pivots are simply its diagonal.
2. The element's other own unknowns. Their block is indefinite, with zeros on its diagonal, so it needs Bunch
   and Kaufman's pivoting.
3. The shared unknowns, all together.

By Sylvester's law of inertia, the negative eigenvalues of the whole matrix are those of the three together.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from frame2d.solve.arrays import Array, Indices, diagonals, sums_at
from frame2d.solve.arrow import Arrow, ArrowMatrix
from frame2d.solve.kernels import RepeatedCholesky, ldl
from frame2d.solve.matrix import Blocks, Matrix

# LAPACK's flags. They are passed by position, as keywords would add an eighth to a small block's time.
LOWER = OVERWRITE = 1


class _Condensed(NamedTuple):
    """A batch of elements. Its head has the `shared` and the `own` unknowns. Each is (elements, how many).

    flexibility: (elements, tail, 1), how the tail yields to its forces if the head is held.
    tail_response: (elements, tail, head), how it follows the head if no force acts on it.
    factors: LAPACK's, with its pivots, for each element's block of own unknowns.
    response: (elements, own, shared), how those follow the shared ones if no force acts on them.
    """

    shared: Indices
    own: Indices
    tail: Indices
    flexibility: Array
    tail_response: Array
    factors: list[tuple[Array, Indices]]
    response: Array


class SaddleFactor:
    """Of A + diag(`added`). `negative` counts its negative eigenvalues. Raises LinAlgError if it is singular.

    Each diagonal entry of a tail must be positive, unless its unknown is held.

    scale: (unknowns,), factors that bring the rows and columns to a like size. 0 holds an unknown at zero.
    cholesky: it serves every A with the same blocks.
    """

    def __init__(self, A: ArrowMatrix, scale: Array, added: Array, cholesky: RepeatedCholesky) -> None:
        # Only pivoting compares entries, so a tail needs no scale.
        self._scale = scale.copy()
        for batch in A.batches:
            self._scale[batch.tail] = scale[batch.tail] != 0
        self._diagonal = np.where(scale == 0, 1.0, added * self._scale**2)
        self._shared = A.shared
        self._batches: list[_Condensed] = []
        self.negative = 0
        each = np.arange(A.shared)[:, None]
        remainders = [Blocks(self._diagonal[each, None], each, 1), *map(self._condense, A.batches)]
        remainder = Matrix(remainders, A.shared, A.shared)
        factors = cholesky(remainder) or ldl(remainder, None)
        if factors is None:
            raise np.linalg.LinAlgError
        self._solve_shared = factors.solve
        self.negative += factors.negative

    def solve(self, forces: Array) -> Array:
        """The inverse times each row of `forces`, shape (rows, unknowns)."""
        scaled = forces * self._scale
        # The forces are passed on to the shared unknowns.
        on_shared = scaled[:, : self._shared]
        passed = []
        for batch in self._batches:
            count = batch.shared.shape[1]
            on_tail = scaled.T[batch.tail]
            from_tail = batch.tail_response.mT @ on_tail
            on_own = scaled.T[batch.own] + from_tail[:, count:]
            passed_on = from_tail[:, :count] + batch.response.mT @ on_own
            for i, row in enumerate(on_shared):
                row += sums_at(batch.shared.ravel(), passed_on[..., i].ravel(), self._shared)
            passed.append((on_own, on_tail))

        # Their displacements are passed back.
        x = np.zeros(forces.shape)
        x[:, : self._shared] = [self._solve_shared(row) for row in on_shared]
        for batch, (on_own, on_tail) in zip(self._batches, passed, strict=True):
            shared = x.T[batch.shared]
            own = _if_held(batch.factors, on_own) + batch.response @ shared
            head = np.concatenate([shared, own], axis=1)
            x.T[batch.own] = own
            x.T[batch.tail] = batch.flexibility * on_tail + batch.tail_response @ head
        return np.asarray(x * self._scale)

    def _condense(self, blocks: Arrow) -> Blocks:
        """What a batch leaves on its shared unknowns."""
        unknowns, count, tail = blocks.unknowns, blocks.shared, blocks.tail
        scale = self._scale[unknowns]
        head = blocks.head * scale[:, :, None]
        head *= scale[:, None]
        if count == unknowns.shape[1]:
            return Blocks(head, unknowns, count)

        is_free = self._scale[tail]
        flexibility = (is_free / (is_free * blocks.diagonal + self._diagonal[tail]))[..., None]
        border = blocks.border * scale[:, None]
        tail_response = -flexibility * border
        if tail.size:
            head += border.mT @ tail_response

        shared, own = unknowns[:, :count], unknowns[:, count:]
        factors, response = self._factorise_own(head, self._diagonal[own])
        self._batches.append(_Condensed(shared, own, tail, flexibility, tail_response, factors, response))
        schur = head[:, :count, :count] + head[:, :count, count:] @ response
        return Blocks((schur + schur.mT) / 2, shared, count)

    def _factorise_own(self, head: Array, diagonal: Array) -> tuple[list[tuple[Array, Indices]], Array]:
        """The `factors` and the `response` of the own unknowns, which have that `diagonal` added."""
        size = diagonal.shape[1]
        packed = head[:, -size:, -size:].copy()
        diagonals(packed)[:] += diagonal
        # NumPy has no stacked form of this factorisation. Transposed, each array is overwritten in place.
        response = np.negative(head[:, :-size, -size:], order="C").mT
        solved = [
            lapack.dsysv(block, columns, size, LOWER, OVERWRITE, OVERWRITE)
            for block, columns in zip(packed.mT, response, strict=True)
        ]
        factors, pivots, _, failed = zip(*solved, strict=True)
        if any(failed):
            raise np.linalg.LinAlgError
        # A 2 × 2 pivot, marked by two negative indices, has one eigenvalue of either sign.
        is_single = np.concatenate(pivots) > 0
        self.negative += int(np.count_nonzero(is_single & (diagonals(packed).ravel() < 0)))
        self.negative += int(np.count_nonzero(~is_single)) // 2
        return list(zip(factors, pivots, strict=True)), response


def _if_held(factors: list[tuple[Array, Indices]], forces: Array) -> Array:
    """(elements, own, rows): how the own unknowns yield to these forces if the shared ones are held."""
    x = forces.mT.copy().mT
    for (packed, pivots), columns in zip(factors, x, strict=True):
        lapack.dsytrs(packed, pivots, columns, LOWER, OVERWRITE)
    return x
