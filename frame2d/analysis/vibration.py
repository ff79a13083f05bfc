"""Natural frequencies: (K + K_G(preload) - ω² M) φ = 0."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from frame2d.analysis.buckling import DEFAULT_MODES, require_stable
from frame2d.analysis.equilibrium import Elastic, end_forces, starting_grid
from frame2d.analysis.job import MOST_MODES, Accuracy, Job, solving
from frame2d.analysis.mode import VibrationMode
from frame2d.analysis.remarks import guarantees
from frame2d.analysis.shape import frozen
from frame2d.analysis.slack import slack_notes, taken_up
from frame2d.analysis.spectrum import Eigenproblem, Spectrum, converged
from frame2d.analysis.stress import Stress, slackened
from frame2d.errors import MechanismError, ModelError
from frame2d.fem import forms
from frame2d.fem.field import Field
from frame2d.fem.grid import Mesh
from frame2d.fem.kinematics import require_sound
from frame2d.fem.loading import Loading, read_loading, with_mass_of
from frame2d.fem.pieces import Pieces
from frame2d.fem.properties import EA, EI
from frame2d.fem.state import State
from frame2d.fem.structure import Structure
from frame2d.model.cases import Factors, LoadChoice, describe
from frame2d.model.checks import whole, word
from frame2d.model.frame import Frame
from frame2d.model.loads import Gravity
from frame2d.solve.eigen import Count
from frame2d.solve.matrix import Array
from frame2d.tables import Result, Table, plain


@dataclass(frozen=True, eq=False, repr=False)
class VibrationResult(Result):
    """Ascending `frequencies` in Hz, with their estimated relative `errors` and their `modes`.

    `effective_mass` has a row for each mode and `total_mass` one entry, for x and for y. `count` is the
    Sturm check, in Hz. `preload` is the factor on each case.
    """

    frequencies: Array
    errors: Array
    modes: tuple[VibrationMode, ...]
    effective_mass: Array
    total_mass: Array
    count: Count
    preload: Factors
    _structure: Structure
    _inertia: forms.Inertia
    _N: Field | None
    _notes: tuple[str, ...]

    @property
    def periods(self) -> Array:
        """In seconds; inf for a motion as a rigid body."""
        moving = self.frequencies > 0
        return frozen(np.divide(1, self.frequencies, out=np.full(len(moving), np.inf), where=moving))

    @property
    def slack(self) -> tuple[Hashable, ...]:
        """The tension-only bars that the preload leaves slack."""
        return self._structure.names(self._structure.slack)

    @property
    def notes(self) -> tuple[str, ...]:
        return self._notes

    def tables(self) -> list[Table]:
        parts = self.effective_mass / np.where(self.total_mass > 0, self.total_mass, np.nan)
        values = np.column_stack([self.frequencies, self.periods, self.errors, parts]).tolist()
        columns = ["mode", "frequency [Hz]", "period [s]", "error", "mass x", "mass y"]
        formats = {"frequency [Hz]": ".7g", "error": ".0e", "mass x": ".1%", "mass y": ".1%"}
        title = "Natural frequencies" + (f" under {describe(self.preload)}" if self.preload else "")
        return [Table(title, columns, [(i + 1, *row) for i, row in enumerate(values)], formats)]

    def to_dict(self) -> dict[str, Any]:
        names = "preload frequencies periods errors effective_mass total_mass count slack modes notes"
        return {name: plain(getattr(self, name)) for name in names.split()} | {"units": self._structure.units}


def vibration(
    frame: Frame,
    modes: int = DEFAULT_MODES,
    preload: LoadChoice = None,
    mass: str = "consistent",
    *,
    mass_from: LoadChoice = None,
    tol: float = 1e-6,
    mesh: Mesh | None = None,
) -> VibrationResult:
    """The lowest natural frequencies and their modes, or all of them if there are fewer than `modes`.

    The axial forces of `preload` soften or stiffen the frame. `mass_from` adds the mass whose weight is
    the downward part of a load. `mass="lumped"` moves each member's mass to its two ends, or with a
    `mesh`, to the ends of its elements.
    """
    job = Job(frame, tol, mesh)
    number, held = whole(modes, "modes", 1, MOST_MODES), job.factors(preload, "preload")
    return solve_vibration(job, number, held, mass, mass_from)


def solve_vibration(
    job: Job, number: int, held: Factors, mass: str, mass_from: LoadChoice
) -> VibrationResult:
    inertia, weights, notes = read_inertia(job, mass, mass_from)
    if not (inertia.line.series.any() or inertia.nodes.any() or inertia.inside.any()):
        raise ModelError(
            "the frame has no mass; give a section `mass` or `density`, call add_mass, or use mass_from"
        )
    floating = require_sound(job.structure, may_float=not held)
    with solving(job.structure):
        if held:
            stress, elastic = _preloaded(job, held, weights)
            problem = Eigenproblem(stress.N, inertia=inertia)
            notes += (
                slack_notes(stress.slack_from, elastic.grid.joints.structure) if stress.slack_from else []
            )
        else:
            elastic = Elastic(starting_grid(job.structure, weights, job.accuracy))
            lift = _lift(job.structure, inertia) if floating else 0.0
            problem = Eigenproblem(None, inertia=inertia, lift=lift, floating=floating)
            if job.structure.tension_only.any():
                notes.append("Without a preload, every tension-only bar counts as taut, as if pretensioned.")
        return _result(
            converged(problem, elastic, job.accuracy, number), problem, job.accuracy, held, number, notes
        )


def read_inertia(
    job: Job, mass: str, mass_from: LoadChoice
) -> tuple[forms.Inertia, list[Loading], list[str]]:
    """The frame's mass, the loading that adds to it if any, and notes on it."""
    structure, mesh = job.structure, job.accuracy.mesh
    inertia, weights, notes = forms.own_inertia(structure.properties, structure.masses), [], []
    if factors := job.factors(mass_from, "mass_from"):
        # A gravity load is the weight of mass that is there already.
        weights.append(
            read_loading(structure, (load for load in job.loads if not isinstance(load, Gravity)), factors)
        )
        inertia = with_mass_of(structure, inertia, weights[0])
        notes.append(f"The mass includes that of {describe(factors)}.")
    if word(mass, ("consistent", "lumped"), "mass") == "lumped":
        stations = mesh._pieces(len(structure.ends)) if mesh else Pieces.whole(len(structure.ends))
        if not mesh and inertia.line.series.any():
            notes.append(
                "Each member's mass is lumped at its two ends, so members have no modes of their own."
            )
        inertia = inertia.lumped(stations, structure.length)
    return inertia, weights, notes


