"""The forces of an analysis at stations along the real members."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from frame2d.analysis.equilibrium import Equilibrium
from frame2d.design.checking.low_modes import LowModes
from frame2d.design.checking.members import INSET, Members, RealMember, Unbraced
from frame2d.design.checking.steel import Steel
from frame2d.design.checking.working import FORCE, LENGTH, Working
from frame2d.fem.field import Field
from frame2d.fem.loading import Loading
from frame2d.fem.pieces import Pieces
from frame2d.solve.arrays import Array, Indices

# The rows of an array of forces. The last is M without the P-δ moment between the member's ends.
N, V, M, M_CHORD = range(4)
# Under this part of its Euler load, a member stays under the 0.04 of EN 1993-1-1, 6.3.1.2(4) even with K = 2.
SLIGHT_COMPRESSION = 0.01


class Part(NamedTuple):
    """The stations of a real member that have one section, and the greatest size of each force on them.

    In a taper, each station is a part of its own.
    compression: negative if all are in tension. moment: with P-δ.
    """

    steel: Steel
    stations: Indices
    compression: float
    tension: float
    shear: float
    moment: float


class Analysis(NamedTuple):
    """What a set of forces comes from."""

    load: str
    imperfections: str
    mode: LowModes


@dataclass(frozen=True, eq=False)
class Diagram:
    """The forces along one real member in one analysis. Stations are in the order of x.

    piece, s, x: (stations,), as in `RealMember`.
    forces: (4, stations). The moments have the signs that a single piece from x = 0 to 1 would give them.
    """

    member: RealMember
    analysis: Analysis
    piece: Indices
    s: Array
    x: Array
    steels: list[Steel]
    forces: Array

    @cached_property
    def parts(self) -> list[Part]:
        return self._parts(np.arange(len(self.x)))

    @cached_property
    def compression(self) -> float:
        """The greatest; negative if the member is in tension throughout."""
        return float(-self.forces[N].min())

    @cached_property
    def moment(self) -> float:
        """The greatest size."""
        return float(np.abs(self.forces[M]).max())

    @property
    def loosely_held(self) -> bool:
        """Whether an end can move in a way for which the analysis has no imperfection."""
        return self.member.loosely_held or bool(self.analysis.mode.unforeseen[self.member.span] < np.inf)

    def parts_within(self, unbraced: Unbraced) -> list[Part]:
        if len(unbraced.pieces) == len(self.member.pieces):
            return self.parts
        return self._parts(np.flatnonzero(np.isin(self.piece, unbraced.pieces)))

    def with_station(self, after: int, part: float, steel: Steel) -> "Diagram":
        """With one more station, that `part` of the way from station `after` to the next."""

        def inserted(values: Array) -> Array:
            between = values[..., after] * (1 - part) + values[..., after + 1] * part
            return np.insert(values, after + 1, between, axis=-1)

        piece = np.insert(self.piece, after + 1, self.piece[after])
        steels = [*self.steels[: after + 1], steel, *self.steels[after + 1 :]]
        return Diagram(
            self.member,
            self.analysis,
            piece,
            inserted(self.s),
            inserted(self.x),
            steels,
            inserted(self.forces),
        )

    def peak(self, part: Part, force: int) -> int:
        """The station of a part at which a force is largest in size."""
        return int(part.stations[np.abs(self.forces[force, part.stations]).argmax()])

    def worst_station(self, part: Part) -> int:
        """Where a check of the whole part is said to be: at its largest moment, or else its largest N."""
        return self.peak(part, M if part.steel.feels_moment(part.moment) else N)

    def critical_force(self, w: Working, symbol: str, I: str, clause: str) -> float:
        """For buckling in the plane. `symbol` and `I` are the code's for that force and the second moment."""
        member = self.member
        w.given("L", "length between restraints in the plane", member.length, LENGTH, clause)
        if member.uniform:
            w.let(symbol, f"π² × E × {I} / L²", member.euler_load, FORCE)
        else:
            w.given(
                symbol, "of the varying member with pinned ends, found numerically", member.euler_load, FORCE
            )
        least = SLIGHT_COMPRESSION * member.euler_load * (member.length / member.between_joints) ** 2
        # The analysis has the section's own modulus, which may be above the code's.
        steel = member.steels[0]
        modes = self.analysis.mode
        factor = modes.critical if member.loosely_held else float(modes.unforeseen[member.span])
        in_frame = factor * self.compression * min(steel.E / steel.section.E, 1)
        if self.loosely_held and self.compression > least and in_frame < member.euler_load:
            return w.given(symbol, "an end is not firmly held: from the frame's buckling", in_frame, FORCE)
        return member.euler_load

    def _parts(self, stations: Indices) -> list[Part]:
        groups = [stations]
        if not self.member.uniform:
            by_steel: dict[Steel | int, list[int]] = defaultdict(list)
            for station in stations.tolist():
                steel = self.steels[station]
                by_steel[station if steel.tapers else steel].append(station)
            groups = [np.array(each) for each in by_steel.values()]
        forces = self.forces.T[np.concatenate(groups)]
        starts = [0, *accumulate(map(len, groups[:-1]))]
        lows, highs = (extreme.reduceat(forces, starts).tolist() for extreme in (np.minimum, np.maximum))
        parts = []
        for group, low, high in zip(groups, lows, highs, strict=True):
            shear, moment = max(high[V], -low[V]), max(high[M], -low[M])
            parts.append(Part(self.steels[group[0]], group, -low[N], high[N], shear, moment))
        return parts


