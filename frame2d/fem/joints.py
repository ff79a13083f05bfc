"""How elements connect: the map from the freedoms of points to the coordinates of elements.

Points are the nodes, the cuts inside members, and the member's side of each hinge. Each has three
freedoms z. A node's are its displacements, in its support's axes. A point that hangs on another, across
a hinge, a rigid offset or a very short element, has only its motion relative to that one. This keeps a
huge stiffness off the freedoms that soft parts share, so a load may stand however close to an end.
"""

from typing import Any

import numpy as np

from frame2d.fem.element import ACROSS, ALONG, C_BEND, DRIFT, S_BEND, STRETCH
from frame2d.fem.field import first_by
from frame2d.fem.pieces import Pieces
from frame2d.fem.properties import EI
from frame2d.fem.structure import Structure
from frame2d.solve.matrix import Array, Entries, Indices, Mask, entries, joined

# An element shorter than this fraction of its member's longest hangs on its neighbour.
SHORT = 0.1
LONGEST_CHAIN = 40
THREE = np.arange(3)


def transformation(cos: Array, sin: Array, h: Array) -> Array:
    """T, shape (elements, 6, 6): from ux, uy, rz at both ends to the element's six coordinates."""
    return (np.array([cos, sin, h]).T @ _T).reshape(-1, 6, 6)


def _parts_of_T() -> Array:
    local = np.zeros((6, 6))  # from u, v and h θ at both ends
    local[ALONG], local[STRETCH] = (0.5, 0, 0, 0.5, 0, 0), (-1, 0, 0, 1, 0, 0)
    local[ACROSS], local[DRIFT] = (0, 0.5, 0, 0, 0.5, 0), (0, -1, 0, 0, 1, 0)
    local[S_BEND], local[C_BEND] = (0, 1, 0.5, 0, -1, 0.5), (0, 0, -0.5, 0, 0, 0.5)
    cos, sin, h = np.diag([1, 1, 0]), np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 0]]), np.diag([0, 0, 1])
    return np.array([(local @ np.kron(np.eye(2), part)).ravel() for part in (cos, sin, h)])


_T = _parts_of_T()


class Joints:
    """`B` maps z to a `head`, the points' displacements and hinges' twists, then six coordinates an element.

    `number` counts the `free` freedoms in z: first the `shared` ones, then those `private` to one element. It
    is -1 for the rest. Where no point hangs or is turned, `plain` has each element's block of B and freedoms.
    """

    def __init__(self, structure: Structure, pieces: Pieces) -> None:
        self.structure, self.pieces = structure, pieces
        member, nodes = pieces.member, len(structure.xy)
        self.h = pieces.width * structure.length[member]
        self.cos, self.sin = structure.direction[member].T
        faces, bar = structure.faces[member], structure.bar[member]
        self.rigid = (pieces.middle < faces[:, 0]) | (pieces.middle > faces[:, 1])
        self.bar, self.bends = bar & ~self.rigid, ~(bar | self.rigid)
        self.stretches = ~(self.rigid | structure.slack[member])
        self.ends = structure.ends[member]
        self.cuts = pieces.s0.nonzero()[0]  # the elements that start at a cut
        # Of each member: the longest flexible element, and the first and the last.
        self.anchor, self.outer = pieces.first, np.array([pieces.first, pieces.first]).T
        if len(self.cuts):
            self.ends[self.cuts, 0] = self.ends[self.cuts - 1, 1] = nodes + np.arange(len(self.cuts))
            self.anchor = first_by(member, self.rigid, -self.h)
            self.outer = np.column_stack([first_by(member, self.rigid, s) for s in (pieces.s0, -pieces.s0)])
        self.hinges = ((structure.connection < np.inf) & ~structure.bar[:, None]).nonzero()
        self.points = nodes + len(self.cuts) + len(self.hinges[0])
        self.head = 3 * self.points + len(self.hinges[0])
        self.size = self.head + 6 * len(pieces)
        self.free = np.ones((self.points, 3), bool)
        self.free[:nodes] = ~structure.fixed
        self.free[:nodes, 2] &= structure.turns
        self.private = np.zeros(self.free.shape, bool)
        self.B, self.plain = _Connector(self).connect()
        shared, private = (self.free & ~self.private).ravel(), self.private.ravel()
        self.shared = int(np.count_nonzero(shared))
        self.number = shared.cumsum() * shared - 1
        if len(self.hinges[0]):
            self.number[private] = self.shared + np.arange(np.count_nonzero(private))


