"""The lowest positive eigenvalues of a pencil, with a Sturm count that shows none was missed."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from frame2d.errors import ConvergenceError
from frame2d.solve.factor import Factor, NotDefinite
from frame2d.solve.lanczos import Ritz, lanczos
from frame2d.solve.matrix import Array
from frame2d.solve.pencil import Pencil
from frame2d.solve.shifted import Shifted

# Rounding makes eigenvalues of its own about 1e16 times the lowest; the search stops well short.
RANGE = 1e12
# One shift resolves values of θ down to this fraction of the largest.
REACH = 1e-7
# The count is taken this far above the last value.
MARGIN = 1e-4


@dataclass(frozen=True)
class Count:
    """The Sturm check: `number` eigenvalues lie below `below`, and that many were found."""

    number: int
    below: float


@dataclass(frozen=True)
class Eigenpairs:
    """The fields of `Pairs`, with each value's relative error, and the count that none is missing."""

    values: Array
    q: Array
    forces: Array
    energies: Array
    errors: Array
    count: Count


def lowest(pencil: Pencil, number: int, tol: float, guess: float = 0.0) -> Eigenpairs:
    """The lowest `number` positive eigenpairs, or all if there are fewer. `guess` is near the first."""
    # A quarter of the tolerance is ours. A loose one would blend close modes, and it saves little.
    search = _Search(pencil, min(tol, 1e-6) / 4, guess)
    wanted, under = number, np.inf
    for _ in range(3 * number + 60):
        before = len(search.values)
        estimate = search.extend(wanted, under)
        news = search.values[before:]
        if len(search.values) >= number and len(news):
            top = np.sort(search.values)[number - 1]
            wanted, under = number, top * (1 - search.tol)
            # After a failed count, equal values come one at a time: gather them before counting again.
            if before >= number and news.min() < under:
                continue
            if pairs := search.proven(number):
                return pairs
        elif (estimate is not None or not len(news) or search.dense) and not search.advance(estimate):
            return Eigenpairs(*search.polish(number), Count(len(search.values), search.ceiling()))
        if len(search.values) < number:
            wanted = number - len(search.values)
    raise ConvergenceError(
        f"the eigenvalues found never matched their Sturm count ({len(search.values)} found); stiffnesses "
        "that differ by 1e14 or more can cause this, so make 'rigid' parts less stiff"
    )


def estimates(pencil: Pencil, number: int) -> Array:
    """Cheap upper bounds on up to `number` of the lowest positive eigenvalues."""
    if pencil.size == 0:
        return np.empty(0)
    W, none = Shifted(pencil, 0), np.empty((0, pencil.size))
    ritz = lanczos(W.operator(), W.weighted, W.start(0), none, 2 * number + 6, lambda *_: None, 0)
    return np.reciprocal(ritz.theta[ritz.theta > REACH * float(np.abs(ritz.theta).max())][:number])


def count_below(pencil: Pencil, shift: float) -> int:
    """The number of eigenvalues between 0 and `shift`."""
    for nudge in (0, 1e-12, 1e-10, 1e-8):
        if factor := pencil.factor(shift * (1 - nudge)):
            return factor.negative
    raise NotDefinite


