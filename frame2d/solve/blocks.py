"""A symmetric matrix kept as the sum of its elements' small full ones."""

from typing import NamedTuple

import numpy as np

from frame2d.solve.matrix import Array, Entries, Indices, joined


class Blocks(NamedTuple):
    """A stack of matrices [[outer, couplingᵀ], [coupling, inner]].

    Each acts on its row of `shared` unknowns, and then on its row of `own` ones, which no other touches.
    """

    outer: Array
    coupling: Array
    inner: Array
    shared: Indices
    own: Indices

    def unknowns(self) -> Indices:
        return np.concatenate([self.shared, self.own], axis=1)

    def whole(self) -> Array:
        count, inner, split = self.coupling.shape
        whole = np.empty((count, split + inner, split + inner))
        whole[:, :split, :split], whole[:, :split, split:] = self.outer, self.coupling.mT
        whole[:, split:, :split], whole[:, split:, split:] = self.coupling, self.inner
        return whole

    def owning(self, first: int) -> "Blocks":
        """With the unknowns from `first` on as its own. They come last in a row, and as many in each."""
        split = self.shared.shape[1]
        if not split or self.shared[0, -1] < first:
            return self
        whole, unknowns = self.whole(), self.unknowns()
        split -= len(np.unique(self.shared[0, self.shared[0] >= first]))
        parts = whole[:, :split, :split], whole[:, split:, :split], whole[:, split:, split:]
        # Only the padding of a narrow block can still be out of range.
        return Blocks(*parts, np.minimum(unknowns[:, :split], first - 1), unknowns[:, split:])


class BlockSum(NamedTuple):
    """Of its `size` unknowns, the first `shared` may belong to several blocks."""

    stacks: list[Blocks]
    shared: int
    size: int

    def entries(self) -> Entries:
        return joined([block_entries(stack.whole(), stack.unknowns()) for stack in self.stacks])


def block_entries(values: Array, unknowns: Indices) -> Entries:
    """The entries of a stack of matrices. Zeros stay: they let an ordering treat a node's freedoms as one."""
    size = unknowns.shape[1]
    return Entries(values.ravel(), unknowns.repeat(size, 1).ravel(), unknowns.repeat(size, 0).ravel())
