"""Factorisation of a symmetric matrix, with its count of negative eigenvalues."""

from contextlib import suppress

import numpy as np

from frame2d.solve.condense import Condensed
from frame2d.solve.kernels import Factored, cholesky, ldl
from frame2d.solve.matrix import Array, Matrix

MOST_GROWTH = 1e10


class Factor:
    """By Sylvester's law, `negative` pivots mean as many eigenvalues."""

    def __init__(self, condensed: Condensed, shared: Factored) -> None:
        self.condensed, self._solve_shared = condensed, shared.solve
        self.times_shared = shared.times or condensed.matrix.dot
        self.negative = shared.negative + int(np.count_nonzero(condensed.signs < 0))

    def solve(self, forces: Array) -> Array:
        """A⁻¹ times one vector."""
        if not self.condensed.steps:
            return self._solve_shared(forces)
        return self.condensed.expand(self.solve_condensed(self.condensed.contract(forces)))

    def solve_condensed(self, forces: Array) -> Array:
        """The same in the condensed variables."""
        y, shared = self.condensed.signs * forces, self.condensed.shared
        y[:shared] = self._solve_shared(forces[:shared])
        return y


class NotDefinite(ArithmeticError):
    """A matrix that should be positive definite is not, as far as floating point can tell."""


def definite(A: Matrix) -> Factor:
    """The factors of a matrix that should be positive definite. Raises NotDefinite if it is not."""
    with suppress(np.linalg.LinAlgError):
        A = Condensed(A)  # the blocks go, as the factors need their memory
        if not np.count_nonzero(A.signs < 0) and (shared := cholesky(A.matrix)):
            return Factor(A, shared)
    raise NotDefinite


def factorise(A: Matrix, sizes: Array | None = None) -> Factor | None:
    """The factors of any symmetric matrix, or None if they cannot be trusted.

    That is when a pivot vanishes, or pivots grow far beyond the `sizes` of the diagonal terms.
    """
    limits = None if sizes is None else MOST_GROWTH * sizes
    with suppress(np.linalg.LinAlgError):
        A = Condensed(A, limits)
        if shared := ldl(A.matrix, limits):
            return Factor(A, shared)
    return None
