"""The assembled matrices, to look at or to use elsewhere."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from frame2d.analysis.equilibrium import Elastic, Loaded, starting_grid
from frame2d.analysis.job import Job, solving
from frame2d.analysis.slack import taken_up
from frame2d.analysis.stress import slackened
from frame2d.analysis.vibration import read_inertia
from frame2d.fem import forms
from frame2d.fem.element import SPARE
from frame2d.fem.grid import Mesh
from frame2d.fem.kinematics import require_sound
from frame2d.fem.space import Space
from frame2d.model.cases import LoadChoice
from frame2d.model.frame import Frame
from frame2d.model.supports import FREEDOMS
from frame2d.solve.matrix import Indices, Matrix
from frame2d.tables import Result, Table, plain

Label = tuple[Hashable, str]
SHOWN_SIZE = 12


@dataclass(frozen=True, eq=False, repr=False)
class Matrices(Result):
    """Sparse K, K_G and M on the free freedoms. Buckling is (K + λ K_G) φ = 0.

    Each of `dofs` is (place, freedom). A place is a node; (member, s) for a cut; (member, "start" or
    "end") for a hinge; or (member, s0, s1) for the internal shapes of an element.
    """

    K: Matrix
    K_G: Matrix
    M: Matrix
    dofs: tuple[Label, ...]

    def tables(self) -> list[Table]:
        labels = [f"{place} {freedom}" for place, freedom in self.dofs]
        named = {"K": self.K, "K_G": self.K_G, "M": self.M}
        if len(labels) > SHOWN_SIZE:
            rows = [(name, len(labels), matrix.nnz) for name, matrix in named.items()]
            return [Table("Matrices", ["matrix", "freedoms", "entries"], rows)]
        return [
            Table(
                name,
                ["", *labels],
                [(label, *row) for label, row in zip(labels, matrix.toarray().tolist(), strict=True)],
            )
            for name, matrix in named.items()
        ]

    def to_dict(self) -> dict[str, Any]:
        """Each matrix is given by its `rows`, `columns` and `values`."""
        named = {name: getattr(self, name).tocoo() for name in ("K", "K_G", "M")}
        listed = {name: {"rows": m.row, "columns": m.col, "values": m.data} for name, m in named.items()}
        return {"dofs": plain(self.dofs), **plain(listed)}


def matrices(
    frame: Frame,
    load: LoadChoice = None,
    mesh: Mesh | None = None,
    *,
    mass: str = "consistent",
    tol: float = 1e-6,
) -> Matrices:
    """K, K_G under `load`, and M. Without a `mesh`, each member is one textbook element.

    Nothing is refined, so `tol` has no effect. A frame without loads needs no supports.
    """
    job = Job(frame, tol, mesh or Mesh())
    factors, structure = job.load(load), job.structure
    loading, inertia = job.loading((factors, 1.0)), read_inertia(job, mass, None)[0]
    with solving(structure):
        if factors:
            require_sound(structure)
            structure, _ = slackened(job, (factors, 1.0))
        elastic = Elastic(starting_grid(structure, [loading], job.accuracy))
        solution = Loaded(elastic, loading).first_order() if factors else None
        elastic = elastic.on(taken_up(solution)) if solution else elastic
        space = elastic.space
        g = forms.geometric(space, solution.N) if solution else space.form({})
    assembled = (_sparse(space.T.assemble(form)) for form in (elastic.k, g, forms.mass(space, inertia)))
    order, dofs = _listed(space)
    K, K_G, M = ((matrix + matrix.T)[order][:, order].sorted_indices() / 2 for matrix in assembled)
    return Matrices(K, K_G, M, dofs)


def _sparse(matrix: Matrix) -> Matrix:
    if isinstance(matrix, np.ndarray):
        return csr_array(matrix)
    return matrix.entries().matrix(matrix.size, matrix.size, dense=False)


def _listed(space: Space) -> tuple[Indices, tuple[Label, ...]]:
    """The unknowns in the order that they are shown, and their labels: points, then shapes by kind."""
    joints, pieces, names = space.joints, space.pieces, space.structure.member_names
    places = [
        *space.structure.nodes,
        *((names[pieces.member[i]], float(pieces.s0[i])) for i in joints.cuts),
        *((names[member], ("start", "end")[side]) for member, side in zip(*joints.hinges, strict=True)),
    ]
    labels = [(places[point], FREEDOMS[freedom]) for point, freedom in np.argwhere(joints.free)]
    first, ranks = len(labels), []
    for kind, elements, *_ in space.groups:
        inner = [f"{family} {i + 1}" for family, count in kind.families.items() for i in range(count - SPARE)]
        spans = ((names[pieces.member[i]], float(pieces.s0[i]), float(pieces.s1[i])) for i in elements)
        labels += [(span, shape) for span in spans for shape in inner]
        ranks += [(kind.shear, kind, i) for i in elements.tolist() for _ in inner]
    shapes = [first + i for i in sorted(range(len(ranks)), key=ranks.__getitem__)]
    order = np.array([*joints.number[joints.free.ravel()], *shapes], np.intp)
    return order, (*labels[:first], *(labels[i] for i in shapes))
