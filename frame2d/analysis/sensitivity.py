"""How a buckling factor changes with each member's stiffness, by the adjoint method."""

from dataclasses import dataclass

import numpy as np

from frame2d.analysis.equilibrium import Elastic, Loaded
from frame2d.analysis.lengths import ByMember, work
from frame2d.analysis.stress import Stress
from frame2d.fem import forms, legendre
from frame2d.fem.element import STRETCH
from frame2d.fem.grid import Grid
from frame2d.fem.state import State
from frame2d.solve.matrix import Array


@dataclass(frozen=True)
class Sensitivity:
    """∂ln λ/∂ln EI and ∂ln λ/∂ln EA: the percent gained in λ for one percent more of each."""

    EI: float
    EA: float


class Sensitivities(ByMember[Sensitivity]):
    """If the factor is `repeated`, these hold for one of its shapes only."""

    repeated: bool = False


def gradients(stress: Stress, grid: Grid, mode: State, factor: float) -> Array:
    """∂ln λ/∂ln EI and ∂ln λ/∂ln EA, shape (2, members), with the redistribution of axial forces."""
    space, structure = mode.space, stress.structure
    elastic = Elastic(grid.on(structure))  # the forces come from the frame before it was held or taken up
    # How much the mode's energy changes for a unit of tension in each member.
    weights = np.zeros(elastic.space.size)
    lean = space.integral(np.ones((1, 1)), mode.slope.series, mode.slope.series)
    weights[elastic.space.ends[space.joints.anchor, STRETCH]] = lean * ~structure.slack
    adjoint = weights - elastic.balance(elastic.k @ weights, 0 * weights)
    q, free = 0 * weights, np.zeros((2, len(lean)))
    for solution, times in ((stress.scaled, factor), (stress.fixed, 1.0)):
        if solution and (loading := solution.state.loading):
            q += times * Loaded(elastic, loading).first_order().state.q
            free += 0 if loading.thermal is None else times * loading.thermal
    rows, stiffness, stressed = [], forms.elastic_weights(space), forms.elastic_weights(elastic.space)
    for term, name, power, unstressed in (("EI", "curvature", 2, free[1]), ("EA", "strain", 1, free[0])):
        pairs = (space, mode.q), (elastic.space, adjoint), (elastic.space, q)
        shape, dual, static = (on.series(name, each) / space.h[:, None] ** power for on, each in pairs)
        static = legendre.add(static, -unstressed[space.pieces.member, None])
        rows.append(
            space.integral(stiffness[term], shape, shape) + space.integral(stressed[term], dual, static)
        )
    scaled = State(space, mode.q, mode.anchors, leaning=stress.N * factor)
    return np.array(rows) / float(work(scaled).sum())
