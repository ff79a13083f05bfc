"""The sizes that bring lengths, angles, strains and forces to a common measure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frame2d.fem.properties import EA, EI
from frame2d.fem.structure import Structure
from frame2d.nonlinear.members.element import times
from frame2d.nonlinear.members.unknowns import AXIAL, CURVATURE, Unknowns
from frame2d.solve.arrays import Array
from frame2d.solve.matrix import Blocks, Matrix

# In the tangent alone, a rigid member is this many times as stiff as the stiffest other part, and the second
# number times the softest. Stiffer, it would round them away. The equations themselves are exact.
OVER_STIFFEST = 1e4
OVER_SOFTEST = 1e8
# Some ten times the relative precision of a floating-point number.
ROUNDING = 2e-15
# A plastic hinge shortens, so its strain grows as its station gets shorter. The axial strain of a station
# counts as if it were spread over at least this part of its member.
LEAST_GAUGE = 0.05


@dataclass(frozen=True, eq=False)
class Scales:
    """Each array has the size of x. `force` is the size of the loads, for a frame that has no stiffness."""

    unknowns: Unknowns
    force: float

    @cached_property
    def as_angles(self) -> Array:
        """Factors that make the displacements and strains pure numbers, like angles. 0 on F and λ."""
        unknowns, structure = self.unknowns, self.unknowns.structure
        L = structure.length[unknowns.stations.member]
        is_section = unknowns.stations.length > 0
        factors = np.zeros(unknowns.size)
        unknowns.nodes(factors)[:] = 1 / self._mean_length, 1 / self._mean_length, 1
        unknowns.strains(factors)[:] = np.where(is_section, 1, 1 / L)
        unknowns.strains(factors)[CURVATURE] *= L
        return factors

    @cached_property
    def measure(self) -> Array:
        """Σ measure x² is the square of a deformation's size, whatever the number of stations."""
        measure = self.as_angles**2
        self.unknowns.strains(measure)[:] *= np.where(self._share > 0, self._share, 1)
        return measure

    def weighted_motion(self, x: Array) -> Array:
        """The vector whose product with x is the square of the size of its motion.

        That is made of the nodes' displacements and the members' mean square rotations and axial strains. It
        leaves out the curvature, which at a plastic hinge would depend on the stations.
        """
        of_positions, of_rotations = self._motion
        return of_positions * x + of_rotations @ x

    @cached_property
    def _motion(self) -> tuple[Array, Matrix]:
        """The weights of the displacements and strains, and the matrix that squares the rotations."""
        unknowns = self.unknowns
        weights = self.measure.copy()
        unknowns.strains(weights)[CURVATURE] = 0
        unknowns.strains(weights)[AXIAL, unknowns.stations.sections] *= self._spreading
        blocks = []
        for batch in unknowns.batches:
            squares = batch.turning.mT @ (self._share[batch.stations, None] * batch.turning)
            blocks.append(Blocks(squares, batch.unknowns[:, batch.angles], 1))
        return weights, Matrix(blocks, unknowns.shared, unknowns.size)

    @cached_property
    def _share(self) -> Array:
        """(stations,): the part of its member's length that each stands for."""
        stations = self.unknowns.stations
        return np.asarray(stations.length / self.unknowns.structure.length[stations.member])

    @cached_property
    def as_forces(self) -> Array:
        """Factors that make the end moments forces too. 0 on all but F."""
        factors = np.zeros(self.unknowns.size)
        self.unknowns.forces(factors)[:] = 1
        self.unknowns.forces(factors)[:, 2] /= self.unknowns.structure.length
        return factors

    def largest_rotation(self, x: Array) -> float:
        """Of the axis at any station. As it is linear in x, it serves for a change of x too."""
        batches = self.unknowns.batches
        rotations = (times(each.turning, x[each.unknowns[:, each.angles]]) for each in batches)
        return max(float(np.abs(each).max()) for each in rotations)

    def axial_strains(self, x: Array) -> Array:
        """(sections,), each spread over the `LEAST_GAUGE`."""
        return np.asarray(self.unknowns.strains(x)[AXIAL, self.unknowns.stations.sections] * self._spreading)

    @cached_property
    def _spreading(self) -> Array:
        """(sections,): the part of the `LEAST_GAUGE` that each fills."""
        return np.minimum(self._share[self.unknowns.stations.sections] / LEAST_GAUGE, 1)

    def largest_movement(self, x: Array) -> float:
        """A length: that of the largest displacement, or of the largest strain over a member."""
        return float(np.abs(x * self.as_angles).max() * self._mean_length)

    def force_rounding(self, x: Array) -> float:
        """How far the last digit of the displacements can move the force in the stiffest member."""
        return ROUNDING * self._range[1] * self.largest_movement(x)

    @cached_property
    def _mean_length(self) -> float:
        return float(self.unknowns.structure.length.mean())

    @cached_property
    def for_pivoting(self) -> Array:
        """Factors on the tangent's rows and columns that free it of units."""
        unknowns, structure = self.unknowns, self.unknowns.structure
        member = unknowns.stations.member
        root = np.sqrt(np.where(structure.rigid, self._range[0], _member_stiffness(structure).min(axis=0)))
        factors = np.zeros(unknowns.size)
        unknowns.nodes(factors)[:] = 1
        unknowns.strains(factors)[:] = 1 / (unknowns.weight * root[member])
        unknowns.strains(factors)[CURVATURE] /= structure.length[member]
        unknowns.forces(factors)[:] = root[:, None]
        unknowns.forces(factors)[:, 2] *= structure.length
        return factors

    @cached_property
    def rigid_flexibility(self) -> Array:
        """What each rigid member gives for a unit of its F, in the tangent alone."""
        softest, stiffest = self._range
        flexibility = self.as_forces**2 / max(OVER_STIFFEST * stiffest, OVER_SOFTEST * softest)
        self.unknowns.forces(flexibility)[~self.unknowns.structure.rigid] = 0
        return flexibility

    def rigid_strain(self, x: Array) -> float:
        """The largest strain or rotation that this flexibility would give a rigid member under its F in x."""
        given = self.unknowns.forces(self.rigid_flexibility * x)
        given[:, :2] /= self.unknowns.structure.length[:, None]
        return float(np.abs(given).max())

    @cached_property
    def _range(self) -> tuple[float, float]:
        """The least and the greatest stiffness of any member or spring, as force per length."""
        structure = self.unknowns.structure
        L = structure.length
        parts = [
            _member_stiffness(structure),
            structure.springs / [1, 1, L.mean() ** 2],
            structure.connection / L[:, None] ** 2,
            structure.sliding,
            structure.foundation * L,
        ]
        stiffness = np.concatenate(parts, axis=None)
        real = stiffness[(stiffness > 0) & (stiffness < np.inf)]
        if not len(real):
            real = np.array([self.force / L.mean()])
        return float(real.min()), float(real.max())


def _member_stiffness(structure: Structure) -> Array:
    """(2, members): EA/L and 12EI/L³. A bar has the first twice, and a rigid member has 0."""
    axial = structure.at_midspan(EA) / structure.length
    bending = 12 * structure.at_midspan(EI) / structure.length**3
    return np.array([axial, np.where(structure.bar, axial, bending)])
