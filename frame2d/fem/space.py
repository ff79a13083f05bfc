"""A structure cut into elements of chosen degrees: numbering, and assembly in element coordinates."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from frame2d.fem import legendre
from frame2d.fem.element import (
    NO_SHEAR,
    SLENDER,
    SPARE,
    TERMS,
    Element,
    families,
    moments,
    quadrature,
    shapes,
    used,
)
from frame2d.fem.joints import Joints
from frame2d.fem.properties import EI, GAS
from frame2d.solve.form import Form, Quadrature
from frame2d.solve.matrix import DENSE_SIZE, Array, Entries, Indices, Matrix, joined
from frame2d.solve.transform import Link, Transform, stacked

# The arrays of a group this large still fit in the processor's cache.
LARGEST_GROUP = 2048


class Group(NamedTuple):
    """The elements of one kind. Their coordinates follow one another in the `span` of q."""

    kind: Element
    elements: Indices
    span: slice
    size: int  # of each element

    def of(self, q: Array) -> Array:
        """A view of the group's part of q, along its last axis, with a row for each element."""
        return q[..., self.span].reshape(*q.shape[:-1], len(self.elements), self.size)


class Space:
    """The unknowns x and the coordinates q = T x.

    x holds the free freedoms of the points, then the internal shapes in use. q holds the `Joints.head`, then
    each element's six coordinates, whose places are `ends`, and all its internal shapes, the spare ones too.
    `degrees` has two rows: the degree of each element's deflection, from 3, and of its axial displacement,
    from 1.
    """

    def __init__(self, joints: Joints, degrees: Indices) -> None:
        self.joints, self.degrees = joints, degrees
        self.structure, self.pieces, self.h = joints.structure, joints.pieces, joints.h
        self.properties = self.structure.properties.on(self.pieces)
        self.groups: list[Group] = []
        self.size, starts = joints.head, np.empty(len(self.h), np.intp)
        for kind, elements in self._kinds():
            size = kind.size
            span = slice(self.size, self.size + len(elements) * size)
            self.groups.append(Group(kind, elements, span, size))
            self.size, starts[elements] = span.stop, np.arange(span.start, span.stop, size)
        self.ends = starts[:, None] + np.arange(6)

    def _kinds(self) -> list[tuple[Element, Indices]]:
        """The groups, told apart by a code with a base-64 digit for each trait."""
        joints = self.joints
        code = (self.degrees[0] + (SPARE - 3)) * joints.bends * 64
        code += (self.degrees[1] + (SPARE - 1)) * joints.stretches
        if np.count_nonzero(shear := self.properties[GAS, :, 0] * joints.bends):
            stubby = shear * self.h**2 < 12 * self.properties[EI, :, 0]
            code += 64**2 * np.where(shear > 0, SLENDER + stubby, NO_SHEAR)
        if not joints.plain:
            # Blocks in a stack are padded to the widest, and must have equally many private freedoms.
            ties = np.bincount(joints.B.rows, minlength=joints.size)[joints.head :].reshape(-1, 6).sum(1)
            code += 64**3 * (ties // 48 * 3 + joints.private[joints.ends, 2].sum(1))
        kinds = []
        for each in sorted(set(code.tolist())):
            kind = Element(each // 64 % 64, each % 64, each // 64**2 % 64)
            elements = (code == each).nonzero()[0]
            kinds += [(kind, elements[i : i + LARGEST_GROUP]) for i in range(0, len(elements), LARGEST_GROUP)]
        return kinds

    @property
    def dense(self) -> bool:
        return self.size <= DENSE_SIZE

    @property
    def owners(self) -> Indices:
        """The element of each coordinate; 0 for those of the head."""
        parts = (group.elements.repeat(group.size) for group in self.groups)
        return np.concatenate([np.zeros(self.joints.head, np.intp), *parts])

    @property
    def B(self) -> Entries:
        """`Joints.B`, with its rows at their places in q."""
        values, rows, columns = self.joints.B
        places = np.concatenate([np.arange(self.joints.head), self.ends.ravel()])
        return Entries(values, places[rows], columns)

    @cached_property
    def T(self) -> Transform:
        values, rows, columns = self.B
        columns, size = self.joints.number[columns], int(np.count_nonzero(self.joints.free))
        free = columns >= 0
        tied = Entries(values[free], rows[free], columns[free])
        parts, links = [tied], []
        for group in self.groups:
            places = self.ends[group.elements, :1] + used(group.kind)[6:]
            own = np.arange(size, size := size + places.size)
            parts.append(Entries(np.ones(len(own)), places.ravel(), own))
            if not self.dense:
                T, unknowns = self._ties(group.elements, tied)
                unknowns = np.concatenate([unknowns, own.reshape(places.shape)], axis=1)
                links.append(Link(T, unknowns, used(group.kind)))
        return Transform(joined(parts), self.size, size, self.joints.shared, links)

    def _ties(self, elements: Indices, tied: Entries) -> tuple[Array, Indices]:
        """The blocks of T that give these elements' six coordinates, and the unknowns that they act on."""
        if not self.joints.plain or not len(tied.values):
            return stacked(tied, self.ends[elements], self.size)
        # Here the blocks are at hand, with no search. A held freedom stays in as a column of zeros.
        T, freedoms = (each.take(elements, 0) for each in self.joints.plain)
        unknowns = self.joints.number[freedoms]
        T *= unknowns[:, None] >= 0
        return T, np.where(unknowns < 0, unknowns.max(1, initial=0)[:, None], unknowns)

    def form(self, weights: Mapping[str, Array], head: Array | None = None) -> Matrix:
        """The matrix in q of a sum of element `TERMS`, each with a series per element, and a `head`."""
        h, parts = self.h[:, None], []
        scaled = {
            term: each * h ** TERMS[term][1] for term, each in weights.items() if np.count_nonzero(each)
        }
        for kind, elements, span, _ in self.groups:
            series = [legendre.trimmed(each.take(elements, 0)) for each in scaled.values()]
            functions, to_weights = quadrature(kind, tuple(scaled), tuple(each.shape[1] for each in series))
            together = np.concatenate(series or [h[elements, :0]], axis=1)
            parts.append(Quadrature(span, functions, together @ to_weights))
        form = Form(np.zeros(self.joints.head) if head is None else head, parts)
        return form.toarray() if self.dense else form

    def work(self, function: str, weight: Array) -> Array:
        """The vector in q of ∫ weight · function d(x/h), for a series per element."""
        vector = np.zeros(self.size)
        for kind, elements, span, _ in self.groups:
            vector[span] = (weight.take(elements, 0) @ moments(kind, function, weight.shape[1])).ravel()
        return vector

    def series(self, function: str, q: Array) -> Array:
        """One of the element's functions on every element, for the coordinates q."""
        parts = [group.of(q) @ shapes(group.kind)[function] for group in self.groups]
        if len(parts) == 1:
            return parts[0]
        out = np.zeros((len(self.h), max(part.shape[1] for part in parts)))
        for group, part in zip(self.groups, parts, strict=True):
            out[group.elements, : part.shape[1]] = part
        return out

    def integral(self, weight: Array, a: Array, b: Array) -> Array:
        """∫ weight · a · b dx over each member, for three series per element."""
        return self.pieces.total(legendre.product(legendre.product(a, b), weight)[:, 0] * self.h)

    def by_family(self, amounts: Array, spare: bool) -> Array:
        """Sums over each element's deformations, or over its `spare` shapes alone: shape (2, elements, ...).

        The first row is for bending and shear, the second for stretching.
        """
        totals = np.empty((*amounts.shape[1:], len(self.h), 2))
        for group in self.groups:
            totals[..., group.elements, :] = group.of(amounts.T) @ families(group.kind, spare)
        return totals.T

    def missed_energy(self, forces: Array, stiffness: Array) -> Array:
        """What the spare shapes would release under these forces, `by_family`."""
        return self.by_family(forces * forces / np.where(stiffness > 0, stiffness, np.inf), spare=True)
