"""The search's own coordinates.

The member is centred on the origin, scaled to a size of 1 and a load of 1, and turned to a fixed
hand. So the search does not depend on the user's units, origin or side of viewing.
"""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from extract.given_steel import GivenSteel, SteelLine, SteelStrip
from extract.plane import Points, mirror, pairs, points
from extract.problem import Footprint, GivenBar, Problem
from extract.truss import Floats, Ints

DIGITS = 10  # kept, so that rounding in the user's units cannot steer the search


@dataclass(frozen=True)
class Normalisation:
    centre: complex
    extent: Floats  # (2,), of the box round the member, in these coordinates
    length: float  # the smaller side of the box round the member
    force: float  # the largest total load of any combination
    thickness: float
    flipped: bool
    leaders: Ints  # the combinations that are searched for: no other is a larger multiple of one
    multiples: Floats  # (combinations, leaders): every combination in terms of those

    @property
    def stress(self) -> float:
        """What 1 MPa becomes."""
        return self.thickness * self.length / self.force

    def turn(self, z: Points) -> Points:
        """A direction, into these coordinates or out of them."""
        return mirror(z) if self.flipped else z

    def inward(self, xy: Floats) -> Points:
        return np.round(self.turn(points(xy) - self.centre) / self.length, DIGITS) + 0.0

    def outward(self, z: Points) -> Floats:
        return pairs(self.turn(z) * self.length + self.centre)

    def outward_forces(self, z: Points) -> Floats:
        """From (leaders,) to (combinations, 2)."""
        return pairs(self.turn(self.multiples @ z) * self.force) + 0.0

    def _leading(self, images: Ints) -> Ints:
        """The mirror image of each leader, among the leaders."""
        return self.multiples[images[self.leaders]].argmax(axis=1)

    def _point(self, z: complex) -> complex:
        return complex(self.inward(np.array([z.real, z.imag])))

    def _steel(self, steel: GivenSteel) -> GivenSteel:
        lines = tuple(
            SteelLine(
                start=self._point(line.start),
                end=self._point(line.end),
                stations=np.round(line.stations / self.length, DIGITS),
                forces=np.round(line.forces / self.force, DIGITS),
            )
            for line in steel.lines
        )
        strips = tuple(
            SteelStrip(
                start=self._point(strip.start),
                end=self._point(strip.end),
                width=round(strip.width / self.length, DIGITS),
                force=round(strip.force / self.force, DIGITS),
            )
            for strip in steel.strips
        )
        level, upright = (force * self.length / self.force for force in steel.web)
        return replace(steel, lines=lines, web=(level, upright), strips=strips)

    def scaled(self, problem: Problem) -> Problem:
        """The problem in these coordinates. Its thickness is 1."""

        def shape(polygon: shapely.Geometry) -> shapely.Geometry:
            return shapely.transform(polygon, lambda xy: pairs(self.inward(xy))).normalize()

        def contact(entry: Footprint) -> Footprint:
            force = self.turn(points(entry.force[self.leaders])) / self.force
            moment = entry.moment[self.leaders] / (self.force * self.length)
            moment = -moment if self.flipped else moment
            return replace(
                entry,
                ends=pairs(np.sort(self.inward(entry.ends))),
                normal=np.round(pairs(self.turn(points(entry.normal))), DIGITS) + 0.0,
                force=np.round(pairs(force), DIGITS + 2) + 0.0,
                moment=np.round(moment, DIGITS + 2) + 0.0,
                reach=round(entry.reach / self.length, DIGITS),
            )

        limits, stress = problem.limits, self.stress
        samples, weights = problem.weight_samples
        stirrup_depths = limits.stirrup_depths
        if stirrup_depths is None:
            stirrup_depths = limits.tie_depths
        free, one, more = (stress * value for value in limits.node_stress)
        return replace(
            problem,
            concrete=shape(problem.concrete),
            region=shape(problem.region),
            loads=tuple(map(contact, problem.loads)),
            supports=tuple(map(contact, problem.supports)),
            self_weight=np.round(problem.self_weight[self.leaders] / self.force, DIGITS + 2),
            weight_samples=(pairs(self.inward(samples)), weights),
            centroid=pairs(self.inward(problem.centroid)),
            images=None if problem.images is None else self._leading(problem.images),
            zones=tuple((shape(zone), share) for zone, share in problem.zones),
            bars=tuple(
                GivenBar(pairs(self.inward(bar.ends)), bar.capacity / self.force)
                for bar in problem.bars
            ),
            steel=problem.steel and self._steel(problem.steel),
            limits=replace(
                limits,
                thickness=1.0,
                node_stress=(free, one, more),
                boundary_strut_stress=stress * limits.boundary_strut_stress,
                strut_stress=stress * limits.strut_stress,
                tie_forces=limits.tie_forces / self.force,
                tie_depths=limits.tie_depths / self.length,
                stirrup_depths=stirrup_depths / self.length,
                mesh_force=limits.mesh_force * self.length / self.force,
                tie_stress=stress * limits.tie_stress,
                least_tie_force=limits.least_tie_force / self.force,
            ),
        )


def _leaders(loads: Floats) -> tuple[Ints, Floats]:
    """`loads` has a row for each combination."""
    leaders: list[int] = []
    multiples = np.zeros((len(loads), len(loads)))
    sizes = np.linalg.norm(loads, axis=1)
    for k in np.argsort(-np.round(sizes / sizes.max(), DIGITS), kind="stable"):
        misfits = [
            np.linalg.norm(loads[k] - loads[j] * sizes[k] / sizes[j]) / sizes[j] for j in leaders
        ]
        leader = next((j for j, misfit in zip(leaders, misfits, strict=True) if misfit < 1e-12), k)
        multiples[k, leader] = sizes[k] / sizes[leader]
        if leader == k:
            leaders.append(int(k))
    return np.sort(leaders), multiples[:, np.sort(leaders)]


def _leans_left(problem: Problem, centre: float, length: float, force: float) -> bool:
    """The sign of the first measure that changes sign in a mirror and is not zero."""
    loads = [(c.ends[:, 0].mean() - centre, c.force.sum(axis=0) / force) for c in problem.loads]
    supports = [(c.ends[:, 0].mean() - centre, c.fix) for c in problem.supports]
    measures = (
        (problem.region.centroid.x - centre) / length,
        sum(x * np.hypot(*f) for x, f in loads) / length,
        sum(x for x, _ in supports) / length,
        sum(f[0] for _, f in loads),
        sum(x for x, fix in supports if "x" in fix) / length,
    )
    return next((measure < 0 for measure in measures if abs(measure) > 1e-5), True)


def normalisation_of(problem: Problem) -> Normalisation:
    left, bottom, right, top = problem.concrete.bounds
    centre, length = complex(left + right, bottom + top) / 2, min(right - left, top - bottom)
    actions = [np.column_stack([load.force, load.moment / length]) for load in problem.loads]
    loads = np.column_stack([*actions, problem.self_weight])
    sizes = [np.linalg.norm(action, axis=1) for action in actions]
    force = float((problem.self_weight + sum(sizes)).max())
    flipped = not _leans_left(problem, centre.real, length, force)
    extent = np.round(np.array([right - left, top - bottom]) / (2 * length), DIGITS) * 2
    thickness = problem.limits.thickness
    return Normalisation(centre, extent, length, force, thickness, flipped, *_leaders(loads))
