"""The least and the greatest values over many runs, with the run that causes each."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from math import ceil
from typing import NamedTuple

import numpy as np

from frame2d.analysis.envelope.runs import Run
from frame2d.analysis.envelope.superposition import Superposition
from frame2d.analysis.solution import Solution
from frame2d.fem import legendre
from frame2d.fem.field import Field, first_by
from frame2d.fem.pieces import Pieces
from frame2d.solve.arrays import Array, Indices
from frame2d.solve.threads import one_blas_thread

# The sign that turns the least, and the greatest, into a greatest.
SIGNS = np.array([-1.0, 1.0])
# Values of t on each piece. A parabola rises between them by at most 1.6 % of its height, so these samples
# rule most runs out.
SAMPLES = np.linspace(-1, 1, 9)
# At most this many runs are searched at once, and this many pieces in all of them. More would take fresh
# memory, which is slow.
RUNS_AT_ONCE = 64
PIECES_AT_ONCE = 50_000

# N, V, M and the deflection.
_QUANTITIES: tuple[Callable[[Solution], Field], ...] = (
    lambda solution: solution.state.forces[0],
    lambda solution: solution.state.forces[1],
    lambda solution: solution.state.forces[2],
    lambda solution: solution.state.local[1],
)


class Found(NamedTuple):
    """Each array has shape (items, quantities, 2), for the least and the greatest.

    run: the number of the run that causes the value.
    s: its place along a member; 0 for a node.
    together: with a further axis of 3, the N, V and M there, or all three components at a node.
    """

    value: Array
    run: Indices
    s: Array
    together: Array


def along_members(sums: list[Superposition], numbers: Mapping[Run, int]) -> Found:
    """The true extremes of N, V, M and the deflection along each member."""
    shape = len(sums[0].pieces.first), len(_QUANTITIES), len(SIGNS)
    found = Found(
        np.full(shape, -SIGNS * np.inf), np.zeros(shape, np.intp), np.zeros(shape), np.zeros((*shape, 3))
    )
    with one_blas_thread:
        for part in _parts(sums):
            _widen(found, part.passing(), np.array([numbers[run] for run in part.runs]))
    return found._replace(value=found.value + 0.0, together=found.together + 0.0)


def by_run(sums: list[Superposition], numbers: Mapping[Run, int], read: Callable[[Solution], Array]) -> Array:
    """(runs, ...): a quantity in each run, in the order of their numbers."""
    values = np.concatenate([part.values(read) for part in _parts(sums)])
    return np.asarray(values[np.argsort([numbers[run] for each in sums for run in each.runs])] + 0.0)


def among(values: Array) -> Found:
    """From values of shape (runs, items, quantities). One that is NaN in any run stays so."""
    run = np.stack([values.argmin(axis=0), values.argmax(axis=0)], axis=-1)
    item, quantity, _ = np.indices(run.shape)
    return Found(values[run, item, quantity], run, np.zeros(run.shape), values[run, item])


def forces_at(sums: list[Superposition], member: Indices | int, s: Array) -> Array:
    """(3, 2, points): the least and the greatest N, V and M at points on members."""
    least, greatest = [], []
    for part in _parts(sums):
        forces = part.values(lambda solution: solution.state.forces.at(member, s))
        least.append(forces.min(axis=0))
        greatest.append(forces.max(axis=0))
    return np.asarray(np.stack([np.min(least, axis=0), np.max(greatest, axis=0)], axis=1) + 0.0)


def _parts(sums: list[Superposition]) -> Iterator[Superposition]:
    for each in sums:
        rows = list(range(len(each.runs)))
        at_once = min(RUNS_AT_ONCE, ceil(PIECES_AT_ONCE / len(each.pieces)))
        for first in rows[::at_once]:
            yield each.part(rows[first : first + at_once])


def _widen(found: Found, part: Superposition, numbers: Indices) -> None:
    """Put into `found` what passes it in this part. numbers: (runs,), those of the part's runs."""
    pieces = part.pieces
    series = [part.series(read) for read in _QUANTITIES]
    for quantity, of_runs in enumerate(series):
        sampled, rise = _sampled(of_runs)
        for side, sign in enumerate(SIGNS):
            so_far, run_so_far = sign * found.value[:, quantity, side], found.run[:, quantity, side]
            row, piece = _candidates(pieces, sign * sampled[side], rise, so_far)
            which, t, peaks = Field(Pieces.whole(len(row)), sign * of_runs[row, piece]).peaks()
            row, piece, member = row[which], piece[which], pieces.member[piece[which]]
            wins_tie = (peaks == so_far[member]) & (numbers[row] < run_so_far[member])
            best = first_by(member, -peaks)
            best = best[((peaks > so_far[member]) | wins_tie)[best]]
            row, piece, t = row[best], piece[best], t[best]
            here = member[best], quantity, side
            found.value[here] = sign * peaks[best]
            found.run[here] = numbers[row]
            found.s[here] = pieces.position(t[:, None], piece)[:, 0]
            polynomials = legendre.vandermonde(t, max(force.shape[2] for force in series[:3]))
            forces = [np.vecdot(force[row, piece], polynomials[:, : force.shape[2]]) for force in series[:3]]
            found.together[here] = np.transpose(forces)


def _sampled(series: Array) -> tuple[Array, Array]:
    """The least and the greatest sample of each series, (2, runs, pieces); and how far the series may pass
    them between two samples, (runs, pieces).
    """
    *shape, terms = series.shape
    at_samples, rise_per_term = _sampling(terms)
    coefficients = series.reshape(-1, terms).T
    values = at_samples @ coefficients
    sampled = np.array([values.min(axis=0), values.max(axis=0)])
    return sampled.reshape(2, *shape), (rise_per_term @ np.abs(coefficients)).reshape(shape)


@cache
def _sampling(terms: int) -> tuple[Array, Array]:
    """A curve leaves a chord of length h by at most h²/8 times its curvature. That of a Legendre polynomial
    is greatest at t = 1, where it is (n - 1) n (n + 1) (n + 2) / 8.
    """
    n = np.arange(terms)
    curvature = (n - 1) * n * (n + 1) * (n + 2) / 8
    samples = SAMPLES if terms > 2 else SAMPLES[[0, -1]]
    return legendre.vandermonde(samples, terms), (SAMPLES[1] - SAMPLES[0]) ** 2 / 8 * curvature


def _candidates(pieces: Pieces, sampled: Array, rise: Array, so_far: Array) -> tuple[Indices, Indices]:
    """The rows and pieces that may hold a member's greatest value.

    sampled, rise: (runs, pieces). so_far: (members,), the greatest in the runs that have been searched.
    """
    leader = sampled.argmax(axis=0)
    every_piece = np.arange(len(pieces))
    to_beat = np.maximum.reduceat(sampled[leader, every_piece], pieces.first)[pieces.member]
    is_candidate = sampled + rise > to_beat
    is_candidate[leader, every_piece] |= sampled[leader, every_piece] == to_beat
    row, piece = np.nonzero(is_candidate & (sampled + rise >= so_far[pieces.member]))
    return row, piece
