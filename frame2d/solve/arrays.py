"""The types of arrays, and a sparse matrix that costs nothing to build."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array

Array = NDArray[np.float64]
Indices = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]
# Vectors in the plane, each as the complex number x + iy.
Vectors = NDArray[np.complex128]
# The product of some matrix with a vector.
Operator = Callable[[Array], Array]


class Triplets(NamedTuple):
    """A sparse matrix as three arrays of shape (entries,). Entries at the same place add up.

    Building a SciPy array takes as long as dozens of products, so one is made only where that repays.
    """

    values: Array
    rows: Indices
    columns: Indices
    shape: tuple[int, int]

    @staticmethod
    def of(values: Any, rows: Any, columns: Any, shape: tuple[int, int]) -> "Triplets":
        """The entries that are not zero, from three arrays that broadcast together."""
        values, rows, columns = np.broadcast_arrays(values, rows, columns)
        present = values != 0
        return Triplets(values[present], rows[present], columns[present], shape)

    @staticmethod
    def sum_of(parts: list["Triplets"]) -> "Triplets":
        """The sum of matrices of one shape."""
        if len(parts) == 1:
            return parts[0]
        values, rows, columns, shapes = zip(*parts, strict=True)
        return Triplets(np.concatenate(values), np.concatenate(rows), np.concatenate(columns), shapes[0])

    @property
    def T(self) -> "Triplets":
        return Triplets(self.values, self.columns, self.rows, self.shape[::-1])

    def __matmul__(self, x: Array) -> Array:
        """The product with a vector, or with each column of a matrix."""
        if x.ndim == 1:
            return sums_at(self.rows, self.values * x[self.columns], self.shape[0])
        product = np.empty((x.shape[1], self.shape[0]))
        for i, column in enumerate(x.T):
            product[i] = self @ column
        return product.T

    def tocsr(self) -> csr_array:
        return coo_array((self.values, (self.rows, self.columns)), shape=self.shape).tocsr()


def sums_at(places: Indices, values: Array, size: int) -> Array:
    """(size,): the sum of the values at each place."""
    return np.bincount(places, values, size).astype(float, copy=False)


def diagonals(matrices: Array) -> Array:
    """(matrices, n): those of a stack of square matrices, as a view that can be written to."""
    return np.asarray(np.einsum("mii->mi", matrices))


def flattened(parts: list[NDArray[Any]]) -> NDArray[Any]:
    """The entries of all the arrays in one row."""
    return parts[0].ravel() if len(parts) == 1 else np.concatenate(parts, axis=None)


def connected_groups(pairs: Indices, count: int) -> Indices:
    """(count,): for each item, the lowest one that the pairs, shape (pairs, 2), connect it to.

    SciPy's search gives the same groups, but setting it up takes a tenth of a small frame's analysis.
    """
    group = np.arange(count)
    first, second = pairs.T
    while np.count_nonzero(first != second):
        # The higher of two joined groups goes under the lower, and then each item goes straight to its top.
        np.minimum.at(group, np.maximum(first, second), np.minimum(first, second))
        while np.count_nonzero((above := group[group]) != group):
            group = above
        first, second = group[first], group[second]
    return group


def unit_scale(diagonal: Array) -> Array:
    """The factors on a matrix's rows and columns that turn this diagonal into 1, -1 or 0."""
    return np.where(diagonal != 0, np.abs(diagonal), 1.0) ** -0.5
