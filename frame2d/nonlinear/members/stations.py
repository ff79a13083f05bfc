"""The stations: the places along the members at which strains are unknown.

Each piece of a member has *sections* at its Lobatto points. A hinge, a release or an end spring is a station
too. It has no length, and its "strains" are the twist and the slip across it. So is the gap of a slack bar.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from frame2d.fem import legendre
from frame2d.fem.field import Field
from frame2d.fem.pieces import SNAP, Pieces, counting_up
from frame2d.fem.structure import Structure
from frame2d.nonlinear.members.lobatto import rules
from frame2d.solve.arrays import Array, Indices, Mask

# A batch has a fixed cost. Members are padded to join a longer batch while that adds fewer entries than this
# to their matrices of stations by stations.
MOST_PADDING = 2500


class Springs(NamedTuple):
    """The stations of member ends that are not rigid. Each array has shape (springs,).

    side: 0 at the start and 1 at the end.
    across: it slips across the member. The others slip along it, and twist.
    """

    member: Indices
    side: Indices
    across: Mask


@dataclass(frozen=True, eq=False)
class Stations:
    """They are numbered batch by batch, member by member, and then along the member.

    points: (pieces,), how many sections each piece has.
    sections, at_springs: the stations that are sections, piece by piece; and those that are the `springs`.
        Any other is padding, which has neither length nor strain.
    member, place: (stations,). The place is the s of a spring, or of the middle of a section's piece.
    batches: for members with equally many stations, those stations; each (members, n).
    """

    structure: Structure
    pieces: Pieces
    points: Indices
    springs: Springs
    sections: Indices
    at_springs: Indices
    member: Indices
    place: Array
    batches: list[Indices]

    def __len__(self) -> int:
        return len(self.member)

    @cached_property
    def piece_and_point(self) -> tuple[Indices, Indices]:
        """Each (sections,): the piece that a section lies on, and which of its Lobatto points it is."""
        return counting_up(self.points)

    @cached_property
    def t(self) -> Array:
        """(sections,): from -1 to 1 along the piece."""
        piece, point = self.piece_and_point
        return np.asarray(rules().t[self.points[piece], point])

    @cached_property
    def s(self) -> Array:
        """(stations,): along the member."""
        s = self.place.clip(0, 1)
        s[self.sections] += self.t * self.pieces.width[self.piece_and_point[0]] / 2
        return s

    @cached_property
    def length(self) -> Array:
        """(stations,): the length of the drawn member that each stands for."""
        piece, point = self.piece_and_point
        of_piece = self.pieces.width * self.structure.length[self.pieces.member]
        return self.scattered(rules().weights[self.points[piece], point] * of_piece[piece])

    @cached_property
    def stretches(self) -> Mask:
        """(stations,): the sections that are not in an offset or a rigid member."""
        first, last = self.structure.faces[self.member].T
        between_faces = (self.place > first) & (self.place < last)
        return np.asarray(between_faces & (self.length > 0) & ~self.structure.rigid[self.member])

    @cached_property
    def bends(self) -> Mask:
        """(stations,): those of them that are not in a bar."""
        return np.asarray(self.stretches & ~self.structure.bar[self.member])

    @cached_property
    def gaps(self) -> Indices:
        """(one-way bars,): the station at the start of each, whose slip is its gap when it is slack."""
        parts = self.structure.one_way
        at_start = np.zeros(len(self.structure.length), np.intp)
        is_start = self.springs.side == 0
        at_start[self.springs.member[is_start]] = self.at_springs[is_start]
        return at_start[parts.member[parts.bars]]

    @cached_property
    def slips(self) -> Mask:
        """(stations,): the springs that can slip, and the gaps."""
        member, side, across = self.springs
        slips = np.zeros(len(self), bool)
        slips[self.at_springs] = self.structure.sliding[member, side, across.astype(np.intp)] < np.inf
        slips[self.gaps] = True
        return slips

    def before(self, batch: Indices) -> Array:
        """(members, n, n): entry (i, j) is the part of station j that lies before station i."""
        piece, point = self.piece_and_point
        of_station = np.full((3, len(self)), -1)
        of_station[:, self.sections] = piece, point, self.points[piece]
        piece, point, points = of_station[:, batch]
        within_piece = rules().before[points[:, :, None], point[:, :, None], point[:, None]]
        same_piece = (piece[:, :, None] == piece[:, None]) & (piece[:, None] >= 0)
        before = np.where(same_piece, within_piece, np.tri(batch.shape[1], k=-1))
        # A slip turns with the member and not with the joint. So a spring at the start is like the first
        # point of a piece, and one at the end like the last.
        is_end = np.zeros(len(self))
        is_end[self.at_springs] = self.springs.side
        return np.asarray(before + is_end[batch][..., None] * np.eye(batch.shape[1]))

    def scattered(self, at_sections: Array) -> Array:
        """(..., stations) from (..., sections), with 0 at the other stations."""
        values = np.zeros((*at_sections.shape[:-1], len(self)))
        values[..., self.sections] = at_sections
        return values

    def values(self, field: Field) -> Array:
        """(..., stations): a field at the sections, each read on its own side of a jump; 0 elsewhere."""
        series = field.on(self.pieces)[..., self.piece_and_point[0], :]
        return self.scattered(legendre.evaluate(series, self.t))

    def field(self, values: Array) -> Field:
        """The polynomials through values at the sections, which are given as (..., stations)."""
        piece, point = self.piece_and_point
        most = self.points.max()
        table = np.zeros((*values.shape[:-1], len(self.pieces), 1, most))
        table[..., piece, 0, point] = values[..., self.sections]
        return Field(self.pieces, (table @ rules().to_series[self.points, :most, :most])[..., 0, :])

    def last_before(self, member: Indices, s: Array) -> Indices:
        """The last station before each of these cuts; -1 if its member has none before it."""
        order = np.argsort(self.member, kind="stable")
        keys = self.member[order] + 1j * self.place[order]
        found = order[np.searchsorted(keys, member + 1j * s) - 1]
        return np.where((self.member[found] == member) & (self.place[found] < s), found, -1)


def stations_on(structure: Structure, pieces: Pieces, points: Indices) -> Stations:
    """The pieces must have a cut at the face of every offset."""
    piece, point = counting_up(points)
    springs = _springs(structure)
    # A load on a face is on the flexible part, so the springs lie a little outside it.
    outward = 2 * springs.side - 1
    at_face = structure.faces[springs.member, springs.side] + outward * SNAP / 2
    member = np.concatenate([pieces.member[piece], springs.member])
    counts = np.bincount(member)
    padded = _padded(counts)
    padding, _ = counting_up(padded - counts)

    member = np.concatenate([member, padding])
    place = np.concatenate([pieces.middle[piece], at_face, np.full(len(padding), 2.0)])
    # The twist is next to the joint, and the slip across the member comes inside it.
    at_same_place = np.concatenate([point, -outward * springs.across, np.zeros(len(padding))])
    order = np.lexsort((at_same_place, place, member, padded[member]))
    number = np.argsort(order)
    batches = [np.flatnonzero(padded[member[order]] == n).reshape(-1, n) for n in np.unique(padded)]
    sections = number[: len(piece)]
    at_springs = number[len(piece) : len(piece) + len(at_face)]
    return Stations(
        structure, pieces, points, springs, sections, at_springs, member[order], place[order], batches
    )


def _springs(structure: Structure) -> Springs:
    along_or_twist = np.minimum(structure.sliding[..., 0], structure.connection)
    stiffness = np.stack([along_or_twist, structure.sliding[..., 1]], axis=-1)
    member, side, across = np.nonzero(stiffness < np.inf)
    return Springs(member, side, across == 1)


def _padded(counts: Indices) -> Indices:
    """(members,): the number of stations in each one's batch, from the number that it needs."""
    sizes, which, members = np.unique(counts, return_inverse=True, return_counts=True)
    padded = sizes.copy()
    for i in reversed(range(len(sizes) - 1)):
        if members[i] * (padded[i + 1] ** 2 - sizes[i] ** 2) <= MOST_PADDING:
            padded[i] = padded[i + 1]
    return np.asarray(padded[which])
