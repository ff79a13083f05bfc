"""Sections that yield, as bundles of fibres. Plane sections stay plane, so a fibre's strain is ε - yκ."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frame2d.nonlinear.members.sections import Elastic, History, Response, elastic_law
from frame2d.nonlinear.members.stations import Stations
from frame2d.nonlinear.members.unknowns import AXIAL, CURVATURE
from frame2d.nonlinear.path.point import Point
from frame2d.nonlinear.steel import Fibres, Steel
from frame2d.nonlinear.steel.fibres import fibres_of
from frame2d.nonlinear.steel.members import INSET
from frame2d.nonlinear.steel.stations import Sections
from frame2d.solve.arrays import Array, Indices, Mask

# A yielding fibre has this part of E in the tangent, which would else be singular. Its stress stays flat.
LEAST_SLOPE = 1e-7


def plastic_strain(strain: Array, before: Array, yield_strain: Array, plateau: Array, ratio: Array) -> Array:
    """That of fibres which had `before`, and are now strained to `strain`. The arrays broadcast together.

    The stress is E (strain - plastic strain). The elastic range is always two yield strains wide. Once the
    plastic strain is beyond the `plateau`, that range moves with it, so that the slope is `ratio` × E.
    """

    def at_yield(excess: Array) -> Array:
        """The plastic strain of a fibre that is yielding, from its strain beyond the yield strain."""
        if not ratio.any():
            return excess
        past_plateau = excess - np.clip(excess, -plateau, plateau)
        return np.asarray(excess - ratio * past_plateau)

    least, most = at_yield(strain - yield_strain), at_yield(strain + yield_strain)
    # Between those two the fibre is elastic, and keeps the plastic strain that it had.
    return np.minimum(np.maximum(before, least), most)


@dataclass(frozen=True, eq=False)
class Yielding:
    """Elastic, but for the `stations` that can yield. Each of those has the `fibres` of row `kind`.

    They are in order along the real members, and `span` says which of those each lies on.
    """

    elastic: Elastic
    stations: Indices
    span: Indices
    kind: Indices
    fibres: Fibres

    def respond(self, strains: Array, history: History | None) -> Response:
        forces, stiffness, coupling, _ = self.elastic.respond(strains, None)
        active = self._may_yield(strains, history)
        if not len(active):
            return Response(forces, stiffness, coupling, None)
        stations, kind = self.stations[active], self.kind[active]
        axial, curvature = strains[AXIAL, stations, None], strains[CURVATURE, stations, None]
        strain = axial - self.fibres.y[kind] * curvature + self._residual[kind]
        before = np.zeros(strain.shape)
        if history:
            before[np.searchsorted(active, history.sections)] = history.plastic
        yield_strain, plateau, ratio = self._steel[:, kind, None]
        plastic = plastic_strain(strain, before, yield_strain, plateau, ratio)

        # The section is the elastic one, less what its fibres have lost.
        moments = self._moments[kind]
        N, M = _summed(moments[:, :2], plastic)
        forces[AXIAL, stations] -= N
        forces[CURVATURE, stations] -= M

        hardening = ratio * (np.abs(plastic) > plateau) if ratio.any() else 0.0
        slopes = _slopes(plastic - before, hardening, yield_strain, self._is_real[kind])
        EA, ES, EI = _summed(moments, slopes)
        stiffness = stiffness.copy()
        stiffness[AXIAL, stations] = EA
        stiffness[CURVATURE, stations] = EI
        coupling[stations] = ES
        has_yielded = (plastic != 0).any(axis=1)
        remembered = History(active[has_yielded], plastic[has_yielded]) if has_yielded.any() else None
        return Response(forces, stiffness, coupling, remembered)

    def in_yield_strains(self, strains: Array) -> float:
        return float((self._of_farthest_fibre(strains) / self._steel[0][self.kind]).max())

    def _of_farthest_fibre(self, strains: Array) -> Array:
        """(yielding stations,): the size of its strain."""
        axial, curvature = np.abs(strains[AXIAL, self.stations]), np.abs(strains[CURVATURE, self.stations])
        return np.asarray(axial + self._elastic_limits[0] * curvature)

    def _may_yield(self, strains: Array, history: History | None) -> Indices:
        """Indices into `stations`: the sections that have yielded, or may now. The others need no fibres."""
        may_yield = self._of_farthest_fibre(strains) > self._elastic_limits[1]
        if history:
            may_yield[history.sections] = True
        return np.flatnonzero(may_yield)

    @cached_property
    def _moments(self) -> Array:
        """(kinds, 3, fibres): each fibre's EA, -EA y and EA y²."""
        EA, y = self.fibres.E[:, None] * self.fibres.area, self.fibres.y
        return np.stack([EA, -EA * y, EA * y**2], axis=1)

    @cached_property
    def _is_real(self) -> Mask:
        """(kinds, fibres): those that are not padding."""
        return self.fibres.area > 0

    @cached_property
    def _residual(self) -> Array:
        """(kinds, fibres): the strain of the residual stress."""
        return self.fibres.residual / self.fibres.E[:, None]

    @cached_property
    def _steel(self) -> Array:
        """(3, kinds): the yield strain, the plastic strain at which hardening starts, and its ratio."""
        fibres = self.fibres
        yield_strain = fibres.fy / fibres.E
        return np.array([yield_strain, (fibres.hardening_start - 1) * yield_strain, fibres.hardening_ratio])

    @cached_property
    def _elastic_limits(self) -> tuple[Array, Array]:
        """Each (yielding stations,): the farthest fibre's y, and the strain that every fibre can take."""
        reserve = self._steel[0] - np.abs(self._residual).max(axis=1)
        return np.abs(self.fibres.y).max(axis=1)[self.kind], reserve[self.kind]


