"""Finding the upright line about which a case is symmetric."""

from dataclasses import dataclass

import numpy as np
import shapely

from eso.case.model import Case
from eso.errors import InputError
from extract.truss import Floats

# Of the member's size, or of the largest force. It lets through the rounding of typed numbers.
TOLERANCE = 1e-4


@dataclass(frozen=True)
class Symmetry:
    axis: float  # x of the line about which the topology is symmetric
    halved: bool  # so is the response to each combination, and half the member is analysed


def find_symmetry(case: Case) -> Symmetry | None:
    """The topology is symmetric if the member is, and each combination's mirror image is one."""
    if case.optimise.symmetric is False:
        return None
    left, bottom, right, top = case.region.bounds
    mirror = _Mirror((left + right) / 2, TOLERANCE * max(right - left, top - bottom))
    if not _same_shape(case, mirror):
        if case.optimise.symmetric:
            raise InputError(
                "optimise.symmetric: the outline, openings and regions are not symmetric about an "
                "upright line, so no topology can be. Remove the key, or make them symmetric."
            )
        return None
    matches = _mirrored_combinations(case, mirror)
    held_alike = _same_supports(case, mirror) and _same_constraints(case, mirror)
    if held_alike and matches.any(axis=1).all():
        return Symmetry(mirror.axis, bool(matches.diagonal().all()) and not _limits_x(case))
    return Symmetry(mirror.axis, halved=False) if case.optimise.symmetric else None


def has_lone_stop(case: Case) -> bool:
    """Whether one plate alone holds x. Symmetric loads give it no horizontal reaction."""
    stops = [support for support in case.supports if "x" in support.fix]
    return len(stops) == 1 and stops[0].at is not None


@dataclass(frozen=True)
class _Mirror:
    axis: float
    tolerance: float

    def of(self, points: Floats) -> Floats:
        return points * [-1, 1] + [2 * self.axis, 0]

    def keeps(self, shape: shapely.Geometry) -> bool:
        image = shapely.transform(shape, self.of)
        return shape.is_empty or shape.buffer(self.tolerance, join_style="mitre").covers(image)

    def same(self, a: Floats, b: Floats) -> bool:
        """Whether two stretches have the same ends."""
        return min(np.abs(a - b).max(), np.abs(a - b[::-1]).max()) <= self.tolerance

    def pairs_off(self, stretches: list[Floats]) -> bool:
        return all(any(self.same(self.of(a), b) for b in stretches) for a in stretches)


def _same_shape(case: Case, mirror: _Mirror) -> bool:
    regions = case.optimise.regions
    alike = (
        [r.shape.polygon for r in regions if (r.keep, r.thickness) == kind]
        for kind in {(r.keep, r.thickness) for r in regions}
    )
    return mirror.keeps(case.region) and all(mirror.keeps(shapely.union_all(a)) for a in alike)


def _same_supports(case: Case, mirror: _Mirror) -> bool:
    return all(
        mirror.pairs_off(
            [case.contact(s) for s in case.supports if way in s.fix and (s.at is None) == is_edge]
        )
        for way in ("y" if has_lone_stop(case) else "xy")
        for is_edge in (False, True)
    )


def _same_constraints(case: Case, mirror: _Mirror) -> bool:
    constraints = case.optimise.constraints
    return all(
        mirror.pairs_off([np.array([c.at]) for c in constraints if (c.direction, c.limit) == kind])
        for kind in {(c.direction, c.limit) for c in constraints}
    )


def _limits_x(case: Case) -> bool:
    """Whether a horizontal displacement is limited. A half would measure it from the axis."""
    options = case.optimise
    pushed = any(case.factored(load)[:, 0].any() for load in case.loads)
    return any(c.direction == "x" for c in options.constraints) or bool(
        pushed and options.displacement_limit
    )


def _mirrored_combinations(case: Case, mirror: _Mirror) -> np.ndarray:
    """(combinations, combinations): whether the one is the mirror image of the other."""
    places: list[Floats] = []

    def place(stretch: Floats) -> int:
        for number, known in enumerate(places):
            if mirror.same(stretch, known):
                return number
        places.append(stretch)
        return len(places) - 1

    forces, images = np.zeros((2, len(case.combination_names), 2 * len(case.loads) + 1, 2))
    for load in case.loads:
        stretch = case.contact(load)
        forces[:, place(stretch)] += case.factored(load)
        images[:, place(mirror.of(stretch))] += case.factored(load) * [-1, 1]
    forces[:, -1, 1] = images[:, -1, 1] = case.self_weight
    mismatch = np.abs(forces[:, None] - images).max(axis=(2, 3))
    return mismatch <= TOLERANCE * np.abs(forces).max(axis=(1, 2))[:, None]
