"""Stiffness, geometric stiffness and mass in element coordinates: K = Tᵀ k T, and so on."""

from dataclasses import dataclass

import numpy as np

from frame2d.fem import legendre
from frame2d.fem.element import ACROSS, ALONG
from frame2d.fem.field import Field
from frame2d.fem.pieces import Pieces
from frame2d.fem.properties import EA, EI, GAS, MASS, ROTARY
from frame2d.fem.space import Space
from frame2d.solve.matrix import Array, Indices, Matrix


def elastic_weights(space: Space) -> dict[str, Array]:
    properties, bends = space.properties, space.joints.bends[:, None]
    return {
        "EA": properties[EA] * space.joints.stretches[:, None],
        "EI": properties[EI] * bends,
        "GAs": properties[GAS] * bends,
        "foundation": space.structure.foundation[space.pieces.member, None],
    }


def stiffness(space: Space) -> Matrix:
    joints, structure = space.joints, space.structure
    springs = np.zeros(joints.head)
    springs[: structure.springs.size] = structure.springs.ravel()
    springs[3 * joints.points :] = structure.connection[joints.hinges]
    return space.form(elastic_weights(space), springs)


def geometric(space: Space, N: Field) -> Matrix:
    """K_G for axial forces N, positive in tension."""
    return space.form({"N": N.on(space.pieces)})


@dataclass(frozen=True, eq=False)
class Inertia:
    """Mass per length, rotary inertia per length, masses at nodes, and masses at (member, s) inside."""

    line: Field
    rotary: Field
    nodes: Array
    member: Indices
    s: Array
    inside: Array

    def lumped(self, stations: Pieces, length: Array) -> "Inertia":
        """With the mass of each piece of `stations` at its two ends, by the lever rule."""
        pieces = self.line.pieces.merged(stations)
        series = legendre.add(self.line.on(pieces), np.zeros((1, 2)))
        size = pieces.width * length[pieces.member]
        member = np.concatenate([pieces.member, self.member])
        amount = np.concatenate([series[:, 0] * size, self.inside])
        moment = (series[:, 0] * pieces.middle + series[:, 1] * pieces.width / 6) * size
        station = stations.locate(member, np.concatenate([pieces.middle, self.s]))
        far = (
            np.concatenate([moment, self.inside * self.s]) - amount * stations.s0[station]
        ) / stations.width[station]
        s = np.concatenate([stations.s0[station], stations.s1[station]])
        none = self.line * 0.0
        return Inertia(none, none, self.nodes, np.tile(member, 2), s, np.concatenate([amount - far, far]))


def own_inertia(properties: Field, masses: Array) -> Inertia:
    return Inertia(
        properties[MASS], properties[ROTARY], masses, np.empty(0, np.intp), np.empty(0), np.empty(0)
    )


def mass(space: Space, inertia: Inertia) -> Matrix:
    joints = space.joints
    head = np.zeros(joints.head)
    points = head[: 3 * joints.points].reshape(-1, 3)
    points[: len(inertia.nodes)] = inertia.nodes
    if len(inertia.s):
        element = space.pieces.locate(inertia.member, inertia.s)
        side = (inertia.s > space.pieces.middle[element]).astype(np.intp)
        points[:, :2] += np.bincount(joints.ends[element, side], inertia.inside, joints.points)[:, None]
    rotary = inertia.rotary.on(space.pieces) * ~joints.bar[:, None]
    return space.form({"mass": inertia.line.on(space.pieces), "rotary": rotary}, head)


def translations(space: Space) -> Array:
    """The coordinates of a unit shift of the whole frame in x and in y, as two columns."""
    joints, q = space.joints, np.zeros((2, space.size))
    x, y, along, across = *q, space.ends[:, ALONG], space.ends[:, ACROSS]
    x[0 : 3 * joints.points : 3] = y[1 : 3 * joints.points : 3] = 1
    x[along], x[across], y[along], y[across] = joints.cos, -joints.sin, joints.sin, joints.cos
    return q.T
