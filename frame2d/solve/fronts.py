"""The full blocks of one level of a dissection, gathered from the matrix and from the level below."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from frame2d.solve.blocks import Blocks
from frame2d.solve.matrix import Array, Entries, Indices, Mask, flat

# A stack of blocks with this many entries still fits in the processor's cache.
STACK_ENTRIES = 300_000


class NotWorthIt(Exception):
    """The matrix is too narrow, or too unlike a grid, for dissection to be the quickest way."""


class Remainder(NamedTuple):
    """What a stack of cells leaves on their `boundary`. An unknown from `inside` each tells where it lies."""

    blocks: Array
    boundary: Indices
    inside: Indices


class Fronts:
    """A full block for each cell, on its boundary and then on its own unknowns; like sizes share a stack."""

    def __init__(self, cell: Indices, later: Mask, touched: list[tuple[Indices, Indices]], most: int) -> None:
        """Each unknown has its `cell`, unless it is left for `later`; the last one is padding.

        `touched` pairs unknowns that name a cell with unknowns that its block needs. The blocks may have
        `most` entries in all.
        """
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

    def add(self, entries: Entries, remainders: list[Remainder]) -> None:
        """Enter the matrix's rows for the own unknowns, and what the cells of the level below have left."""
        values, rows, columns = entries
        self.values[self.row[self._find(rows, rows)] + self.column[self._find(rows, columns)]] = values
        for blocks, boundary, inside in remainders:
            found = self._find(inside[:, None], boundary)
            places = self.row[found][:, :, None] + self.column[found][:, None]
            np.add.at(self.values, places.ravel(), blocks.ravel())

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
