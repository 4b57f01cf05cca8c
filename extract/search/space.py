"""All that stays fixed while trusses are tried, in the search's own coordinates."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from extract.limits import Limits
from extract.normalisation import Normalisation
from extract.plane import Mask, Points, mirror, pairs, points, ray_lengths, sides_of, unit
from extract.problem import Picture, Problem
from extract.search.anchor import Anchor
from extract.search.anchors import Anchoring, Lumping
from extract.search.programme import Solver
from extract.search.voids import Voids, voids_of
from extract.topology.raster import Raster, raster_of
from extract.truss import Floats, Ints

ASYMMETRY = 1e-4  # a member that is symmetric but for rounding this large counts as symmetric
CLOSE = 0.035  # of the member's size: nodes of a free truss that are closer become one
LONG_FACE = 0.16  # of the member's size: bars follow a sloping face only if it is longer


@dataclass(frozen=True)
class Anchors:
    """The anchors as arrays. A last entry, at -1, stands for a free node."""

    origin: Points
    centre: Points
    direction: Points
    normal: Points
    reach: Floats
    minimum_depth: Floats
    plate: Floats
    width_share: Floats
    half_length: Floats
    is_section: Mask
    aimed: Mask
    faced: Mask
    inside: Mask
    support: Ints
    load: Points  # (combinations, anchors)
    resultant: Points  # (combinations, anchors)
    moment: Floats  # (combinations, anchors)
    held: Mask  # (anchors, 2): whether the force on its nodes is an unknown, in x and in y


@dataclass(frozen=True)
class SearchSpace:
    normalisation: Normalisation
    problem: Problem
    entries: tuple[Anchor, ...]
    voids: Voids
    mirrored: Ints | None  # if all is symmetric about x = 0: the mirror image of each combination
    solver: Solver
    diagonal_bars: bool = False  # on bar lines: whether a tie may also run between them

    @property
    def limits(self) -> Limits:
        return self.problem.limits

    @property
    def combinations(self) -> int:
        return len(self.problem.self_weight)

    @property
    def on_bar_lines(self) -> bool:
        return self.problem.ties != "any"

    @property
    def minimum_depth(self) -> float:
        """From a face to the axis of the lightest tie."""
        return float(self.limits.tie_depths[0])

    @property
    def close(self) -> float:
        """Nodes that are closer become one."""
        return min(CLOSE, 0.6 * self.minimum_depth) if self.on_bar_lines else CLOSE

    @cached_property
    def anchors(self) -> Anchors:
        nothing = np.zeros(self.combinations)
        entries = (*self.entries, Anchor(0, 0, 0, 0, 0, 1, nothing.astype(complex), nothing))
        names = [field.name for field in fields(Anchors) if field.name != "held"]
        columns = {name: np.array([getattr(a, name) for a in entries]).T for name in names}
        fixes = ["xy" if a.is_section and a.support < 0 else a.fix for a in entries]
        made = Anchors(**columns, held=np.array([["x" in fix, "y" in fix] for fix in fixes]))
        if self.mirrored is None:
            return made
        # A folded programme has no way to take up the rounding in the user's numbers.
        twins = [*_twins(self.entries), -1]

        def evened(forces: Points) -> Points:
            return (forces + mirror(forces[self.mirrored][:, twins])) / 2

        return replace(
            made,
            origin=(made.origin + mirror(made.origin[twins])) / 2,
            centre=(made.centre + mirror(made.centre[twins])) / 2,
            direction=unit(made.direction + mirror(made.direction[twins])),
            load=evened(made.load),
            resultant=evened(made.resultant),
            moment=(made.moment - made.moment[self.mirrored][:, twins]) / 2,
        )

    @cached_property
    def inset(self) -> float:
        """How far from a face the node of a typical member lies."""
        limits, anchors = self.limits, self.anchors
        couples = abs(anchors.moment) / np.where(anchors.is_section, 2 * anchors.half_length, 1)
        typical = 0.7 * max(abs(anchors.load + anchors.resultant).max(), couples.max())
        tie = np.interp(typical, limits.tie_forces, limits.tie_depths)
        return float(np.clip(max(typical / (2 * limits.strut_stress[-1]), tie), 0.01, 0.15))

    @cached_property
    def faces(self) -> Points:
        """(faces, 2), with the concrete on the left."""
        return sides_of(self.problem.region.simplify(1e-7))

    @cached_property
    def bar_directions(self) -> Points:
        """In which a tie may run: level, upright, and along each long face and given bar."""
        spans = [1, 1j]
        if self.problem.ties == "practical":
            faces = np.diff(self.faces)[:, 0]
            spans += list(faces[abs(faces) > LONG_FACE])
        spans += [complex(*(bar.ends[1] - bar.ends[0])) for bar in self.problem.bars]
        return unit(np.array(spans, complex))

    def reach(self, z: Any, direction: Any) -> Floats:
        """How far the concrete goes from each point."""
        return ray_lengths(self.faces, z, direction)

    def chord(self, z: Any, direction: Any) -> Floats:
        """The length of the concrete along the line through each point."""
        return self.reach(z, direction) + self.reach(z, -direction)

    def thickness(self, ends: Points, within: Any = 0.0) -> Floats:
        """The share of the member's thickness that is the least near each segment, (n, 2)."""
        if not self.problem.zones:
            return np.ones(len(ends))
        segments = shapely.linestrings(pairs(ends + [0, 1e-9]))
        found = np.full(len(ends), max(share for _, share in self.problem.zones))
        for shape, share in self.problem.zones:
            near = shapely.distance(shape, segments) <= within
            found[near] = np.minimum(found[near], share)
        return found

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
        return nearest_shares(np.abs(self.samples[:, None] - nodes), self.weights)

    def raster(self, picture: Picture) -> Raster:
        is_symmetric = self.mirrored is not None
        return raster_of(self.normalisation, self.problem.region, picture, is_symmetric)

    def surfaced(self) -> "SearchSpace":
        """With the node of each faced anchor on its face."""
        entries = (replace(a, reach=0.0, faced=False) if a.faced else a for a in self.entries)
        return replace(self, entries=tuple(entries))

    def unfolded(self) -> "SearchSpace":
        return replace(self, mirrored=None)

    def under(self, combinations: Ints) -> "SearchSpace":
        """With only these combinations, in rising order. It stays folded if they pair off."""
        mirrored = None
        if self.mirrored is not None and np.isin(self.mirrored[combinations], combinations).all():
            mirrored = np.searchsorted(combinations, self.mirrored[combinations])
        return replace(
            self,
            problem=replace(self.problem, self_weight=self.problem.self_weight[combinations]),
            entries=tuple(anchor.under(combinations) for anchor in self.entries),
            mirrored=mirrored,
        )


def nearest_shares(distances: Floats, weights: Floats) -> Floats:
    """Each weight goes to the nearest node, or equally to several: (weights, nodes)."""
    nearest = distances <= distances.min(axis=1, keepdims=True) + 1e-9
    return weights @ (nearest / nearest.sum(axis=1, keepdims=True))


def _twins(anchors: tuple[Anchor, ...]) -> Ints:
    origins = np.array([a.origin for a in anchors])
    lengths = np.array([a.half_length for a in anchors])
    return (abs(origins[:, None] - mirror(origins)) + abs(lengths[:, None] - lengths)).argmin(
        axis=1
    )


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
    normalisation: Normalisation, problem: Problem, lumping: Lumping, solver: Solver
) -> SearchSpace:
    scaled = normalisation.scaled(problem)
    voids = voids_of(scaled.region)
    anchors = Anchoring(scaled, voids, lumping).anchors()
    return SearchSpace(normalisation, scaled, anchors, voids, _mirrored(scaled, anchors), solver)
