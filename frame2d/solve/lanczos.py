"""Shift-invert Lanczos: the largest θ = 1 / (λ - shift) of (K - shift G)⁻¹ G.

ARPACK is not used because the search needs what it withholds: estimates that have not converged,
which place the next shift, and locking of the vectors already found.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from frame2d.progress import progress
from frame2d.solve.matrix import Array, Operator


class Ritz(NamedTuple):
    """θ in descending order, the residual of each, and the leading vectors as rows."""

    theta: Array
    residuals: Array
    vectors: Array


def lanczos(
    operator: Operator,
    W: Operator,
    start: Array,
    locked: Array,
    steps: int,
    wanted: Callable[[Array, Array], int | None],
    most: int,
) -> Ritz:
    """Iterate in the inner product W, orthogonally to the rows of `locked`.

    `wanted(θ, residuals)` says how many vectors to return, or None to go on; after `steps` steps, or
    when the space runs out, `most` are returned.
    """
    first = len(locked)
    steps = min(steps, len(start) - first)
    V = np.empty((first + steps, len(start)))
    V[:first] = locked
    alpha, beta = np.zeros(steps), np.zeros(steps)
    w, largest, check = start.copy(), 0.0, 2 if first else 2 * most + 2
    weighted, norm, _ = _orthogonalise(w, locked, W)
    for j in progress(range(steps), "eigen-solve"):
        v = np.divide(w, norm, out=V[first + j])
        w = operator(v)
        if j:
            w -= norm * V[first + j - 1]
        diagonal = float(w.dot(weighted)) / norm
        w -= diagonal * v
        weighted, norm, more = _orthogonalise(w, V[: first + j + 1], W)
        alpha[j] = diagonal + more
        beta[j], largest = norm, max(largest, abs(diagonal))
        spent = j == steps - 1 or norm <= 1e-13 * largest
        if spent or j == check:
            check += 1 + min(j**3 // len(w), 2 + j // 30 * (j // 30))  # a check costs j³, a step len(w)
            theta, axes, _ = lapack.dstev(alpha[: j + 1], beta[: max(j, 1)])
            theta, axes = theta[::-1], axes[:, ::-1]
            residuals = np.abs(norm * axes[-1])
            count = wanted(theta, residuals)
            if spent or count is not None:
                break
    return Ritz(theta, residuals, axes[:, : most if count is None else count].T @ V[first : first + j + 1])


def _orthogonalise(w: Array, V: Array, W: Operator) -> tuple[Array, float, float]:
    """Remove from w its parts along the rows of V. Returns about W w, its norm, and the last row's part."""
    last = 0.0
    for _ in range(4):
        weighted = W(w)
        parts = V.dot(weighted)
        square, removed = float(w.dot(weighted)), float(parts.dot(parts))
        w -= parts.dot(V)
        last += float(parts[-1]) if len(parts) else 0.0
        if removed < 1e-4 * square:  # so little cancelled that another pass would change nothing
            return weighted, (square - removed) ** 0.5, last
    return weighted, 0.0, last
