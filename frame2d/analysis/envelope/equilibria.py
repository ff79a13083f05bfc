"""The equilibrium of every run, or the reason why it has none."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from frame2d.analysis.accuracy import Accuracy, solving
from frame2d.analysis.common_factor import CommonFactor
from frame2d.analysis.envelope.critical import CriticalFactors
from frame2d.analysis.envelope.runs import Alternative, Run, naming, parts_of
from frame2d.analysis.envelope.superposition import Superposition, cases_in
from frame2d.analysis.first_order import Lean, solve_leaning, solve_together
from frame2d.analysis.imperfections import Imperfection, ModeShape, initial_slope
from frame2d.analysis.internals import internals
from frame2d.analysis.mode import BucklingMode
from frame2d.analysis.one_way.equilibrium import first_order_equilibrium
from frame2d.analysis.p_delta import first_guesses, iterated, likely_grid
from frame2d.analysis.prepared import Model, PreparedFrame
from frame2d.analysis.second_order import SecondOrderResult, second_order
from frame2d.analysis.solution import NoEquilibrium, Solution
from frame2d.analysis.static import StaticResult, solve_static
from frame2d.errors import MechanismError, UnstableError
from frame2d.fem import legendre
from frame2d.fem.field import Field
from frame2d.fem.grid import Grid
from frame2d.model.cases import Factors
from frame2d.progress import progress
from frame2d.solve.threads import one_blas_thread

Failure = MechanismError | UnstableError

# Cases may nearly cancel in a combination, so each is solved this many times more accurately.
CASE_ACCURACY = 100


@dataclass(frozen=True, eq=False)
class Equilibria:
    """Each run is either in one of the `sums`, or among the `failures`.

    without_mode: the loads that have no buckling mode, so that an imperfection in its shape was left out.
    """

    model: Model
    accuracy: Accuracy
    order: int
    loads: dict[str, Factors]
    alternatives: tuple[Alternative, ...]
    critical: CriticalFactors
    sums: list[Superposition]
    failures: dict[Run, Failure]
    without_mode: frozenset[str]

    @cached_property
    def runs(self) -> list[Run]:
        """Those that have an equilibrium, load by load."""
        every = (Run(load, i) for load in self.loads for i in range(len(self.alternatives)))
        return [run for run in every if run not in self.failures]

    @cached_property
    def numbers(self) -> dict[Run, int]:
        """The place of each among the `runs`."""
        return {run: number for number, run in enumerate(self.runs)}

    def only(self, names: Collection[str]) -> "Equilibria":
        """Those of some of the loads."""
        rows = ((each, [i for i, run in enumerate(each.runs) if run.load in names]) for each in self.sums)
        return replace(
            self,
            loads={name: load for name, load in self.loads.items() if name in names},
            sums=[each.part(kept) for each, kept in rows if kept],
            failures={run: error for run, error in self.failures.items() if run.load in names},
        )

    def solution(self, run: Run) -> Solution:
        holder = next(each for each in self.sums if run in each.runs)
        return holder.solution(holder.runs.index(run))

    def result(self, run: Run) -> StaticResult:
        """Raises the run's failure, if it has one."""
        if run in self.failures:
            raise self.failures[run].with_traceback(None)
        load = self.loads[run.load]
        if self.order == 1:
            return StaticResult(dict(load), self.solution(run), self.accuracy)
        return SecondOrderResult(dict(load), self.solution(run), self.accuracy, self.model, dict(load))


def solve_all(
    model: Model,
    loads: dict[str, Factors],
    alternatives: tuple[Alternative, ...],
    order: int,
    accuracy: Accuracy,
) -> Equilibria:
    """A frame that is a mechanism whatever its load raises. One that is so under some loads does not."""
    if order == 1:
        model.require_sound()
    # One-way parts, and a frame that only tension holds, have a stiffness that depends on the load.
    is_linear = not (len(model.structure.one_way) or model.steadied().steadying)
    kept = model.with_structure(model.structure)  # a copy, so that the result keeps no factorisation alive
    critical = CriticalFactors(kept, loads, accuracy)
    solver = _Solver(model, loads, alternatives, accuracy, critical)
    if order == 1 and is_linear and alternatives == (None,):
        sums = [solver.first_order_cases()]
    else:
        with one_blas_thread:  # once, and not for each run
            sums = solver.each_run(order, is_linear)
    without_mode = frozenset(solver.without_mode)
    return Equilibria(
        kept, accuracy, order, loads, alternatives, critical, sums, solver.failures, without_mode
    )


