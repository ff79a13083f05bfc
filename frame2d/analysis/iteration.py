"""The second-order iteration on one grid: displacements and axial forces are corrected until both settle."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from frame2d.analysis.common_factor import MARGIN_OF_LARGEST, CommonFactor, nearly_critical, widest_margin
from frame2d.analysis.error_estimate import LEAST_SHARE
from frame2d.analysis.solution import NoEquilibrium, Solution
from frame2d.fem import legendre
from frame2d.fem.assembly import geometric_stiffness
from frame2d.fem.field import Field
from frame2d.fem.load_vectors import load_vectors
from frame2d.fem.loading import Loading
from frame2d.fem.shape_functions import STRETCH
from frame2d.fem.state import State
from frame2d.fem.stiffness import STALLED, Stiffness
from frame2d.progress import progress
from frame2d.solve.arrays import Array
from frame2d.solve.element_matrices import ElementMatrices
from frame2d.solve.factor import Factor, NotDefinite, factorise_definite

# Only a frame within a hair of its limit needs more.
MOST_ITERATIONS = 300
# If a step is over this part of the last, a new factorisation is cheaper than going on.
SLOW_RATE = 1 / 3
# A correction whose work is under this part of the load's is rounding. So is the second part of a force.
ROUNDING = 1e-26
FORCE_ROUNDING = 1e-12
# The remaining error is estimated, not known, so the iteration aims this many times lower than tol.
SAFETY = 6
# A rate that looks faster than this is not relied on.
FASTEST_RATE = 0.25


class Tangent(NamedTuple):
    """K + K_G and its factors, made with each element's axial force changed by `assumed`, (elements,).

    The factors may be those of a `CommonFactor` instead. That slows the iteration, but ends at the same q.
    """

    k: ElementMatrices
    factor: Factor
    assumed: Array


class Iteration:
    """A modified Newton iteration, which keeps one factorisation for as long as it converges quickly.

    Deflections change each member's axial force by a constant, its `gain`, over the first guess N.
    """

    def __init__(
        self,
        stiffness: Stiffness,
        loading: Loading,
        N: Field,
        initial_slope: Field | None,
        first_order: State,
    ) -> None:
        self.stiffness = stiffness
        self.grid = grid = stiffness.grid
        self.loads = load_vectors(grid, loading)
        self.initial_slope = initial_slope
        self.first_order = first_order
        self.N = N.on(grid.pieces)
        self.least_N = legendre.bounds(self.N)[0]
        self.member = grid.pieces.member
        # Where q has each member's basic axial force; and the guess at it, N's mean at that element's ends.
        self.stretch = grid.natural[grid.topology.longest, STRETCH]
        self.guess = self.N[grid.topology.longest, ::2].sum(axis=1)
        self.k_G_per_force = geometric_stiffness(grid, Field(grid.pieces, np.ones((len(grid.pieces), 1))))
        # The slope of the shape from which q is measured: the imperfections, and the thermal shape.
        self.base_slope = initial_slope.on(grid.pieces) if initial_slope else None
        if loading.thermal is not None:
            thermal = grid.field("slope", self.loads.thermal).series
            self.base_slope = thermal if self.base_slope is None else legendre.add(self.base_slope, thermal)

    def solve(self, tol: float, common: CommonFactor | None = None) -> tuple[Solution, Array]:
        """The equilibrium, and the diagonal of its stiffness on q. Raises NoEquilibrium if it is unstable.

        The final forces must be shown to be stable. Less compression cannot destabilise, so the first
        factorisation is made with a margin of compression, and usually serves as that proof too. Near the
        critical load there is no room for a margin, and the iteration starts again without one.
        The margin is a force, one for each member, that is added to its compression.

        A `common` factorisation on this grid is tried first. It takes a few more steps, and saves making one.
        """
        if common and common.grid is self.grid:
            room = self.least_N + nearly_critical(self.least_N, tol) - common.N
            margin = np.minimum.reduceat(room, self.grid.pieces.first)
            with suppress(NoEquilibrium):
                return self._iterate(tol, margin, may_refactorise=False, common=common)
        most = widest_margin(self.grid)
        largest = np.abs(self.guess).max()
        slight = 1e-3 * tol * largest  # covers a gain that is only rounding
        ample = min(self._likely_gain() + slight, MARGIN_OF_LARGEST * largest)
        try:
            return self._iterate(tol, np.minimum(ample, most), may_refactorise=False)
        except NoEquilibrium:
            pass  # leaving the handler first frees the failed attempt's factors
        return self._iterate(tol, np.minimum(slight, most), may_refactorise=True)

    def _likely_gain(self) -> float:
        """About the most that an axial force changes: all P-Δ moments, on the shortest lever."""
        slope = self.first_order.slope + self.initial_slope if self.initial_slope else self.first_order.slope
        length = self.grid.structure.length
        N_times_length = (np.abs(self.guess) * length)[slope.pieces.member] * slope.pieces.width
        moments = N_times_length @ np.abs(slope.series)
        return float(moments.sum() / length.min())

    def _iterate(
        self, tol: float, margin: Array, may_refactorise: bool, common: CommonFactor | None = None
    ) -> tuple[Solution, Array]:
        """margin: (members,), the extra compression in the first factorisation, which may be `common`."""
        C, factor = (common.C, common.factor) if common else (self.stiffness.assembly.C, None)
        C_T = C.T
        forces = self.loads.forces
        from_line_loads = self.loads.distributed[self.stretch]
        taut = ~self.grid.structure.slack
        tangent = self._tangent(nearly_critical(self.least_N, tol) - margin[self.member], factor)
        q = self._start()
        gain = np.zeros(len(margin))
        internal = tangent.k @ q + self._left_out(tangent, q, gain)
        unbalanced = forces if self.loads.imposed is None else forces - self.stiffness.k @ self.loads.imposed
        load_work = max(abs(float(q @ internal)), self.stiffness.energy_scale(unbalanced))
        steps = _Convergence(self.stiffness, load_work, tol)
        for _ in progress(range(MOST_ITERATIONS), "second order"):
            residual = C_T @ (forces - internal)
            step = tangent.factor.solve(residual)
            change = C @ step
            q = q + change
            internal = tangent.k @ q
            with_rigid = internal + self._rigid_forces(tangent, q, gain, internal - forces)
            N = with_rigid[self.stretch] - from_line_loads
            last_gain, gain = gain, (N - self.guess) * taut
            internal += self._left_out(tangent, q, gain)
            if steps.finished(abs(step.dot(residual)), change, q, N, gain - last_gain):
                diagonal = np.maximum(self.stiffness.diagonal, tangent.k.diagonal())
                del tangent  # the proof needs its memory
                if np.count_nonzero(gain < -margin):
                    self._tangent(gain[self.member])  # the margin was passed, so this raises if unstable
                return self._solution(q, internal, gain), diagonal
            if steps.slow and not may_refactorise:
                break
            if steps.slow:
                del tangent
                tangent = self._tangent(gain[self.member])
        raise NoEquilibrium

    def _rigid_forces(self, tangent: Tangent, q: Array, gain: Array, unbalanced: Array) -> Array | float:
        """A rigid member has no strain, so its axial force comes from equilibrium under the last gain."""
        if self.grid.freedoms.rigid is None:
            return 0.0
        return self.grid.rigid_forces(unbalanced + self._left_out(tangent, q, gain))

    def _start(self) -> Array:
        """The first q: that of first order if it is on this grid, or else what is imposed."""
        if self.first_order.grid is self.grid:
            return np.asarray(self.first_order.q - self.loads.thermal)
        return np.zeros(self.grid.size) if self.loads.imposed is None else self.loads.imposed

    def _axial_forces(self, gain: Array) -> Field:
        """With a gain in each element."""
        return Field(self.grid.pieces, legendre.add(self.N, gain[:, None]))

    def _tangent(self, assumed: Array, factor: Factor | None = None) -> Tangent:
        """Raises NoEquilibrium unless the frame is stable under these forces, or a `factor` is given."""
        k = self.stiffness.k + geometric_stiffness(self.grid, self._axial_forces(assumed))
        try:
            return Tangent(k, factor or factorise_definite(self.stiffness.assembly.assemble(k)), assumed)
        except NotDefinite:
            raise NoEquilibrium from None

    def _left_out(self, tangent: Tangent, q: Array, gain: Array) -> Array:
        """The forces on q that the tangent lacks: of the true gain, and of N on the base shape."""
        gain = gain[self.member]
        forces = (gain - tangent.assumed)[self.grid.element_of] * (self.k_G_per_force @ q)
        if self.base_slope is not None:
            forces += self.grid.work(
                "slope", legendre.product(self._axial_forces(gain).series, self.base_slope)
            )
        return np.asarray(forces)

    def _solution(self, q: Array, internal: Array, gain: Array) -> Solution:
        N = self._axial_forces(gain[self.member])
        return Solution.of(
            self.stiffness, self.loads, q, internal, p_delta=N, initial_slope=self.initial_slope
        )


class _Convergence:
    """Judges the corrections: by their work, and by each member's bending, which the rest could dwarf.

    Sizes are energies, relative to what is there already. `scale` is the work of the load.
    """

    def __init__(self, stiffness: Stiffness, scale: float, tol: float) -> None:
        grid = stiffness.grid
        self.bending = stiffness.diagonal.copy()
        self.bending[: grid.freedoms.discrete] = 0
        self.bending[grid.natural[:, STRETCH]] = 0
        self.member = grid.pieces.member.take(grid.element_of)
        self.scale = scale
        self.allowed = (tol / SAFETY) ** 2
        self.last_work: float | None = None
        self.last_rate = 0.0
        self.slow = False

    def finished(self, work: float, change: Array, q: Array, N: Array, N_change: Array) -> bool:
        """Whether q, just corrected by `change`, is accurate."""
        last_work, self.last_work = self.last_work, work
        if last_work is None:
            self.scale = max(self.scale, work)
            return work <= ROUNDING * self.scale
        was_slow, self.slow = self.slow, work > SLOW_RATE**2 * last_work
        stalled = was_slow and self.slow and np.abs(N_change).max() <= FORCE_ROUNDING * np.abs(N).max()
        if work <= (STALLED if stalled else ROUNDING) * self.scale:
            return True
        # Forces and deflections correct each other in turn, so one step can be small by chance. The slower
        # of the last two rates is trusted.
        this_rate = min((work / last_work) ** 0.5, 0.999)
        rate = max(this_rate, self.last_rate, FASTEST_RATE)
        self.last_rate = this_rate
        # If each step is a fixed part of the last, all that follow add up to rate / (1 - rate) of it.
        allowed = self.allowed * ((1 - rate) / rate) ** 2
        return work <= allowed * self.scale and self._bending_size(change, q) <= allowed

    def _bending_size(self, change: Array, q: Array) -> float:
        """The largest bending energy of a correction in any member, over the energy that it has."""
        changed = np.bincount(self.member, self.bending * change**2)
        stored = np.bincount(self.member, self.bending * q**2)
        return float((changed / (stored + (LEAST_SHARE * stored.sum() / len(stored) + 1e-300))).max())
