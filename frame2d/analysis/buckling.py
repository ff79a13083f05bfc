"""Linear buckling: (K + K_G(held) + λ K_G(load)) φ = 0."""

from dataclasses import replace

import numpy as np

from frame2d.analysis.buckling_result import BucklingResult
from frame2d.analysis.equilibrium import Elastic, end_forces
from frame2d.analysis.job import MOST_MODES, Accuracy, Job, solving
from frame2d.analysis.mode import BucklingMode
from frame2d.analysis.shape import frozen
from frame2d.analysis.slack import taken_up
from frame2d.analysis.spectrum import Eigenproblem, converged
from frame2d.analysis.stress import Stress, compression, shear_limit, slackened, tighter
from frame2d.errors import ModelError, UnstableError
from frame2d.fem.grid import Mesh
from frame2d.fem.kinematics import require_sound
from frame2d.fem.state import State
from frame2d.model.cases import Factors, LoadChoice, describe
from frame2d.model.checks import positive, whole
from frame2d.model.frame import Frame
from frame2d.solve.eigen import Count

DEFAULT_MODES = 6


def buckling(
    frame: Frame,
    modes: int | None = None,
    load: LoadChoice = None,
    held: LoadChoice = None,
    below: float | None = None,
    *,
    tol: float = 1e-6,
    mesh: Mesh | None = None,
) -> BucklingResult:
    """The lowest positive factors on `load` at which the frame buckles, with their modes.

    Gives `modes` factors (6 unless `below` is given), or all that lie below `below`. `held` stays as it
    is while `load` is scaled; `load=None` means every case that is not held. Each factor is within
    `tol`, and a Sturm count shows that none was missed.
    """
    job = Job(frame, tol, mesh)
    number = None if modes is None else whole(modes, "modes", 1, MOST_MODES)
    limit = None if below is None else positive(below, "below")
    constant = job.factors(held, "held")
    return solve_buckling(job, job.load(load, constant), constant, number, limit)


def solve_buckling(
    job: Job, load: Factors, held: Factors, modes: int | None, below: float | None = None
) -> BucklingResult:
    require_sound(job.structure)
    tried: dict[bytes, BucklingResult] = {}
    with solving(job.structure):
        structure, slack = slackened(job, (held, 1.0), (load, 1.0))
        loadings = [job.loading((factors, 1.0)) for factors in ((load, held) if held else (load,))]
        # With a held load, which bars are slack depends on the factor that is being sought.
        while (key := structure.slack.tobytes()) not in tried:
            elastic, solutions = end_forces(
                structure,
                loadings,
                job.accuracy,
                lambda grid: grid.likely_for(modes or DEFAULT_MODES, axial=False),
            )
            stress = Stress(load, held, solutions[0], solutions[1] if held else None, slack)
            elastic = elastic.on(taken_up(stress.scaled))
            if stress.fixed:
                require_stable(
                    Stress(held, {}, stress.fixed, None, slack), elastic, job.accuracy, "the held load"
                )
            result = tried[key] = buckle(stress, elastic, job.accuracy, modes, below)
            if not (slack and held) or result.critical == float("inf"):
                return result
            structure, slack = slackened(job, (held, 1.0), (load, result.critical))
    if tried[key] is result:
        return result
    remark = (
        "The slack bars change as the load grows, and no set fits its own factor; the lowest factor is given."
    )
    lowest = min(tried.values(), key=lambda each: each.critical)
    return replace(lowest, _remarks=(*lowest._remarks, remark))


def buckle(
    stress: Stress, elastic: Elastic, accuracy: Accuracy, modes: int | None, below: float | None = None
) -> BucklingResult:
    """The modes of `elastic` under axial forces that may come from another structure."""
    if not compression(stress.scaled).any():
        none = frozen(())
        return BucklingResult(
            none, none, (), float("inf"), Count(0, float("inf")), accuracy, stress, elastic.grid
        )
    limit, member = shear_limit(elastic.grid.joints, stress.N, stress.N_held)
    if below and below >= limit and not modes:
        raise ModelError(
            f"below: member {member!r} buckles in pure shear at a factor of {limit:.6g}, and endless modes "
            "crowd there; lower `below`, or give `modes`"
        )
    problem = Eigenproblem(stress.N_held, stress.N, limit=limit)
    spectrum = converged(problem, elastic, accuracy, modes or DEFAULT_MODES, None if modes else below)
    pairs, space = spectrum.pairs, spectrum.space
    values = np.minimum(pairs.values, limit)
    shear = f"At {limit:.7g}, member {member!r} buckles in pure shear, N = GA_s; no factor is higher."
    remarks = [shear] * (limit in values)
    if 0 < len(values) < (modes or 0):
        remarks.append(f"Fewer modes than asked for: no other factor lies below {pairs.count.below:.3g}.")
    listed = int((values < (below or float("inf"))).sum())
    shapes = tuple(
        BucklingMode(State(space, q, anchors, leaning=problem.axial_forces(factor)), factor)
        for q, anchors, factor in zip(pairs.q.T, spectrum.anchors, values[:listed].tolist(), strict=False)
    )
    critical = float(values.min(initial=float("inf")))
    factors, errors = frozen(values[:listed]), frozen(spectrum.errors[:listed])
    return BucklingResult(
        factors, errors, shapes, critical, pairs.count, accuracy, stress, spectrum.grid, tuple(remarks)
    )


def require_stable(stress: Stress, elastic: Elastic, accuracy: Accuracy, what: str) -> None:
    """Raise if the stress is at or above its critical level."""
    factor = buckle(stress, elastic, tighter(accuracy, 100), 1).critical
    if factor <= 1 + accuracy.tol / 10:
        raise unstable(what, stress.load, factor)


def unstable(what: str, load: Factors, factor: float) -> UnstableError:
    return UnstableError(
        f"{what} ({describe(load)}) is at or above the critical load: its buckling factor is {factor:.6g}; "
        "reduce it, or stiffen the frame",
        factor,
    )
