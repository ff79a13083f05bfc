"""A symmetric matrix kept as the sum of its elements' small full ones."""

from typing import NamedTuple

import numpy as np

from frame2d.solve.matrix import Array, Entries, Indices, joined


class Blocks(NamedTuple):
    """A stack of matrices [[outer, couplingᵀ], [coupling, inner]].

    Each acts on its row of `unknowns`: first the `shared` ones, then its `own`, which no other touches.
    """

    outer: Array
    coupling: Array
    inner: Array
    unknowns: Indices

    @staticmethod
    def of(whole: Array, unknowns: Indices, shared: int) -> "Blocks":
        return Blocks(
            whole[:, :shared, :shared], whole[:, shared:, :shared], whole[:, shared:, shared:], unknowns
        )

    @property
    def shared(self) -> Indices:
        return self.unknowns[:, : self.outer.shape[1]]

    @property
    def own(self) -> Indices:
        return self.unknowns[:, self.outer.shape[1] :]

    def whole(self) -> Array:
        count, inner, split = self.coupling.shape
        whole = np.empty((count, split + inner, split + inner))
        whole[:, :split, :split], whole[:, :split, split:] = self.outer, self.coupling.mT
        whole[:, split:, :split], whole[:, split:, split:] = self.coupling, self.inner
        return whole


class BlockSum(NamedTuple):
    """Of its `size` unknowns, the first `shared` may belong to several blocks."""

    stacks: list[Blocks]
    shared: int
    size: int

    def entries(self) -> Entries:
        return joined([block_entries(stack.whole(), stack.unknowns) for stack in self.stacks])


def block_entries(values: Array, unknowns: Indices) -> Entries:
    """The entries of a stack of matrices. Zeros stay: they let an ordering treat a node's freedoms as one."""
    size, unknowns = unknowns.shape[1], unknowns.astype(np.int32)
    return Entries(values.ravel(), unknowns.repeat(size, 1).ravel(), unknowns.repeat(size, 0).ravel())
