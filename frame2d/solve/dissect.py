"""Nested dissection: a large grid-like matrix is eliminated cell by cell, with full blocks and LAPACK.

Each unknown gets two coordinates: its distances, in the graph of the matrix, from two corners. Neighbours
differ by at most 1 in each, so the lines where a coordinate is a multiple of 2ᵏ part the rest into cells.
Level k eliminates what lies inside those cells, which leaves a full block on the boundary of each.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from frame2d.solve.blocks import Blocks
from frame2d.solve.eliminate import Elimination
from frame2d.solve.matrix import Array, Entries, Indices, Mask, Matrix, flat

# From this many unknowns across, dissection beats both a band and a general sparse factorisation.
WIDE = 200
FIRST_LEVEL = 2
# The blocks of one level may hold this many times the entries of the matrix.
MOST_FILL = 10
# A stack of blocks with this many entries still fits in the processor's cache.
STACK_ENTRIES = 300_000


class NotWorthIt(Exception):
    """The matrix is too narrow, or too unlike a grid, for dissection to be the quickest way."""


class _Remainder(NamedTuple):
    """What a stack of cells leaves on their `boundary`. An unknown from `inside` each tells where it lies."""

    blocks: Array
    boundary: Indices
    inside: Indices


def dissected(A: Matrix, limits: Array | None) -> Elimination:
    """The elimination of all the unknowns of a CSR matrix, with one more at the end that pads blocks."""
    size, (u, v) = A.shape[0], _coordinates(A)
    # x & -x is the largest power of two that divides x. The padding is never eliminated.
    levels = np.append(np.maximum(np.frexp(np.maximum(u & -u, v & -v))[1], FIRST_LEVEL), 64).astype(np.int8)
    rows, columns = np.arange(size).repeat(np.diff(A.indptr)), A.indices
    due = levels[rows] * (levels[rows] <= levels[columns])
    elimination = Elimination(size + 1, None if limits is None else np.append(limits[:size], np.inf))
    remainders: list[_Remainder] = []
    for level in range(FIRST_LEVEL, levels[:size].max() + 1):
        inside, cell = np.flatnonzero(levels <= level), np.zeros(size, np.intp)
        names = (u[inside] >> level) * size + (v[inside] >> level)
        _, sample, cell[inside] = np.unique(names, return_index=True, return_inverse=True)
        new, own = np.flatnonzero(due == level), np.flatnonzero(levels == level)
        touched = [(own, own), (rows[new], columns[new])]
        touched += [(each.inside[:, None], each.boundary) for each in remainders]
        fronts = _Fronts(cell, levels > level, touched, MOST_FILL * A.nnz)
        fronts.add(Entries(A.data[new], rows[new], columns[new]), remainders)
        remainders = [
            _Remainder(elimination.eliminate(stack), stack.shared, inside[sample[cells]])
            for cells, stack in fronts.stacks
        ]
    return elimination


class _Fronts:
    """A full block for each cell, on its boundary and then on its own unknowns; like sizes share a stack."""

    def __init__(self, cell: Indices, later: Mask, touched: list[tuple[Indices, Indices]], most: int) -> None:
        """`touched` pairs unknowns that name a cell with unknowns that its block needs."""
        self.cell, self.later, size = cell, later, len(later)
        self.keys = np.sort(flat([self._key(*pair) for pair in touched]))
        self.keys = self.keys[np.diff(self.keys, prepend=-1) > 0]
        # The keys run through each cell's own unknowns, and then its boundary.
        run, unknown = np.divmod(self.keys, size)
        counts = np.bincount(run, minlength=2 * cell.max() + 2)
        starts, (own, boundary) = counts.cumsum() - counts, counts.reshape(-1, 2).T
        groups = [(cells, own[cells].max(), boundary[cells].max()) for cells in _alike(own, boundary)]
        if (total := sum(len(cells) * (m + b) ** 2 for cells, m, b in groups)) > most:
            raise NotWorthIt

        def listed(runs: Indices, width: int) -> Indices:
            present = np.arange(width) < counts[runs, None]
            return np.where(present, unknown[(starts[runs, None] + np.arange(width)) * present], size - 1)

        self.values, self.stacks, at = np.zeros(total), [], 0
        corner, stride, split = np.empty((3, len(own)), np.intp)
        for cells, m, b in groups:
            blocks = self.values[at : at + len(cells) * (m + b) ** 2].reshape(len(cells), m + b, m + b)
            corner[cells], stride[cells], split[cells] = at + np.arange(len(cells)) * (m + b) ** 2, m + b, b
            unknowns = np.hstack([listed(2 * cells + 1, b), listed(2 * cells, m)])
            stack, at = Blocks.of(blocks, unknowns, b), at + blocks.size
            block, padding = np.nonzero(stack.own == size - 1)
            stack.inner[block, padding, padding] = 1
            self.stacks.append((cells, stack))
        # For each key: its column in its cell's block, and where that row starts in `values`.
        self.column = np.arange(len(run)) - starts[run] + split[run // 2] * (1 - run % 2)
        self.row = corner[run // 2] + self.column * stride[run // 2]

    def add(self, entries: Entries, remainders: list[_Remainder]) -> None:
        """Enter the matrix's rows for the own unknowns, and what the cells of the level below have left."""
        values, rows, columns = entries
        self.values[self.row[self._find(rows, rows)] + self.column[self._find(rows, columns)]] = values
        for blocks, boundary, inside in remainders:
            found = self._find(inside[:, None], boundary)
            np.add.at(
                self.values,
                (self.row[found][:, :, None] + self.column[found][:, None]).ravel(),
                blocks.ravel(),
            )

    def _key(self, inside: Indices, unknowns: Indices) -> Indices:
        return np.asarray((2 * self.cell[inside] + self.later[unknowns]) * len(self.later) + unknowns)

    def _find(self, inside: Indices, unknowns: Indices) -> Indices:
        return self.keys.searchsorted(self._key(inside, unknowns))


