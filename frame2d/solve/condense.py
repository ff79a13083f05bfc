"""Static condensation, as a change of variables x = R y that sets each element's own unknowns free."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from frame2d.solve.blocks import Blocks, BlockSum, block_entries
from frame2d.solve.matrix import DENSE_SIZE, Array, Indices, Matrix, flat, joined, summed, unit_scale

Operator = Callable[[Array], Array]


class _Part(NamedTuple):
    """For a stack of elements, x[own] = `rows` y[unknowns]. The first `split` unknowns are shared."""

    rows: Array
    unknowns: Indices
    own: slice
    split: int


class Condensed:
    """Rᵀ A R is `matrix` on the `shared` unknowns, and a diagonal of `signs` on the others.

    A full array has only shared unknowns. Raises LinAlgError if an element's inner block is singular, or if
    eliminating it adds more to a diagonal entry than its `limits`.
    """

    def __init__(self, A: Matrix, limits: Array | None = None) -> None:
        self._parts: list[_Part] = []
        if not isinstance(A, BlockSum):
            self.matrix, self.shared, self.signs = A, A.shape[0], np.empty(0)
            return
        self.shared, self.signs, entries = A.shared, np.ones(A.size - A.shared), []
        for stack in A.stacks:
            outer = self._eliminate(stack, limits) if stack.inner.size else stack.outer
            entries.append(block_entries(outer, stack.shared))
        self.matrix = joined(entries).matrix(A.shared, A.shared, A.shared <= DENSE_SIZE)

    def _eliminate(self, stack: Blocks, limits: Array | None) -> Array:
        """Keeps the stack's rows of R, and returns what is left of its outer blocks."""
        axes, signs = _unit_axes(stack.inner)
        pull = axes.mT @ stack.coupling
        if limits is not None and ((pull * pull).sum(1) > limits[stack.shared]).any():
            raise np.linalg.LinAlgError
        give = pull * -signs[..., None]
        rows = np.concatenate([axes @ give, axes], axis=2)
        self._parts.append(_Part(rows, stack.unknowns(), stack.own, stack.shared.shape[1]))
        self.signs[stack.own.start - self.shared : stack.own.stop - self.shared] = signs.ravel()
        return np.asarray(stack.outer + pull.mT @ give)

    def expand(self, y: Array) -> Array:
        """R y, for a vector or for each row."""
        x = y.copy()
        for rows, unknowns, own, _ in self._parts:
            x.T[own] = (rows @ y.T[unknowns].reshape(*unknowns.shape, -1)).reshape(x.T[own].shape)
        return x

    def contract(self, forces: Array) -> Array:
        """Rᵀ forces."""
        passed = [forces[own].reshape(len(rows), 1, -1) @ rows for rows, _, own, _ in self._parts]
        return summed(self._places, np.concatenate([forces[: self.shared], *passed], axis=None), len(forces))

    @cached_property
    def _places(self) -> Indices:
        return flat([np.arange(self.shared), *(part.unknowns for part in self._parts)])

    def reduce(self, x: Array) -> Array:
        """R⁻¹ x."""
        y = x.copy()
        for rows, unknowns, own, split in self._parts:
            following = rows[..., :split] @ x[unknowns[:, :split], None]
            y[own] = np.linalg.solve(rows[..., split:], x[own].reshape(following.shape) - following).ravel()
        return y

    def congruent(self, G: Matrix) -> Operator:
        """The product with Rᵀ G R, for a matrix assembled as A was."""
        if not isinstance(G, BlockSum):
            return lambda y: G @ y
        parts, stacks, size = iter(self._parts), [], G.size
        for stack in G.stacks:
            whole = stack.whole()
            if stack.inner.size:
                rows, _, _, split = next(parts)
                R = np.zeros(whole.shape)
                R[:, :split, :split], R[:, split:] = np.eye(split), rows
                whole = R.mT @ whole @ R
            stacks.append((whole, stack.unknowns()[..., None]))
        places = flat([unknowns for _, unknowns in stacks])
        return lambda y: summed(places, flat([whole @ y[unknowns] for whole, unknowns in stacks]), size)


def _unit_axes(inner: Array) -> tuple[Array, Array]:
    """For a stack of matrices: axes in which each is diagonal with entries of 1 or -1, and those signs."""
    diagonal = inner.diagonal(0, 1, 2)
    if np.count_nonzero(inner) == np.count_nonzero(diagonal > 0) == diagonal.size:
        return (inner != 0) / np.sqrt(diagonal)[:, None], np.ones(diagonal.shape)
    try:
        return np.linalg.inv(np.linalg.cholesky(inner)).mT, np.ones(diagonal.shape)
    except np.linalg.LinAlgError:
        scale = unit_scale(diagonal)[..., None]
        values, axes = np.linalg.eigh(inner * scale * scale.mT)
        if not values.all():
            raise
        return scale * axes / np.sqrt(np.abs(values))[:, None], np.sign(values)
