"""One pass: the path to the peak load, with one choice of stations, fibres and steps."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from frame2d.nonlinear.capacity.law import yielding_law
from frame2d.nonlinear.capacity.refinement import finer_stations, first_stations
from frame2d.nonlinear.capacity.strains import largest_strain
from frame2d.nonlinear.loading_up import Task, set_out
from frame2d.nonlinear.path.follower import Follower, Stepping
from frame2d.nonlinear.path.point import Point
from frame2d.nonlinear.path.trace import Goal, Limit, Trace, follow
from frame2d.nonlinear.steel import Steel

# The longest step in the first pass. It is halved with every second pass, as its error goes with its square.
FIRST_STEP = 1.0
# With hardening the load may dip on the plateau and rise again, and a long step would not see that.
FIRST_STEP_WITH_HARDENING = 0.4
# A bifurcation comes when one fibre too many yields. So its error is not that of an integral over the
# section, but up to this part over the number of layers. That was measured on I-sections about both axes.
ERROR_AT_BIFURCATION = 0.064
# The path ends once a point has moved by this part of the frame's size.
MOST_DISPLACEMENT = 0.2


@dataclass(frozen=True, eq=False)
class SteelTask:
    """A frame of steel with its loads, and the strain at which its path is to end."""

    task: Task
    steel: Steel
    strain_limit: float

    @property
    def tol(self) -> float:
        return self.task.accuracy.tol

    def of_held_load(self) -> "SteelTask":
        """The held load as the one that is scaled, on the same imperfect frame."""
        task = self.task
        return replace(self, task=replace(task, load=task.held, held={}, imperfect_as=task))

    @property
    def goal(self) -> Goal:
        strain = Limit("strain limit", partial(_strain_ratio, self.strain_limit))
        return Goal(
            1, limits=(strain, Limit("displacement limit", _displacement_ratio)), past=0.0, falls=True
        )


@dataclass(frozen=True, eq=False)
class Pass:
    """`level` counts the passes from 0, and the fibres grow in number with the `layers`.

    `follower` stands where the trace ends. `follows_bifurcation` says that the pass before ended in one,
    after yielding.
    """

    level: int
    layers: int
    trace: Trace
    follower: Follower
    follows_bifurcation: bool

    @property
    def has_peak(self) -> bool:
        """Whether it lost its stability or reached a limit. A stall is neither."""
        return bool(self.trace.crossings) or self.trace.ending in ("strain limit", "displacement limit")

    @property
    def is_endless(self) -> bool:
        """Whether it ran into a bound that only a load which strains no steel can reach."""
        return not self.has_peak and self.trace.ending == "load"

    @property
    def ending(self) -> str:
        """A "peak" or a "bifurcation", or else why its trace ends."""
        if not self.trace.crossings:
            return self.trace.ending
        return "peak" if self.trace.crossings[0].is_peak(self.follower.ruler) else "bifurcation"

    @property
    def bifurcates_after_yield(self) -> bool:
        return self.ending == "bifurcation" and self.failing.history is not None

    @property
    def peak(self) -> Point:
        """Where it loses its stability, or else where it ends."""
        return self.trace.crossings[0].before if self.trace.crossings else self.trace.points[-1]

    @property
    def failing(self) -> Point:
        """Just past the peak. It shows the yielding that causes a sudden loss of stability."""
        return self.trace.crossings[0].after if self.trace.crossings else self.trace.points[-1]

    @property
    def factor(self) -> float:
        return self.peak.factor

    @property
    def to_peak(self) -> list[Point]:
        return self.trace.points[: self.trace.points.index(self.peak) + 1]


def run(job: SteelTask, previous: Pass | None) -> Pass:
    """The pass after the `previous` one. Raises UnstableError if the held load is not carried."""
    level = previous.level + 1 if previous else 0
    layers = 2**level
    # A bifurcation needs many fibres. One pass may show it only because it is coarse, so it takes two.
    if previous and previous.bifurcates_after_yield and previous.follows_bifurcation:
        layers = max(layers, math.ceil(ERROR_AT_BIFURCATION / job.tol))
    problem = replace(job.task.problem, law=partial(yielding_law, job.steel, layers))
    if previous:
        stations = finer_stations(previous.failing, previous.level, job.tol)
    else:
        stations = first_stations(problem, job.steel)
    hardens = job.steel.survey[1]["hardening_ratio"].any()
    longest = (FIRST_STEP_WITH_HARDENING if hardens else FIRST_STEP) / 2 ** (level / 2)
    stepping = Stepping(job.tol, None, longest, previous.factor if previous else math.inf)
    trace, follower = set_out(job.task, problem, stations, job.goal, lambda _: stepping)
    follow(trace, follower, job.goal)
    follows_bifurcation = previous is not None and previous.bifurcates_after_yield
    return Pass(level, layers, _peaking_at_highest(trace), follower, follows_bifurcation)


def _peaking_at_highest(trace: Trace) -> Trace:
    """Where the path snaps back sharply, a short step may go down its far side before the count changes."""
    if not trace.crossings:
        return trace
    crossing = trace.crossings[0]
    count = trace.points.index(crossing.before) + 1
    highest = int(np.argmax([point.factor for point in trace.points[:count]]))
    if highest == count - 1:
        return trace
    points = trace.points[: highest + 1] + trace.points[count:]
    return replace(trace, points=points, crossings=[replace(crossing, before=points[highest], is_limit=True)])


def _strain_ratio(limit: float, point: Point) -> float:
    return largest_strain(point).strain / limit


def _displacement_ratio(point: Point) -> float:
    return displacement_over_size(point) / MOST_DISPLACEMENT


def displacement_over_size(point: Point) -> float:
    """The largest displacement of any point, over the frame's diagonal."""
    size = np.hypot(*np.ptp(point.equations.structure.xy, axis=0))
    return float(np.abs(point.state.displacements).max() / size)