def _preloaded(job: Job, preload: Factors, weights: list[Loading]) -> tuple[Stress, Elastic]:
    structure, slack = slackened(job, (preload, 1.0))
    elastic, solutions = end_forces(structure, [job.loading((preload, 1.0)), *weights], job.accuracy)
    stress = Stress(preload, {}, solutions[0], None, slack)
    elastic = elastic.on(taken_up(stress.scaled))
    require_stable(stress, elastic, job.accuracy, "the preload")
    return stress, elastic


def _lift(structure: Structure, inertia: forms.Inertia) -> float:
    """A value of ω² of the order of the first elastic one, for a frame that floats."""
    pieces = inertia.line.pieces
    members = pieces.total(inertia.line.series[:, 0] * pieces.width) * structure.length
    members = members + np.bincount(inertia.member, inertia.inside, len(members))
    weighed = inertia.nodes.copy()
    weighed[structure.ends[members > 0], :2] = 1
    if require_sound(replace(structure, springs=structure.springs + weighed), may_float=True):
        raise MechanismError(
            "the frame can move as a rigid body without moving any mass, so that motion has no frequency; "
            "add a support, or give the members mass"
        )
    axial, bending = structure.properties[[EA, EI]].at(np.arange(len(members)), 0.5)
    size = np.hypot(*np.ptp(structure.xy, axis=0))
    stiffness = np.median(np.where(structure.bar, axial / size / 100, 10 * bending / size**3))
    return float(
        stiffness / (members.sum() + inertia.nodes[:, :2].sum() / 2 + inertia.nodes[:, 2].sum() / size**2)
    )


def _result(
    spectrum: Spectrum,
    problem: Eigenproblem,
    accuracy: Accuracy,
    preload: Factors,
    asked: int,
    notes: list[str],
) -> VibrationResult:
    space, pairs = spectrum.space, spectrum.pairs
    assert problem.inertia is not None
    squares = np.maximum(pairs.values - problem.lift, 0)
    squares[: problem.floating] = 0
    frequencies = np.sqrt(squares) / (2 * np.pi)
    q, shifts = pairs.q * np.sqrt(pairs.values / pairs.energies), forms.translations(space)
    momentum = spectrum.g @ shifts
    modes = tuple(
        VibrationMode(State(space, shape, anchors), frequency)
        for shape, anchors, frequency in zip(q.T, spectrum.anchors, frequencies.tolist(), strict=True)
    )
    count = Count(pairs.count.number, max(pairs.count.below - problem.lift, 0) ** 0.5 / (2 * np.pi))
    if problem.floating:
        notes.append(
            f"The frame can move as a rigid body; that gives {problem.floating} of its frequencies as 0."
        )
    if len(modes) < asked:
        notes.append(f"Only {len(modes)} modes exist" + (f" below {count.below:.3g} Hz." if modes else "."))
    stated = guarantees(accuracy, count, "frequency", count.below, " Hz") if modes else []
    effective, total = frozen((q.T @ momentum) ** 2), frozen((shifts * momentum).sum(0))
    return VibrationResult(
        frozen(frequencies), frozen(spectrum.errors / 2), modes, effective, total, count, preload,
        space.structure, problem.inertia, problem.held, (*stated, *notes),
    )  # fmt: skip
