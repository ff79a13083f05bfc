"""Where everything lies in the vector x, and the batches of members that act on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frame2d.analysis.imperfections import InitialShape
from frame2d.fem import element as linear_element
from frame2d.fem.properties import GAS
from frame2d.fem.structure import Structure
from frame2d.nonlinear.members.element import Batch, times
from frame2d.nonlinear.members.stations import Stations
from frame2d.solve.arrays import Array, Indices, Vectors, sums_at

# The rows of the strains.
CURVATURE, SHEAR, AXIAL = range(3)
# The place of λ.
FACTOR = -1


@dataclass(frozen=True, eq=False)
class Unknowns:
    """The parts of x are views, so they can be written to."""

    stations: Stations
    initial: InitialShape | None

    @property
    def structure(self) -> Structure:
        return self.stations.structure

    @cached_property
    def shared(self) -> int:
        """The length of d, which comes first."""
        return 3 * len(self.structure.xy)

    @cached_property
    def size(self) -> int:
        return self.shared + 3 * len(self.stations) + 3 * len(self.structure.length) + 1

    def nodes(self, x: Array) -> Array:
        """(nodes, 3): d."""
        return x[: self.shared].reshape(-1, 3)

    def strains(self, x: Array) -> Array:
        """(3, stations): κ, γ and ε."""
        return x[self.shared : self.shared + 3 * len(self.stations)].reshape(3, -1)

    def forces(self, x: Array) -> Array:
        """(members, 3): F."""
        return x[self.shared + 3 * len(self.stations) : FACTOR].reshape(-1, 3)

    def strain_place(self, row: int, stations: Indices) -> Indices:
        """The places in x of one kind of strain at these stations."""
        return np.asarray(self.shared + row * len(self.stations) + stations)

    @cached_property
    def support_axes(self) -> Array:
        """(nodes, 3, 3): from global axes to those of each node's support."""
        angle = self.structure.angle
        return linear_element.rotation(np.cos(angle), np.sin(angle))[:, :3, :3]

    def in_global_axes(self, x: Array) -> Array:
        """(nodes, 3): the displacements in x, or the forces on them."""
        return times(self.support_axes.mT, self.nodes(x))

    @cached_property
    def weight(self) -> Array:
        """(stations,): the unloaded length that each stands for; 1 where there is none."""
        length = self.stations.length
        return np.where(length > 0, length * np.abs(self._unloaded_axis), 1.0)

    @cached_property
    def batches(self) -> list[Batch]:
        return [self._batch(stations) for stations in self.stations.batches]

    def transferred(self, x: Array, source: "Unknowns") -> Array:
        """x of the same frame with other stations, on these."""
        mine, its = self.stations, source.stations
        moved = np.empty(self.size)
        self.nodes(moved)[:] = source.nodes(x)
        self.strains(moved)[:] = mine.values(its.field(source.strains(x)))
        self.strains(moved)[:, mine.at_springs] = source.strains(x)[:, its.at_springs]
        self.forces(moved)[:] = source.forces(x)
        moved[FACTOR] = x[FACTOR]
        return moved

    @cached_property
    def _unloaded_axis(self) -> Vectors:
        """(stations,): dr/dx of the imperfect member, in its axes as drawn. It is 1 for a perfect one."""
        stations, structure = self.stations, self.structure
        if self.initial is None:
            return np.ones(len(stations), complex)
        slope = stations.values(self.initial.slope)
        at_face = stations.at_springs
        slope[at_face] = self.initial.slope.at(stations.member[at_face], stations.s[at_face])
        # A stretch and a turn of the whole member make it fit its nodes exactly.
        start, end = as_vectors(self.initial.nodes)[structure.ends.T]
        chord = (end - start) * as_vectors(structure.direction).conj()
        misfit = chord - 1j * sums_at(stations.member, stations.length * slope, len(chord))
        return np.asarray(1 + 1j * slope + (misfit / structure.length)[stations.member])

    @cached_property
    def _direction(self) -> Vectors:
        """(stations,): that of the unloaded axis, or of a spring's slip."""
        direction = self._unloaded_axis / np.abs(self._unloaded_axis)
        direction[self.stations.at_springs[self.stations.springs.across]] *= 1j
        return np.asarray(direction)

    def _batch(self, stations: Indices) -> Batch:
        structure = self.structure
        members = self.stations.member[stations[:, 0]]
        count, n = stations.shape
        weight = self.weight[stations]
        length = self.stations.length[stations]
        before = self.stations.before(stations)

        # A station turns by all of each curvature, less the part that it lies before. So the first and
        # the last section of a piece act as hinges at its very ends.
        turning = [np.ones((count, n, 1)), (1 - before.mT) * weight[:, None]]
        rows = [CURVATURE, AXIAL]
        if structure.properties.series[GAS].any():
            turning.append(np.broadcast_to(np.eye(n), before.shape))
            rows.insert(1, SHEAR)

        start, end = structure.ends[members].T
        to_member = linear_element.rotation(*structure.direction[members].T)[:, :3, :3]
        T_start = to_member @ self.support_axes[start].mT
        T_end = to_member @ self.support_axes[end].mT
        three = np.arange(3)
        unknowns = [
            3 * end[:, None] + three,
            3 * start[:, None] + three,
            *(self.strain_place(row, stations) for row in rows),
            self.shared + 3 * len(self.stations) + 3 * members[:, None] + three,
        ]
        foundation = structure.foundation[members, None] * length / weight
        # A slip may have no stiffness at all, and a foundation couples every ε to the others.
        needs_pivoting = self.stations.slips[stations] | foundation.any()
        return Batch(
            members=members,
            stations=stations,
            unknowns=np.concatenate(unknowns, axis=1),
            head=np.concatenate([*unknowns[:-2], unknowns[-1]], axis=1),
            needs_pivoting=np.flatnonzero(needs_pivoting.any(axis=0)),
            weight=weight,
            is_section=(length > 0).astype(float),
            direction=self._direction[stations],
            before=before,
            turning=np.concatenate(turning, axis=2),
            T=T_start,
            closure=np.concatenate([T_end, -T_start], axis=2),
            foundation=foundation if foundation.any() else None,
        )


def as_vectors(xy: Array) -> Vectors:
    """(...,) from the first two entries of (..., 2 or 3)."""
    return np.asarray(xy[..., 0] + 1j * xy[..., 1])