class _Search:
    """The pairs found so far, in the variables of `W`, and a shift below which there are no others."""

    def __init__(self, pencil: Pencil, tol: float, guess: float) -> None:
        self.pencil, self.tol, self.rounds, self.range = pencil, tol, 0, RANGE
        self.dense = isinstance(pencil.k, np.ndarray)
        self.values, self.vectors = np.empty(0), np.empty((0, pencil.size))
        # A shift in the inner product keeps slender ties, with their tiny negative values, in scale.
        for part in (0.95, 0.75, 0.3, 0.03, 1e-4, 0.0) if guess else (0.0,):
            with suppress(NotDefinite):
                self._W: Shifted | None = Shifted(pencil, part * guess)
                break
        else:
            raise NotDefinite
        self.shift = self.W_shift = part * guess
        self.factor: Factor | None = None  # at the shift, once that has left W's

    @property
    def W(self) -> Shifted:
        self._W = self._W or Shifted(self.pencil, self.W_shift)
        return self._W

    def ceiling(self) -> float:
        return self.range * min(self.pencil.scale, float(self.values.min(initial=np.inf)))

    def extend(self, wanted: int, under: float) -> float | None:
        """Lock the pairs that converge at this shift. Returns an estimate of the next, if one is in sight."""
        if len(self.values) == self.pencil.size:
            return None
        self.rounds += 1
        first = self.dense and self.rounds == 1
        theta, residuals, vectors = self._all_at_once(wanted + 2) if first else self._iterate(wanted, under)
        largest = max(np.abs(theta).max(), np.abs(1 / (self.values - self.shift)).max(initial=0))
        theta, residuals = theta[: len(vectors)], residuals[: len(vectors)]
        positive = theta > 1e-14 * largest
        values = self.shift + 1 / theta[positive]
        good = ((residuals <= self.tol * theta) & (theta > REACH * largest))[positive]
        if len(values) and values[-1] > 1e3 * self.shift:
            good &= values < self.ceiling()
        self.values = np.concatenate([self.values, values[good]])
        self.vectors = np.concatenate([self.vectors, vectors[positive][good]])
        return None if good.all() else float(values[~good][0])

    def _all_at_once(self, wanted: int) -> Ritz:
        theta, vectors = self.W.eigenpairs()
        return Ritz(theta, np.zeros(len(theta)), vectors[:wanted])

    def _iterate(self, wanted: int, under: float) -> Ritz:
        least = 1 / (under - self.shift) if under > self.shift else np.inf

        def enough(theta: Array, residuals: Array) -> int | None:
            count = max(1, min(wanted, int(np.count_nonzero(theta > least)))) if least else wanted
            done = len(theta) >= count and (residuals[:count] <= self.tol * theta[:count]).all()
            return count if done else None

        if self.shift != self.W_shift and not self.factor:
            self.factor = self.pencil.factor(self.shift)  # as it was before a count took its memory
        operator, start = self.W.operator(self.factor), self.W.start(self.rounds)
        return lanczos(operator, self.W.weighted, start, self.vectors, 3 * wanted + 50, enough, wanted)

    def advance(self, estimate: float | None) -> bool:
        """Move the shift up to the first value not yet found. False if there is none."""
        low, high = self.shift, self.ceiling()
        if estimate is not None and estimate < high:
            high = estimate
        elif high == np.inf or self._count_at_ceiling() <= len(self.values):
            return False
        high = min(high, self.ceiling())
        start, trial = low, high - 0.05 * (high - low)
        for _ in range(60):
            factor = self.pencil.factor(trial)
            if factor and factor.negative <= np.count_nonzero(self.values < trial):
                low, self.shift, self.factor = trial, trial, factor
                if not len(self.values) and not self.W_shift:
                    self._W, self.W_shift, self.factor = None, trial, None
            else:
                high = trial
            if high - low < 0.3 * (low - start) or high - low < 1e-9 * high:
                break
            trial = (low * high) ** 0.5 if low else high * 1e-4
        return True

    def _count_at_ceiling(self) -> int:
        """The ceiling comes down until a count there can be trusted."""
        while (factor := self.pencil.factor(self.ceiling())) is None:
            self.range /= 10
            if self.ceiling() < self.values.max(initial=0) or self.range < 1:
                raise NotDefinite
        return factor.negative

    def proven(self, number: int) -> Eigenpairs | None:
        """The lowest `number` pairs, if a count agrees that no other lies among them."""
        rough = np.sort(self.values)[:number]
        values, q, forces, energies, errors = self.polish(number)
        # How far rounding moved the assembled matrices' values is how near one the count can be trusted.
        blur = float(np.abs(rough / values - 1).max())
        bounds = [values[-1] * (1 + min(max(10 * blur, MARGIN), 0.1))]
        if blur < 4 * self.tol:
            # With many values equal to the last, it is enough that none lies below them.
            bounds.append(values[-1] * (1 - self.tol))
        self._W = self.factor = None  # the count needs the memory, and usually ends the search
        for bound in bounds:
            found = int(np.count_nonzero(self.values < bound))
            if count_below(self.pencil, bound) == found:
                errors = errors + np.maximum(1 - bound / values, 0)
                return Eigenpairs(values, q, forces, energies, errors, Count(found, float(bound)))
        return None

    def polish(self, number: int) -> tuple[Array, Array, Array, Array, Array]:
        """Free the pairs of rounding in the assembled matrices. Gives the first `number`, and errors."""
        if not len(self.values):
            none = np.empty((len(self.pencil.diagonals[0]), 0))
            return self.values, none, none, self.values, self.values
        basis, condensed = self.vectors, self.W.condensed
        for _ in range(30):
            x = condensed.expand(basis.T)
            (values, q, forces, energies), mix = self.pencil.ritz(x, self.W_shift, len(self.values))
            residuals = [condensed.contract(each) for each in (self.pencil.T.gather @ forces[:, :number]).T]
            vectors, corrections = mix.T @ basis, [self.W.factor.solve_condensed(r) for r in residuals]
            errors = np.abs(np.vecdot(residuals, corrections) * (1 - self.W_shift / values[:number]))
            if errors.max() <= self.tol / 5 and values[0] > 0 and len(values) == len(self.values):
                self.values, self.vectors = values, vectors
                return values[:number], q[:, :number], forces[:, :number], energies[:number], errors
            basis = np.vstack([vectors, corrections])
        raise NotDefinite
