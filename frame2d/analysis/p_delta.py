"""Equilibrium on the deflected shape, (K + K_G(N)) x = f, on a grid that is refined until it is accurate."""

from dataclasses import replace

import numpy as np

from frame2d.analysis.accuracy import Accuracy
from frame2d.analysis.common_factor import CommonFactor
from frame2d.analysis.error_estimate import MOST_PASSES, not_converged, static_excess
from frame2d.analysis.first_order import (
    Lean,
    for_loadings,
    is_small,
    require_held_by_tension,
    solve_for_forces,
    solve_once,
    starting_grid,
)
from frame2d.analysis.iteration import Iteration
from frame2d.analysis.prepared import Model
from frame2d.analysis.solution import Solution
from frame2d.fem import refinement
from frame2d.fem.field import Field
from frame2d.fem.grid import Grid
from frame2d.fem.loading import Loading
from frame2d.fem.mechanisms import steadied
from frame2d.fem.stiffness import Stiffness
from frame2d.fem.structure import Structure
from frame2d.fem.waves import for_waves
from frame2d.solve.arrays import Indices

# This degree is enough for most frames up to half their critical load.
USUAL_DEGREE = 8
# A member without axial force may gain some, so none starts under this degree.
LEAST_DEGREE = 5


def deflected_equilibrium(
    model: Model, structure: Structure, loading: Loading, initial_slope: Field | None, accuracy: Accuracy
) -> Solution:
    """The stable equilibrium of a frame whose imperfections have that slope. Raises NoEquilibrium."""
    (first,) = first_guesses(model, structure, [loading], accuracy)
    grid = first.grid
    if grid.structure.steadying:  # from here on, the real tension does that
        require_held_by_tension(first)
        grid = grid.on(replace(structure, steadying=0.0))
    return iterated(model, likely_grid(grid, [loading], first.N, accuracy), first, initial_slope, accuracy)


def first_guesses(
    model: Model, structure: Structure, loadings: list[Loading], accuracy: Accuracy
) -> list[Solution]:
    """The first-order solutions that the iteration starts from, on one grid."""
    # The first-order forces are amplified, and so is their error.
    for_forces = accuracy.tighter(100)
    grid = starting_grid(steadied(structure) if structure.idle.any() else structure, loadings, for_forces)
    if is_small(grid) and not accuracy.mesh:  # then one grid serves both orders
        grid = _with_degree(grid, USUAL_DEGREE, loadings)
    return solve_for_forces(model, grid, loadings, for_forces)


def iterated(
    model: Model,
    grid: Grid,
    first: Solution,
    initial_slope: Field | None,
    accuracy: Accuracy,
    common: CommonFactor | None = None,
) -> Solution:
    """From the `first`-order solution, on this grid or a finer one. Raises NoEquilibrium."""
    tol = accuracy.tol
    N, first_state, loading = first.N, first.state, first.state.loading
    assert loading is not None
    if initial_slope and not accuracy.mesh:
        grid = refinement.refined(grid, grid.degrees, grid.pieces.merged(initial_slope.pieces))
    for _ in range(MOST_PASSES):
        stiffness = model.stiffness(grid)
        grid = stiffness.grid
        solution, diagonal = Iteration(stiffness, loading, N, initial_slope, first_state).solve(tol, common)
        if accuracy.mesh:
            return solution
        N = solution.state.p_delta or N
        excess = static_excess(solution, diagonal, tol)
        finer = for_waves(refinement.where_inaccurate(grid, excess), tol, N)
        if finer is grid:
            return solution
        grid = finer
    raise not_converged(solution.grid, excess)


def likely_grid(grid: Grid, loadings: list[Loading], N: Field, accuracy: Accuracy) -> Grid:
    """A grid that will probably do for the axial forces N."""
    if accuracy.mesh or is_small(grid):
        return grid
    waves = for_waves(grid, accuracy.tol**2 / 2, N, most_parts=1)
    # Double curvature takes a degree more than a plain wave.
    return _with_degree(waves, np.maximum(waves.degrees[0], LEAST_DEGREE) + 1, loadings)


def _with_degree(grid: Grid, deflection: Indices | int, loadings: list[Loading]) -> Grid:
    """With deflections of at least that degree, and more under line loads."""
    raised = refinement.refined(grid, np.multiply(deflection, [[1], [0]]))
    return for_loadings(raised, loadings)


def undeflected_equilibrium(deflected: Solution) -> Solution:
    """First-order theory for the same imperfect frame: the axial forces act on the imperfections alone."""
    grid, loading, slope = deflected.grid, deflected.state.loading, deflected.state.initial_slope
    assert loading is not None and slope is not None
    stiffness = Stiffness(grid)
    lean = Lean(solve_once(stiffness, loading).N, slope)
    return lean.marked(solve_once(stiffness, loading, lean))
