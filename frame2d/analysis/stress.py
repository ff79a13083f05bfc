"""The first-order axial forces that buckling and preloaded vibration start from."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from frame2d.analysis.equilibrium import Solution, end_forces
from frame2d.analysis.job import Accuracy, Job
from frame2d.analysis.slack import with_slack_found
from frame2d.fem import legendre
from frame2d.fem.field import Field
from frame2d.fem.joints import Joints
from frame2d.fem.properties import EA, GAS
from frame2d.fem.structure import Structure
from frame2d.model.cases import Factors
from frame2d.solve.matrix import Array


@dataclass(frozen=True, eq=False)
class Stress:
    """The solutions under the load that is scaled and the one that is held, on one structure."""

    load: Factors
    held: Factors
    scaled: Solution
    fixed: Solution | None
    slack_from: Solution | None  # the solution that chose the slack bars

    @property
    def structure(self) -> Structure:
        return self.scaled.grid.joints.structure

    @property
    def N(self) -> Field:
        return self.scaled.N

    @property
    def N_held(self) -> Field | None:
        return self.fixed.N if self.fixed else None

    @property
    def solutions(self) -> list[Solution]:
        return [self.scaled, self.fixed] if self.fixed else [self.scaled]

    def at(self, factor: float) -> Field:
        """The axial forces with that factor on the load."""
        return self.N * factor + self.fixed.N if self.fixed else self.N * factor


def slackened(job: Job, *terms: tuple[Factors, float]) -> tuple[Structure, Solution | None]:
    """The structure with its slack bars under a sum of combinations, and the solution that found them."""
    if not job.structure.tension_only.any():
        return job.structure, None
    loading = job.loading(*terms)
    solution = with_slack_found(
        job.structure, lambda structure: end_forces(structure, [loading], job.accuracy)[1][0]
    )
    return solution.grid.joints.structure, solution


def compression(solution: Solution) -> Array:
    """The largest compression in each member, and 0 where it may be no more than rounding."""
    space, N = solution.state.space, solution.N
    # Rounded coordinates strain a redundant member by about this much of the displacements.
    shift = np.abs(solution.state.nodes[:, :2])[space.structure.ends].max((1, 2))
    noise = 2e-16 * shift * space.properties[EA, space.joints.anchor, 0] / space.structure.length
    largest = np.maximum.reduceat(-legendre.bounds(N.series)[0], N.pieces.first)
    floor = np.minimum(10 * noise, 1e-5 * solution.force_scale) + 2e-11 * solution.force_scale
    return np.where(largest > floor, largest, 0.0)


def shear_limit(joints: Joints, N: Field, held: Field | None) -> tuple[float, Hashable]:
    """The factor at which a compression first reaches the shear stiffness GA_s, and the member; or inf."""
    structure = joints.structure
    if not structure.properties.series[GAS].any():
        return np.inf, None
    pieces = joints.pieces.merged(structure.properties.pieces)
    within = joints.pieces.locate(pieces.member, pieces.middle)
    stiffness, push = structure.properties[GAS].on(pieces), -N.on(pieces)
    shears = (stiffness[:, 0] > 0) & joints.bends[within]
    reserve = legendre.add(stiffness, held.on(pieces)) if held else stiffness
    # Dinkelbach's iteration: the place where push - ratio · reserve peaks has a higher push / reserve.
    ratio, member = 0.0, None
    for _ in range(30):
        piece, t, _ = Field(pieces, legendre.add(push, -ratio * reserve)).peaks()
        piece, t = piece[shears[piece]], t[shears[piece]]
        ratios = legendre.evaluate(push[piece], t) / legendre.evaluate(reserve[piece], t)
        if ratios.max(initial=0) <= ratio:
            break
        ratio, member = float(ratios.max()), structure.member_names[pieces.member[piece[ratios.argmax()]]]
    return 1 / ratio if ratio else np.inf, member


def tighter(accuracy: Accuracy, times: float) -> Accuracy:
    return Accuracy(max(accuracy.tol / times, 1e-12), accuracy.mesh)
