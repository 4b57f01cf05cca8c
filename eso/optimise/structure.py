"""A case as a finite element model: the whole member, or its left half."""

from dataclasses import dataclass, replace

import numpy as np

from eso.case.mesh_size import element_size
from eso.case.model import Case
from eso.errors import InputError
from eso.member.grid import TopologySymmetry, optimiser_grid, region_images, topology_symmetry
from eso.member.meshed_loads import UnitLoad, checked_footprint, even_load, unit_loads
from eso.member.meshed_supports import MeshedSupports, mesh_supports
from eso.member.model import Member
from eso.member.symmetry import TOLERANCE, has_lone_stop
from eso.optimise.model import Floats, Image, Ints
from fem.boundary import Restraints
from fem.grid import Grid
from fem.q4 import plane_stress

# Unit loads whose nodal forces differ by less than this in all are solved for once.
SAME_LOAD = 1e-7


@dataclass(frozen=True)
class ElasticModel:
    grid: Grid
    element_size: float
    symmetry: TopologySymmetry | None
    copies: int  # 2 if this is half of the member
    thickness: Floats  # (ny, nx); zero outside the member
    elasticity: Floats  # (3, 3)
    kept: Image  # never removed or cut off: under a plate or a load, or in a solid region
    one_piece: bool  # False if a held edge lets parts of the topology stand apart
    supports: MeshedSupports
    # Unit loads (patterns, unknowns). Their sums are the real loads, and each is the virtual load
    # of a displacement constraint, so one solution serves as both.
    patterns: Floats
    forces: Floats  # (combinations, patterns)
    gravity: Floats  # (combinations,): factored weight of a unit volume
    watched: Floats  # (patterns,): each one's weight as a constraint, or zero
    limits: Floats  # (patterns,): the limit of each one's displacement, or infinity

    @property
    def restraints(self) -> Restraints:
        return self.supports.restraints

    @property
    def volumes(self) -> Floats:
        return self.grid.areas * self.thickness

    def under(self, combinations: Ints) -> "ElasticModel":
        """With only these combinations."""
        return replace(self, forces=self.forces[combinations], gravity=self.gravity[combinations])

    @property
    def paired(self) -> bool:
        """Whether elements must go in mirrored pairs."""
        return self.symmetry is not None and self.copies == 1


def whole_structure(case: Case) -> ElasticModel:
    member = Member(case)
    grid, symmetry, size = optimiser_grid(member), topology_symmetry(member), element_size(case)
    thickness, kept = region_images(member, grid)
    if symmetry is not None:
        thickness = np.maximum(thickness, thickness[:, ::-1])
    grid = replace(grid, mask=thickness > 0)
    if not grid.mask.any():
        raise InputError("optimise.element_size leaves no element in the member. Make it smaller.")
    supports = mesh_supports(member, grid, size)
    kept.flat[supports.elements] = True
    patterns, forces, watched, limits = _loads(member, grid, size, kept)
    gravity = case.concrete.unit_weight * case.factors("dead")
    if not forces.any():
        # With nothing else to carry, the weight stands on the top face, or all would go.
        kept |= grid.mask & (np.cumsum(grid.mask[::-1], axis=0)[::-1] == 1)
    if symmetry is not None:
        kept = kept | kept[:, ::-1]
    return ElasticModel(
        grid=grid,
        element_size=size,
        symmetry=symmetry,
        copies=1,
        thickness=thickness,
        elasticity=plane_stress(case.elastic_modulus, case.concrete.poisson),
        kept=kept,
        one_piece=not any(s.fix == "xy" and s.is_held_edge for s in member.supports),
        supports=supports,
        patterns=patterns,
        forces=forces,
        gravity=gravity,
        watched=watched,
        limits=limits,
    )


def left_half(case: Case, whole: ElasticModel) -> ElasticModel:
    """The half of a symmetric structure, held horizontally along the axis."""
    grid, half = whole.grid, whole.grid.mask.shape[1] // 2

    def fold(vectors: Floats) -> Floats:
        """The left half of the symmetric part of nodal forces (count, unknowns)."""
        nodal = vectors.reshape(len(vectors), len(grid.ys), len(grid.xs), 2)
        folded = ((nodal + nodal[:, :, ::-1] * [-1, 1]) / 2)[:, :, : half + 1]
        folded[:, :, half] /= 2
        return folded.reshape(len(vectors), 2 * len(grid.ys) * (half + 1))

    held = whole.restraints.held.reshape(len(grid.ys), -1, 2)[:, : half + 1].copy()
    held[:, half, 0] = True
    weights, stiffnesses = _left_bearings(Member(case), whole)
    bearings = tuple((np.flatnonzero(row), row[row != 0]) for row in fold(weights))
    restraints = Restraints(held.ravel(), bearings, stiffnesses)
    patterns, sums = _distinct(fold(whole.patterns))
    return replace(
        whole,
        grid=Grid(grid.xs[: half + 1].copy(), grid.ys, grid.mask[:, :half].copy()),
        copies=2,
        thickness=whole.thickness[:, :half].copy(),
        kept=whole.kept[:, :half].copy(),
        supports=replace(whole.supports, restraints=restraints, bearing_of=(), held_by=()),
        patterns=patterns,
        forces=whole.forces @ sums,
        watched=whole.watched @ np.abs(sums),
        limits=_minimum(whole.limits, sums),
    )


