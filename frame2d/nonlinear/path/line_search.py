"""Shortening a correction of Newton's method where it unloads a plastic hinge.

The tangent of a hinge has next to no stiffness. A correction that turns it back would therefore go right
through its elastic range and yield it the other way. The line search stops where the sections' resistance has
used up the work that drives the correction, and the next tangent then has that hinge elastic.
"""

import numpy as np

from frame2d.nonlinear.members.equations import Equations
from frame2d.nonlinear.members.sections import History, Response
from frame2d.solve.arrays import Array

# The sections may resist with this many times the driving work, beyond what their tangent foresaw.
MOST_RESISTANCE = 2.0
# Enough to find an elastic range that is a millionth of the correction.
MOST_BISECTIONS = 20


def searched(
    equations: Equations, x: Array, history: History | None, sections: Response, change: Array, work: float
) -> tuple[Array, Response]:
    """The part of a `change` from x to apply, and the response of the sections after it.

    sections: their response at x. work: what the unbalanced forces do on all of the change.
    """
    if sections.history is None:
        return change, equations.respond(x + change, history)
    more_strain = equations.own_strains(x + change) - equations.own_strains(x)
    foreseen = sections.forces_for(more_strain)
    weighted = equations.unknowns.weight * more_strain

    part, low, high = 1.0, 0.0, 1.0
    for _ in range(MOST_BISECTIONS):
        response = equations.respond(x + part * change, history)
        resistance = np.vdot(response.forces - sections.forces - part * foreseen, weighted)
        if resistance > MOST_RESISTANCE * abs(work):
            high = part
        elif part < 1 and resistance < (1 - part) * abs(work) / MOST_RESISTANCE:
            low = part
        else:
            return part * change, response
        part = (low + high) / 2
    return high * change, equations.respond(x + high * change, history)
