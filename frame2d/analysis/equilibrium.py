"""First-order equilibrium on a grid that is refined until it is accurate."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frame2d.analysis.job import Accuracy
from frame2d.errors import ConvergenceError
from frame2d.fem import forms, legendre
from frame2d.fem.element import STRETCH
from frame2d.fem.field import Field
from frame2d.fem.grid import Grid, first_grid
from frame2d.fem.loading import Loading, free_strain, point_forces, spread_forces
from frame2d.fem.space import Space
from frame2d.fem.state import State, anchor_forces
from frame2d.fem.structure import Structure
from frame2d.fem.waves import resolved
from frame2d.solve.factor import Factor, NotDefinite, definite
from frame2d.solve.matrix import Array, Indices, Mask, Matrix

MOST_PASSES = 60
# Corrections that stop shrinking are rounding if their work is under this fraction of the load's.
STALLED = 1e-14
# With this few elements, generous degrees cost less than a pass to find out which are needed.
FEW_ELEMENTS = 150


class NoEquilibrium(Exception):
    """The frame is not stable under its axial forces, or they do not settle."""


class Elastic:
    """The stiffness of a grid, in coordinates (k) and factorised."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid

    @cached_property
    def space(self) -> Space:
        return Space(self.grid.joints, self.grid.degrees)

    @cached_property
    def k(self) -> Matrix:
        return forms.stiffness(self.space)

    @cached_property
    def diagonal(self) -> Array:
        return np.asarray(self.k.diagonal())

    @cached_property
    def factor(self) -> Factor:
        return definite(self.space.T.assemble(self.k))

    @property
    def known_factor(self) -> Factor | None:
        """`factor`, if it has been made already."""
        return vars(self).get("factor")

    def refined(self, grid: Grid) -> "Elastic":
        """Move on to another grid. The matrices of this one go, so that two factors never share memory."""
        if grid is self.grid:
            return self
        if "space" in vars(self):
            vars(self.space).pop("T", None)  # results hold on to the space
        for name in ("k", "factor"):
            vars(self).pop(name, None)
        return Elastic(grid)

    def on(self, structure: Structure) -> "Elastic":
        """The same elements, for the same frame with other supports or other slack bars."""
        return self.refined(self.grid.on(structure))

    def balance(self, forces: Array, q: Array) -> Array:
        """The coordinates in equilibrium with `forces`, from those of the settlements.

        Corrections are added to q itself, where the tiny strain of a very stiff member keeps its digits.
        """
        T, last, scale = self.space.T, np.inf, 0.0
        while True:
            unbalanced = forces - self.k @ q
            residual = T.gather @ unbalanced
            step = self.factor.solve(residual)
            work = abs(step @ residual)
            scale = scale or max(work, self.restraint_energy(unbalanced))
            q = np.asarray(q + T.spread @ step)
            if work <= 1e-22 * scale:
                return q
            if not work < last / 2:
                if work <= STALLED * scale:
                    return q
                raise NotDefinite
            last = work

    def restraint_energy(self, forces: Array) -> float:
        """The size of energy that forces on the elements' deformations stand for."""
        places, compliance = self._compliance
        return float(forces[places] ** 2 @ compliance)

    @cached_property
    def _compliance(self) -> tuple[Indices, Array]:
        places = self.space.ends[:, STRETCH:]
        places = places[self.diagonal[places] > 0]
        return places, 1 / self.diagonal[places]


@dataclass(frozen=True, eq=False)
class Solution:
    """A state in equilibrium. `unbalanced` is what is left in q: it holds the reactions and the error."""

    state: State
    grid: Grid
    unbalanced: Array
    restraint: float  # the largest force needed to hold temperature and settlement

    @cached_property
    def force_scale(self) -> float:
        (N, s_bend, c_bend), space = np.abs(self.state.anchors), self.state.space
        moments = (s_bend + c_bend) * space.pieces.width[space.joints.anchor]
        inside = np.abs(self.unbalanced[space.ends[space.joints.anchor, :2]])
        return float(np.concatenate([N, moments, inside], axis=None).max())

    @cached_property
    def N(self) -> Field:
        """The axial forces, with rounding noise set to zero."""
        N, noise = self.state.N, 1e-11 * self.force_scale + 1e-14 * self.restraint
        return Field(N.pieces, legendre.trimmed(np.where(np.abs(N.series) > noise, N.series, 0.0)))


