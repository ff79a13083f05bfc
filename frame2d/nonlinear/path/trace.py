"""The steps of a path, one after another, until it is to end."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from frame2d.nonlinear.path.branch import leave
from frame2d.nonlinear.path.critical import Crossing
from frame2d.nonlinear.path.follower import Follower, Stalled, Step
from frame2d.nonlinear.path.jolts import over_jolt
from frame2d.nonlinear.path.newton import Newton
from frame2d.nonlinear.path.point import Point
from frame2d.nonlinear.path.slack import through_slack
from frame2d.nonlinear.path.targets import Target, halfway, reached, where_one
from frame2d.progress import progress

# "A little past" a critical point: the load has changed by this part, or something has turned by this angle.
PAST_LOAD = 0.05
PAST_ROTATION = 0.1

# The bounds at which any path ends. A hundred steps make a long path.
MOST_STEPS = 2000
MOST_CRITICAL_POINTS = 200
# Of the axial strain: a member is crushed to a tenth of its length, or stretched to twice it.
STRAINS = -0.9, 1.0
# Of a displacement, over the size of the frame.
MOST_DISPLACEMENT = 100.0
# Of the load factor, over that of the first step. A frame of rigid members has no other bound.
MOST_LOAD = 1e15
# Of a member's rotation, in full turns. A path may go further to reach a target.
MOST_TURNS = 1
MOST_TURNS_TO_TARGET = 10
# Of the factor by which the load grows once something has turned by `PAST_ROTATION`.
MOST_STIFFENING = 1e3
MOST_STIFFENING_TO_TARGET = 1e9

Ending = Literal[
    "until", "points", "critical point", "strain limit", "displacement limit", "stall",
    "rotation", "strain", "displacement", "load", "steps", "critical points",
]  # fmt: skip


class Limit(NamedTuple):
    """A path ends where the `ratio` of some quantity to its limit reaches 1."""

    name: Ending
    ratio: Callable[[Point], float]


class Goal(NamedTuple):
    """The path ends past that many critical `points`, at the `target` or at a limit, whichever comes first.

    branch: 1 or -1, to leave at the first bifurcation. With neither points nor a target it ends past that.
    past: the part by which the load changes after the last critical point. With 0 it ends with that step.
    falls: whether a fall through slack, onto a one-way part that was idle, is passed over.
    """

    points: int | None
    target: Target | None = None
    branch: int | None = None
    limits: tuple[Limit, ...] = ()
    past: float = PAST_LOAD
    falls: bool = False

    @property
    def most_turns(self) -> int:
        return MOST_TURNS_TO_TARGET if self.target else MOST_TURNS

    @property
    def most_stiffening(self) -> float:
        return MOST_STIFFENING_TO_TARGET if self.target else MOST_STIFFENING


@dataclass(eq=False)
class Trace:
    """A path so far. The `before` of each crossing is among its points.

    left_at: the crossing at which it took a branch, and the first point on that.
    large_from: the largest load factor up to where its displacements became large.
    falls: the factors at which the frame fell through slack.
    """

    points: list[Point]
    crossings: list[Crossing] = field(default_factory=list)
    left_at: tuple[Crossing, Point] | None = None
    large_from: float | None = None
    ending: Ending = "stall"
    falls: list[float] = field(default_factory=list)

    @property
    def critical_count(self) -> int:
        return sum(each.multiplicity for each in self.crossings)

    def resumed(self, follower: Follower) -> tuple["Trace", Follower]:
        """Copies to go on with, from its end, of a trace that has passed a crossing and of its follower."""
        end, ruler = self.points[-1], follower.ruler
        since = end.x - self.crossings[-1].before.x
        sense = 1 if end.load_rises(ruler.normal(end.equations, since)) else -1
        length = max(ruler.length(end.equations, since), follower.corner_step)
        follower = copy(follower)
        follower.go_on_from(end, sense * length * ruler.unit(end.equations, end.rate))
        return Trace([*self.points], [*self.crossings]), follower


def follow(trace: Trace, follower: Follower, goal: Goal) -> None:
    """Add to the trace until it ends. If it stalls, its ending stays "stall"."""
    try:
        for _ in progress(range(MOST_STEPS), "load path"):
            step = _next_step(trace, follower, goal)
            if ending := _add(trace, step, follower, goal) or _bound(trace, goal):
                trace.ending = ending
                return
        trace.ending = "steps"
    except Stalled:
        return


def _next_step(trace: Trace, follower: Follower, goal: Goal) -> Step:
    """Where a frame that has yielded stalls or loses its stability, that may be only a jolt."""
    try:
        step = follower.advance(goal.target)
    except Stalled:
        return Step([], _found(over_jolt(trace.points, follower)))
    if not step.crossings:
        return step
    crossing = step.crossings[0]
    if landing := over_jolt([*trace.points, crossing.before], follower, step.end):
        return Step([], landing)
    if goal.falls and not crossing.before.unstable and (landing := through_slack(crossing, follower)):
        trace.falls.append(crossing.before.factor)
        return Step([], landing)
    return step


def _add(trace: Trace, step: Step, follower: Follower, goal: Goal) -> Ending | None:
    """Add the points of a step, up to where the path ends or leaves it."""
    newton = follower.newton
    for crossing in step.crossings:
        last, critical = trace.points[-1], crossing.before
        if _has_enough(trace, goal):  # this is one too many, so stop short of it
            short = _found(halfway(last.on(critical.equations), critical, last.history, newton))
            return _go_towards(short, trace, goal, newton) or "points"
        if ending := _go_towards(critical, trace, goal, newton):
            return ending
        trace.crossings.append(crossing)
        if goal.branch and not trace.left_at and not crossing.is_limit:
            first = leave(follower, last, crossing, goal.branch)
            trace.left_at = crossing, first
            return _add(trace, Step([], first), follower, goal)

    if ending := _go_towards(step.end, trace, goal, newton):
        return ending
    if _has_enough(trace, goal) and (not goal.past or _has_turned(trace.crossings[-1].before, step.end)):
        return "points"
    return None


def _go_towards(point: Point, trace: Trace, goal: Goal, newton: Newton) -> Ending | None:
    """Add the point to the trace. If a target or a limit comes first, add that instead, and name it."""
    last, ending = trace.points[-1], None
    # Each end that is found shortens the stretch, so the one that comes first remains.
    for target, name in _targets(trace, goal):
        if target.lies_between(last, point):
            point, ending = _found(reached(last, point, target, newton)), name
    for name, ratio in goal.limits:
        if ratio(point) > 1:
            point, ending = _found(where_one(last, point, ratio, newton)), name
    if point is not last:  # a critical point may be the very start of its step
        trace.points.append(point)
    return ending


def _found(point: Point | None) -> Point:
    if point is None:
        raise Stalled
    return point


def _has_enough(trace: Trace, goal: Goal) -> bool:
    if goal.points is None:
        return goal.target is None and trace.left_at is not None
    return trace.critical_count >= goal.points


def _targets(trace: Trace, goal: Goal) -> list[tuple[Target, Ending]]:
    """Where the path would end from here on."""
    targets: list[tuple[Target, Ending]] = []
    if _has_enough(trace, goal) and goal.past:
        critical = trace.crossings[-1].before.factor
        targets += [(Target(critical * (1 + sense * goal.past)), "points") for sense in (1, -1)]
    return [*targets, (goal.target, "until")] if goal.target else targets


def _has_turned(earlier: Point, later: Point) -> bool:
    since = later.x - earlier.on(later.equations).x
    return later.equations.scales.largest_rotation(since) >= PAST_ROTATION


def _bound(trace: Trace, goal: Goal) -> Ending | None:
    """The bound that the path has passed, if any."""
    end = trace.points[-1]
    scales, structure = end.equations.scales, end.equations.structure
    strains = scales.axial_strains(end.x)
    if scales.largest_rotation(end.x) > 2 * np.pi * goal.most_turns:
        return "rotation"
    if strains.min() < STRAINS[0] or strains.max() > STRAINS[1]:
        return "strain"
    if np.abs(end.state.nodes[:, :2]).max() > MOST_DISPLACEMENT * np.ptp(structure.xy, axis=0).max():
        return "displacement"
    if trace.critical_count > MOST_CRITICAL_POINTS:
        return "critical points"
    if abs(end.factor) > MOST_LOAD * abs(trace.points[1].factor) and goal.target is None:
        return "load"
    if trace.large_from is None and _has_turned(trace.points[1], end):
        trace.large_from = max(abs(each.factor) for each in trace.points)
    if trace.large_from and abs(end.factor) > goal.most_stiffening * trace.large_from:
        return "load"
    return None