class _Solver:
    """Solves the runs, and collects the `failures` and the loads `without_mode` for `Equilibria`."""

    def __init__(
        self,
        model: Model,
        loads: Mapping[str, Factors],
        alternatives: tuple[Alternative, ...],
        accuracy: Accuracy,
        critical: CriticalFactors,
    ) -> None:
        self.model = model
        self.loads = loads
        self.alternatives = alternatives
        self.accuracy = accuracy
        self.critical = critical
        self.failures: dict[Run, Failure] = {}
        self.without_mode: set[str] = set()
        self._slopes: dict[int, Field | None] = {}

    def first_order_cases(self) -> Superposition:
        model = self.model
        cases = cases_in(self.loads, model.cases)
        loadings = [model.loading({case: 1.0}) for case in cases]
        with solving(model.structure):
            solutions = solve_together(model, model.structure, loadings, self.accuracy.tighter(CASE_ACCURACY))
        return Superposition.of_cases(self.loads, dict(zip(cases, solutions, strict=True)))

    def each_run(self, order: int, is_linear: bool) -> list[Superposition]:
        runs = [Run(load, i) for load in self.loads for i in range(len(self.alternatives))]
        shared = _SharedGrid(self.model, self.loads, self.accuracy) if order == 2 and is_linear else None
        solutions = {}
        for run in progress(runs, "envelope", len(runs)):
            try:
                with naming(run.load):
                    solutions[run] = self._first_order(run) if order == 1 else self._second_order(run, shared)
            except (MechanismError, UnstableError) as error:
                error.__context__ = None  # tracebacks would keep the attempt's arrays alive
                self.failures[run] = error.with_traceback(None)
        return Superposition.of_each(solutions)

    def _first_order(self, run: Run) -> Solution:
        model, accuracy = self.model, self.accuracy
        perfect = internals(solve_static(model, self.loads[run.load], accuracy))
        slope = self._slope(run)
        if slope is None:
            return perfect
        lean = Lean(perfect.N, slope)
        with solving(model.structure):
            leaning = first_order_equilibrium(
                model.structure, lambda trial: solve_leaning(model, trial, perfect, lean, accuracy)
            )
        return lean.marked(leaning)

    def _second_order(self, run: Run, shared: "_SharedGrid | None") -> Solution:
        if shared:
            slope = self._slope(run)
            with suppress(NoEquilibrium):  # the analysis of this load alone then says why
                return shared.solve(run.load, slope)
        frame, load = PreparedFrame(self.model), self.loads[run.load]
        tol, mesh = self.accuracy.tol, self.accuracy.mesh
        return internals(second_order(frame, load, self._imperfections(run), tol=tol, mesh=mesh))

    def _imperfections(self, run: Run) -> list[Imperfection]:
        """A load that compresses nothing has no mode of its own to start from."""
        parts = parts_of(self.alternatives[run.alternative])
        if any(map(_follows_load, parts)) and self.critical.of([run.load])[run.load] == np.inf:
            self.without_mode.add(run.load)
            return [part for part in parts if not _follows_load(part)]
        return list(parts)

    def _slope(self, run: Run) -> Field | None:
        is_same_for_all = not any(map(_follows_load, parts_of(self.alternatives[run.alternative])))
        if not (is_same_for_all and run.alternative in self._slopes):
            load, imperfections = self.loads[run.load], self._imperfections(run)
            self._slopes[run.alternative] = initial_slope(self.model, load, self.accuracy, imperfections)
        return self._slopes[run.alternative]


def _follows_load(imperfection: Imperfection) -> bool:
    """Whether it is a mode given by its index, and so has another shape under each load."""
    return isinstance(imperfection, ModeShape) and not isinstance(imperfection.mode, BucklingMode)


class _SharedGrid:
    """Second order for many loads. Their first guesses are superposed, and each starts on the last's grid.

    One `CommonFactor` serves them all and shows them stable. A load that it does not suit makes its own.
    """

    def __init__(self, model: Model, loads: Mapping[str, Factors], accuracy: Accuracy) -> None:
        self.model = model
        self.accuracy = accuracy
        self.rows = {name: row for row, name in enumerate(loads)}
        cases = cases_in(loads, model.cases)
        loadings = [model.loading({case: 1.0}) for case in cases]
        with solving(model.structure):
            solutions = first_guesses(model, model.structure, loadings, accuracy)
            self.first = Superposition.of_cases(loads, dict(zip(cases, solutions, strict=True)))
            N = self.first.series(lambda each: each.N)
            self.least_N = Field(self.first.pieces, legendre.bounds(N)[0].min(axis=0)[:, None])
            self.mean_N = Field(self.first.pieces, N[..., :1].mean(axis=0))
            self._move_to(likely_grid(solutions[0].grid, loadings, self.least_N, accuracy))

    def _move_to(self, grid: Grid) -> None:
        stiffness = self.model.stiffness(grid)
        self.grid = stiffness.grid
        self.common = CommonFactor.under(stiffness, self.least_N, self.mean_N, self.accuracy.tol)

    def solve(self, load: str, slope: Field | None) -> Solution:
        """Raises NoEquilibrium."""
        with solving(self.model.structure):
            solution = iterated(
                self.model, self.grid, self.first.solution(self.rows[load]), slope, self.accuracy, self.common
            )
            if solution.grid is not self.grid:
                self._move_to(solution.grid)
        return solution