class Loaded:
    """A loading on one grid.

    Here q is measured from the `free` thermal shape, so that no force is a difference of huge ones.
    """

    def __init__(self, elastic: Elastic, loading: Loading) -> None:
        space = elastic.space
        self.elastic, self.loading = elastic, loading
        self.spread, self.points = spread_forces(space, loading), point_forces(space, loading)
        self.free = free_strain(space, loading)
        self.settled = -self.free
        if loading.thermal is not None:
            self.spread -= space.form({"foundation": forms.elastic_weights(space)["foundation"]}) @ self.free
        if loading.settlement is not None:
            z = np.zeros(3 * space.joints.points)
            z[: loading.settlement.size] = loading.settlement.ravel()
            self.settled += space.B.times(z, space.size)

    def first_order(self) -> Solution:
        q = self.elastic.balance(self.spread + self.points, self.settled)
        return self.solution(q, self.elastic.k @ q)

    def solution(
        self, q: Array, internal: Array, leaning: Field | None = None, tilt: Field | None = None
    ) -> Solution:
        space, restraint = self.elastic.space, 0.0
        if self.loading.thermal is not None or self.loading.settlement is not None:
            restraint = np.abs(anchor_forces(space, self.elastic.k @ self.settled - self.spread)).max()
        state = State(
            space, q + self.free, anchor_forces(space, internal - self.spread), self.loading, leaning, tilt
        )
        return Solution(state, self.elastic.grid, internal - self.spread - self.points, float(restraint))


def starting_grid(structure: Structure, loadings: list[Loading], accuracy: Accuracy) -> Grid:
    corners = structure.jumps
    for loading in loadings:
        corners = loading.cut(corners)
    grid = first_grid(structure, corners, accuracy.mesh)
    if accuracy.mesh or not np.count_nonzero(structure.foundation):
        return grid
    return resolved(grid, accuracy.tol**2, most_parts=10**6)


def first_order(structure: Structure, loading: Loading, accuracy: Accuracy) -> Solution:
    """Displacements and forces, accurate all along the members."""
    grid = starting_grid(structure, [loading], accuracy)
    grid = grid if accuracy.mesh else grid.loaded(loading)
    return _refined(grid, [loading], accuracy, np.ones(len(structure.length), bool))[1][0]


def end_forces(
    structure: Structure,
    loadings: list[Loading],
    accuracy: Accuracy,
    ahead: Callable[[Grid], Grid] | None = None,
) -> tuple[Elastic, list[Solution]]:
    """Several loadings on one grid, accurate at the nodes, which is enough for forces.

    On a small frame, `ahead` refines the grid for the analysis that follows, which saves a second one.
    """
    grid = starting_grid(structure, loadings, accuracy)
    if ahead and not accuracy.mesh and len(grid.joints.h) <= FEW_ELEMENTS:
        grid = ahead(grid)
    # A prismatic element off a foundation is exact at its ends, whatever its degree.
    inexact = structure.varies | (structure.foundation > 0)
    # End forces are as accurate as the energy, whose error is the square of the shape's.
    return _refined(grid, loadings, Accuracy(accuracy.tol**0.5 / 100, accuracy.mesh), inexact)


def _refined(
    grid: Grid, loadings: list[Loading], accuracy: Accuracy, members: Mask
) -> tuple[Elastic, list[Solution]]:
    if not accuracy.mesh and grid.joints.structure.properties.series.shape[-1] > 1:
        grid = grid.tapered(accuracy.tol)
    for _ in range(MOST_PASSES):
        elastic = Elastic(grid)
        solutions = [Loaded(elastic, loading).first_order() for loading in loadings]
        if accuracy.mesh or not np.count_nonzero(members):
            return elastic, solutions
        worst = np.max([excess(each, elastic.diagonal, accuracy.tol) for each in solutions], 0)
        worst *= members[grid.joints.pieces.member]
        if worst.max() <= 1:
            return elastic, solutions
        grid = grid.enriched(worst)
    raise not_converged(grid, worst)


def excess(solution: Solution, stiffness: Array, tol: float) -> Array:
    """Each element's error over what `tol` allows, against its own member's bending or stretching."""
    space, stored = solution.state.space, stiffness * solution.state.q**2
    missed = space.missed_energy(solution.unbalanced, stiffness)
    energy = space.pieces.total(space.by_family(stored, spare=False).T).T
    # A member that barely strains is held to the scale of the others, not to its own rounding.
    others = 1e-6 / energy.shape[1] * energy.sum(1, keepdims=True)
    allowed = tol**2 * (energy + others) + (1e-28 * (stored.sum() + missed.sum()) + 1e-300)
    return np.asarray(4 * missed / allowed.take(space.pieces.member, 1))


def not_converged(grid: Grid, excess: Array) -> ConvergenceError:
    joints = grid.joints
    name = joints.structure.member_names[joints.pieces.member[excess.max(0).argmax()]]
    return ConvergenceError(
        f"refining member {name!r} did not bring the result within tol; check that its section does not "
        "shrink to nothing, or pass a larger tol"
    )
