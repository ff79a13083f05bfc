"""The factorisation with Lagrange multipliers, against LAPACK on the full matrix."""

import numpy as np
import pytest
from sample_frames import close_in_scale

from frame2d.solve import kernels
from frame2d.solve.arrow import Arrow, ArrowMatrix
from frame2d.solve.kernels import RepeatedCholesky
from frame2d.solve.saddle import SaddleFactor

ELEMENTS, SHARED, HEAD, TAIL = 12, 4, 9, 5
JOINTS = 2 * (ELEMENTS + 1)


def chain(seed, softening):
    """Random blocks in a row, as an `Arrow` and in full. The last two unknowns of a head are multipliers."""
    rng = np.random.default_rng(seed)
    shared = np.random.default_rng(0).permutation(JOINTS)[2 * np.arange(ELEMENTS)[:, None] + range(SHARED)]
    own = JOINTS + np.arange(ELEMENTS * (HEAD + TAIL - SHARED)).reshape(ELEMENTS, -1)
    unknowns = np.hstack([shared, own])
    noise = rng.normal(size=(ELEMENTS, HEAD + TAIL, HEAD + TAIL))
    blocks = noise + noise.mT + (12 - softening) * np.eye(HEAD + TAIL)
    blocks[:, HEAD - 2 : HEAD, HEAD - 2 : HEAD] = 0
    diagonal = rng.uniform(10, 20, (ELEMENTS, TAIL))
    diagonal[:, 1] = 0  # as of a slip, so it must go into the head
    blocks[:, HEAD:, HEAD:] = diagonal[..., None] * np.eye(TAIL)
    full = np.zeros((unknowns.max() + 1,) * 2)
    np.add.at(full, (unknowns[:, :, None], unknowns[:, None]), blocks)
    head, border = blocks[:, :HEAD, :HEAD], blocks[:, HEAD:, :HEAD]
    return Arrow(head, unknowns[:, :HEAD], SHARED, border, diagonal, unknowns[:, HEAD:]), full


@pytest.mark.parametrize("widest_band", [-1, 100])
@pytest.mark.parametrize("moved", [[1], [1, 4], range(TAIL)])
def test_the_product_the_count_and_the_solution(monkeypatch, moved, widest_band):
    monkeypatch.setattr(kernels, "WIDEST_BAND", widest_band)
    cholesky, counts = RepeatedCholesky(), set()
    for seed, softening in enumerate([-30, 0, 12, -30]):
        arrow, full = chain(seed, softening)
        size, rng = len(full), np.random.default_rng(seed)
        matrix = ArrowMatrix([arrow.with_in_head(np.array(moved))], JOINTS, size)
        forces = rng.normal(size=(2, size))
        close_in_scale(matrix @ forces[0], full @ forces[0], 1e-13)

        is_free = rng.random(size) > 0.1
        added = rng.uniform(0, 1, size) * (seed % 2)
        factor = SaddleFactor(matrix, rng.uniform(0.5, 2, size) * is_free, added, cholesky)
        reduced = (full + np.diag(added))[is_free][:, is_free]
        expected = np.zeros((2, size))
        expected[:, is_free] = np.linalg.solve(reduced, forces[:, is_free].T).T
        close_in_scale(factor.solve(forces), expected, 1e-9)
        assert factor.negative == np.count_nonzero(np.linalg.eigvalsh(reduced) < 0)
        counts.add(factor.negative)
    assert len(counts) > 2
