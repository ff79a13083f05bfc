"""Newton's method: from a guess to the equilibrium on a plane through it."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from frame2d.nonlinear.members.contact import idle_parts
from frame2d.nonlinear.members.equations import Equations, Linearised
from frame2d.nonlinear.members.unknowns import FACTOR
from frame2d.nonlinear.path.line_search import searched
from frame2d.nonlinear.path.point import Point, Ruler
from frame2d.solve.arrays import Array
from frame2d.solve.saddle import SaddleFactor

# From a fair guess it takes three or four. After this many, a shorter step is quicker.
MOST_ITERATIONS = 12
# Where steel has yielded, an iteration often does no more than unload one hinge, so more are needed.
MOST_ITERATIONS_AFTER_YIELD = 20
# This far from its guess on the ruler, it has left the path for good.
LOST = 3.0
# So many times may the one-way parts change in one step.
MOST_ROUNDS = 8
# The softest direction is stirred by this much, or a mode of another symmetry would never grow in it.
STIRRING = 0.01


class Corrected(NamedTuple):
    """The equilibrium, and the number of unstable directions that the guess had."""

    point: Point
    unstable_at_guess: int


@dataclass(frozen=True)
class Newton:
    """It iterates until a correction is shorter than `precision` on the ruler.

    It gives up once it is further than `reach` from its guess.
    """

    ruler: Ruler
    precision: float
    reach: float = LOST

    def correct(self, near: Point, guess: Array, normal: Array) -> Corrected | None:
        """The equilibrium that has the same `normal` · x as the guess, or None if it is not found.

        `near` gives the sections' history, and the one-way parts to try first.
        """
        try:
            return self._with_contact(near, guess, normal)
        except (FloatingPointError, np.linalg.LinAlgError):
            return None

    def _with_contact(self, near: Point, guess: Array, normal: Array) -> Corrected | None:
        """The parts change only between converged solutions, as the iterates have forces of either sign."""
        equations = near.equations
        x = guess
        counts: list[int] = []
        for _ in range(MOST_ROUNDS):
            x = equations.constrained(x)
            found = self._iterate(equations, near, x, normal, float(normal @ guess), counts)
            if found is None:
                return None
            point, unbalanced = found
            if not len(equations.structure.one_way):
                return Corrected(point, counts[0])
            changed = equations.with_idle(idle_parts(equations, point.x, unbalanced))
            if changed is equations:
                return Corrected(point, counts[0])
            equations = changed
            x = point.x
        return None

    def _iterate(
        self, equations: Equations, near: Point, x: Array, normal: Array, level: float, counts: list[int]
    ) -> tuple[Point, Array] | None:
        """The equilibrium with normal · x = level, and its reactions. Each count is added to `counts`."""
        guess = x
        sections = equations.respond(x, near.history)
        for _ in range(MOST_ITERATIONS_AFTER_YIELD if near.history else MOST_ITERATIONS):
            linearised = equations.linearised_with(x, sections)
            factor, unstable = equations.factorised(linearised.tangent)
            counts.append(unstable)
            correction, rate = factor.solve(np.array([-linearised.unbalanced, linearised.load]))
            rate += equations.imposed
            more_load = (level - normal @ (x + correction)) / (normal @ rate)
            reactions = linearised.unbalanced - more_load * linearised.load
            change = correction + more_load * rate
            if self.is_negligible(equations, x + change, change):
                x = x + change
                on_supports = reactions + linearised.tangent @ (change * equations.free)
                return _point(equations, x, rate, linearised, factor, unstable, near), on_supports
            work = float(reactions @ (change * equations.free))
            # A guess may yield a column so far that it would buckle. The correction then climbs towards an
            # equilibrium that no frame reaches, and the one on which the column unloads lies the other way.
            if work > 0 and sections.history and unstable and not near.unstable:
                change = -change
            change, sections = searched(equations, x, near.history, sections, change, work)
            x = x + change
            if self.ruler.length(equations, x - guess) > self.reach:
                break
        return None

    def is_negligible(self, equations: Equations, x: Array, change: Array) -> bool:
        if self.ruler.length(equations, change) > self.precision:
            return False
        force = max(self.ruler.force, equations.largest_force(x))
        allowed = self.precision * force + equations.scales.force_rounding(x)
        return bool(np.abs(change * equations.scales.as_forces).max() <= allowed)


def examined(equations: Equations, x: Array, near: Point | None, tension: float = 0.0) -> Point:
    """The point at an x that is in equilibrium already. Raises LinAlgError if it is exactly critical."""
    linearised = equations.linearised(x, near.history if near else None, tension)
    factor, unstable = equations.factorised(linearised.tangent)
    rate = factor.solve(linearised.load[None])[0] + equations.imposed
    return _point(equations, x, rate, linearised, factor, unstable, near)


def at_factor(equations: Equations) -> Array:
    """The normal of the planes on which λ is constant."""
    normal = np.zeros(equations.unknowns.size)
    normal[FACTOR] = 1
    return normal


@lru_cache(maxsize=4)
def random_direction(size: int) -> Array:
    """Always the same one, so that results can be repeated."""
    return np.random.default_rng(0).standard_normal(size)


def _point(
    equations: Equations,
    x: Array,
    rate: Array,
    linearised: Linearised,
    factor: SaddleFactor,
    unstable: int,
    near: Point | None,
) -> Point:
    """With one more step of inverse iteration towards the softest direction."""
    measure = equations.scales.measure
    stirred = np.sqrt(measure / len(x)) * random_direction(len(x))
    pushed = measure * near.softest + STIRRING * stirred if near else stirred
    softest = factor.solve(pushed[None])[0]
    size = float(np.sqrt(measure @ softest**2))
    stiffness = np.inf
    if size:
        softest /= size
        stiffness = float(softest @ (linearised.tangent @ softest))
        # Condensing a very stiff member rounds away part of the soft ones, so near a critical point the
        # factors may have the wrong sign. The members' own matrices, which gave the stiffness, do not.
        unstable += int(stiffness < 0) - int(softest @ pushed < 0)
    history = equations.respond(x, near.history if near else None).history
    return Point(equations, x, rate, unstable, softest, abs(stiffness), history)
