"""Where loads and reactions meet the truss, in the search's own coordinates."""

import itertools
from dataclasses import dataclass, replace

import numpy as np
import shapely

from extract.plane import Points, cross, dot, pairs, points, unit
from extract.problem import Footprint, Problem

LEAST_SLOPE = 0.15  # sine of the angle to the face below which a force runs along it
SAME = 1e-6  # points or directions that are closer are the same
STRADDLE = 0.25  # plate lengths: how far from a plate's centre its two halves act
ONE_LINE = 1e-3  # the same for the directions of resultants, which may hold an elastic reaction
LINTEL = 1.1  # span over depth, beyond which the concrete over a void gets a strip of its own
ONE_PLACE = 5e-4  # of the member's size: contacts whose centres are closer share a node
BREAK_GAP = 0.2  # of the longest strip: ends of strips that are closer become one


@dataclass(frozen=True)
class Anchor:
    """The place for a node that takes a load or a reaction.

    The node lies on the line from `origin` along `direction`. On a held edge there may be several
    nodes, each anywhere up to `half_length` to one side of that line.

    The lines of the forces on a `faced` anchor meet only on the face, where no tie has cover. The
    search takes their resultant along `direction`, and the finished truss has a node on the face
    with a short strut along that line.
    """

    origin: complex
    direction: complex
    normal: complex  # of the face, into the concrete
    reach: float  # along `direction`
    plate: float  # its length, or zero on a stretch of the face
    width_share: float
    reaction: Points  # (combinations,): the elastic one, or zero
    loads: tuple[tuple[int, Points], ...] = ()  # the part of each load, by its position
    max_depth: float = 0.0  # of its node, where nothing is in the way
    support: int = -1
    fix: str = ""
    half_length: float = 0.0
    aimed: bool = False  # the reaction must act along `direction`
    faced: bool = False
    least: float = 0.0  # depth along `direction`

    @property
    def load(self) -> Points:
        return sum((force for _, force in self.loads), 0 * self.reaction)

    @property
    def is_hopeless(self) -> bool:
        """Whether no strut from a plate on the face can take its forces in every combination."""
        total = self.load + self.reaction
        pressing = dot(self.normal, total) >= LEAST_SLOPE * abs(total)
        askew = abs(cross(self.direction, total)).max() > ONE_LINE * abs(total).max()
        return self.faced and bool(askew or not pressing.all() or not self.plate)


def _largest(force: Points) -> complex:
    return complex(force[abs(force).argmax()])


def _inward(direction: complex, normal: complex) -> complex:
    return complex(unit(direction)) * (1 if dot(normal, direction) >= 0 else -1)


def _along(problem: Problem, anchor: Anchor, force: complex) -> Anchor:
    """The anchor with its node on the line of this force."""
    direction = _inward(force, anchor.normal)
    if dot(anchor.normal, direction) < LEAST_SLOPE:
        return replace(anchor, direction=anchor.normal, reach=0.0)
    reach = anchor.max_depth
    ray = shapely.LineString(pairs(anchor.origin + direction * np.array([1e-4, reach])))
    blocked = points(shapely.get_coordinates(ray.intersection(problem.region.boundary)))
    return replace(
        anchor, direction=direction, reach=float(abs(blocked - anchor.origin).min(initial=reach))
    )


def _anchor(problem: Problem, contact: Footprint, origin: complex, direction: complex) -> Anchor:
    normal, ends = complex(*contact.normal), points(contact.ends)
    plate = float(abs(ends[1] - ends[0])) if contact.is_plate else 0.0
    reaction = points(contact.force) * bool(contact.fix)
    anchor = Anchor(origin, normal, normal, 0.0, plate, contact.width_share, reaction)
    return _along(problem, replace(anchor, max_depth=contact.reach), direction)


def _support(problem: Problem, index: int) -> Anchor:
    support = problem.supports[index]
    normal, ends = complex(*support.normal), points(support.ends)
    if not support.is_plate:
        anchor = _anchor(problem, support, complex(ends.mean()), normal)
        return replace(
            anchor, support=index, fix=support.fix, half_length=abs(ends[1] - ends[0]) / 2
        )
    force = points(support.force)
    direction: complex = 1j if support.fix == "y" else 1
    aimed = False
    if support.fix == "xy":
        direction = 1j if abs(normal.imag) >= abs(normal.real) - SAME else 1
        # A small shear may act at the node's depth. A large one must pass through the plate.
        aimed = (
            abs(cross(direction, _largest(force)))
            > 0.8 * abs(dot(direction, _largest(force))) + SAME
        )
        direction = _largest(force) if aimed else direction
    anchor = _anchor(problem, support, complex(ends.mean()), direction)
    return replace(anchor, support=index, fix=support.fix, aimed=aimed)


