"""Linear algebra that knows nothing of frames: assembly, factorisation and eigenpairs.

Element matrices (`element_matrices`) are assembled (`assembly`) into one kind of matrix (`matrix`), which
is factorised (`factor`) to solve equations and to count eigenvalues. `eigen` finds the eigenpairs.

    Factorising   `factor`, then `condensation` and `kernels`. For large, wide frames `dissection`, with
                  `separators` and `fronts`; for narrow ones `band`. With Lagrange multipliers, `saddle`,
                  which takes the blocks of `arrow`.
    Eigenpairs    `pencil`, `shifted` and `lanczos`, which `search` and `eigen` drive.
    Others        `dependence` for rigid members, `complementarity` for one-way parts, and `fitting` for
                  quantities that vary along a member.
"""
