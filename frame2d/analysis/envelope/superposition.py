"""The solutions of many runs, as factored sums of a few.

In first order those few are the load cases. Where the response is not linear, each run has a solution of
its own, and its factors are a row of the unit matrix.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import add
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from frame2d.analysis.envelope.runs import Run
from frame2d.analysis.solution import Solution
from frame2d.fem import legendre
from frame2d.fem.field import Field
from frame2d.fem.loading import Loading
from frame2d.fem.pieces import Pieces
from frame2d.fem.state import State
from frame2d.model.cases import Factors
from frame2d.solve.arrays import Array


@dataclass(frozen=True, eq=False)
class Superposition:
    """factors: (runs, solutions). All the solutions have the same pieces."""

    runs: list[Run]
    factors: Array
    solutions: list[Solution]

    @staticmethod
    def of_cases(loads: Mapping[str, Factors], cases: Mapping[str, Solution]) -> "Superposition":
        """From first-order solutions on one grid."""
        factors = np.array([[load.get(case, 0.0) for case in cases] for load in loads.values()])
        return Superposition([Run(name, 0) for name in loads], factors, list(cases.values()))

    @staticmethod
    def of_each(solutions: Mapping[Run, Solution]) -> "list[Superposition]":
        """One for each set of solutions that have the same pieces."""
        alike: dict[bytes, list[Run]] = {}
        for run, solution in solutions.items():
            alike.setdefault(solution.grid.pieces.s0.tobytes(), []).append(run)
        return [
            Superposition(runs, np.eye(len(runs)), [solutions[run] for run in runs])
            for runs in alike.values()
        ]

    @property
    def pieces(self) -> Pieces:
        return self.solutions[0].grid.pieces

    def part(self, rows: list[int]) -> "Superposition":
        """Those runs, with only the solutions that they need."""
        factors = self.factors[rows]
        needed = _needed(factors)
        solutions = [self.solutions[i] for i in needed]
        return Superposition([self.runs[row] for row in rows], factors[:, needed], solutions)

    def passing(self) -> "Superposition":
        """A copy to read once and throw away.

        A solution keeps each field that is read from it. Where each run has its own, that would fill the
        memory, so the fields are read from copies.
        """
        if not self._is_one_each:
            return self
        return replace(self, solutions=[replace(each, state=replace(each.state)) for each in self.solutions])

    def values(self, read: Callable[[Solution], Array]) -> Array:
        """(runs, ...): a quantity that is linear in the solution."""
        return self._summed(np.array([read(each) for each in self.solutions]))

    def series(self, read: Callable[[Solution], Field]) -> Array:
        """(runs, pieces, terms): the same for a field of one component."""
        parts = [legendre.trimmed(read(each).series) for each in self.solutions]
        stacked = np.zeros((len(parts), len(self.pieces), max(part.shape[1] for part in parts)))
        for layer, part in zip(stacked, parts, strict=True):
            layer[:, : part.shape[1]] = part
        return self._summed(stacked)

    def solution(self, row: int) -> Solution:
        """That of one run."""
        needed = _needed(self.factors[[row]])
        factors = self.factors[row, needed].tolist()
        parts = [self.solutions[i] for i in needed]
        if factors == [1]:
            return parts[0]
        state = State(
            parts[0].grid,
            _sum(factors, (part.state.q for part in parts)),
            _sum(factors, (part.state.basic_forces for part in parts)),
            _summed_loading(factors, [self._loadings[i] for i in needed]),
        )
        # Cases that cancel leave their rounding behind, just as a restrained settlement does.
        cancelled = _sum(np.abs(factors).tolist(), (max(part.restraint, part.force_scale) for part in parts))
        unbalanced = _sum(factors, (part.unbalanced for part in parts))
        return Solution(state, unbalanced, cancelled, _sum(factors, (part.thermal for part in parts)))

    def _summed(self, stacked: Array) -> Array:
        """(runs, ...), from (solutions, ...). Many factors are 0, so they multiply as a sparse matrix."""
        if self._is_one_each:
            return stacked
        sums = csr_array(self.factors) @ stacked.reshape(len(stacked), -1)
        return np.asarray(sums).reshape(len(self.runs), *stacked.shape[1:])

    @cached_property
    def _is_one_each(self) -> bool:
        return np.array_equal(self.factors, np.eye(len(self.runs)))

    @cached_property
    def _loadings(self) -> list[Loading]:
        """With their line loads on the same pieces, where they add quickly."""
        loadings = []
        for solution in self.solutions:
            loading = solution.state.loading
            assert loading is not None
            line = loading.line and Field(self.pieces, loading.line.on(self.pieces))
            loadings.append(replace(loading, line=line))
        return loadings


def cases_in(loads: Mapping[str, Factors], cases: Iterable[str]) -> list[str]:
    """Those that act in any of the loads; or the first, as loads that are all zero need a grid too."""
    acting = {case for load in loads.values() for case, factor in load.items() if factor}
    return [case for case in cases if case in acting] or list(cases)[:1]


def _needed(factors: Array) -> list[int]:
    """The columns that are not zero, or else the first."""
    return np.flatnonzero(factors.any(axis=0)).tolist() or [0]


def _sum(factors: list[float], parts: Iterable[Any]) -> Any:
    """Of numbers, arrays or fields, each times its factor. If all the parts are None, so is the sum."""
    terms = [part * factor for factor, part in zip(factors, parts, strict=True) if part is not None]
    return reduce(add, terms) if terms else None


def _summed_loading(factors: list[float], loadings: list[Loading]) -> Loading:
    return Loading(
        nodal=_sum(factors, (each.nodal for each in loadings)),
        settlement=_sum(factors, (each.settlement for each in loadings)),
        line=_sum(factors, (each.line for each in loadings)),
        member=np.concatenate([each.member for each in loadings]),
        s=np.concatenate([each.s for each in loadings]),
        point=np.concatenate([each.point * factor for factor, each in zip(factors, loadings, strict=True)]),
        thermal=_sum(factors, (each.thermal for each in loadings)),
        thermal_change=_sum(factors, (each.thermal_change for each in loadings)),
    )
