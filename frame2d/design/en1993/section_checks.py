"""The search along a member for its worst cross-section."""

from collections.abc import Iterator

import numpy as np

from frame2d.design.checking.forces import Diagram, M, N, Part, V
from frame2d.design.checking.procedure import EQUAL, Found
from frame2d.design.checking.working import FORCE, MOMENT, Outcome, Working
from frame2d.design.en1993.classes import classify
from frame2d.design.en1993.cross_section import axial_and_bending, shear_resistance

SECTION, SHEAR = "cross-section", "shear"


class SectionChecks:
    """Of the stations of a diagram that have one section."""

    def __init__(self, diagram: Diagram, part: Part, gamma_M0: float, gamma_M1: float) -> None:
        self.diagram, self.part, self.gamma_M0 = diagram, part, gamma_M0
        self.start = Working().use(part.steel)
        self.start.given("γ_M0", "partial factor", gamma_M0, "", "6.1")
        self.classing = Working()
        self.classed = classify(self.classing, part.steel, part.compression, diagram.moment)
        self.shearing = Working()
        self.V_Rd, self.shear_clause = np.inf, ""
        if part.steel.feels_force(part.shear):
            self.shearing.given("γ_M1", "partial factor", gamma_M1, "", "6.1")
            self.V_Rd, self.shear_clause = shear_resistance(self.shearing, part.steel, gamma_M0, gamma_M1)

    def shear(self, to_beat: float) -> Iterator[Found]:
        """Nothing, unless its utilisation is over `to_beat`."""
        if self.shear_clause and self.part.shear / self.V_Rd > to_beat:
            w = Working(self.start, self.shearing)
            V_Ed = w.given("V_Ed", "greatest shear", self.part.shear, FORCE)
            outcome = w.conclude("V_Ed / V_Rd", V_Ed / self.V_Rd, self.shear_clause)
            yield Found(SHEAR, outcome, self.diagram.peak(self.part, V))

    def axial_and_bending(self, to_beat: float) -> Iterator[Found]:
        """Ever worse stations, each with a utilisation over `to_beat`.

        The utilisation grows with each force. So the largest forces of a group of stations, taken together,
        bound all of the group, and it is halved only if that bound is high enough.
        """
        part = self.part
        N_Ed = max(part.compression, part.tension)
        if self._under(N_Ed, part.compression > 0, part.shear, part.moment).ratio <= to_beat * (1 + EQUAL):
            return
        groups = [part.stations[np.abs(self.diagram.forces[M, part.stations]).argsort()]]
        while groups:
            group = groups.pop()
            forces = self.diagram.forces[:, group]
            largest = np.abs(forces).max(axis=1).tolist()
            outcome = self._under(largest[N], bool(forces[N, 0] < 0), largest[V], largest[M])
            if outcome.ratio <= to_beat * (1 + EQUAL):
                continue
            if len(group) > 1:
                groups += [group[: len(group) // 2], group[len(group) // 2 :]]
            else:
                to_beat = outcome.ratio
                yield Found(SECTION, outcome, int(group[0]))

    def _under(self, N_Ed: float, is_compressed: bool, V_Ed: float, M_Ed: float) -> Outcome:
        w = Working(self.start)
        w.given("N_Ed", "compression" if is_compressed else "tension", N_Ed, FORCE)
        w.given("M_Ed", "second-order moment", M_Ed, MOMENT)
        shear_ratio = w.given("V_Ed", "shear", V_Ed, FORCE) / self.V_Rd
        if shear_ratio > 0.5:
            w = Working(w, self.shearing)
        elif self.shear_clause:
            w.given("V_Rd", "at least twice V_Ed, so shear takes nothing away", self.V_Rd, FORCE, "6.2.8(2)")
        w = Working(w, self.classing)
        signed = N_Ed if is_compressed else -N_Ed
        return axial_and_bending(w, self.classed, signed, M_Ed, shear_ratio, self.gamma_M0)
