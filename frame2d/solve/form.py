"""Energies in element coordinates q, kept as quadrature rules, so that no matrix need be stored."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from frame2d.solve.matrix import Array, Indices


class Quadrature(NamedTuple):
    """The matrices F diag(w) Fᵀ of like elements: `functions` F in common, and a row of `weights` w each.

    The elements' coordinates follow one another in the `span` of q.
    """

    span: slice
    functions: Array
    weights: Array

    def matrices(self, coordinates: Indices) -> Array:
        """The stack of matrices, for some of the coordinates only."""
        F, size = self.functions[coordinates], len(coordinates)
        table = (F[:, None] * F).reshape(size * size, F.shape[1])
        return (self.weights @ table.T).reshape(-1, size, size)


@dataclass(frozen=True, eq=False)
class Form:
    """A symmetric matrix on q: a diagonal `head`, and after it a block for each element."""

    head: Array
    parts: list[Quadrature]

    def __add__(self, other: "Form") -> "Form":
        parts = [
            Quadrature(span, np.concatenate([F, more.functions], 1), np.concatenate([w, more.weights], 1))
            for (span, F, w), more in zip(self.parts, other.parts, strict=True)
        ]
        return Form(self.head + other.head, parts)

    def __rmul__(self, factor: float) -> "Form":
        return Form(factor * self.head, [Quadrature(span, F, factor * w) for span, F, w in self.parts])

    def __matmul__(self, q: Array) -> Array:
        rows, forces = q.T, np.empty(q.T.shape)
        np.multiply(self.head, rows[..., : len(self.head)], out=forces[..., : len(self.head)])
        for span, F, w in self.parts:
            shape = (*rows.shape[:-1], len(w), len(F))
            sampled = rows[..., span].reshape(shape) @ F
            sampled *= w
            np.matmul(sampled, F.T, out=forces[..., span].reshape(shape))
        return forces.T

    def diagonal(self) -> Array:
        return np.concatenate([self.head, *(w @ (F * F).T for _, F, w in self.parts)], axis=None)

    def toarray(self) -> Array:
        size = self.parts[-1].span.stop
        full = np.zeros((size, size))
        full.ravel()[: len(self.head) * (size + 1) : size + 1] = self.head
        for span, F, w in self.parts:
            each = np.arange(len(w))
            full[span, span].reshape(len(w), len(F), len(w), len(F))[each, :, each] = (F * w[:, None]) @ F.T
        return full
