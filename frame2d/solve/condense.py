"""Static condensation: each element's own unknowns are eliminated before the rest are factorised."""

from collections.abc import Callable

import numpy as np

from frame2d.solve.blocks import BlockSum, block_entries
from frame2d.solve.eliminate import Elimination
from frame2d.solve.matrix import DENSE_SIZE, Array, Matrix, flat, joined, summed

Operator = Callable[[Array], Array]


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
        for rows, unknowns, own in self.steps:
            split = rows.shape[2] - rows.shape[1]
            following = rows[..., :split] @ x[unknowns[:, :split], None]
            y[own] = np.linalg.solve(rows[..., split:], x[own, None] - following)[..., 0]
        return y

    def congruent(self, G: Matrix) -> Operator:
        """The product with Rᵀ G R, for a matrix assembled as A was."""
        if not isinstance(G, BlockSum):
            return lambda y: G @ y
        steps, stacks, size = iter(self.steps), [], G.size
        for stack in G.stacks:
            whole, split = stack.whole(), stack.shared.shape[1]
            if stack.inner.size:
                R = np.zeros(whole.shape)
                R[:, :split, :split], R[:, split:] = np.eye(split), next(steps).rows
                whole = R.mT @ whole @ R
            stacks.append((whole, stack.unknowns[..., None]))
        places = flat([unknowns for _, unknowns in stacks])
        return lambda y: summed(places, flat([whole @ y[unknowns] for whole, unknowns in stacks]), size)