def _left_bearings(member: Member, whole: ElasticModel) -> tuple[Floats, tuple[float, ...]]:
    """The weights (bearings, unknowns) of those that the left half needs, and their stiffnesses.

    Folding halves the weights, so a spring must be four times as stiff. One on the axis, of which
    the half has half, must be twice as stiff.
    """
    grid, restraints = whole.grid, whole.restraints
    middle, slack = grid.xs[len(grid.xs) // 2], TOLERANCE * max(np.ptp(grid.xs), np.ptp(grid.ys))
    rows, stiffnesses = [], []
    for (unknowns, weights), stiffness, (_, axis) in zip(
        restraints.bearings, restraints.stiffnesses, whole.supports.bearing_of, strict=True
    ):
        offset = weights @ grid.points(unknowns // 2)[:, 0] - middle
        is_left, is_on_axis = offset < -slack, abs(offset) <= slack
        # The axis does the work of a horizontal restraint that lies on it or has no twin.
        needed = is_left or is_on_axis
        if axis == 0:
            needed = is_left and not has_lone_stop(member.supports)
        if needed:
            rows.append(np.bincount(unknowns, weights, grid.unknowns))
            stiffnesses.append(stiffness * (2 if is_on_axis else 4))
    return np.reshape(rows, (-1, grid.unknowns)), tuple(stiffnesses)


def _loads(
    member: Member, grid: Grid, size: float, kept: Image
) -> tuple[Floats, Floats, Floats, Floats]:
    """The unit loads, their multiples in each combination, and their weights and limits."""
    options, combinations = member.case.optimise, len(member.combinations)
    loads = unit_loads(member, grid, size)
    if not loads and not member.self_weight.any():
        raise InputError("No load acts in any combination. Give a [[load]] with a force.")
    if not member.is_held:
        loads = _whole_combinations(loads)
    weights = [0.0 if options.constraints else 1.0] * len(loads)
    limits = [options.displacement_limit or np.inf] * len(loads)
    for number, constraint in enumerate(options.constraints, 1):
        ends, direction = np.array([constraint.at] * 2), np.eye(2)["xy".index(constraint.direction)]
        under = checked_footprint(grid, size, ends, f"optimise.constraint {number}")
        loads.append(even_load(grid, under, direction, np.zeros(combinations)))
        weights.append(1 / constraint.limit)
        limits.append(constraint.limit)
    for load in loads:
        kept.flat[load.elements] = True
    patterns, sums = _distinct(np.reshape([load.nodal for load in loads], (-1, grid.unknowns)))
    forces = np.reshape([load.multiples for load in loads], (-1, combinations)).T @ sums
    watched = np.max(np.array(weights)[:, None] * np.abs(sums), axis=0, initial=0)
    return patterns, forces, watched, _minimum(np.array(limits), sums)


def _whole_combinations(loads: list[UnitLoad]) -> list[UnitLoad]:
    """One unit load for each combination. Where no support holds the member, only a set of loads
    that balances has a displacement that means anything."""
    nodal = np.array([load.multiples for load in loads]).T @ [load.nodal for load in loads]
    sizes = np.linalg.norm(nodal.reshape(len(nodal), -1, 2), axis=-1).sum(axis=1)
    elements = np.concatenate([load.elements for load in loads])
    multiples = np.diag(sizes)
    return [UnitLoad(nodal[c] / sizes[c], multiples[c], elements) for c in np.flatnonzero(sizes)]


def _distinct(vectors: Floats) -> tuple[Floats, Floats]:
    """The vectors without zeros and repeats, and the signs (all, distinct) that restore them."""
    chosen: list[int] = []
    signs = np.zeros((len(vectors), len(vectors)))
    for number, vector in enumerate(vectors):
        if np.abs(vector).sum() < SAME_LOAD:
            continue
        repeats = [
            (k, sign)
            for k, other in enumerate(chosen)
            for sign in (1, -1)
            if np.abs(vector - sign * vectors[other]).sum() < SAME_LOAD
        ]
        column, sign = repeats[0] if repeats else (len(chosen), 1)
        signs[number, column] = sign
        if not repeats:
            chosen.append(number)
    return vectors[chosen], signs[:, : len(chosen)]


def _minimum(limits: Floats, signs: Floats) -> Floats:
    return np.min(np.where(signs != 0, limits[:, None], np.inf), axis=0, initial=np.inf)
