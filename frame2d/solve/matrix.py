"""The assembled matrix. It is kept as the sum of its elements' blocks until it is factorised."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from frame2d.solve.arrays import Array, Indices, Triplets, flattened, sums_at


class Blocks(NamedTuple):
    """The small full matrices of a batch of elements.

    values: (elements, n, n).
    unknowns: (elements, n), those that each acts on. The first `shared` of them may belong to other
    elements too. The rest are the element's own, and can be condensed out.
    """

    values: Array
    unknowns: Indices
    shared: int


class Matrix(NamedTuple):
    """A symmetric matrix on `size` unknowns, of which only the first `shared` are in more than one block."""

    batches: list[Blocks]
    shared: int
    size: int

    def __matmul__(self, x: Array) -> Array:
        """The product with one vector."""
        places = flattened([blocks.unknowns for blocks in self.batches])
        products = flattened([blocks.values @ x[blocks.unknowns][..., None] for blocks in self.batches])
        return sums_at(places, products, self.size)

    def toarray(self) -> Array:
        places = [each.unknowns[:, :, None] * self.size + each.unknowns[:, None] for each in self.batches]
        values = [each.values for each in self.batches]
        return sums_at(flattened(places), flattened(values), self.size**2).reshape(self.size, self.size)

    def tocsr(self) -> csr_array:
        """Zeros in a block are stored: they let an ordering treat the freedoms of a node as one."""
        return self.entries().tocsr()

    def entries(self) -> Triplets:
        """Those of all blocks, in the order of their `values`."""
        parts = []
        for values, unknowns, _ in self.batches:
            n = unknowns.shape[1]
            places = unknowns.astype(np.int32)
            rows = places.repeat(n, axis=1).ravel()
            columns = places.repeat(n, axis=0).ravel()
            parts.append(Triplets(values.ravel(), rows, columns, (self.size, self.size)))
        return Triplets.sum_of(parts)
