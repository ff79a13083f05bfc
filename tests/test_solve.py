"""The eigen-solver on pencils whose eigenvalues are known, and the count that guards it."""

import numpy as np
import pytest
from scipy.sparse import csr_array

import frame2d as f2
from frame2d.solve import eigen
from frame2d.solve.factor import factorise
from frame2d.solve.form import Form, Quadrature
from frame2d.solve.matrix import Entries, joined
from frame2d.solve.pencil import Pencil
from frame2d.solve.transform import Link, Transform


def pencil_with(values, dense):
    """Any invertible T keeps the eigenvalues k / g; inf stands for a freedom that G ignores.

    Each element has two coordinates: one hangs on three shared unknowns, and the other is its own.
    """
    values = np.append(values, [np.inf] * (len(values) % 2))
    count = len(values) // 2
    shared = (np.arange(count)[:, None] + [0, 1, -3]) % count
    blocks = np.tile([1, 0.4, -0.3], (count, 1, 1))
    tied = Entries(blocks.ravel(), np.arange(0, 2 * count, 2).repeat(3), shared.ravel())
    own = Entries(np.ones(count), np.arange(1, 2 * count, 2), np.arange(count, 2 * count))
    links = [] if dense else [Link(blocks, np.column_stack([shared, own.columns]), np.arange(2))]
    # A skew pair of functions couples the two coordinates.
    functions = np.array([[1.0, 0.3], [-0.5, 1.0]])
    k, g = (
        Form(np.empty(0), [Quadrature(slice(0, 2 * count), functions, weights.reshape(2, count).T)])
        for weights in (np.ones(2 * count), 1 / values)
    )
    T = Transform(joined([tied, own]), 2 * count, 2 * count, count, links)
    return Pencil(T, k.toarray(), g.toarray()) if dense else Pencil(T, k, g)


SPECTRA = {
    "spread": list(range(1, 121)),
    "repeated": [1] * 9 + list(range(2, 100)),
    "nearly equal": [1 + 3e-6 * i for i in range(60)] + list(range(2, 60)),
    "tiny negative": [-(10.0**-e) for e in np.linspace(0, 9, 80)] + list(range(1, 40)),
    "far apart": [1e-5, 1e-1, 1e3, 1e4, 1e5, 1e6] + [np.inf] * 100,
    "too few": [2, 3] + [np.inf] * 50 + [-1] * 50,
    "none": [np.inf] * 50 + [-1] * 50,
}


@pytest.mark.parametrize("dense", [True, False])
@pytest.mark.parametrize("guess", [0, 1e-3, 50])
@pytest.mark.parametrize("name", SPECTRA)
def test_lowest_values(name, guess, dense):
    expected = sorted(value for value in SPECTRA[name] if 0 < value < np.inf)[:6]
    found = eigen.lowest(pencil_with(SPECTRA[name], dense), 6, 1e-6, guess)
    assert found.values == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("dense", [True, False])
def test_inertia_matches_the_eigenvalues(dense):
    random = np.random.default_rng(1).normal(size=(40, 40))
    matrix = random + random.T
    factor = factorise(matrix if dense else csr_array(matrix))
    assert factor.negative == (np.linalg.eigvalsh(matrix) < 0).sum()
    assert matrix @ factor.solve(random[0]) == pytest.approx(random[0])


def dropping(monkeypatch, rounds):
    """Make the search lose its second-lowest pair, for that many rounds."""
    extend, lost = eigen._Search.extend, []

    def forgetful(search, wanted, under):
        estimate = extend(search, wanted + 1, under)
        keep = np.abs(search.values / (4 * np.pi**2) - 1) > 1e-2
        if not keep.all() and len(lost) < rounds:
            lost.append(search.values[~keep])
            search.values, search.vectors = search.values[keep], search.vectors[keep]
        return estimate

    monkeypatch.setattr(eigen._Search, "extend", forgetful)
    return lost


def pinned_column(pieces):
    frame = f2.Frame()
    for i in range(pieces + 1):
        frame.add_node(i, 0, i / pieces)
    for i in range(pieces):
        frame.add_member(i, i + 1, f2.Section(E=1, A=1e4, I=1))
    frame.add_support(0, "pinned")
    frame.add_support(pieces, ["ux"])
    frame.add_load(node=pieces, fy=-1)
    return frame


@pytest.mark.parametrize("pieces", [1, 150])
def test_the_count_catches_a_dropped_mode(monkeypatch, pieces):
    lost = dropping(monkeypatch, rounds=1)
    factors = f2.buckling(pinned_column(pieces), modes=3).factors
    assert lost
    assert factors == pytest.approx(np.pi**2 * np.array([1, 4, 9]), rel=1e-6)


@pytest.mark.parametrize("pieces", [1, 150])
def test_a_mode_that_stays_lost_is_an_error(monkeypatch, pieces):
    dropping(monkeypatch, rounds=10**6)
    with pytest.raises(f2.ConvergenceError, match="Sturm"):
        f2.buckling(pinned_column(pieces), modes=3)
