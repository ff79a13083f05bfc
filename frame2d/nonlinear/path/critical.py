"""The critical points within a step: where the number of unstable directions changes."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.linalg import qr

from frame2d.nonlinear.members.recovery import Displaced, unit_mode
from frame2d.nonlinear.members.unknowns import FACTOR
from frame2d.nonlinear.path.bracket import Bracket
from frame2d.nonlinear.path.newton import Newton
from frame2d.nonlinear.path.point import Point, Ruler
from frame2d.solve.arrays import Array

# The bracket closes to this part of tol.
BRACKET = 0.25
# A factor under this part of the largest so far is located no closer than that part would be.
NEAR_ZERO = 1e-3
# No frame is quite perfect: even the shortening of "inextensible" members bends it. Its path then swerves
# just before the bifurcation. An imperfection under about this part of tol, as an angle, is taken for none.
PERFECT = 0.1
# A one-way part changes only once its force or gap is clear of the rounding. That leaves a break in the path,
# which may keep a bracket from closing further than this.
CONTACT_WIDTH = 1e-7
# At a corner the mode's stiffness jumps far below zero. The shift grows by this factor until it is passed.
SHIFT_STEP = 3.0
MOST_SHIFTS = 100  # they span 47 orders of magnitude
# Inverse iteration gains several digits each time at a smooth critical point, and far less at a corner.
MOST_MODE_ITERATIONS = 40
MODE_PRECISION = 1e-9


@dataclass(frozen=True, eq=False)
class Crossing:
    """A critical point lies between `before` and `after`.

    width: the error of its factor on the ruler, which as a rule is the distance between the two.
    swerves: the frame is not quite perfect, and this is the bifurcation that it would have if it were.
    """

    before: Point
    after: Point
    width: float
    swerves: bool
    is_limit: bool = False

    @property
    def multiplicity(self) -> int:
        """By how many the count changes; 1 at a limit point where a stiffness only touches 0."""
        return max(abs(self.after.unstable - self.before.unstable), int(self.is_limit))

    @property
    def error(self) -> float:
        """The estimated relative error of the factor, as far as it comes from locating it."""
        change = abs(self.after.factor - self.before.factor)
        if self.before.has_same_contact(self.after) or not change:
            return self.width
        return max(self.width, change / max(abs(self.before.factor), abs(self.after.factor)))

    def is_peak(self, ruler: Ruler) -> bool:
        """Whether the load turns here, even if by too little to show in the factors of the step."""
        # Past a peak, the direction in which the load grows is the reverse of what it was.
        return self.is_limit or not self.after.load_rises(
            ruler.normal(self.before.equations, self.before.rate)
        )

    @cached_property
    def modes(self) -> list[Displaced]:
        """The directions that become unstable here, or stable again."""
        stable, unstable = sorted((self.before, self.after), key=lambda point: point.unstable)
        equations = unstable.equations
        tangent = equations.linearised(unstable.x, self.before.history).tangent
        # A shift that just makes these directions stable again leaves them the softest.
        shift = max(min(stable.stiffness, unstable.stiffness), np.finfo(float).tiny)
        for _ in range(MOST_SHIFTS):
            shift *= SHIFT_STEP
            factor, count = equations.factorised(tangent, shift)
            if count <= stable.unstable:
                break
        root = np.sqrt(equations.scales.measure)
        basis = np.random.default_rng(0).standard_normal((self.multiplicity, len(root)))
        for _ in range(MOST_MODE_ITERATIONS):
            modes = factor.solve(basis * root)
            last = basis
            orthonormal, triangle = np.linalg.qr((modes * root).T)
            basis = orthonormal.T
            if np.abs(basis - basis @ last.T @ last).max() < MODE_PRECISION:
                break
        # Any mixture of equal modes is a mode. Those are taken that each move one place and not the others.
        places = qr(basis, mode="r", pivoting=True)[1][: len(basis)]
        modes = np.linalg.solve(triangle.T @ basis[:, np.sort(places)], modes)
        return [unit_mode(equations, unstable.x, mode) for mode in modes]


def crossings(start: Point, end: Point, normal: Array, newton: Newton, tol: float) -> list[Crossing] | None:
    """Those of a step, in order. None if no continuous path joins its ends: it has jumped to another.

    normal: that of planes which the path cuts once each within the step.
    """
    found: list[Crossing] = []
    low = start
    while low.unstable != end.unstable:
        crossing = _first(Bracket(low, end, normal, start.history, newton), tol)
        if crossing is None:
            return None
        low = crossing.after
        if found and newton.ruler.distance(found[-1].before, crossing.before) <= tol:
            crossing = replace(found.pop(), after=crossing.after)
        if crossing.multiplicity:
            found.append(crossing)
    if not found:
        return _touching(start, end, normal, newton.ruler)
    rises = _rises(start, found, end, normal, tol * newton.ruler.factor)
    turns = [before != after for before, after in pairwise(rises)]
    # Beside an imperfect frame's path runs another, with a limit point of its own. If the load turns at a
    # crossing but not over the step, the step has jumped across to that path.
    has_jumped = any(each.is_limit and not turn for each, turn in zip(found, turns, strict=True))
    if has_jumped and newton.ruler.distance(start, end) > swerving_width(newton.ruler, tol):
        return None
    return [replace(each, is_limit=turn) for each, turn in zip(found, turns, strict=True)]


def turns_back(start: Point, end: Point, normal: Array) -> bool:
    """Whether an elastic frame's load rises at one end of a step and falls at the other."""
    return end.history is None and start.load_rises(normal) != end.load_rises(normal)


