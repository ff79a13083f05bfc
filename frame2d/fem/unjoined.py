"""Nodes that lie on a member without joining it: the commonest slip in a model."""

import warnings
from collections.abc import Hashable, Iterable

import numpy as np
from numpy.typing import NDArray

from frame2d.errors import ModelWarning
from frame2d.solve.matrix import Array, Indices

Points = NDArray[np.complex128]
NONE = np.empty(0, np.intp)


def warn_of_unjoined_nodes(
    xy: Array, ends: Indices, nodes: Iterable[Hashable], members: Iterable[Hashable]
) -> None:
    points = xy @ np.array([1, 1j])
    node, member = _nearby(points, *points[ends.T])
    if not len(node):
        return
    first, last = ends[member].T
    # Along and across the member, in its lengths.
    local = (points[node] - points[first]) / (points[last] - points[first])
    on = (np.abs(local.imag) < 1e-6) & (np.abs(local.real - 0.5) < 0.5 + 1e-12)
    on &= (node != first) & (node != last)
    if on.any():
        node, member = node[on], member[on]
        others = f" (and {len(node) - 1} more like it)" if len(node) > 1 else ""
        warnings.warn(
            f"node {list(nodes)[node[0]]!r} lies on member {list(members)[member[0]]!r} without joining "
            f"it{others}; if they should connect, end the member at that node",
            ModelWarning,
            stacklevel=5,
        )


def _nearby(points: Points, start: Points, end: Points) -> tuple[Indices, ...]:
    """Nodes, and the members that they may lie on: those whose circle they are in, if any has a third."""
    middle, reach = (start + end) / 2, 0.500001 * np.abs(end - start)
    if len(points) * len(middle) < 50_000:
        gap = points[:, None] - middle
        near = (gap * gap.conj()).real <= reach * reach
        return near.nonzero() if np.count_nonzero(near) > 2 * len(middle) else (NONE, NONE)
    from scipy.spatial import KDTree  # slow to import, and small frames do without

    xy, centres = (each.view(float).reshape(-1, 2) for each in (points, middle))
    tree = KDTree(xy, balanced_tree=False)
    crowded = np.flatnonzero(tree.query_ball_point(centres, reach, return_length=True) > 2)
    if not len(crowded):
        return NONE, NONE
    found = list(tree.query_ball_point(centres[crowded], reach[crowded]))
    return np.concatenate(found), crowded.repeat([len(each) for each in found])
