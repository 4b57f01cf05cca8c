"""The reactions of the uncracked member, for the commands that run no optimisation."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from eso.case.mesh_size import element_size
from eso.case.model import Case
from eso.case.patterns import FrozenFactors, frozen
from eso.case.tables.actions import Load, Support
from eso.case.tables.member import Concrete, Geometry
from eso.member.grid import member_grid, region_images
from eso.member.meshed_loads import unit_loads
from eso.member.meshed_supports import mesh_supports, resistance
from eso.member.model import Member
from fem.grid import Floats
from fem.q4 import plane_stress, stiffness_table


def elastic_reactions(member: Member) -> Floats:
    """Fx, Fy and the moment about each support's centre: (combinations, supports, 3).

    They act on the member, which is whole: the regions of `[optimise]` play no part. The result is
    kept, so asking again for the same member costs nothing.
    """
    case = member.case.written_out()
    concrete = case.concrete.model_copy(update={"E": case.elastic_modulus})
    factors, size = frozen(case.load_factors or {}), element_size(case)
    return _reactions(case.geometry, concrete, case.supports, case.loads, factors, size).copy()


@lru_cache(maxsize=8)
def _reactions(
    geometry: Geometry,
    concrete: Concrete,
    supports: tuple[Support, ...],
    loads: tuple[Load, ...],
    factors: FrozenFactors,
    size: float,
) -> Floats:
    from scipy import ndimage

    from fem.cholesky import Cholesky

    case = Case.model_construct(
        geometry=geometry,
        concrete=concrete,
        supports=supports,
        loads=loads,
        combinations={name: dict(own) for name, own in factors} or None,
    )
    member = Member(case)
    grid = member_grid(member, size)
    pieces = ndimage.label(grid.mask)[0]  # the tip of a sharp corner may leave a loose cell
    grid = replace(grid, mask=pieces == np.bincount(pieces[grid.mask]).argmax())
    thickness = region_images(member, grid)[0]
    volumes = grid.round_nodes(grid.areas * thickness).ravel()
    forces = np.zeros((len(member.combinations), grid.unknowns))
    forces[:, 1::2] = -np.outer(member.self_weight, volumes / volumes.sum())
    for load in unit_loads(member, grid, size):
        forces += np.outer(load.multiples, load.nodal)

    meshed = mesh_supports(member, grid, size)
    matrices, kinds = stiffness_table(grid, plane_stress(case.elastic_modulus, concrete.poisson))
    solver = Cholesky(grid, meshed.restraints, matrices, kinds, incremental=False)
    solver.factor(thickness)
    displacement, bearing_forces = solver.solve(forces)
    resisted = resistance(grid, meshed.restraints.held, matrices, kinds, thickness, displacement)
    return meshed.reactions(grid, bearing_forces, resisted - forces)
