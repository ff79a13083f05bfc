"""One step along the path: how long it may be, and whether it stayed on the path."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from frame2d.nonlinear.members.contact import idle_parts
from frame2d.nonlinear.members.equations import Equations
from frame2d.nonlinear.members.unknowns import FACTOR
from frame2d.nonlinear.path.critical import Crossing, crossings, swerving_width, turns_back
from frame2d.nonlinear.path.newton import Corrected, Newton, examined
from frame2d.nonlinear.path.point import Point, Ruler
from frame2d.nonlinear.path.targets import Target
from frame2d.solve.arrays import Array

# Steps are lengths on the ruler. The longest nearly doubles the load and the deformation.
LONGEST_STEP = 1.0
SHORTEST_STEP = 1e-10
# No step turns or strains anything by more than this.
MOST_ROTATION = 0.25
MOST_STRAIN = 0.05
# The angle by which the path should turn in one step, and the most that it may, in radians.
USUAL_TURN = 0.3
MOST_TURN = 0.7
# A step that turns by that angle ends off its guess by half the angle times its length. So Newton's method
# gives up a little further out, at this part of the length.
MOST_ASTRAY = 0.6 * MOST_TURN
# A step goes at most this many times as far as a straight line would take a falling quantity to reach 0. A
# parabola turns at twice that distance, so it cannot dip through 0 and come back unseen.
OVERSHOOT = 1.5
# That stiffness is only an estimate, and may have jumped, so it shortens a step by no more than this.
LEAST_GROWTH = 0.3
# A step is at most this many times as long as the one before.
MOST_GROWTH = 2.0
# At a corner, the equilibrium may lie this many steps from the guess.
MOST_AT_CORNER = 30.0
# Newton's method is this many times as precise as tol.
PRECISION = 10.0

# Finer equations for a point whose stations are too few, or None.
Refiner = Callable[[Point], Equations | None]


class Stepping(NamedTuple):
    """Without a `refiner` the stations stay as they are. `longest` is the longest step.

    peak: the factor at which the load is expected to peak. A step that aims far above it would only fail.
    """

    tol: float
    refiner: Refiner | None
    longest: float = LONGEST_STEP
    peak: float = math.inf


class Stalled(Exception):
    """No step, however short, finds the next equilibrium."""


class Step(NamedTuple):
    """Its critical points, in order, and its end."""

    crossings: list[Crossing]
    end: Point


class _Trial(NamedTuple):
    """The end of a step, the unit direction of the path there, and the angle by which it has turned."""

    end: Point
    heading: Array
    turn: float


class Follower:
    """It stands at `point`, and goes on in the unit direction `heading` with a step of length `size`."""

    def __init__(self, start: Point, first_step: Array, stepping: Stepping) -> None:
        """`first_step` is a change of x along the path."""
        self.tol, self.refiner, self.longest, self.peak = stepping
        # A step this short is taken even round a sharp corner, or where a stiffness only touches 0. What
        # could hide within it changes the load by its square.
        self.corner_step = math.sqrt(self.tol)
        self.ruler = Ruler(0.0, 0.0, 0.0).grown(start.equations, start.x)
        self.go_on_from(start, first_step)

    @property
    def newton(self) -> Newton:
        return Newton(self.ruler, self.tol / PRECISION)

    def go_on_from(self, point: Point, step: Array) -> None:
        """Stand at another point, with this change of x as the next step."""
        self.point = point
        self.ruler = self.ruler.grown(point.equations, point.x + step)
        self.size = self.ruler.length(point.equations, step)
        self.heading = step / self.size

    def advance(self, target: Target | None = None) -> Step:
        """Take the next step. It does not pass a `target` twice. Raises Stalled."""
        size = min(self.size, self._longest_step(target))
        # Yielding fibres that balk at a step as short as Newton's precision will balk at any.
        shortest = SHORTEST_STEP if self.point.history is None else self.newton.precision
        while size > shortest:
            trial = self._straight_on(size) or self._round_a_corner(size)
            if trial and self.refiner and (finer := self.refiner(trial.end)):
                self._refine(finer)
                continue
            if trial:
                bisector = self.ruler.normal(trial.end.equations, self.heading + trial.heading)
                found = crossings(self.point, trial.end, bisector, self.newton, self.tol)
                if found is not None:
                    self._accept(trial, size)
                    return Step(found, trial.end)
            size /= 2
        raise Stalled

    def _longest_step(self, target: Target | None) -> float:
        """Each bound gives the part of itself that a step of unit length would use up."""
        scales = self.point.equations.scales
        strain = np.abs(scales.axial_strains(self.heading)).max()
        per_length = [
            1 / self.longest,
            scales.largest_rotation(self.heading) / MOST_ROTATION,
            strain / MOST_STRAIN,
        ]
        if target and (ahead := target.ahead_of(self.point)):
            approach = float(target.normal(self.point.equations) @ self.heading) / ahead
            per_length.append(min(approach / OVERSHOOT, 1 / self.corner_step))
        if self.point.factor < self.peak:
            approach = self.heading[FACTOR] / (self.peak - self.point.factor)
            per_length.append(min(approach, 1 / self.corner_step))
        return float(1 / max(per_length))

    def _straight_on(self, size: float) -> _Trial | None:
        start, equations = self.point, self.point.equations
        guess = start.x + size * self.heading
        normal = self.ruler.normal(equations, self.heading)
        newton = replace(self.newton, reach=MOST_ASTRAY * size) if size > self.corner_step else self.newton
        corrected = newton.correct(start, guess, normal)
        if corrected is None:
            return None
        end = corrected.point
        heading = self._heading_at(end, normal)
        # On a circular arc, the end lies off the tangent by half the angle times the length.
        off_tangent = self.ruler.length(equations, end.x - guess) / size
        turn = max(2 * off_tangent, math.acos(min(float(normal @ heading), 1.0)))
        if size <= self.corner_step and not start.runs_smoothly_to(end):
            return _Trial(end, heading, USUAL_TURN / 2) if off_tangent <= MOST_AT_CORNER else None
        if turn > MOST_TURN or (size > self.corner_step and self._may_hide_a_dip(corrected, normal)):
            return None
        return None if self._ends_in_a_swerve(end, size) else _Trial(end, heading, turn)

    def _ends_in_a_swerve(self, end: Point, size: float) -> bool:
        """Whether a long step ends so near a critical point that the next would start off the straight."""
        width = swerving_width(self.ruler, self.tol)
        return size > width and _steps_to_zero(self.point, end) * size < width / 3

    def _may_hide_a_dip(self, corrected: Corrected, normal: Array) -> bool:
        """Whether the count, which is the same at both ends, may have changed twice on the way."""
        start, end = self.point, corrected.point
        if start.unstable != end.unstable:
            return False
        if turns_back(start, end, normal):
            return True
        if start.runs_smoothly_to(end):
            return end.unstable != corrected.unstable_at_guess
        # The load turns only at a limit point, so it must have gone the way in which it set out.
        if (end.factor - start.factor) * self.heading[FACTOR] < 0:
            return True
        return end.history is None and _count_depends_on_contact(start, end)

    def _round_a_corner(self, size: float) -> _Trial | None:
        """Where a one-way part lets go or a bar yields, the path may turn so that no plane ahead cuts it."""
        start, equations = self.point, self.point.equations
        if size > self.corner_step:
            return None
        ahead = start.x + size * self.heading
        linearised = equations.linearised(ahead, start.history)
        changed = equations
        if len(equations.structure.one_way):
            changed = equations.with_idle(idle_parts(equations, ahead, linearised.unbalanced))
        if changed is equations and linearised.sections.history is None:
            return None
        try:
            beyond = examined(changed, changed.constrained(ahead), start).remembering(start.history)
        except np.linalg.LinAlgError:
            return None
        for sense in (1, -1):
            direction = sense * self.ruler.unit(changed, beyond.rate)
            normal = self.ruler.normal(changed, direction)
            corrected = self.newton.correct(beyond, ahead + 2 * size * direction, normal)
            if corrected is None:
                continue
            has_lost_stability = changed is equations and corrected.point.unstable > start.unstable
            if corrected.point.has_same_contact(start) and not has_lost_stability:
                continue
            if self.ruler.distance(start, corrected.point) <= MOST_AT_CORNER * size:
                return _Trial(corrected.point, self._heading_at(corrected.point, normal), USUAL_TURN / 2)
        return None

    def _heading_at(self, point: Point, normal: Array) -> Array:
        """The direction of the path that goes on through the plane with this normal."""
        heading = self.ruler.unit(point.equations, point.rate)
        return heading if normal @ heading >= 0 else -heading

    def _refine(self, finer: Equations) -> None:
        heading = finer.unknowns.transferred(self.heading, self.point.equations.unknowns)
        self.point = self.point.on(finer)
        self.heading = self.ruler.unit(finer, heading)
        # The point is now a little off the path, and to a short step that would look like a sharp turn.
        moved = self.point
        corrected = self.newton.correct(moved, moved.x, self.ruler.normal(finer, self.heading))
        if (
            corrected
            and corrected.point.unstable == moved.unstable
            and moved.runs_smoothly_to(corrected.point)
        ):
            self.point = corrected.point

    def _accept(self, trial: _Trial, size: float) -> None:
        start, end = self.point, trial.end
        growth = min(USUAL_TURN / trial.turn, MOST_GROWTH) if trial.turn else MOST_GROWTH
        # A falling stiffness holds the next step back, but not so far that the path would never get past it.
        by_stiffness = max(OVERSHOOT * _steps_to_zero(start, end), LEAST_GROWTH, self.corner_step / size)
        step = min(growth, by_stiffness) * size * trial.heading
        self.point = end
        self.ruler = self.ruler.grown(end.equations, end.x)
        self.size = self.ruler.length(end.equations, step)
        self.heading = step / self.size


def _steps_to_zero(start: Point, end: Point) -> float:
    """In how many more such steps the least stiffness would be 0, if it went on falling at the same rate."""
    if start.unstable != end.unstable or start.stiffness <= end.stiffness or not start.runs_smoothly_to(end):
        return np.inf
    return end.stiffness / (start.stiffness - end.stiffness)


def _count_depends_on_contact(start: Point, end: Point) -> bool:
    """Whether the count could be another within a step, in whatever order its one-way parts change.

    The frame is softest with all of those parts idle, and stiffest with all of them acting.
    """
    at_start, at_end = (point.equations.structure.idle for point in (start, end))
    softest, stiffest = at_start | at_end, at_start & at_end
    for idle in (softest, stiffest) if start.unstable else (softest,):
        for point in (start, end):
            other = point.equations.with_idle(idle)
            try:
                if other is not point.equations and examined(other, point.x, point).unstable != end.unstable:
                    return True
            except np.linalg.LinAlgError:
                return True
    return False
