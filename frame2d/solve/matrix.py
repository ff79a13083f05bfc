"""Matrices that are full arrays when small. The larger kinds share `@` with them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array

Array = NDArray[np.float64]
Indices = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]
Operator = Callable[[Array], Array]
Matrix = Any  # an ndarray, a SciPy sparse array, or a Scattered, Form or BlockSum

# Up to this size, LAPACK on full arrays beats the fixed cost of any other storage.
DENSE_SIZE = 220


class Entries(NamedTuple):
    """The entries of a matrix. Those at one place add up."""

    values: Array
    rows: Indices
    columns: Indices

    def matrix(self, height: int, width: int, dense: bool) -> Matrix:
        if dense:
            return summed(self.rows * width + self.columns, self.values, height * width).reshape(
                height, width
            )
        places = self.rows.astype(np.int32, copy=False), self.columns.astype(np.int32, copy=False)
        return coo_array((self.values, places), shape=(height, width)).tocsr()

    def times(self, vector: Array, height: int) -> Array:
        """The product with a vector, without building the matrix."""
        return summed(self.rows, self.values * vector[self.columns], height)

    @property
    def T(self) -> "Entries":
        return Entries(self.values, self.columns, self.rows)


@dataclass(frozen=True)
class Scattered:
    """A matrix that is multiplied too seldom to repay building a sparse array."""

    entries: Entries
    height: int

    def __matmul__(self, x: Array) -> Array:
        if x.ndim == 1:
            return self.entries.times(x, self.height)
        product = np.empty((x.shape[1], self.height))
        for i, column in enumerate(x.T):
            product[i] = self.entries.times(column, self.height)
        return product.T


def entries(values: Any, rows: Any, columns: Any) -> Entries:
    """The entries that are not zero, from arrays that broadcast together."""
    values, rows, columns = np.broadcast_arrays(values, rows, columns)
    keep = values != 0
    return Entries(values[keep], rows[keep], columns[keep])


def joined(parts: list[Entries]) -> Entries:
    return parts[0] if len(parts) == 1 else Entries(*map(np.concatenate, zip(*parts, strict=True)))


def flat(parts: list[NDArray[Any]]) -> NDArray[Any]:
    """The entries of all the arrays in one row."""
    return parts[0].ravel() if len(parts) == 1 else np.concatenate(parts, axis=None)


def summed(places: Indices, values: Array, size: int) -> Array:
    """The sum of the values at each place."""
    return np.bincount(places, values, size).astype(float, copy=False)


def diagonal(values: Array, dense: bool) -> Matrix:
    index = np.arange(len(values) + 1, dtype=np.int32)
    return np.diag(values) if dense else csr_array((values, index[:-1], index), shape=(len(values),) * 2)


def unit_scale(diagonal: Array) -> Array:
    """The factors on rows and columns that make this diagonal 1, -1 or 0."""
    return np.where(diagonal != 0, np.abs(diagonal), 1.0) ** -0.5


def dots(a: Array, b: Array) -> Array:
    """The dot product of each column of `a` with the same column of `b`."""
    return np.asarray(np.vecdot(a.T, b.T))
