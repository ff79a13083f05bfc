"""Equilibrium on the deflected shape, with the axial forces iterated."""

from contextlib import suppress

import numpy as np

from frame2d.analysis.equilibrium import (
    FEW_ELEMENTS,
    MOST_PASSES,
    STALLED,
    Elastic,
    Loaded,
    NoEquilibrium,
    Solution,
    end_forces,
    excess,
    not_converged,
)
from frame2d.analysis.job import Accuracy
from frame2d.analysis.stress import tighter
from frame2d.fem import legendre
from frame2d.fem.element import STRETCH
from frame2d.fem.field import Field
from frame2d.fem.grid import Grid
from frame2d.fem.loading import Loading
from frame2d.fem.properties import EI
from frame2d.fem.state import State
from frame2d.fem.structure import Structure
from frame2d.fem.waves import resolved
from frame2d.progress import progress
from frame2d.solve.factor import Factor, NotDefinite, definite
from frame2d.solve.matrix import Array, Indices

MOST_ITERATIONS = 300


def deflected_equilibrium(
    structure: Structure, loading: Loading, tilt: Field | None, accuracy: Accuracy
) -> Solution:
    """The stable equilibrium under a loading, for a frame whose imperfections have the slope `tilt`."""
    elastic, (first,) = end_forces(
        structure, [loading], tighter(accuracy, 100), lambda grid: _raised(grid, 9).loaded(loading)
    )
    grid, N, tol, start = first.grid, first.N, accuracy.tol, first.state
    del first
    if accuracy.mesh:
        return _Iteration(Loaded(elastic, loading), N, tilt, start).settled(tol)[0]
    if len(grid.joints.h) > FEW_ELEMENTS:
        waves = resolved(grid, tol**2 / 2, N, most_parts=1)
        # Double curvature takes a degree more than a plain wave, and a member without force may gain some.
        grid = _raised(waves, np.maximum(waves.degrees[0], 5) + 1).loaded(loading)
    if tilt:
        grid = grid.changed(grid.degrees, grid.joints.pieces.merged(tilt.pieces))
    for _ in range(MOST_PASSES):
        elastic = elastic.refined(grid)
        solution, stiffness = _Iteration(Loaded(elastic, loading), N, tilt, start).settled(tol)
        N = solution.state.leaning or N
        worst = excess(solution, stiffness, tol)
        finer = resolved(grid.enriched(worst), tol, N)
        if finer is grid:
            return solution
        grid = finer
    raise not_converged(grid, worst)


def _raised(grid: Grid, degree: Indices | int) -> Grid:
    """With deflections of at least that degree."""
    return grid.changed(np.multiply(degree, [[1], [0]]))


