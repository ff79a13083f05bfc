"""The geometrically exact member. Its displacements and rotations may be of any size.

The strains are the unknowns, and the shape follows from them by integration along the length S:

    θ(S) = θ_start + ∫ κ dS                       the rotation of the cross-section
    r(S) = r_start + ∫ (1 + ε) exp(i(θ + γ)) dS   the position of the axis

The end forces F are Lagrange multipliers, which make that shape arrive at the end node. The equations are
the derivatives of the total potential. They say that each section's own forces equal those that statics
gives on the deformed shape, and that the member meets its end node.

Each function takes a batch of members with n stations each. Vectors are complex, in each member's axes as it
was drawn. A member's unknowns are, in this order:

    d of the end (3) | d of the start (3) | κ (n) | γ (n, or none without shear) | ε (n) | F (3)
"""

from typing import NamedTuple

import numpy as np

from frame2d.solve.arrays import Array, Indices, Vectors
from frame2d.solve.arrow import Arrow

JOINTS = 6  # the unknowns that are shared with other members
START = slice(3, 6)
FORCES = slice(-3, None)


class Batch(NamedTuple):
    """What does not change as the members deform. Arrays have shape (members, n), unless said otherwise.

    members: (members,). unknowns: (members, size), their places in x. head: the same without the ε.
    needs_pivoting: the places along the members whose ε cannot be condensed by itself.
    weight: the length that a station stands for; 1 for a spring.
    is_section: 1 for a section and 0 for a spring, which has no length of its own.
    direction: that of the unloaded axis, with any imperfection. A spring slips in its direction.
    before: (members, n, n), the part of station j that lies before station i.
    turning: (members, n, angles), which gives θ + γ at the stations from θ_start, κ and γ.
    T: (members, 3, 3), from the start's d to the member's axes.
    closure: (members, 3, 6), the movement of the end less that of the start, from their d.
    foundation: its stiffness per weight; None if no member has one.
    """

    members: Indices
    stations: Indices
    unknowns: Indices
    head: Indices
    needs_pivoting: Indices
    weight: Array
    is_section: Array
    direction: Vectors
    before: Array
    turning: Array
    T: Array
    closure: Array
    foundation: Array | None

    @property
    def angles(self) -> slice:
        """θ_start, κ and γ."""
        return slice(JOINTS - 1, JOINTS - 1 + self.turning.shape[2])

    @property
    def curvatures(self) -> slice:
        return slice(JOINTS, JOINTS + self.weight.shape[1])

    @property
    def has_shear(self) -> bool:
        return bool(self.turning.shape[2] > 1 + self.weight.shape[1])

    @property
    def shear_strains(self) -> slice:
        return slice(self.curvatures.stop, self.angles.stop)

    @property
    def axial_strains(self) -> slice:
        return slice(self.angles.stop, -3)


class Shape(NamedTuple):
    """The deformed axis at each station, (members, n).

    rotation: θ + γ. tangent: its direction. stretch: 1 + ε, or the slip of a spring.
    gradient: that of the displacement, du/dS.
    """

    rotation: Array
    tangent: Vectors
    stretch: Array
    gradient: Vectors


def shape(batch: Batch, x: Array) -> Shape:
    """x: (members, size)."""
    rotation = times(batch.turning, x[:, batch.angles])
    strain = x[:, batch.axial_strains]
    # exp(iθ) - 1 is taken as such, so that a small displacement keeps its digits.
    turned_by = batch.direction * np.expm1(1j * rotation)
    tangent = batch.direction + turned_by
    return Shape(
        rotation, tangent, batch.is_section + strain, batch.is_section * turned_by + strain * tangent
    )


def displacements(batch: Batch, x: Array, gradient: Vectors) -> Vectors:
    """(members, n): those of the stations."""
    at_start = times(batch.T, x[:, START])
    integral = (batch.before @ (batch.weight * gradient)[..., None])[..., 0]
    return np.asarray(at_start[:, :1] + 1j * at_start[:, 1:2] + integral)


def ground_forces(batch: Batch, x: Array, deformed: Shape) -> tuple[Array, Vectors]:
    """Each (members, n): the foundation's force on a station, across the drawn axis; and the sum of those
    that the station carries.
    """
    assert batch.foundation is not None
    on_station = -batch.foundation * batch.weight * displacements(batch, x, deformed.gradient).imag
    return on_station, carried_across(batch, on_station)