class _Connector:
    """Builds B. Displacements are D = S D + C z, and coordinates are E D + F z."""

    def __init__(self, joints: Joints) -> None:
        self.joints = joints
        self.S: list[Entries] = []
        self.E: list[Entries] = []
        self.F: list[Entries] = []
        self.special: list[tuple[Indices, Array]] = []  # blocks of C that are not the identity

    def connect(self) -> tuple[Entries, tuple[Array, Indices] | None]:
        joints, structure = self.joints, self.joints.structure
        if len(joints.hinges[0]):
            self._hinge()
        T = transformation(joints.cos, joints.sin, joints.h)
        T[joints.bar, S_BEND:] = 0
        if len(joints.cuts):
            self._hang(T)
            self._straighten()
        if len(turned := structure.angle.nonzero()[0]):
            cos, sin = np.cos(structure.angle[turned]), np.sin(structure.angle[turned])
            self.special.append((turned, _blocks(cos, [[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])))
        freedoms = (3 * joints.ends[:, :, None] + THREE).reshape(-1, 6)
        present, own = (T.ravel() != 0).nonzero()[0], np.arange(3 * joints.points)
        ties = Entries(T.take(present), joints.head + present // 6, freedoms.repeat(6, 0).take(present))
        E = joined([Entries(np.ones(len(own)), own, own), ties, *self.E])
        if not self.special:
            return E, (T, freedoms)
        return joined([self._through_displacements(E), *self.F]), None

    def _through_displacements(self, E: Entries) -> Entries:
        points = np.arange(self.joints.points)
        size, blocks = 3 * len(points), np.tile(np.eye(3), (len(points), 1, 1))
        for point, block in self.special:
            blocks[point] = block
        D = step = _between(points, points, blocks).matrix(size, size, dense=False)
        if self.S:
            S = joined(self.S).matrix(size, size, dense=False)
            while (step := S @ step).nnz:
                D = D + step
        B = (E.matrix(self.joints.size, size, dense=False) @ D).tocoo()
        return Entries(B.data, B.row.astype(np.intp), B.col.astype(np.intp))

    def _shorter(self, fraction: float) -> Mask:
        """The elements under that fraction of their member's longest."""
        joints = self.joints
        return joints.h < fraction * joints.h[joints.anchor[joints.pieces.member]]

    def _hinge(self) -> None:
        """Give each hinged or sprung end a point with a rotation of its own."""
        joints, structure = self.joints, self.joints.structure
        member, side = joints.hinges
        element, twist = joints.outer[member, side], 3 * joints.points + np.arange(len(member))
        parent, point = joints.ends[element, side], joints.points - len(member) + np.arange(len(member))
        joints.ends[element, side], joints.free[point, :2] = point, False
        # A short element passes the rotation on to the point that hangs on it.
        joints.private[point, 2] = ~self._shorter(SHORT)[element] & (structure.connection[member, side] == 0)
        # Behind a stiff spring the rotation is relative to the node's; behind a soft one, absolute.
        bending = structure.properties[EI].at(member, 0.5) / structure.length[member]
        relative = (structure.connection[member, side] > bending).astype(float)
        self.S.append(_between(point, parent, _blocks(relative, [[1, 0, 0], [0, 1, 0], [0, 0, relative]])))
        self.special.append((point, np.diag([0.0, 0.0, 1.0])))
        self.F.append(entries(1.0, twist, 3 * point + 2))
        self.E.append(entries(relative - 1, twist, 3 * parent + 2))

    def _hang(self, T: Array) -> None:
        """Let rigid and short elements carry their inner point, whose z become their three deformations."""
        joints = self.joints
        anchor = joints.anchor[joints.pieces.member]
        short, index = self._shorter(SHORT) & ~joints.bar, np.arange(len(anchor))
        # Each link of a chain depends on all before it, so long chains are broken where that is harmless.
        link = index - np.maximum.accumulate(np.where(short, -1, index))
        element = np.flatnonzero(joints.rigid | (short & ((link % LONGEST_CHAIN > 0) | self._shorter(1e-4))))
        if not len(element):
            return
        side = (element > anchor[element]).astype(np.intp)
        parent, point, sign = joints.ends[element, side], joints.ends[element, 1 - side], 1.0 - 2 * side
        h, cos, sin = joints.h[element], sign * joints.cos[element], sign * joints.sin[element]
        joints.free[point[joints.rigid[element]]] = False
        self.S.append(_between(point, parent, _blocks(h, [[1, 0, -h * sin], [0, 1, h * cos], [0, 0, 1]])))
        own = [[cos, sin, -sign * sin], [sin, -cos, sign * cos], [0, 0, 2 * sign / h]]
        self.special.append((point, _blocks(h, own)))
        T[element, DRIFT:] = 0
        T[element, DRIFT, 3 * side + 2] = h
        deformations = _blocks(h, [[0, -1, sign], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
        rows = joints.head + 6 * element[:, None, None] + np.arange(DRIFT, 6)[:, None]
        self.F.append(entries(deformations, rows, 3 * point[:, None, None] + THREE))

    def _straighten(self) -> None:
        """Keep the cuts in a bar on the line between its ends; each may only slide along it."""
        joints, structure = self.joints, self.joints.structure
        element = joints.cuts[joints.bar[joints.cuts] & joints.bar[joints.cuts - 1]]
        if not len(element):
            return
        member, point = joints.pieces.member[element], joints.ends[element, 0]
        first, last = structure.faces[member].T
        part = (joints.pieces.s0[element] - first) / (last - first)
        for side, share in enumerate((1 - part, part)):
            face = joints.ends[joints.outer[member, side], side]
            self.S.append(_between(point, face, share[:, None, None] * np.diag([1, 1, 0])))
        slide = [[joints.cos[element], 0, 0], [joints.sin[element], 0, 0], [0, 0, 0]]
        self.special.append((point, _blocks(part, slide)))
        joints.free[point, 1:] = False
        joints.free[point, 0] = ~structure.slack[member]


def _blocks(like: Array, rows: list[list[Any]]) -> Array:
    """A stack of small matrices, from one whose entries are numbers or arrays as long as `like`."""
    out = np.empty((len(like), len(rows), 3))
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            out[:, i, j] = entry
    return out


def _between(point: Indices, source: Indices, blocks: Array) -> Entries:
    return entries(blocks, 3 * point[:, None, None] + THREE[:, None], 3 * source[:, None, None] + THREE)
