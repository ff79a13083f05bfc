"""The eigenproblem K x = λ G x, kept in two forms: assembled for speed, and in strains for accuracy."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from frame2d.solve.factor import Factor, NotDefinite, definite, factorise
from frame2d.solve.matrix import Array, Matrix, dots
from frame2d.solve.transform import Transform


class Pairs(NamedTuple):
    """Ascending values. Each has columns of coordinates q and of forces (k - λ g) q, and an energy qᵀ k q."""

    values: Array
    q: Array
    forces: Array
    energies: Array


class Pencil:
    """K = Tᵀ k T, positive definite, and G = Tᵀ g T, of any sign.

    Summing a very stiff part into K rounds away the soft parts beside it. Energies taken from the
    coordinates q = T x suffer no such loss, so every value that is reported comes from them.
    """

    def __init__(self, T: Transform, k: Matrix, g: Matrix, known: Factor | None = None) -> None:
        """The factors of K may be passed in, as `known`, if they are at hand."""
        self.T, self.k, self.g, self._known, self.size = T, k, g, known, T.size
        self.diagonals: tuple[Array, Array] = k.diagonal(), g.diagonal()

    def definite(self, shift: float) -> Factor:
        """The factors of K - shift G. Raises NotDefinite unless the shift is below every positive value."""
        return self._known if self._known and not shift else definite(self._at(shift))

    def factor(self, shift: float) -> Factor | None:
        """The factors of K - shift G, unless it is singular."""
        k, g = self.diagonals
        return factorise(self._at(shift), self.T.sizes(np.abs(k) + shift * np.abs(g)))

    def _at(self, shift: float) -> Matrix:
        return self.T.assemble(self.k + -shift * self.g if shift else self.k)

    @cached_property
    def scale(self) -> float:
        """The size of eigenvalue that the positive part of G suggests; inf if it has none."""
        k, g = self.diagonals
        largest = float((self.T.sizes(np.maximum(g, 0)) / self.T.sizes(np.abs(k))).max(initial=0))
        return 1 / largest if largest > 0 else np.inf

    def ritz(self, basis: Array, shift: float, count: int) -> tuple[Pairs, Array]:
        """The lowest `count` pairs within a basis, orthonormal in K - shift G, and their mixes of it."""
        q = self.T.spread @ basis
        elastic, other = self.k @ q, self.g @ q
        K, G = q.T @ elastic, q.T @ other
        gram = K - shift * G
        unit = np.maximum(gram.diagonal(), 1e-300) ** -0.5
        weights, axes = _eigh(gram * unit * unit[:, None])
        if not np.count_nonzero(independent := weights > 1e-10):
            raise NotDefinite
        axes = unit[:, None] * axes[:, independent] / np.sqrt(weights[independent])
        mix = axes @ _eigh(axes.T @ G @ axes)[1][:, : -count - 1 : -1]
        # A quotient for each vector keeps a high value accurate beside a much lower one.
        energies = dots(mix, K @ mix)
        values = energies / dots(mix, G @ mix)
        order = values.argsort(kind="stable")
        values, mix = values[order], mix[:, order]
        # Products are taken from the left, to keep each column in one piece of memory.
        forces = mix.T @ elastic.T
        del elastic
        forces -= (mix * values).T @ other.T
        del other
        return Pairs(values, (mix.T @ q.T).T, forces.T, energies[order]), mix


def _eigh(matrix: Array) -> tuple[Array, Array]:
    """LAPACK called directly: on these small matrices, the usual wrappers cost more than the work."""
    values, vectors, info = lapack.dsyevd(matrix)
    if info:
        raise NotDefinite
    return values, vectors
