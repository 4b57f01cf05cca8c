"""A case as a finite element model: the whole member, or its left half."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from eso.case.mesh_size import element_size
from eso.case.model import Case
from eso.errors import InputError
from eso.member.grid import TopologySymmetry, optimiser_grid, region_images, topology_symmetry
from eso.member.model import Member
from eso.member.symmetry import TOLERANCE, has_lone_stop
from eso.optimise.model import Floats, Image, Ints
from fem.boundary import Footprint, Restraints, edge_nodes, footprint
from fem.grid import Grid
from fem.q4 import plane_stress

AXES = {"x": 0, "y": 1}
# In elements. A contact further than this from the mesh has no concrete under it there.
FURTHEST_CONTACT = 3.0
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
    restraints: Restraints
    bearing_of: tuple[tuple[int, int], ...]  # the support and direction of each bearing
    held_by: tuple[tuple[int, Ints], ...]  # each held edge's support and unknowns
    # Unit loads (patterns, unknowns). Their sums are the real loads, and each is the virtual load
    # of a displacement constraint, so one solution serves as both.
    patterns: Floats
    forces: Floats  # (combinations, patterns)
    gravity: Floats  # (combinations,): factored weight of a unit volume
    watched: Floats  # (patterns,): each one's weight as a constraint, or zero
    limits: Floats  # (patterns,): the limit of each one's displacement, or infinity

    @property
    def volumes(self) -> Floats:
        return self.grid.areas * self.thickness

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
    restraints, bearing_of, held_by = _supports(member, grid, size, kept)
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
        one_piece=not any(s.fix == "xy" and not s.is_plate for s in member.supports),
        restraints=restraints,
        bearing_of=bearing_of,
        held_by=held_by,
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
    rows = fold(_left_bearings(Member(case), whole))
    patterns, sums = _distinct(fold(whole.patterns))
    return replace(
        whole,
        grid=Grid(grid.xs[: half + 1].copy(), grid.ys, grid.mask[:, :half].copy()),
        copies=2,
        thickness=whole.thickness[:, :half].copy(),
        kept=whole.kept[:, :half].copy(),
        restraints=Restraints(held.ravel(), tuple((np.flatnonzero(r), r[r != 0]) for r in rows)),
        bearing_of=(),
        held_by=(),
        patterns=patterns,
        forces=whole.forces @ sums,
        watched=whole.watched @ np.abs(sums),
        limits=_minimum(whole.limits, sums),
    )


def _left_bearings(member: Member, whole: ElasticModel) -> Floats:
    """The weights (bearings, unknowns) of the bearings that the left half needs."""
    grid, rows = whole.grid, []
    axis, slack = grid.xs[len(grid.xs) // 2], TOLERANCE * max(np.ptp(grid.xs), np.ptp(grid.ys))
    for (unknowns, weights), (support, direction) in zip(
        whole.restraints.bearings, whole.bearing_of, strict=True
    ):
        offset = member.supports[support].centre[0] - axis
        # The axis does the work of a horizontal restraint that lies on it or has no twin.
        if (
            offset <= slack
            if direction == 1
            else offset < -slack and not has_lone_stop(member.supports)
        ):
            rows.append(np.bincount(unknowns, weights, grid.unknowns))
    return np.reshape(rows, (-1, grid.unknowns))


def _supports(
    member: Member, grid: Grid, size: float, kept: Image
) -> tuple[Restraints, tuple[tuple[int, int], ...], tuple[tuple[int, Ints], ...]]:
    held: NDArray[np.bool_] = np.zeros(grid.unknowns, bool)
    bearings, bearing_of, held_by = [], [], []
    for number, support in enumerate(member.supports):
        directions, ends = [AXES[direction] for direction in support.fix], support.ends
        under = _footprint(grid, size, ends, support.subject, support.is_plate)
        if not support.is_plate:
            unknowns = (2 * edge_nodes(grid, *ends)[:, None] + directions).ravel()
            held[unknowns] = True
            held_by.append((number, unknowns))
        else:
            kept.flat[under.elements] = True
            bearings += [(2 * under.nodes + direction, under.shares) for direction in directions]
            bearing_of += [(number, direction) for direction in directions]
    return Restraints(held, tuple(bearings)), tuple(bearing_of), tuple(held_by)


def _loads(
    member: Member, grid: Grid, size: float, kept: Image
) -> tuple[Floats, Floats, Floats, Floats]:
    """The unit loads, their multiples in each combination, and their weights and limits."""
    options, combinations = member.case.optimise, len(member.combinations)
    entries = []
    for load, factored in zip(member.loads, member.factored, strict=True):
        if factored.any():
            weight = 0.0 if options.constraints else 1.0
            force, limit = factored @ load.direction, options.displacement_limit or np.inf
            entries.append((load.subject, load.ends, load.direction, force, weight, limit))
    if not entries and not member.self_weight.any():
        raise InputError("No load acts in any combination. Give a [[load]] with a force.")
    for number, c in enumerate(options.constraints, 1):
        name, ends = f"optimise.constraint {number}", np.array([c.at, c.at])
        direction = np.eye(2)[AXES[c.direction]]
        entries.append((name, ends, direction, np.zeros(combinations), 1 / c.limit, c.limit))
    patterns = np.zeros((len(entries), grid.unknowns))
    for pattern, (name, ends, direction, *_) in zip(patterns, entries, strict=True):
        under = _footprint(grid, size, ends, name, True)
        kept.flat[under.elements] = True
        pattern.reshape(-1, 2)[under.nodes] = np.outer(under.shares, direction)
    patterns, sums = _distinct(patterns)
    forces = np.reshape([entry[3] for entry in entries], (-1, combinations)).T @ sums
    weights, limits = (np.array([entry[k] for entry in entries]) for k in (4, 5))
    watched = np.max(weights[:, None] * np.abs(sums), axis=0, initial=0)
    return patterns, forces, watched, _minimum(limits, sums)


def _footprint(grid: Grid, size: float, ends: Floats, name: str, all_of_it: bool) -> Footprint:
    under = footprint(grid, *ends)
    samples = ends if all_of_it else ends.mean(axis=0, keepdims=True)
    gaps = np.linalg.norm(grid.points(under.nodes)[:, None] - samples, axis=2).min(axis=0)
    if gaps.max() > FURTHEST_CONTACT * size:
        raise InputError(
            f"{name} has no element under it. Move it onto the concrete and out of any empty "
            "optimise.region, or give a smaller optimise.element_size."
        )
    return under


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
