"""The eigenproblems of buckling and vibration, refined until converged and counted until complete."""

from dataclasses import dataclass, replace

import numpy as np

from frame2d.analysis.equilibrium import FEW_ELEMENTS, MOST_PASSES, Elastic, not_converged
from frame2d.analysis.job import MOST_MODES, Accuracy
from frame2d.errors import ModelError
from frame2d.fem import forms
from frame2d.fem.field import Field
from frame2d.fem.grid import Grid
from frame2d.fem.space import Space
from frame2d.fem.state import anchor_forces
from frame2d.fem.waves import resolved
from frame2d.solve.eigen import MARGIN, Eigenpairs, count_below, estimates, lowest
from frame2d.solve.matrix import Array, Matrix
from frame2d.solve.pencil import Pencil


@dataclass(frozen=True, eq=False)
class Eigenproblem:
    """(K + K_G(held)) φ = λ (-K_G(N)) φ, or = λ M φ when there is `inertia`.

    A frame that floats has no definite K, so `lift` M is added to it, and `lift` to every λ.
    """

    held: Field | None
    N: Field | None = None
    inertia: forms.Inertia | None = None
    lift: float = 0.0
    floating: int = 0
    limit: float = np.inf  # no eigenvalue is higher; the elements only creep down towards it

    def pencil(self, elastic: Elastic) -> Pencil:
        space, k = elastic.space, elastic.k
        if self.inertia:
            g = forms.mass(space, self.inertia)
        else:
            assert self.N is not None
            g = forms.geometric(space, self.N * -1.0)
        if self.held:
            k = k + forms.geometric(space, self.held)
        if self.lift:
            k = k + self.lift * g
        return Pencil(space.T, k, g, elastic.known_factor if k is elastic.k else None)

    def axial_forces(self, value: float) -> Field | None:
        if self.N is None:
            return self.held
        return self.N * value + self.held if self.held else self.N * value

    def resolving(self, grid: Grid, value: float, tol: float, most_parts: int, layers: bool = True) -> Grid:
        """A grid that can represent every mode up to that eigenvalue."""
        if self.held and self.N:
            grid = resolved(grid, tol / 2, self.held, most_parts=most_parts)
        value = min(value, self.limit, 1e80)
        inertia = (max(value - self.lift, 0.0), self.inertia.line) if self.inertia else None
        return resolved(
            grid, tol / 2, self.axial_forces(value), inertia, most_parts=most_parts, layers=layers
        )


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Eigenpairs on the space that resolved them; `errors` include the discretisation's."""

    space: Space
    grid: Grid
    g: Matrix
    pairs: Eigenpairs
    errors: Array

    @property
    def anchors(self) -> Array:
        """`State.anchors` of each mode."""
        return anchor_forces(self.space, self.pairs.forces).transpose(2, 0, 1)


def converged(
    problem: Eigenproblem, elastic: Elastic, accuracy: Accuracy, number: int, below: float | None = None
) -> Spectrum:
    """The lowest `number` eigenpairs; with `below`, as many as lie under it, and at least one."""
    tol, guess = accuracy.tol, 0.0
    if below:
        elastic, number = _counted(problem, elastic, accuracy, below)
    elif not accuracy.mesh:
        elastic, guess = _prepared(problem, elastic, number, tol)
    for _ in range(MOST_PASSES):
        grid, pencil = elastic.grid, problem.pencil(elastic)
        if below:
            number = max(number, count_below(pencil, below * (1 + 2 * tol)))
        pairs = lowest(pencil, number, tol, guess)
        missed, errors = _errors(problem, elastic, pencil, pairs)
        if accuracy.mesh:
            return Spectrum(elastic.space, grid, pencil.g, pairs, errors)
        excess = _excess(missed[..., errors > tol], tol)
        finer = grid.enriched(excess)
        if len(pairs.values) == number:
            # The count reached past the last value, so it saw any mode that was too high by less than that.
            clear = pairs.count.below / pairs.values[-1] - 1 if pairs.count.number == number else 0.0
            finer = problem.resolving(finer, pairs.values[-1], max(tol, min(clear, MARGIN)), 3)
        else:
            finer = problem.resolving(finer, pairs.count.below, tol, 2, layers=False)
        if finer is grid:
            if excess.any() or (errors > tol).any():
                break
            return Spectrum(elastic.space, grid, pencil.g, pairs, errors)
        elastic, guess = elastic.refined(finer), float(pairs.values[0]) if len(pairs.values) else 0.0
    raise not_converged(grid, excess)


def _prepared(problem: Eigenproblem, elastic: Elastic, number: int, tol: float) -> tuple[Elastic, float]:
    """A grid that will probably do, and an estimate of the lowest eigenvalue."""
    grid = elastic.grid
    # The lowest frequencies lie far apart, so they need no shift, and no estimate to place it.
    if problem.inertia or len(grid.joints.h) <= FEW_ELEMENTS:
        finer = grid.likely_for(number, axial=problem.inertia is not None)
        return elastic.refined(finer), 0.0
    pencil = problem.pencil(elastic)
    values = estimates(pencil, number)
    if not len(values):
        return elastic, 0.0
    # With a margin, so that the accurate value does not ask for a second pass.
    finer = problem.resolving(grid, 1.1 * values[-1], tol / 1.5, 1, layers=False)
    # So rough an estimate does not justify the highest degrees.
    finer = replace(finer, degrees=np.maximum(grid.degrees, np.minimum(finer.degrees, 11)))
    return elastic.refined(finer), float(values[0])


def _counted(
    problem: Eigenproblem, elastic: Elastic, accuracy: Accuracy, below: float
) -> tuple[Elastic, int]:
    """A grid that resolves every mode under `below`, and how many there are."""
    while True:
        number = count_below(problem.pencil(elastic), below * (1 + 2 * accuracy.tol))
        if number > MOST_MODES:
            raise ModelError(f"over {MOST_MODES} factors lie below {below:g}; lower `below`, or give `modes`")
        finer = elastic.grid if accuracy.mesh else problem.resolving(elastic.grid, below, accuracy.tol, 4)
        if finer is elastic.grid:
            return elastic, max(number, 1)
        elastic = elastic.refined(finer)


def _errors(
    problem: Eigenproblem, elastic: Elastic, pencil: Pencil, pairs: Eigenpairs
) -> tuple[Array, Array]:
    """Relative errors: by family, element and mode; and in all, for each mode."""
    # Tension stiffens the spare shapes and compression softens them; only a coarse grid meets the floor.
    k, g = pencil.diagonals
    stiffness = np.maximum(k - g * pairs.values[:, None], 1e-3 * elastic.diagonal).T
    gain = np.zeros(len(pairs.values))
    elastic_values = pairs.values[problem.floating :]
    gain[problem.floating :] = elastic_values / np.abs(elastic_values - problem.lift)
    gain[pairs.values >= problem.limit] = 0
    # Twice the next shapes' energy covers all the shapes after them.
    missed = elastic.space.missed_energy(pairs.forces, stiffness) * (2 * gain / pairs.energies)
    return missed, missed.sum((0, 1)) + (pairs.errors + 1e-14) * gain


def _excess(missed: Array, tol: float) -> Array:
    """Each element's error over an equal share of `tol`, among those that have much of it."""
    if not missed.size:
        return np.zeros(missed.shape[:2])
    largest = missed.max((0, 1))
    sharers = np.maximum((missed > 1e-3 * largest).sum((0, 1)), 1)
    excess = (missed * (4 * sharers / tol)).max(-1)
    return np.where(excess > 1, excess, 0.0)