def _summed(moments: Array, of_fibres: Array) -> Array:
    """(moments, sections): the sum over each section of the fibres' values times their moments."""
    return np.asarray(np.einsum("smf,sf->ms", moments, of_fibres))


def _slopes(flow: Array, hardening: Array | float, yield_strain: Array, is_real: Mask) -> Array:
    """(sections, fibres): the tangent modulus over E, from each fibre's plastic flow in this step.

    A real hinge always has an elastic core at its neutral axis, but that may fall between two fibres. The
    nearer of them then stands in for it, or Newton's method would see no axial stiffness and leap away.
    """
    is_elastic = flow == 0
    slopes = np.maximum(is_elastic, np.maximum(hardening, LEAST_SLOPE))
    flows_throughout = np.flatnonzero(~(is_elastic & is_real).any(axis=1))
    if len(flows_throughout):
        its_flow = flow[flows_throughout]
        hinges = flows_throughout[(its_flow.min(axis=1) < 0) & (its_flow.max(axis=1) > 0)]
        distance = np.where(is_real[hinges], np.abs(flow[hinges]), np.inf)
        to_yield = yield_strain[hinges, 0]
        slopes[hinges, distance.argmin(axis=1)] = to_yield / (to_yield + distance.min(axis=1))
    return np.asarray(slopes)


def law_at(point: Point) -> Yielding:
    law = point.equations.law
    assert isinstance(law, Yielding)
    return law


def yielded_part(point: Point) -> Array:
    """(stations,): the part of each section's area that has yielded at some time up to that point."""
    law, history = law_at(point), point.history
    part = np.zeros(len(point.equations.unknowns.stations))
    if history:
        area = law.fibres.area[law.kind[history.sections]]
        yielded = np.where(history.plastic != 0, area, 0.0)
        part[law.stations[history.sections]] = yielded.sum(axis=1) / area.sum(axis=1)
    return part


def inside(stations: Stations) -> Array:
    """(stations,): their s, moved just inside their own pieces, so that each finds its own section."""
    return np.asarray(stations.s + (stations.place - stations.s) * 2 * INSET)


def sections_at(steel: Steel, stations: Stations) -> tuple[Indices, Sections]:
    """The stations that can yield, and their sections."""
    flexible = np.flatnonzero(stations.stretches)
    sections = steel.sections(stations.member[flexible], inside(stations)[flexible])
    return flexible[sections.yields], sections.take(sections.yields)


def yielding_law(steel: Steel, layers: int, stations: Stations) -> Yielding:
    """The number of fibres in a section grows with `layers`."""
    can_yield, sections = sections_at(steel, stations)
    member = stations.member[can_yield]
    first, last = steel.spans.places[member].T
    order = np.lexsort((first + (last - first) * inside(stations)[can_yield], steel.spans.run[member]))
    kinds, kind = sections.distinct()
    span = steel.spans.run[member[order]]
    return Yielding(elastic_law(stations), can_yield[order], span, kind[order], fibres_of(kinds, layers))
