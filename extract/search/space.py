"""All that stays fixed while trusses are tried, in the search's own coordinates."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from extract.limits import Limits
from extract.normalisation import Normalisation
from extract.plane import Mask, Points, mirror, points, unit
from extract.problem import Picture, Problem
from extract.search.anchors import Anchor, anchors_of
from extract.search.programme import Solver
from extract.search.voids import Voids, voids_of
from extract.topology.raster import Raster, raster_of
from extract.truss import Floats, Ints

ASYMMETRY = 1e-4  # a member that is symmetric but for rounding this large counts as symmetric


@dataclass(frozen=True)
class Anchors:
    """The anchors as arrays. A last entry, at -1, stands for a free node."""

    origin: Points
    direction: Points
    normal: Points
    reach: Floats
    plate: Floats
    width_share: Floats
    half_length: Floats
    aimed: Mask
    faced: Mask
    least: Floats
    support: Ints
    held: Mask  # (anchors, 2), in x and in y
    load: Points  # (combinations, anchors)
    elastic: Points  # (combinations, anchors)


@dataclass(frozen=True)
class SearchSpace:
    normalisation: Normalisation
    problem: Problem
    entries: tuple[Anchor, ...]
    voids: Voids
    mirrored: Ints | None  # if all is symmetric about x = 0: the mirror image of each combination
    solver: Solver

    @property
    def limits(self) -> Limits:
        return self.problem.limits

    @property
    def combinations(self) -> int:
        return len(self.problem.self_weight)

    @cached_property
    def anchors(self) -> Anchors:
        entries = (*self.entries, Anchor(0, 0, 0, 0, 0, 1, np.zeros(self.combinations, complex)))
        names = [field.name for field in fields(Anchors) if hasattr(entries[0], field.name)]
        columns = {name: np.array([getattr(a, name) for a in entries]) for name in names}
        made = Anchors(
            **{name: column.T for name, column in columns.items()},
            held=np.array([["x" in a.fix, "y" in a.fix] for a in entries]),
            elastic=np.array([a.reaction for a in entries]).T,
        )
        if self.mirrored is None:
            return made
        # A folded programme has no way to take up the rounding in the user's numbers.
        twins = [*_twins(self.entries), -1]
        return replace(
            made,
            origin=(made.origin + mirror(made.origin[twins])) / 2,
            direction=unit(made.direction + mirror(made.direction[twins])),
            load=(made.load + mirror(made.load[self.mirrored][:, twins])) / 2,
        )

    @cached_property
    def inset(self) -> float:
        """How far from a face the node of a typical member lies."""
        limits, typical = self.limits, 0.7 * abs(self.anchors.load + self.anchors.elastic).max()
        tie = np.interp(typical, limits.tie_forces, limits.tie_depths)
        return float(np.clip(max(typical / (2 * limits.strut_stress[-1]), tie), 0.01, 0.15))

    @cached_property
    def samples(self) -> Points:
        """Points spread evenly over the concrete."""
        return points(self.problem.weight_samples[0])

    @property
    def weights(self) -> Floats:
        """The share of the member's weight at each of `samples`."""
        return self.problem.weight_samples[1]

    @property
    def centroid(self) -> float:
        return float(self.problem.centroid[0])

    def shares(self, nodes: Points) -> Floats:
        """The share of the concrete that is nearest to each node."""
        if not self.problem.self_weight.any():
            return np.zeros(len(nodes))
        distance = abs(self.samples[:, None] - nodes)
        nearest = distance <= distance.min(axis=1, keepdims=True) + 1e-9
        return self.weights @ (nearest / nearest.sum(axis=1, keepdims=True))

    def raster(self, picture: Picture) -> Raster:
        return raster_of(
            self.normalisation, self.problem.region, picture, self.mirrored is not None
        )

    def surfaced(self) -> "SearchSpace":
        """With the node of each faced anchor on its face."""
        entries = (replace(a, reach=0.0, faced=False) if a.faced else a for a in self.entries)
        return replace(self, entries=tuple(entries))

    def unfolded(self) -> "SearchSpace":
        return replace(self, mirrored=None)


def _twins(anchors: tuple[Anchor, ...]) -> Ints:
    origins = np.array([a.origin for a in anchors])
    return abs(origins[:, None] - mirror(origins)).argmin(axis=1)


def _mirrored(problem: Problem, anchors: tuple[Anchor, ...]) -> Ints | None:
    """The problem's own images, unless its loads were cut into strips that do not pair off."""
    if problem.images is None:
        return None
    for anchor, twin in zip(anchors, _twins(anchors), strict=True):
        other = anchors[twin]
        gaps = (
            anchor.origin - mirror(other.origin),
            anchor.direction - mirror(other.direction),
            anchor.plate - other.plate,
            *(anchor.load - mirror(other.load[problem.images])),
        )
        if max(map(abs, gaps)) > ASYMMETRY:
            return None
    return problem.images


def space_of(
    normalisation: Normalisation, problem: Problem, strip: float, solver: Solver
) -> SearchSpace:
    """`strip` is the longest strip of line load that one node takes, in member sizes."""
    scaled = normalisation.scaled(problem)
    anchors = anchors_of(scaled, strip)
    return SearchSpace(
        normalisation, scaled, anchors, voids_of(scaled.region), _mirrored(scaled, anchors), solver
    )
