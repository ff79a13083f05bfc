"""The equations of the whole frame, and their tangent."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from frame2d.fem.structure import Structure
from frame2d.nonlinear.members import element
from frame2d.nonlinear.members.element import FORCES, START, Batch, Shape, times
from frame2d.nonlinear.members.loads import Loads
from frame2d.nonlinear.members.scales import Scales
from frame2d.nonlinear.members.sections import History, Law, Response
from frame2d.nonlinear.members.unknowns import AXIAL, FACTOR, Unknowns, as_vectors
from frame2d.solve.arrays import Array, Mask, Vectors, diagonals, sums_at
from frame2d.solve.arrow import Arrow, ArrowMatrix
from frame2d.solve.kernels import RepeatedCholesky
from frame2d.solve.saddle import SaddleFactor


class Linearised(NamedTuple):
    """The equations near one x. Vectors have the size of x.

    unbalanced: 0 in equilibrium. On an unknown that is held, it is the reaction.
    load: how fast it falls as λ grows, with the settling supports moving along.
    tangent: its derivative by all but λ.
    """

    unbalanced: Array
    load: Array
    tangent: ArrowMatrix
    sections: Response


class Carried(NamedTuple):
    """The statics of a batch; each (members, n). `force` and `moment` come from beyond each station.

    ground: the foundation's force on each station, or None.
    """

    shape: Shape
    force: Vectors
    moment: Array
    ground: Array | None


@dataclass(frozen=True, eq=False)
class Equations:
    """The load is `held` + λ `scaled`. The `structure` says which one-way parts are idle."""

    structure: Structure
    unknowns: Unknowns
    scales: Scales
    law: Law
    held: Loads
    scaled: Loads

    def with_idle(self, idle: Mask) -> "Equations":
        structure = self.structure.with_idle(idle)
        return self if structure is self.structure else replace(self, structure=structure)

    @cached_property
    def free(self) -> Mask:
        """(size of x,): the unknowns that the equations are solved for."""
        unknowns, structure = self.unknowns, self.structure
        free = np.ones(unknowns.size)
        unknowns.nodes(free)[:] = ~structure.held
        unknowns.nodes(free)[:, 2] *= structure.turns
        unknowns.strains(free)[:] = self.law.elastic.free
        unknowns.strains(free)[AXIAL, unknowns.stations.gaps] = structure.idle[structure.one_way.bars]
        free[FACTOR] = 0
        return free > 0

    @cached_property
    def imposed(self) -> Array:
        """(size of x,): how fast the unknowns that are not free grow with λ."""
        imposed = self.scaled.settlement * ~self.free
        imposed[FACTOR] = 1
        return imposed

    def constrained(self, x: Array) -> Array:
        """x, with all that is not free where the supports put it."""
        return np.where(self.free, x, self.held.settlement + x[FACTOR] * self.imposed)

    def loads_at(self, x: Array) -> Loads:
        return self.held.plus(self.scaled, x[FACTOR])

    def largest_force(self, x: Array) -> float:
        """The size of the largest force in any member, with moments taken over the member's length."""
        held, scaled = self._largest_loads
        return max(float(np.abs(x * self.scales.as_forces).max()), held, abs(float(x[FACTOR])) * scaled)

    def own_strains(self, x: Array) -> Array:
        """(3, stations): those that stress the sections, which the thermal ones do not."""
        return np.asarray(self.unknowns.strains(x) - self.held.thermal - x[FACTOR] * self.scaled.thermal)

    def respond(self, x: Array, history: History | None) -> Response:
        """The sections' own forces."""
        return self.law.respond(self.own_strains(x), history)

    def linearised(self, x: Array, history: History | None, tension: float = 0.0) -> Linearised:
        """`tension` is a made-up axial force in the tangent alone."""
        return self.linearised_with(x, self.respond(x, history), tension)

    def linearised_with(self, x: Array, sections: Response, tension: float = 0.0) -> Linearised:
        """The same, from the response of the sections to x."""
        unknowns = self.unknowns
        loads = self.loads_at(x)
        unbalanced = -loads.on_nodes
        unknowns.strains(unbalanced)[:] = unknowns.weight * sections.forces
        load = self.scaled.on_nodes.copy()
        unknowns.strains(load)[:] = unknowns.weight * sections.forces_for(self.scaled.thermal)

        blocks = []
        for batch in unknowns.batches:
            own = x[batch.unknowns]
            shape, force, moment, ground = carried(batch, own, loads)
            residual = element.unbalanced(batch, own, shape, force, moment)
            if ground is not None:
                residual[:, START] -= batch.T[:, 1] * ground.sum(axis=1, keepdims=True)
            unbalanced += sums_at(batch.unknowns.ravel(), residual.ravel(), unknowns.size)
            if self._largest_loads[1]:
                scaled = self.scaled.force[batch.stations], self.scaled.moment[batch.stations]
                work = element.work(batch, shape, *scaled)
                load += sums_at(batch.unknowns.ravel(), work.ravel(), unknowns.size)
            blocks.append(_tangent(batch, shape, force, sections, tension))
        if len(self._springs.head):
            unbalanced[self._springs.unknowns] += times(self._springs.head, x[self._springs.unknowns])
            blocks.append(self._springs)

        matrix = ArrowMatrix(blocks, unknowns.shared, unknowns.size)
        if self.scaled.settlement.any():
            load -= matrix @ self.imposed
        return Linearised(unbalanced, load, matrix, sections)

    def factorised(self, tangent: ArrowMatrix, shift: float = 0.0) -> tuple[SaddleFactor, int]:
        """The factors, and the number of unstable directions. Raises LinAlgError at a critical point.

        shift: a stiffness that is added on the measure of the deformation.
        """
        added = shift * self.scales.measure - self.scales.rigid_flexibility
        factor = SaddleFactor(tangent, self.scales.for_pivoting * self.free, added, self._cholesky)
        # Each multiplier brings one negative eigenvalue, which is no instability.
        return factor, factor.negative - 3 * len(self.structure.length)

    @cached_property
    def _cholesky(self) -> RepeatedCholesky:
        return RepeatedCholesky()

    @cached_property
    def _largest_loads(self) -> list[float]:
        """The most that any station carries of the held loads on members, and of the scaled ones."""
        L = self.structure.length[self.unknowns.stations.member]
        return [float(np.abs([each.force, each.moment / L]).max()) for each in (self.held, self.scaled)]

    @cached_property
    def _springs(self) -> Arrow:
        """Those to the ground, in the axes of the supports."""
        springs = self.structure.acting_springs
        nodes = np.flatnonzero(springs.any(axis=1))
        axes = self.unknowns.support_axes[nodes]
        stiffness = axes * springs[nodes, None] @ axes.mT
        return Arrow.without_tail(stiffness, 3 * nodes[:, None] + np.arange(3), 3)