def _alike(own: Indices, boundary: Indices) -> Iterator[Indices]:
    """The cells in groups that waste little when padded to one size."""
    classes = np.ceil(2 * np.log2(own + 1)) * 64 + np.ceil(2 * np.log2(boundary + 1))
    for each in np.unique(classes):
        cells = np.flatnonzero(classes == each)
        stacks = ((own[cells] + boundary[cells]) ** 2).sum() // STACK_ENTRIES + 1
        yield from np.array_split(cells, min(stacks, len(cells)))


def _coordinates(A: Matrix) -> tuple[Indices, Indices]:
    """Distances, from 1, from two corners that are not opposite."""
    if A.shape[0] < WIDE**2 // 2:
        raise NotWorthIt
    graph = csr_array((np.ones(A.nnz), A.indices, A.indptr), shape=A.shape)
    u = _distances(graph, _distances(graph, 0).argmax())
    # Unknowns with few neighbours, such as those of hinges, cost a sparse factorisation next to nothing.
    if np.bincount(u, np.diff(A.indptr) > 8).max() <= WIDE:
        raise NotWorthIt
    # The line midway from the first corner ends on two sides. The farthest point from an end is the second.
    midway = u == u.max() // 2
    end = (_distances(graph, midway.argmax()) * midway).argmax()
    return u + 1, _distances(graph, _distances(graph, end).argmax()) + 1


def _distances(graph: Matrix, source: int | np.integer) -> Indices:
    """The fewest steps to each unknown; 0 for those out of reach."""
    parent = breadth_first_order(graph, int(source))[1]
    steps, parent = (parent >= 0).astype(np.intp), np.where(parent >= 0, parent, source)
    while (more := steps[parent]).any():  # each round doubles how far `parent` looks back
        steps, parent = steps + more, parent[parent]
    return steps
