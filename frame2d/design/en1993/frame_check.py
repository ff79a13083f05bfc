"""The whole check of a frame by EN 1993-1-1."""

from collections.abc import Hashable, Iterator, Mapping

from frame2d.analysis.accuracy import Accuracy
from frame2d.analysis.prepared import AnyFrame, PreparedFrame, model_of, prepare
from frame2d.design.checking.forces import Diagram
from frame2d.design.checking.members import Members
from frame2d.design.checking.procedure import Analysed, Found, Loads, checked_frame
from frame2d.design.checking.result import FrameCheck
from frame2d.design.checking.steel import NotCovered, Steel
from frame2d.design.checking.working import Notation
from frame2d.design.en1993 import non_uniform
from frame2d.design.en1993.global_analysis import GlobalAnalysis
from frame2d.design.en1993.reductions import axes, flexural_curves
from frame2d.design.en1993.resistance import partial_factor
from frame2d.design.en1993.section_checks import SECTION, SHEAR, SectionChecks
from frame2d.design.en1993.sway import verdict
from frame2d.design.en1993.uniform import IN_PLANE, LATERAL, OUT_OF_PLANE, UniformMember
from frame2d.errors import gathering_warnings, listing
from frame2d.model.cases import Factors
from frame2d.model.section import Section
from frame2d.model.units import SYSTEMS

# In metres: Table 3.1 lowers f_y for plates over 40 mm. The hair is for rounding.
_THICK = 0.040 + 1e-9
_SYMBOLS = {
    **{name: name for name in ("E", "G", "A", "W_el", "W_pl", "I_t", "I_w", "h", "b", "r")},
    **{"f_y": "fy", "t_w": "tw", "t_f": "tf", "t": "tw", "d": "h"},
}


def check(
    frame: AnyFrame,
    loads: Loads = None,
    *,
    fy: float | Mapping[Hashable, float] | None = None,
    gamma_M0: float = 1.0,
    gamma_M1: float = 1.0,
    tol: float = 1e-5,
) -> FrameCheck:
    """Check every member under every strength combination, with second-order forces and imperfections.

    Args:
        frame: The frame, or a prepared one. It must name its units.
        loads: A case, a combination or `{case: factor}`; a list of them; or `{name: {case: factor}}`.
            None is every strength combination, or every case if there is no combination.
        fy: The yield strength of the sections that have none, in the frame's units (S355 is 355e3 in
            kN-m), or `{member: value}`.
        gamma_M0: The partial factor for cross-sections.
        gamma_M1: The partial factor for buckling.
        tol: The relative error allowed in each analysis.

    Returns:
        The checks by member, and the verdict as `passes`. A frame with an unstable load, a mechanism or a
        member that the rules do not cover does not pass.

    Raises:
        ModelError: The frame has no units or no loads, or a yield strength is missing or cannot be steel's.
    """
    gammas = partial_factor(gamma_M0, "gamma_M0"), partial_factor(gamma_M1)
    with gathering_warnings():
        prepared = prepare(frame)
        model = model_of(prepared)
        members = Members(model.structure, fy, "fy", _modulus)
        return checked_frame(model, members, loads, _Eurocode(prepared, members, *gammas, Accuracy(tol).tol))


def _modulus(section: Section, _units: str) -> float:
    return section.E


def notation(steel: Steel) -> dict[str, str]:
    in_plane, out_of_plane = axes(steel)
    return _SYMBOLS | {f"I_{in_plane}": "I", f"I_{out_of_plane}": "I_out"}


class _Eurocode:
    """A `Method`. Diagrams are verified before the next load is analysed."""

    code = "EN 1993-1-1"
    checks: tuple[str, ...] = SECTION, SHEAR, IN_PLANE, OUT_OF_PLANE, LATERAL
    columns: tuple[str, ...] = "alpha_cr", "5.2.1(3) needs", "sway", "bows"
    stability = "5.2.1"

    def __init__(
        self, frame: PreparedFrame, members: Members, gamma_M0: float, gamma_M1: float, tol: float
    ) -> None:
        self.frame, self.members, self.tol = frame, members, tol
        self.gamma_M0, self.gamma_M1 = gamma_M0, gamma_M1
        self.notation: Notation = notation
        self.critical: dict[str, float] = {}

    def analyse(self, name: str, load: Factors) -> Analysed:
        self.analysis = analysis = GlobalAnalysis(self.frame, self.members, name, load, self.tol)
        self.critical[name] = analysis.critical
        diagrams = [self._refined(diagram) for diagram in analysis.diagrams()]
        order = "first order" if verdict(analysis.critical).first_order else "second order"
        sway = f"±1/{1 / analysis.angle:.0f}" if analysis.angle else None
        bows = listing((self.members.name(member.pieces[0]) for member in analysis.bowed), 4)
        return Analysed(diagrams, (analysis.critical, order, sway, bows or None), analysis.angle)

    def _refined(self, diagram: Diagram) -> Diagram:
        if diagram.member.uniform:
            return diagram
        try:
            return non_uniform.with_changes_of_class(diagram, self.members)
        except NotCovered:  # its checks will say so
            return diagram

    def verify(self, diagram: Diagram, so_far: Mapping[str, float]) -> Iterator[Found]:
        to_beat = so_far.get(SECTION, -1.0)
        for part in diagram.parts:
            sections = SectionChecks(diagram, part, self.gamma_M0, self.gamma_M1)
            yield from sections.shear(so_far.get(SHEAR, -1.0))
            for found in sections.axial_and_bending(to_beat):
                to_beat = found.outcome.ratio
                yield found
        member = diagram.member
        if not member.uniform:
            yield from non_uniform.checks(diagram, member in self.analysis.bowed, self.gamma_M1)
            return
        if diagram.steels[0].feels_moment(diagram.moment):
            flexural_curves(diagram.steels[0])  # a grade beyond the table is outside the rules for beams too
        for unbraced in member.unbraced:
            yield from UniformMember(diagram, unbraced, self.gamma_M1).checks()

    def notes(self) -> list[str]:
        notes = [
            "All forces are of second order, with the sway imperfection each way. The partial factors are "
            f"γ_M0 = {self.gamma_M0:g} and γ_M1 = {self.gamma_M1:g}, and f_y is as given, "
            "whatever the thickness."
        ]
        limit = _THICK / SYSTEMS[self.members.units].metres
        thick = (each for each in self.members.all if any(max(s.tf, s.tw) > limit for s in each.steels))
        if names := [self.members.name(piece) for member in thick for piece in member.pieces]:
            notes.append(
                f"The plates of {listing(names)} are over 40 mm thick, so their f_y must be the reduced one."
            )
        varying = [member for member in self.members.all if not (member.reason or member.uniform)]
        if names := [self.members.name(piece) for member in varying for piece in member.pieces]:
            notes.append(
                f"The section varies along {listing(names)}. In the plane, each section is checked with the "
                "moment of a bow added (5.2.2(7)a); out of it, by the general method (6.3.4)."
            )
        return notes