def _straddled(problem: Problem, plate: Anchor, directions: Points) -> list[Anchor] | None:
    """A node under each half of a plate whose loads act along several `ways`.

    Each load is shared between the two so that it stays on its own line.
    """
    limits, turned = problem.limits, directions * plate.normal.conjugate()
    tie = np.interp(abs(plate.load).max(), limits.tie_forces, limits.tie_depths)
    depth = min(1.2 * max(tie, abs(plate.load).max() / (2 * limits.node_stress[1])), plate.reach)
    asides, half = depth * turned.imag / turned.real, STRADDLE * plate.plate
    if np.ptp(asides) >= 1.8 * half:
        return None
    middle, halves = (asides.max() + asides.min()) / 2, []
    for side in (-1, 1):
        shares = 0.5 + side * (asides - middle) / (2 * half)
        loads = tuple((i, f * share) for (i, f), share in zip(plate.loads, shares, strict=True))
        origin = plate.origin + 1j * plate.normal * (middle + side * half)
        made = replace(plate, origin=origin, loads=loads, least=depth, reach=depth)
        carried = abs(made.load).max() / abs(plate.load).max()
        halves.append(replace(made, direction=plate.normal, plate=plate.plate * carried))
    return halves


def _joined(problem: Problem, group: list[Anchor]) -> list[Anchor]:
    """The anchor or anchors for the loads, and perhaps the support, that bear at one place."""
    joint = replace(
        group[-1],  # which is the support, if there is one
        plate=min((anchor.plate for anchor in group if anchor.plate), default=0.0),
        width_share=min(anchor.width_share for anchor in group),
        reach=min(anchor.reach for anchor in group),
        max_depth=min(anchor.max_depth for anchor in group),
        loads=tuple(load for anchor in group for load in anchor.loads),
    )
    directions = np.array([anchor.direction for anchor in group])
    if joint.reach > 0 and abs(cross(joint.direction, directions)).max() < SAME:
        return [joint]
    if joint.reach > 0 and joint.plate and joint.support < 0:
        halves = _straddled(problem, joint, directions)
        if halves is not None:
            return halves
    resultant = _largest(joint.load + joint.reaction)
    return [replace(_along(problem, joint, resultant), faced=True, aimed=False)]


def _breaks(problem: Problem, load: Footprint, direction: complex, strip: float) -> list[float]:
    """Where to cut a line load into strips, as distances from its start.

    A lump at the centre of a strip bends the member at least as much as the even load does, and
    exactly as much at the strip's ends. So strips end at supports, at other loads, and at the
    sides of an opening that the load must bridge.
    """
    start, end = points(load.ends)
    length, along = abs(end - start), unit(end - start)
    slant = direction if abs(cross(direction, along)) > LEAST_SLOPE else 1j * along

    def place(z: Points) -> list[float]:
        return list(np.atleast_1d(cross(slant, z - start) / cross(slant, along)))

    def close(contact: Footprint) -> bool:
        return bool(abs(cross(along, points(contact.ends) - start)).max() < SAME)

    ends = [s for c in problem.loads if not c.is_plate and close(c) for s in place(points(c.ends))]
    plates = [place(points(c.ends).mean())[0] for c in problem.loads if c.is_plate and close(c)]
    supports = [place(points(c.ends).mean())[0] for c in problem.supports]
    lintels = []
    for void in shapely.get_parts(problem.region.convex_hull.difference(problem.region)):
        places = place(points(shapely.get_coordinates(void)))
        if places and np.ptp(places) > LINTEL * void.distance(shapely.LineString(load.ends)) > 0:
            lintels += [min(places), max(places)]
    breaks = [0.0, length]
    for kind, gap in ((ends, 1e-3), (plates, 0.1), (supports, BREAK_GAP), (lintels, BREAK_GAP)):
        new = sorted({round(s, 9) for s in kind if 0 < s < length})
        new = [s for s in new if min(abs(s - other) for other in breaks) > gap * strip]
        groups = np.split(new, np.flatnonzero(np.diff(new) > gap * strip / 2) + 1)
        breaks += [float(group.mean()) for group in groups if len(group)]
    return sorted(breaks)


def _strips(problem: Problem, load: Footprint, direction: complex, strip: float) -> list[float]:
    cuts = [0.0]
    for first, last in itertools.pairwise(_breaks(problem, load, direction, strip)):
        count = int(np.ceil((last - first) / strip - 1e-3))
        cuts += list(np.linspace(first, last, max(count, 1 + (last - first > 0.7 * strip)) + 1)[1:])
    return cuts


def anchors_of(problem: Problem, strip: float) -> tuple[Anchor, ...]:
    """One for each loaded plate, each strip of line load up to `strip` long, and each support."""
    anchors: list[Anchor] = []
    for index, load in enumerate(problem.loads):
        force, (start, end) = points(load.force), points(load.ends)
        if not force.any():
            continue
        direction = _inward(_largest(force), complex(*load.normal))
        shares = np.array([0.0, 1.0])
        if not load.is_plate:
            shares = np.array(_strips(problem, load, direction, strip)) / abs(end - start)
        for first, last in itertools.pairwise(shares):
            anchor = _anchor(problem, load, start + (end - start) * (first + last) / 2, direction)
            anchors.append(replace(anchor, loads=((index, force * (last - first)),)))
    anchors += [_support(problem, index) for index in range(len(problem.supports))]
    groups: list[list[Anchor]] = []
    for anchor in anchors:
        group = next((g for g in groups if _together(g[-1], anchor)), None)
        if group is None:
            groups.append([anchor])
        else:
            group.append(anchor)
    return tuple(anchor for group in groups for anchor in _joined(problem, group))


def _together(first: Anchor, second: Anchor) -> bool:
    return (
        abs(first.origin - second.origin) < ONE_PLACE
        and first.support < 0
        and not second.half_length
    )
