"""Closing in on the place where the number of unstable directions changes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from frame2d.nonlinear.members.sections import History
from frame2d.nonlinear.members.unknowns import FACTOR
from frame2d.nonlinear.path.newton import Newton, examined
from frame2d.nonlinear.path.point import Point
from frame2d.solve.arrays import Array

# Within a bracket, the load is assumed to rise at most this many times as steeply as at its start.
SLOPE_MARGIN = 2.0
# On a flat peak any bracket would be narrow enough for the load, and the displacements would be far off. So
# the error counts as at least this many times the square of the width.
LEAST_BEND = 4.0
# If this many secant steps in a row have not halved the bracket, the next trial is in its middle.
PATIENCE = 3
# If this many trials in a row have not halved it, the path is broken there.
STUCK = 15
# An equilibrium may lie this many widths of the bracket from its chord. Round a corner it may lie further.
OFF_CHORD = 0.5
OFF_CHORD_AT_CORNER = 10.0


@dataclass(frozen=True)
class Bracket:
    """Two points of one step, with different counts.

    normal: that of planes which the path cuts once each within the step.
    history: what the sections remembered at its start.
    """

    low: Point
    high: Point
    normal: Array
    history: History | None
    newton: Newton

    @cached_property
    def width(self) -> float:
        return self.newton.ruler.distance(self.low, self.high)

    @property
    def error(self) -> float:
        """That of the load factor at `low`, on the ruler. As a rule it is the width.

        The path of a yielding frame levels off towards its peak, and there the load changes far less.
        """
        low, width, ruler = self.low, self.width, self.newton.ruler
        if self.high.history is None or low.unstable or not low.has_same_contact(self.high):
            return width
        slope = ruler.unit(low.equations, low.rate)[FACTOR]
        rise = max(slope * width, self.high.factor - low.factor) / ruler.factor
        return min(width, max(SLOPE_MARGIN * rise, LEAST_BEND * width**2))

    @property
    def is_smooth(self) -> bool:
        return self.low.runs_smoothly_to(self.high)

    def along_path(self, width: float) -> "Bracket | None":
        """Narrowed by equilibria to that `error`. None if no continuous path joins its ends."""
        return self._narrowed(width, Bracket._equilibrium)

    def along_chord(self, width: float) -> "Bracket | None":
        """Narrowed likewise by points on the straight line between its ends."""
        return self._narrowed(width, Bracket._on_chord)

    def _narrowed(
        self, width: float, trial_at: Callable[["Bracket", float], Point | None]
    ) -> "Bracket | None":
        """By the secant method on the least stiffness. The count gives that its sign."""
        bracket = self
        last_trials = self.low, self.high
        widths = [self.width]
        while bracket.error > width:
            is_slow = len(widths) > PATIENCE and widths[-1] > widths[-1 - PATIENCE] / 2
            part = 0.5 if is_slow else bracket._secant(*last_trials)
            # Aiming a little to the far side closes the bracket from both ends. It also keeps Newton's
            # method away from a bifurcation, where it would only magnify the rounding.
            margin = width / widths[-1] / 3
            trial = trial_at(bracket, part + margin if part < 0.5 else part - margin)
            is_stuck = len(widths) > STUCK and widths[-1] > widths[-1 - STUCK] / 2
            if trial is None or is_stuck:
                return None
            ends = (trial, bracket.high) if trial.unstable == self.low.unstable else (bracket.low, trial)
            bracket = Bracket(*ends, self.normal, self.history, self.newton)
            last_trials = last_trials[1], trial
            widths.append(bracket.width)
        return bracket

    def _equilibrium(self, part: float) -> Point | None:
        guess = self._chord(part)
        corrected = self.newton.correct(self._nearer(part), guess, self.normal)
        allowed = self.width * (OFF_CHORD if self.is_smooth else OFF_CHORD_AT_CORNER)
        if corrected and self.newton.ruler.length(self.low.equations, corrected.point.x - guess) <= allowed:
            return corrected.point
        return None

    def _on_chord(self, part: float) -> Point:
        return examined(self.low.equations, self._chord(part), self._nearer(part))

    def _chord(self, part: float) -> Array:
        return self.low.x + part * (self.high.x - self.low.x)

    def _nearer(self, part: float) -> Point:
        return (self.low if part < 0.5 else self.high).remembering(self.history)

    def _secant(self, *trials: Point) -> float:
        """Where the line through two stiffnesses passes 0, as a part of the bracket; or else its middle."""
        whole = self.normal @ (self.high.x - self.low.x)
        first, second = (float(self.normal @ (each.x - self.low.x) / whole) for each in trials)
        at_first, at_second = (
            each.stiffness if each.unstable == self.low.unstable else -each.stiffness for each in trials
        )
        if at_first == at_second:
            return 0.5
        part = second - at_second * (second - first) / (at_second - at_first)
        return part if 0 <= part <= 1 else 0.5
