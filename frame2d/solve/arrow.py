"""A matrix whose elements' blocks are arrow-shaped: full in one corner, and diagonal beyond it."""

from typing import NamedTuple

import numpy as np

from frame2d.solve.arrays import Array, Indices, diagonals, flattened, sums_at


class Arrow(NamedTuple):
    """The symmetric blocks of a batch of elements, each of the form

        | head     borderᵀ        |
        | border   diag(diagonal) |

    head: (elements, n, n), on the `unknowns`, (elements, n). The first `shared` of those may belong to other
    elements too.
    tail: (elements, k), more unknowns of the element's own. No two of them are coupled to each other.
    border: (elements, k, n), how they are coupled to the head. diagonal: (elements, k), their stiffness.
    """

    head: Array
    unknowns: Indices
    shared: int
    border: Array
    diagonal: Array
    tail: Indices

    @staticmethod
    def without_tail(head: Array, unknowns: Indices, shared: int) -> "Arrow":
        return Arrow(head, unknowns, shared, head[:, :0], head[:, 0, :0], unknowns[:, :0])

    def with_in_head(self, moved: Indices) -> "Arrow":
        """The same blocks, with these places of the tail at the end of the head."""
        if not len(moved):
            return self
        stays = np.delete(np.arange(self.tail.shape[1]), moved)
        unknowns = np.concatenate([self.unknowns, self.tail[:, moved]], axis=1)
        elements, size = unknowns.shape
        n = size - len(moved)
        head = np.zeros((elements, size, size))
        head[:, :n, :n] = self.head
        head[:, n:, :n] = self.border[:, moved]
        head[:, :n, n:] = head[:, n:, :n].mT
        diagonals(head)[:, n:] = self.diagonal[:, moved]
        border = np.zeros((elements, len(stays), size))
        border[..., :n] = self.border[:, stays]
        return Arrow(head, unknowns, self.shared, border, self.diagonal[:, stays], self.tail[:, stays])


class ArrowMatrix(NamedTuple):
    """The sum of such blocks, on `size` unknowns. Only the first `shared` are in more than one block."""

    batches: list[Arrow]
    shared: int
    size: int

    def __matmul__(self, x: Array) -> Array:
        """The product with one vector."""
        places, products = [], []
        for head, unknowns, _, border, diagonal, tail in self.batches:
            of_head, of_tail = x[unknowns][..., None], x[tail][..., None]
            places += [unknowns, tail]
            products += [
                head @ of_head + border.mT @ of_tail,
                border @ of_head + diagonal[..., None] * of_tail,
            ]
        return sums_at(flattened(places), flattened(products), self.size)
