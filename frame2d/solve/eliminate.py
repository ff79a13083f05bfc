"""Gaussian elimination of whole stacks of blocks, kept as a change of variables x = R y."""

from typing import NamedTuple

import numpy as np

from frame2d.solve.blocks import Blocks
from frame2d.solve.matrix import Array, Indices, unit_scale


class Step(NamedTuple):
    """For a stack of blocks, `rows` of R give the `own` unknowns from all the block's `unknowns`."""

    rows: Array
    unknowns: Indices
    own: Indices


class Elimination:
    """Rᵀ A R has only `signs`, on its diagonal, for the unknowns that have been eliminated."""

    def __init__(self, size: int, limits: Array | None) -> None:
        """A step may add no more to a diagonal entry than its `limits`."""
        self.steps: list[Step] = []
        self.signs, self._limits = np.ones(size), limits

    def eliminate(self, stack: Blocks) -> Array:
        """Removes a stack's own unknowns, and returns what is left of its outer blocks.

        Raises LinAlgError if an inner block is singular, or so nearly that the limits are passed.
        """
        if not stack.inner.size:
            return stack.outer
        if _apart(stack):
            axes = (stack.inner != 0) / np.sqrt(stack.inner.diagonal(0, 1, 2))[:, None]
            self._keep(stack, stack.coupling, axes)
            return stack.outer
        axes, signs = _unit_axes(stack.inner)
        pull = axes.mT @ stack.coupling
        if self._limits is not None and np.count_nonzero((pull * pull).sum(1) > self._limits[stack.shared]):
            raise np.linalg.LinAlgError
        give, self.signs[stack.own] = pull * -signs[..., None], signs
        self._keep(stack, axes @ give, axes)
        outer = pull.mT @ give
        outer += stack.outer
        return np.asarray(outer)

    def _keep(self, stack: Blocks, follow: Array, axes: Array) -> None:
        self.steps.append(Step(np.concatenate([follow, axes], axis=2), stack.unknowns, stack.own.copy()))

    def expand(self, y: Array) -> Array:
        """R y, for a vector or for each column."""
        x = y.copy()
        for rows, unknowns, own in reversed(self.steps):
            x[own] = rows @ x[unknowns] if x.ndim > 1 else (rows @ x[unknowns][..., None])[..., 0]
        return x

    def contract(self, forces: Array) -> Array:
        """Rᵀ forces."""
        forces = forces.copy()
        for rows, unknowns, own in self.steps:
            passed = forces[own][:, None] @ rows
            forces[own] = 0
            np.add.at(forces, unknowns.ravel(), passed.ravel())
        return forces


def _unit_axes(inner: Array) -> tuple[Array, Array]:
    """For a stack of matrices: axes in which each is diagonal with entries of 1 or -1, and those signs."""
    diagonal = inner.diagonal(0, 1, 2)
    try:
        # The upper triangle inverts without row swaps, which would mix stiff and soft rows.
        return np.linalg.inv(np.linalg.cholesky(inner).mT), np.ones(diagonal.shape)
    except np.linalg.LinAlgError:
        scale = unit_scale(diagonal)[..., None]
        values, axes = np.linalg.eigh(inner * scale * scale.mT)
        if not values.all():
            raise
        return scale * axes / np.sqrt(np.abs(values))[:, None], np.sign(values)


def _apart(stack: Blocks) -> bool:
    """Whether each own unknown has just a positive diagonal entry, as in a prismatic member without load."""
    if np.count_nonzero(stack.coupling[0]) or np.count_nonzero(stack.coupling):
        return False
    diagonal = stack.inner.diagonal(0, 1, 2)
    return bool(np.count_nonzero(stack.inner) == diagonal.size == np.count_nonzero(diagonal > 0))
