"""The loads of a combination read into arrays, and turned into forces on element coordinates."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from frame2d.errors import ModelError
from frame2d.fem import legendre
from frame2d.fem.element import ACROSS, ALONG, C_BEND, DRIFT, S_BEND, STRETCH
from frame2d.fem.field import Field
from frame2d.fem.forms import Inertia
from frame2d.fem.pieces import SNAP, Pieces, spread
from frame2d.fem.properties import MASS
from frame2d.fem.space import Space
from frame2d.fem.structure import Structure
from frame2d.model.loads import Gravity, LineLoad, Load, NodeLoad, PointLoad, Settlement, Temperature
from frame2d.model.supports import FREEDOMS
from frame2d.model.units import system
from frame2d.solve.matrix import Array, Indices

Factored = list[tuple[Any, float]]


@dataclass(frozen=True, eq=False)
class Loading:
    """Loads on members are in local axes. What the combination does not have is None or empty."""

    nodal: Array  # (nodes, 3)
    settlement: Array | None  # (nodes, 3)
    line: Field | None  # along and across
    member: Indices  # of each point load
    s: Array
    point: Array  # (loads, 3)
    thermal: Array | None  # (2, members): free strain and free curvature

    def cut(self, pieces: Pieces) -> Pieces:
        """With cuts wherever these loads jump."""
        return (pieces.merged(self.line.pieces) if self.line else pieces).cut(self.member, self.s)

    def at_ends(self, pieces: Pieces) -> Array:
        """The point loads at the start and the end of each piece, shape (2, pieces, 3)."""
        out = np.zeros((2, len(pieces), 3))
        piece = pieces.locate(self.member, self.s)
        side = (self.s > pieces.middle[piece]).astype(np.intp)
        np.add.at(out, (side, piece), self.point)
        return out


def read_loading(structure: Structure, loads: Iterable[Load], factors: Mapping[str, float]) -> Loading:
    kinds: dict[type, Factored] = defaultdict(list)
    for load in loads:
        if factor := factors.get(load.case):
            kinds[type(load)].append((load, factor))
    nodal = _on_nodes(structure, kinds[NodeLoad], ("fx", "fy", "mz"))
    line = _line_field(structure, kinds[LineLoad]) if kinds[LineLoad] else None
    if kinds[Gravity]:
        g = (
            sum(load.gravity * factor for load, factor in kinds[Gravity])
            * system(structure.units, "gravity").gravity
        )
        nodal[:, 1] -= g * structure.masses[:, 1]
        weight = structure.properties[MASS].per_member(-g * structure.direction.T[::-1])
        line = weight + line if line else weight
    loading = Loading(
        nodal,
        _on_nodes(structure, kinds[Settlement], FREEDOMS) if kinds[Settlement] else None,
        line,
        *_point_loads(structure, kinds[PointLoad]),
        _thermal(structure, kinds[Temperature]) if kinds[Temperature] else None,
    )
    _check(structure, loading)
    return loading


def _indices(loads: Factored, key: str, index: Mapping[Any, int]) -> Indices:
    try:
        return np.array([index[getattr(load, key)] for load, _ in loads], np.intp)
    except KeyError as error:
        raise ModelError(
            f"a load stands on {key} {error}, which is no longer in the frame; remove the load"
        ) from None


def _amounts(loads: Factored, keys: Iterable[str]) -> Array:
    """The factored values, with the loads along the last axis."""
    values = np.array([[getattr(load, key) for load, _ in loads] for key in keys], float)
    return np.asarray(values.swapaxes(1, -1) * [factor for _, factor in loads])


def _on_nodes(structure: Structure, loads: Factored, keys: Iterable[str]) -> Array:
    out = np.zeros((len(structure.xy), 3))
    np.add.at(out, _indices(loads, "node", structure.nodes), _amounts(loads, keys).T)
    return out


def _local(structure: Structure, loads: Factored, member: Indices, x: Array, y: Array) -> Array:
    cos, sin = structure.direction[member].T
    axes = np.array([load.axes for load, _ in loads])
    x, y = np.where(axes == "projected", [x * np.abs(sin), y * np.abs(cos)], [x, y])
    return np.where(axes == "local", [x, y], [x * cos + y * sin, y * cos - x * sin])


def _point_loads(structure: Structure, loads: Factored) -> tuple[Indices, Array, Array]:
    if not loads:
        return np.empty(0, np.intp), np.empty(0), np.empty((0, 3))
    member, (fx, fy, mz) = _indices(loads, "member", structure.members), _amounts(loads, ("fx", "fy", "mz"))
    forces = np.column_stack([*_local(structure, loads, member, fx, fy), mz])
    s, (first, last) = np.array([load.at for load, _ in loads]), structure.faces[member].T
    # A load on the face of an offset is on the flexible part, whichever way the member runs.
    for face, inward in ((first, 1), (last, -1)):
        s = np.where(np.abs(s - face) <= SNAP, face + inward * SNAP / 4, s)
    return member, s, forces


def _line_field(structure: Structure, loads: Factored) -> Field:
    member, (start, stop) = (
        _indices(loads, "member", structure.members),
        np.array([l.span for l, _ in loads]).T,
    )
    first, last = _local(structure, loads, member, *_amounts(loads, ("qx", "qy"))).swapaxes(0, 1)
    pieces = structure.jumps.cut(np.tile(member, 2), np.concatenate([start, stop]))
    # The inset clears a cut that snapped to its neighbour.
    low, high = pieces.locate(member, start + 1e-11), pieces.locate(member, stop - 1e-11)
    load, step = spread(high - low + 1)
    piece, rate = low[load] + step, ((last - first) / (stop - start))[:, load]
    terms = np.stack(
        [first[:, load] + rate * (pieces.middle[piece] - start[load]), rate * pieces.width[piece] / 2], -1
    )
    series = np.zeros((2, len(pieces), 2))
    np.add.at(series.swapaxes(0, 1), piece, terms.swapaxes(0, 1))
    return Field(pieces, legendre.trimmed(series))


def _thermal(structure: Structure, loads: Factored) -> Array:
    rise, gradient = _amounts(loads, ("temperature", "gradient")) * [load.expansion for load, _ in loads]
    member, members = _indices(loads, "member", structure.members), len(structure.ends)
    return np.array([np.bincount(member, rise, members), np.bincount(member, -gradient, members)])


def _check(structure: Structure, loading: Loading) -> None:
    spinning = (loading.nodal[:, 2] != 0) & ~structure.turns & ~structure.fixed[:, 2]
    if np.count_nonzero(spinning):
        raise ModelError(
            f"node {structure.node_names[spinning.argmax()]!r} carries a moment, but every member is hinged "
            "there, so nothing resists it; remove a hinge, or put the moment on a member with at=0 or at=1"
        )
    if loading.settlement is not None:
        for node, freedom in np.argwhere((loading.settlement != 0) & ~structure.fixed):
            raise ModelError(
                f"node {structure.node_names[node]!r} settles in {FREEDOMS[freedom]}, which is free; "
                "hold it, or remove the settlement"
            )


def spread_forces(space: Space, loading: Loading) -> Array:
    """The forces in q of line loads."""
    if not loading.line:
        return np.zeros(space.size)
    along, across = loading.line.on(space.pieces) * space.h[:, None]
    return space.work("u", along) + space.work("v", across)


def free_strain(space: Space, loading: Loading) -> Array:
    """The deformations in q that temperature gives to elements that nothing restrains."""
    joints, q = space.joints, np.zeros(space.size)
    if loading.thermal is not None:
        strain, curvature = loading.thermal[:, space.pieces.member] * ~joints.rigid
        q[space.ends[:, STRETCH]] = strain * space.h
        q[space.ends[:, C_BEND]] = curvature * ~joints.bar * space.h**2 / 2
    return q


def point_forces(space: Space, loading: Loading) -> Array:
    """The forces in q of loads on nodes and at points of members."""
    forces = np.zeros(space.size)
    forces[: loading.nodal.size] = loading.nodal.ravel()
    if len(loading.s):
        start, end = loading.at_ends(space.pieces)
        (fx, fy, mz), (dx, dy, dm) = (end + start).T, (end - start).T
        out = np.empty((6, len(fx)))
        out[ALONG], out[ACROSS], out[STRETCH], out[DRIFT] = fx, fy, dx / 2, dy / 2 + mz / space.h
        out[S_BEND], out[C_BEND] = mz / space.h, dm / space.h
        forces[space.ends.T] = out
    return forces


def with_mass_of(structure: Structure, inertia: Inertia, loading: Loading) -> Inertia:
    """With the mass whose weight is the downward part of these loads."""
    g, down = system(structure.units, "mass from a load case").gravity, -structure.direction.T[::-1]
    nodes, inside = -loading.nodal[:, 1] / g, (loading.point[:, :2].T * down[:, loading.member]).sum(0) / g
    line, lifted = inertia.line, loading.member[inside * g < -1e-9 * np.abs(loading.point[:, :2]).sum(1)]
    if loading.line:
        added = Field(loading.line.pieces, loading.line.per_member(down / g).series.sum(0))
        up = legendre.bounds(added.series)[0] * g < -1e-9 * np.abs(loading.line.series).sum((0, 2))
        line, lifted = line + added, np.append(lifted, added.pieces.member[up])
    places = [f"node {structure.node_names[i]!r}" for i in np.flatnonzero(nodes < 0)[:1]]
    for place in places + [f"member {structure.member_names[i]!r}" for i in lifted[:1]]:
        raise ModelError(
            f"mass_from: the load on {place} points upward, so it is no weight; choose another case"
        )
    masses = inertia.nodes + nodes[:, None] * (1, 1, 0)
    return Inertia(line, inertia.rotary, masses, loading.member, loading.s, np.maximum(inside, 0))
