"""Second-order static analysis: P-Δ and P-δ together, with the axial forces iterated."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from frame2d.analysis.buckling import solve_buckling, unstable
from frame2d.analysis.equilibrium import NoEquilibrium
from frame2d.analysis.imperfections import Imperfection, initial_slope
from frame2d.analysis.job import Job, solving
from frame2d.analysis.mode import largest_translation
from frame2d.analysis.p_delta import deflected_equilibrium
from frame2d.analysis.shape import rows_of
from frame2d.analysis.slack import with_slack_found
from frame2d.analysis.static import StaticResult, solve_static
from frame2d.errors import UnstableError
from frame2d.fem.grid import Mesh
from frame2d.fem.kinematics import require_sound
from frame2d.model.cases import Factors, LoadChoice, describe
from frame2d.model.frame import Frame
from frame2d.solve.matrix import Array
from frame2d.tables import Table, plain


@dataclass(frozen=True, eq=False, repr=False)
class SecondOrderResult(StaticResult):
    """Equilibrium on the deflected shape. Displacements are measured from the imperfect shape."""

    _job: Job

    @cached_property
    def first_order(self) -> StaticResult:
        """The same load on the perfect frame, by first-order theory."""
        return StaticResult(self.load, solve_static(self._job, self.load))

    @property
    def amplification(self) -> float:
        """The largest horizontal displacement of any point, over that of `first_order`.

        Where first order has none, the largest displacement in any direction is compared.
        """
        sways = [
            max((each._state.deflection[0] * sign).maximum()[0].max() for sign in (1, -1))
            for each in self._both
        ]
        shifts = [abs(largest_translation(each._state)) for each in self._both]
        second, first = sways if sways[1] > 1e-9 * shifts[1] else shifts
        return float(second / first) if first else float("nan")

    def moment_amplification(self, member: Hashable) -> float:
        """A member's largest moment over that of `first_order`; NaN where first order has none."""
        return float(self._moment_ratios[self._structure.member(member)])

    @property
    def notes(self) -> tuple[str, ...]:
        ratio = self.amplification
        return (
            *[f"Displacements are {ratio:.4g} times those of first order."] * np.isfinite(ratio).item(),
            *super().notes,
        )

    def tables(self) -> list[Table]:
        rows = rows_of(self._structure.member_names, self._moment_ratios[:, None])
        ratios = Table("Largest moment over that of first order", ["member", "ratio"], rows, {"ratio": ".4f"})
        return [*self._tables("Second-order"), ratios]

    def to_dict(self) -> dict[str, Any]:
        ratios = dict(zip(self._structure.members, self._moment_ratios, strict=True))
        return super().to_dict() | {
            "amplification": plain(self.amplification),
            "moment_amplification": plain(ratios),
        }

    @property
    def _both(self) -> tuple[StaticResult, StaticResult]:
        return self, self.first_order

    @cached_property
    def _moment_ratios(self) -> Array:
        second, first = (np.abs(each._extremes[:, 2, :2]).max(1) for each in self._both)
        bent = first > 1e-9 * self._solution.force_scale * self._structure.length
        return np.asarray(second / np.where(bent, first, np.nan))


def second_order(
    frame: Frame,
    load: LoadChoice = None,
    imperfections: Imperfection | Iterable[Imperfection] | None = None,
    *,
    tol: float = 1e-6,
    mesh: Mesh | None = None,
) -> SecondOrderResult:
    """Displacements and forces with P-Δ and P-δ. At or above the critical load it raises `UnstableError`."""
    job = Job(frame, tol, mesh)
    factors = job.load(load)
    require_sound(job.structure)
    loading, tilt = job.loading((factors, 1.0)), initial_slope(job, factors, imperfections)
    with solving(job.structure):
        try:
            solution = with_slack_found(
                job.structure, lambda each: deflected_equilibrium(each, loading, tilt, job.accuracy)
            )
        except NoEquilibrium:
            raise _explained(job, factors) from None
    return SecondOrderResult(factors, solution, job)


def _explained(job: Job, load: Factors) -> UnstableError:
    factor = solve_buckling(job, load, {}, 1).critical
    if factor <= 1 + job.accuracy.tol:
        return unstable("the load", load, factor)
    return UnstableError(
        f"no stable equilibrium was found under the load ({describe(load)}). Its buckling factor is "
        f"{factor:.6g}, but the deflections shift the axial forces until the frame is critical; reduce the "
        "load, or stiffen the frame",
        factor,
    )