class Stations:
    """The members' own stations, and the peaks and jumps of the forces in one solution.

    piece, s, x: (stations,), sorted by real member and then along it.
    of: for each real member that can be checked, its slice of them.
    """

    def __init__(self, members: Members, solution: Equilibrium) -> None:
        self.members = members
        checked = [member for member in members.all if not member.reason]
        places = [member.stations[:2] for member in members.all] + [_peaks(solution)]
        piece, s = (np.concatenate(each) for each in zip(*places, strict=True))
        x = members.along_span(piece, s)
        order = np.lexsort((x, members.spans.run[piece]))
        self.piece, self.s, self.x = piece[order], s[order], x[order]
        self.span = members.spans.run[self.piece]
        edges = np.searchsorted(self.span, np.arange(len(members.spans.length) + 1)).tolist()
        self.of = {member: slice(edges[member.span], edges[member.span + 1]) for member in checked}

    def forces(self, solution: Equilibrium) -> Array:
        """(4, stations), with M in the last row too."""
        forces = solution.state.forces.at(self.piece, self.s)[[N, V, M, M]]
        forces[M:] *= self.members.spans.sense[self.piece]
        return forces

    def forces_about_chords(self, solution: Equilibrium, bows: Array, loading: Loading | None) -> Array:
        """(4, stations), with the P-δ moments taken out of the last row.

        bows: (spans,), the height of each one's initial half sine, to the left of its direction.
        """
        forces = self.forces(solution)
        offset = self._offsets(solution) + bows[self.span] * np.sin(np.pi * self.x)
        for member, own in self.of.items():
            compression = np.maximum(-forces[N, own], 0)
            if compression.any() and self._bends_by_moments_alone(member, loading):
                # The P-δ moment changes by the compression times the change in the offset from the chord.
                padded = np.concatenate([compression[:1], compression, compression[-1:]])
                steps = np.diff(np.concatenate([[0], offset[own], [0]]))
                p_delta = np.cumsum((padded[1:] + padded[:-1]) / 2 * steps)
                forces[M_CHORD, own] += p_delta[:-1] - p_delta[-1] * self.x[own]
        return forces

    def diagram(self, member: RealMember, analysis: Analysis, forces: Array) -> Diagram:
        """forces: (4, the member's stations)."""
        own = self.of[member]
        piece, s = self.piece[own], self.s[own]
        if member.uniform:
            steels = member.steels[:1] * len(s)
        else:
            steels = list(map(self.members.steel_at, piece.tolist(), s.tolist()))
        if member.is_rod:
            forces = forces * [[1], [0], [0], [0]]
        return Diagram(member, analysis, piece, s, self.x[own], steels, forces)

    def _offsets(self, solution: Equilibrium) -> Array:
        """(stations,): the deflection from the chord between the real member's displaced ends."""
        ends = self.members.spans.ends[self.span]
        start, end = solution.state.nodes[ends.T, :2]
        on_chord = start + (end - start) * self.x[:, None]
        moved = solution.state.deflection.at(self.piece, self.s).T - on_chord
        dx, dy = np.diff(solution.structure.xy[ends], axis=1)[:, 0].T
        return np.asarray((moved[:, 1] * dx - moved[:, 0] * dy) / np.hypot(dx, dy))

    def _bends_by_moments_alone(self, member: RealMember, loading: Loading | None) -> bool:
        """If not, it keeps its P-δ moments, as amplifying the others would not give them back."""
        is_warm = loading and loading.thermal is not None and loading.thermal_size[1, member.pieces].any()
        is_bedded = self.members.structure.foundation[member.pieces].any()
        return not (member.bar or member.loosely_held or is_warm or is_bedded)


def _peaks(solution: Equilibrium) -> tuple[Indices, Array]:
    """The piece and the s of each peak of M and of both sides of each jump, except in rigid parts."""
    structure, moments = solution.structure, solution.state.forces[M]
    both_signs = np.concatenate([moments.series, -moments.series])
    row, t, _ = Field(Pieces.whole(len(both_signs)), both_signs).peaks()
    element = row % len(moments.pieces)
    piece = moments.pieces.member[element]
    s = moments.pieces.position(t.clip(INSET - 1, 1 - INSET)[:, None], element)[:, 0]
    first, last = structure.faces[piece].T
    is_new = (s > first + INSET) & (s < last - INSET) & ~structure.rigid[piece]
    return piece[is_new], s[is_new]
