"""A pencil seen from a shift under its lowest positive value, in variables that make iterating cheap."""

from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from frame2d.solve.factor import Factor, NotDefinite
from frame2d.solve.matrix import Array, Operator
from frame2d.solve.pencil import Pencil

GOLDEN = (5**0.5 - 1) / 2


class Shifted:
    """W = K - shift G is positive definite, and serves as the inner product.

    Vectors are in the condensed variables y, where W is the identity on all but the shared unknowns.
    """

    def __init__(self, pencil: Pencil, shift: float) -> None:
        self.pencil, self.factor = pencil, pencil.definite(shift)
        self.condensed = self.factor.condensed

    def weighted(self, y: Array) -> Array:
        """W y."""
        product, shared = y.copy(), self.condensed.shared
        product[:shared] = self.factor.times_shared(y[:shared])
        return product

    def operator(self, other: Factor | None = None) -> Operator:
        """The product with W⁻¹ G, or with (K - σ G)⁻¹ G if given its factors at an `other` shift σ."""
        T, g, condensed = self.pencil.T, self.pencil.g, self.condensed
        if other:
            return lambda y: condensed.reduce(other.solve(T.gather @ (g @ (T.spread @ condensed.expand(y)))))
        return lambda y: self.factor.solve_condensed(self._G(y))

    @cached_property
    def _G(self) -> Operator:
        return self.condensed.congruent(self.pencil.T.assemble(self.pencil.g))

    def start(self, seed: int) -> Array:
        """A vector that favours no unit and is the same from run to run."""
        # The fractions of these squares are as good as random, and far quicker than seeding a generator.
        y: Array = np.modf(np.arange(1.0, self.pencil.size + 1) ** 2 * (seed + 1) * GOLDEN)[0] - 0.5
        y[: self.condensed.shared] /= np.sqrt(self.condensed.matrix.diagonal())
        return y

    def eigenpairs(self) -> tuple[Array, Array]:
        """Of a pencil of full arrays: all θ of W⁻¹ G in descending order, and their vectors as rows."""
        theta, vectors, info = lapack.dsygvd(self.pencil.T.assemble(self.pencil.g), self.condensed.matrix)
        if info:
            raise NotDefinite
        return theta[::-1], vectors.T[::-1]
