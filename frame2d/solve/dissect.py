"""Nested dissection: a large grid-like matrix is eliminated cell by cell, with full blocks and LAPACK.

Each unknown gets two coordinates: its distances, in the graph of the matrix, from two corners. Neighbours
differ by at most 1 in each, so the lines where a coordinate is a multiple of 2ᵏ part the rest into cells.
Level k eliminates what lies inside those cells, which leaves a full block on the boundary of each.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from frame2d.progress import progress
from frame2d.solve.eliminate import Elimination
from frame2d.solve.fronts import Fronts, NotWorthIt, Remainder
from frame2d.solve.matrix import Array, Entries, Indices, Matrix

# From this many unknowns across, dissection beats both a band and a general sparse factorisation.
WIDE = 200
FIRST_LEVEL = 2
# The blocks of one level may hold this many times the entries of the matrix.
MOST_FILL = 10


def dissected(A: Matrix, limits: Array | None) -> Elimination:
    """The elimination of all the unknowns of a CSR matrix, with one more at the end that pads blocks."""
    size, (u, v) = A.shape[0], _coordinates(A)
    # x & -x is the largest power of two that divides x. The padding is never eliminated.
    levels = np.append(np.maximum(np.frexp(np.maximum(u & -u, v & -v))[1], FIRST_LEVEL), 64).astype(np.int8)
    rows, columns = np.arange(size).repeat(np.diff(A.indptr)), A.indices
    due = levels[rows] * (levels[rows] <= levels[columns])
    elimination = Elimination(size + 1, None if limits is None else np.append(limits[:size], np.inf))
    remainders: list[Remainder] = []
    last = int(levels[:size].max())
    for level in progress(range(FIRST_LEVEL, last + 1), "factorising", last + 1 - FIRST_LEVEL):
        inside, cell = np.flatnonzero(levels <= level), np.zeros(size, np.intp)
        names = (u[inside] >> level) * size + (v[inside] >> level)
        _, sample, cell[inside] = np.unique(names, return_index=True, return_inverse=True)
        new, own = np.flatnonzero(due == level), np.flatnonzero(levels == level)
        touched = [(own, own), (rows[new], columns[new])]
        touched += [(each.inside[:, None], each.boundary) for each in remainders]
        fronts = Fronts(cell, levels > level, touched, MOST_FILL * A.nnz)
        fronts.add(Entries(A.data[new], rows[new], columns[new]), remainders)
        remainders = [
            Remainder(elimination.eliminate(stack), stack.shared, inside[sample[cells]])
            for cells, stack in fronts.stacks
        ]
    return elimination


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
