"""The map q = T x from the unknowns to element coordinates, and the assembly Tᵀ k T."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from frame2d.solve.blocks import Blocks, BlockSum
from frame2d.solve.form import Quadrature
from frame2d.solve.matrix import Array, Entries, Indices, Matrix, Scattered, summed


class Link(NamedTuple):
    """How like elements hang together: each has a row of `unknowns`, and its `coordinates` are in use.

    The first coordinates are T times the first unknowns. Each of the others is an unknown itself.
    """

    T: Array
    unknowns: Indices
    coordinates: Indices


class Transform:
    """q = `spread` x, and the forces on x are `gather` times those on q.

    x holds the `shared` unknowns, and then those of one element each; in a link, as many for each element.
    `links` has one for each part of a Form. Without any, T and the forms that it assembles are full arrays.
    """

    def __init__(self, T: Entries, height: int, size: int, shared: int, links: list[Link]) -> None:
        self._T, self._height, self.size, self._shared, self._links = T, height, size, shared, links
        full = None if links else T.matrix(height, size, dense=True)
        self.spread: Matrix = Scattered(T, height) if full is None else full
        self.gather: Matrix = Scattered(T.T, size) if full is None else full.T

    def sizes(self, diagonal: Array) -> Array:
        """The diagonal of Tᵀ diag(`diagonal`) T."""
        values, rows, columns = self._T
        return summed(columns, values * values * diagonal[rows], self.size)

    def assemble(self, form: Matrix) -> Matrix:
        """Tᵀ form T."""
        if not self._links:
            return self.gather @ form @ self.spread
        pairs = list(zip(form.parts, self._links, strict=True))
        if np.count_nonzero(form.head):
            pairs += self._as_elements(form.head)
        return BlockSum([self._blocks(*pair) for pair in pairs], self._shared, self.size)

    def _blocks(self, part: Quadrature, link: Link) -> Blocks:
        (T, unknowns, coordinates), (_, tied, width) = link, link.T.shape
        local = part.matrices(coordinates)
        left = local[:, :, :tied] @ T
        blocks = Blocks(T.mT @ left[:, :tied], left[:, tied:], local[:, tied:, tied:], unknowns)
        private = {each for each in unknowns[0, :width].tolist() if each >= self._shared}
        if not private:
            return blocks
        # Only the padding of a narrow block can now be out of the range of the shared unknowns.
        shared, unknowns = width - len(private), unknowns.copy()
        np.minimum(unknowns[:, :shared], self._shared - 1, out=unknowns[:, :shared])
        return Blocks.of(blocks.whole(), unknowns, shared)

    def _as_elements(self, head: Array) -> Iterator[tuple[Quadrature, Link]]:
        """Each entry of a diagonal is an element of one coordinate. Those with long rows of T go apart."""
        lengths = np.bincount(self._T.rows, minlength=len(head))[: len(head)]
        classes = -(-lengths // 8) * (head != 0)
        for each in np.unique(classes[classes > 0]):
            places = np.flatnonzero(classes == each)[:, None]
            link = Link(*stacked(self._T, places, self._height), np.arange(1))
            yield Quadrature(slice(0), np.ones((1, 1)), head[places]), link


def stacked(matrix: Entries, rows: Indices, height: int) -> tuple[Array, Indices]:
    """For each row of `rows`: those rows of a matrix without their empty columns, and which columns remain.

    A narrower block repeats its first column's index, with zeros.
    """
    count, depth = rows.shape
    slots = np.full(height, -1)
    slots[rows] = np.arange(rows.size).reshape(rows.shape)
    within = (slots[matrix.rows] >= 0).nonzero()[0]
    slots, columns = slots[matrix.rows[within]], matrix.columns[within]
    block, stride = slots // depth, columns.max(initial=0) + 1
    pairs, pair = np.unique(block * stride + columns, return_inverse=True)
    bounds = pairs.searchsorted(np.arange(count + 1) * stride)
    starts, stops = bounds[:-1], bounds[1:]
    width = int((stops - starts).max())
    values = summed((slots + 1) * width + pair - stops[block], matrix.values[within], rows.size * width)
    first = np.minimum(starts, len(pairs) - 1)
    chosen = np.maximum(stops[:, None] + np.arange(-width, 0), first[:, None])
    return values.reshape(count, depth, width), pairs[chosen] % stride