def carried(batch: Batch, own: Array, loads: Loads) -> Carried:
    """own: (members, size), the members' unknowns."""
    shape = element.shape(batch, own)
    end_forces = own[:, FORCES]
    force = as_vectors(end_forces)[:, None] + loads.force[batch.stations]
    moment = end_forces[:, 2:] + loads.moment[batch.stations]
    if batch.foundation is None:
        return Carried(shape, force, moment, None)
    ground, from_ground = element.ground_forces(batch, own, shape)
    return Carried(shape, force + from_ground, moment, ground)


def _tangent(batch: Batch, shape: Shape, force: Vectors, sections: Response, tension: float) -> Arrow:
    """The stiffness of the geometry, of the sections and of the foundation."""
    tangent = element.geometric_tangent(batch, shape, force, tension)
    bending, shear, axial = batch.weight * sections.stiffness[:, batch.stations]
    on_diagonal = diagonals(tangent.head)
    on_diagonal[:, batch.curvatures] += bending
    if batch.has_shear:
        on_diagonal[:, batch.shear_strains] += shear
    tangent.diagonal[:] = axial
    if sections.history:
        strain_by_curvature = diagonals(tangent.border[..., batch.curvatures])
        strain_by_curvature += batch.weight * sections.coupling[batch.stations]
    tangent = tangent.with_in_head(batch.needs_pivoting)
    if batch.foundation is not None:
        tangent.head[:] += element.foundation_tangent(batch, shape)
    return tangent
