"""The upright line about which a member, its supports and its loads are symmetric."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from eso.member.bearing import Bearing
from extract.truss import Floats

# Of the member's size, or of the largest force. It lets through the rounding of typed numbers.
TOLERANCE = 1e-4


@dataclass(frozen=True)
class Mirror:
    """The upright line through the middle of a shape, whether or not that is symmetric."""

    axis: float
    tolerance: float

    @classmethod
    def through(cls, shape: shapely.Geometry) -> "Mirror":
        left, bottom, right, top = shape.bounds
        return cls((left + right) / 2, TOLERANCE * max(right - left, top - bottom))

    def of(self, points: Floats) -> Floats:
        return points * [-1, 1] + [2 * self.axis, 0]

    def keeps(self, shape: shapely.Geometry) -> bool:
        image = shapely.transform(shape, self.of)
        return shape.is_empty or shape.buffer(self.tolerance, join_style="mitre").covers(image)

    def same(self, a: Floats, b: Floats) -> bool:
        """Whether two lines have the same points, in either order."""
        if a.shape != b.shape:
            return False
        return min(np.abs(a - b).max(), np.abs(a - b[::-1]).max()) <= self.tolerance

    def pairs_off(self, lines: Sequence[tuple[object, Floats]]) -> bool:
        """Whether each (kind, points) has a mirror image of the same kind among the rest."""
        return all(
            any(kind == other_kind and self.same(self.of(a), b) for other_kind, b in lines)
            for kind, a in lines
        )


@dataclass(frozen=True)
class Symmetry:
    """Of a member whose concrete and supports are symmetric. Its loads may or may not be."""

    mirror: Mirror
    images: tuple[int | None, ...]  # the combination that is the mirror image of each, if any
    plates_alike: bool  # mirrored bearings also have the same width, and are anchored alike

    @property
    def axis(self) -> float:
        return self.mirror.axis

    @property
    def of_envelope(self) -> bool:
        """Whether every combination has a mirror image, so that the design is symmetric."""
        return None not in self.images

    def of_combination(self, combination: int) -> bool:
        """Whether this combination is its own mirror image, so that a half can be analysed."""
        return self.images[combination] == combination


def find_symmetry(
    shapes: Sequence[shapely.Geometry],
    supports: Sequence[Bearing],
    loads: Sequence[Bearing],
    actions: Floats,
    self_weight: Floats,
) -> Symmetry | None:
    """`shapes` are the concrete and then any parts of it, each of which must be symmetric.

    `actions` is (loads, combinations, 3): each load's force, and its moment over the member's size.
    """
    mirror = Mirror.through(shapes[0])
    if not (all(map(mirror.keeps, shapes)) and _held_alike(supports, mirror)):
        return None
    matches = _mirrored_combinations(loads, actions, self_weight, mirror)
    images = tuple(_image(row, own) for own, row in enumerate(matches))
    return Symmetry(mirror, images, all(_plates_alike(b, mirror) for b in (supports, loads)))


def has_lone_stop(supports: Sequence[Bearing]) -> bool:
    """Whether one plate alone holds x. Symmetric loads give it no horizontal reaction."""
    stops = [support for support in supports if "x" in support.fix]
    return len(stops) == 1 and stops[0].is_plate


def _image(matches: np.ndarray, own: int) -> int | None:
    if matches[own]:
        return own
    return int(matches.argmax()) if matches.any() else None


def _held_alike(supports: Sequence[Bearing], mirror: Mirror) -> bool:
    directions = "y" if has_lone_stop(supports) else "xy"
    return all(
        mirror.pairs_off(
            [((s.is_plate, s.stiffness), s.ends) for s in supports if direction in s.fix]
        )
        for direction in directions
    )


def _plates_alike(bearings: Sequence[Bearing], mirror: Mirror) -> bool:
    kinds = [((bearing.width, bearing.anchored), bearing.ends) for bearing in bearings]
    return len({kind for kind, _ in kinds}) <= 1 or mirror.pairs_off(kinds)


def _mirrored_combinations(
    loads: Sequence[Bearing], actions: Floats, self_weight: Floats, mirror: Mirror
) -> np.ndarray:
    """(combinations, combinations): whether the one is the mirror image of the other."""
    places: list[tuple[bool, Floats]] = []

    def place(is_section: bool, stretch: Floats) -> int:
        for number, (kind, known) in enumerate(places):
            if kind == is_section and mirror.same(stretch, known):
                return number
        places.append((is_section, stretch))
        return len(places) - 1

    forces, images = np.zeros((2, len(self_weight), 2 * len(loads) + 1, 3))
    for load, action in zip(loads, actions, strict=True):
        forces[:, place(load.is_section, load.ends)] += action
        images[:, place(load.is_section, mirror.of(load.ends))] += action * [-1, 1, -1]
    forces[:, -1, 1] = images[:, -1, 1] = self_weight
    mismatch = np.array([np.abs(own - images).max(axis=(1, 2)) for own in forces])
    return mismatch <= TOLERANCE * np.abs(forces).max(axis=(1, 2))[:, None]
