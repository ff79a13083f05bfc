"""Static condensation: each element's own unknowns are eliminated before the rest are factorised."""

from functools import cached_property

import numpy as np

from frame2d.solve.blocks import BlockSum, block_entries
from frame2d.solve.eliminate import Elimination, Step
from frame2d.solve.matrix import DENSE_SIZE, Array, Matrix, Operator, flat, joined, summed


class Condensed(Elimination):
    """Rᵀ A R is `matrix` on the `shared` unknowns. Unless A is a BlockSum, those are all there are."""

    def __init__(self, A: Matrix, limits: Array | None = None) -> None:
        if not isinstance(A, BlockSum):
            super().__init__(A.shape[0], limits)
            self.matrix, self.shared = A, A.shape[0]
            return
        super().__init__(A.size, limits)
        left = joined([block_entries(self.eliminate(stack), stack.shared) for stack in A.stacks])
        self.matrix, self.shared = left.matrix(A.shared, A.shared, A.shared <= DENSE_SIZE), A.shared

    def reduce(self, x: Array) -> Array:
        """R⁻¹ x."""
        y = x.copy()
        for rows, unknowns, own in self._inverse:
            y[own] = (rows @ x[unknowns][..., None])[..., 0]
        return y

    @cached_property
    def _inverse(self) -> list[Step]:
        steps = []
        for rows, unknowns, own in self.steps:
            split = rows.shape[2] - rows.shape[1]
            undo = np.linalg.inv(rows[..., split:])
            steps.append(Step(np.concatenate([-undo @ rows[..., :split], undo], axis=2), unknowns, own))
        return steps

    def congruent(self, G: Matrix) -> Operator:
        """The product with Rᵀ G R, for a matrix assembled as A was."""
        if not isinstance(G, BlockSum):
            return lambda y: G @ y
        steps, stacks, size = iter(self.steps), [], G.size
        for stack in G.stacks:
            whole = stack.whole()
            if stack.inner.size:
                R = _square(next(steps))
                whole = R.mT @ whole @ R
            stacks.append((whole, stack.unknowns[..., None]))
        places = flat([unknowns for _, unknowns in stacks])
        return lambda y: summed(places, flat([whole @ y[unknowns] for whole, unknowns in stacks]), size)


def _square(step: Step) -> Array:
    """The blocks of R that act on a step's unknowns."""
    count, own, size = step.rows.shape
    R = np.empty((count, size, size))
    R[:, :-own], R[:, -own:] = np.eye(size - own, size), step.rows
    return R