def _rises(start: Point, found: list[Crossing], end: Point, normal: Array, noise: float) -> list[bool]:
    """Whether λ rises on each stretch that the crossings cut a step into. Within one it cannot turn.

    noise: the error in the factor of a crossing.
    """
    changes = np.diff([start.factor, *(each.before.factor for each in found), end.factor])
    rises = [bool(change >= 0) for change in changes]
    # A step may start or end right beside a limit point, where λ is level. Its tangent there still tells.
    is_elastic = end.history is None
    if changes[0] == 0 or (is_elastic and abs(changes[0]) <= noise):
        rises[0] = start.load_rises(normal)
    if is_elastic and abs(changes[-1]) <= noise:
        rises[-1] = end.load_rises(normal)
    return rises


def _touching(start: Point, end: Point, normal: Array, ruler: Ruler) -> list[Crossing]:
    """The limit point of a step whose load turns back though its count stays, or none.

    A stiffness has then only touched 0, as where a buckled branch comes back to the symmetric path. The
    follower takes such a step only when it is so short that the path along it is a parabola.
    """
    if not turns_back(start, end, normal):
        return []
    distance = ruler.distance(start, end)
    if not start.runs_smoothly_to(end):
        return [Crossing(start, end, distance, swerves=False, is_limit=True)]
    # Each tangent is scaled to the length of the step.
    first, last = (each.rate * (normal @ (end.x - start.x)) / (normal @ each.rate) for each in (start, end))
    part = first[FACTOR] / (first[FACTOR] - last[FACTOR])
    vertex = replace(start, x=start.x + part * first + part**2 / 2 * (last - first))
    return [Crossing(vertex, end, distance**2, swerves=False, is_limit=True)]


def swerving_width(ruler: Ruler, tol: float) -> float:
    """The length on the ruler within which a frame that counts as perfect may swerve."""
    return float(np.sqrt(PERFECT * tol / ruler.deformation))


def _first(bracket: Bracket, tol: float) -> Crossing | None:
    """The first crossing in a bracket, or None if the path is broken there.

    It is marked as a limit point if the tangents on its two sides show that. `crossings` has the last word.
    """
    ruler = bracket.newton.ruler
    rough = bracket.along_path(swerving_width(ruler, tol))
    if rough is None:
        return None
    width = BRACKET * tol * np.clip(abs(rough.high.factor) / ruler.factor, NEAR_ZERO, 1)
    # A chord leaves a smooth path by the square of its length, so a short one is as good as the path.
    near = rough.along_path(np.sqrt(width) / 5)
    if near is None:  # the path swerves, so the chord across the swerve stands for that of the perfect frame
        closed = rough.along_chord(width) if rough.is_smooth else None
    elif near.is_smooth:
        closed = near.along_chord(width)
    else:
        closed = near.along_path(width)
        if closed is None and near.high.history is None and width < CONTACT_WIDTH:
            closed = near.along_path(CONTACT_WIDTH)
    if closed is None:
        return None
    is_limit = rough.is_smooth and turns_back(rough.low, rough.high, bracket.normal)
    return Crossing(closed.low, closed.high, closed.error, swerves=not near, is_limit=is_limit)