def carried_across(batch: Batch, on_station: Array) -> Vectors:
    """(members, n): what each station carries of forces on the stations that act across the drawn axis."""
    return np.asarray(1j * times(batch.before.mT, on_station), complex)


def work(batch: Batch, deformed: Shape, force: Vectors, moment: Array) -> Array:
    """(members, size): the work on each unknown of the force and the moment that the stations carry."""
    along_axis = force * deformed.tangent.conj()
    on_unknowns = np.zeros(batch.unknowns.shape)
    on_unknowns[:, batch.angles] = times(batch.turning.mT, batch.weight * deformed.stretch * along_axis.imag)
    on_unknowns[:, batch.curvatures] += batch.weight * moment
    on_unknowns[:, batch.axial_strains] = batch.weight * along_axis.real
    return on_unknowns


def unbalanced(batch: Batch, x: Array, deformed: Shape, force: Vectors, moment: Array) -> Array:
    """(members, size): the equations, without the sections' own forces.

    force, moment: all that each station carries from beyond it, which is F and the loads in between.
    """
    residual = -work(batch, deformed, force, moment)
    residual[:, :JOINTS] += times(batch.closure.mT, x[:, FORCES])
    moved = (batch.weight * deformed.gradient).sum(axis=1)
    turned = (batch.weight * x[:, batch.curvatures]).sum(axis=1)
    residual[:, FORCES] = times(batch.closure, x[:, :JOINTS])
    residual[:, FORCES] -= np.column_stack([moved.real, moved.imag, turned])
    return residual


def geometric_tangent(batch: Batch, deformed: Shape, force: Vectors, tension: float) -> Arrow:
    """The derivative of `unbalanced`, but for the foundation. It is symmetric.

    No ε is coupled to another, so the matrix is an arrow with the ε as its tail. Its head has the other
    unknowns, in their order.

    tension: a made-up axial force, which steadies a slack string.
    """
    w, angles = batch.weight, batch.angles
    along_axis = force * deformed.tangent.conj()
    by_rotation, by_strain = _end_movements(batch, deformed)
    size = batch.head.shape[1]

    head = np.zeros((len(w), size, size))
    # The familiar K_G: the axial force works on the square of the rotation.
    NL = w * deformed.stretch * (along_axis.real + tension)
    head[:, angles, angles] = batch.turning.mT @ (NL[..., None] * batch.turning)
    head[:, FORCES, :JOINTS] = batch.closure
    head[:, -3:-1, angles] -= _components(by_rotation).mT @ batch.turning
    head[:, -1, batch.curvatures] = -w
    head[:, :, FORCES] = head[:, FORCES].mT

    border = np.zeros((*w.shape, size))
    border[..., angles] = -(w * along_axis.imag)[..., None] * batch.turning
    border[..., -3:-1] = -_components(by_strain)
    return Arrow(head, batch.head, JOINTS, border, np.zeros(w.shape), batch.unknowns[:, batch.axial_strains])


def foundation_tangent(batch: Batch, deformed: Shape) -> Array:
    """(members, size, size): its part of the tangent, on the unknowns of the head and then on each ε."""
    assert batch.foundation is not None
    by_rotation, by_strain = _end_movements(batch, deformed)
    # That of each station, for a unit of each unknown.
    deflection = np.zeros((*batch.weight.shape, batch.unknowns.shape[1]))
    deflection[..., START] = batch.T[:, None, 1]
    deflection[..., batch.angles] += (batch.before * by_rotation.imag[:, None]) @ batch.turning
    deflection[..., batch.head.shape[1] :] = batch.before * by_strain.imag[:, None]
    return np.asarray(deflection.mT @ ((batch.weight * batch.foundation)[..., None] * deflection))


def _end_movements(batch: Batch, deformed: Shape) -> tuple[Vectors, Vectors]:
    """Each (members, n): how the far end moves for a unit rotation of each station, and a unit strain."""
    by_strain = batch.weight * deformed.tangent
    return 1j * deformed.stretch * by_strain, by_strain


def bending_moments(batch: Batch, deformed: Shape, force: Vectors, moment: Array) -> Array:
    """(members, n): by statics on the deformed shape."""
    return np.asarray(work(batch, deformed, force, moment)[:, batch.curvatures] / batch.weight)


def times(matrices: Array, vectors: Array) -> Array:
    """Each matrix of a stack times its own vector."""
    return np.asarray((matrices @ vectors[..., None])[..., 0])


def _components(vectors: Vectors) -> Array:
    """(members, n, 2): along and across."""
    return vectors[..., None].view(float)