class _Iteration:
    """Deflections change each member's axial force by a constant, `extra`, over a first guess `N`."""

    def __init__(self, loaded: Loaded, N: Field, tilt: Field | None, start: State) -> None:
        self.loaded, self.tilt = loaded, tilt
        self.space = space = loaded.elastic.space
        self.series, self.leaning = N.on(space.pieces), tilt.on(space.pieces) if tilt else None
        self.start = start.q - loaded.free if start.space is space else loaded.settled
        self.constant = np.arange(self.series.shape[1]) == 0
        self.stretch = space.ends[space.joints.anchor, STRETCH]
        self.first = self.series[space.joints.anchor, ::2].sum(1)

    def settled(self, tol: float) -> tuple[Solution, Array]:
        """Equilibrium, and the diagonal of its stiffness.

        Less compression cannot destabilise. So a first factorisation with some to spare usually shows the
        final forces stable too. Near the critical load there is none to spare, and it starts again without.
        """
        structure, largest = self.space.structure, np.abs(self.first).max()
        euler = np.pi**2 * self.space.properties[EI, self.space.joints.anchor, 0] / structure.length**2
        spare = np.minimum(0.05 * largest, 0.01 * euler) * ~structure.slack
        with suppress(NoEquilibrium):
            return self._iterated(tol, spare, hasty=True)
        return self._iterated(tol, np.minimum(spare, 1e-3 * tol * largest), hasty=False)

    def _iterated(self, tol: float, spare: Array, hasty: bool) -> tuple[Solution, Array]:
        """One factorisation serves while it converges fast. After that, a `hasty` attempt gives up."""
        loaded, T, k, taut = self.loaded, self.space.T, self.loaded.elastic.k, ~self.space.structure.slack
        forces, q, extra = loaded.spread + loaded.points, self.start, 0 * spare
        factor, stiffness = self._stable(-spare, 1 + tol / 10)
        internal, leaning, offset = k @ q, self._geometric(q, extra), loaded.spread[self.stretch]
        restraint = loaded.elastic.restraint_energy(forces - k @ loaded.settled - leaning)
        steps = _Steps(loaded.elastic, max(abs(q @ internal), restraint), tol)
        internal += leaning
        for _ in progress(range(MOST_ITERATIONS), "second order"):
            residual = T.gather @ (forces - internal)
            step = factor.solve(residual)
            change, before = T.spread @ step, extra
            q = q + change
            internal = k @ q
            N = internal[self.stretch] - offset
            extra = (N - self.first) * taut
            internal += self._geometric(q, extra)
            if steps.finished(abs(step @ residual), change, q, N, extra - before):
                del factor  # the check makes another
                if np.count_nonzero(extra < -spare):
                    self._stable(extra)
                N = Field(self.space.pieces, self._axial(extra))
                return loaded.solution(q, internal, N, self.tilt), stiffness
            if steps.slow and hasty:
                break
            if steps.slow:
                del factor
                factor, stiffness = self._stable(extra)
        raise NoEquilibrium

    def _axial(self, extra: Array) -> Array:
        return np.asarray(self.series + extra[self.space.pieces.member, None] * self.constant)

    def _geometric(self, q: Array, extra: Array) -> Array:
        """The forces in q that the axial forces exert through the slope."""
        slope = self.space.series("slope", q + self.loaded.free) / self.space.h[:, None]
        slope = slope if self.leaning is None else legendre.add(slope, self.leaning)
        return self.space.work("slope", legendre.product(self._axial(extra), slope))

    def _stable(self, extra: Array, times: float = 1.0) -> tuple[Factor, Array]:
        """The factors of the tangent stiffness, and its diagonal without what compression takes away."""
        elastic = self.loaded.elastic
        tangent = elastic.k + self.space.form({"N": self._axial(extra) + (times - 1) * self.series})
        try:
            return definite(self.space.T.assemble(tangent)), np.maximum(elastic.diagonal, tangent.diagonal())
        except NotDefinite:
            raise NoEquilibrium from None


class _Steps:
    """Judges the corrections: by their work, and by their bending, which stretching could dwarf."""

    def __init__(self, elastic: Elastic, scale: float, tol: float) -> None:
        self.bending = elastic.diagonal.copy()
        self.bending[elastic.space.ends[:, STRETCH]] = 0
        self.scale, self.allowed = scale, (tol / 3) ** 2
        self.last: float | None = None
        self.slow = False

    def finished(self, work: float, change: Array, q: Array, N: Array, shift: Array) -> bool:
        """Whether q, just corrected by `change`, is accurate. The axial forces N moved by `shift`."""
        last, self.last = self.last, work
        if last is None:
            self.scale = max(self.scale, work)
            return work <= 1e-26 * self.scale
        was_slow, self.slow = self.slow, work > last / 9
        stalled = was_slow and self.slow and np.abs(shift).max() <= 1e-12 * np.abs(N).max()
        if work <= (STALLED if stalled else 1e-26) * self.scale:
            return True  # only rounding is left
        # If each step is a fixed part of the last, all that follow add up to rate / (1 - rate) of it.
        rate = min((work / last) ** 0.5, 0.999)
        allowed = self.allowed / max(rate / (1 - rate), 0.3) ** 2
        return bool(
            work <= allowed * self.scale and self.bending @ change**2 <= allowed * (self.bending @ q**2)
        )
