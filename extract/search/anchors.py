"""From loads and supports to the anchors where they meet the truss.

A plate or a strip of line load has one node, on its line of action. Where one node cannot keep
every force on its line, or a plate is wide, each half has a node.
"""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from extract.plane import Points, cross, dot, points, ray_lengths, sides_of, unit
from extract.problem import Footprint, Problem
from extract.search.anchor import Anchor, LoadPart
from extract.search.strips import LEAST_SLOPE, strip_ends, within_supports
from extract.search.voids import Voids

SAME = 1e-6  # points or directions that are closer are the same
STRADDLE = 0.25  # plate lengths: how far from a plate's centre its two halves act
ONE_LINE = 1e-3  # sine of the angle within which resultants share a line
ONE_PLACE = 5e-4  # of the member's size: contacts whose centres are closer share a node
GRAZING = 0.35  # sine of the angle to a face below which a strip's line finds too little cover
LONGEST_LUMP = 1.2  # member sizes: the longest line load that one node may take
PINNED_DEPTH = 1.2  # factor on the depth that a node needs, where it cannot move later


@dataclass(frozen=True)
class Lumping:
    """How finely loads and reactions are shared among nodes."""

    strip: float = 1.0  # the longest strip of line load, in member sizes
    widest_plate: float = np.inf  # in depths of the concrete: a wider one is split in two
    deepening: float = 1.0  # factor on the depth of the nodes that cannot move later
    overhang: float = 0.0  # in member sizes: a shorter one has no strip of line load to itself
    longest_lump: float = LONGEST_LUMP  # of a line load that runs nearly along its face
    on_resultant: bool = False  # the loads on a plate share one node, on their resultant's line


def _largest(force: Points) -> complex:
    return complex(force[abs(force).argmax()])


def _inward(direction: complex, normal: complex) -> complex:
    return complex(unit(direction)) * (1 if dot(normal, direction) >= 0 else -1)


def _in_one_line(force: Points, within: float) -> bool:
    return bool(abs(cross(unit(_largest(force)), force)).max() <= within * abs(force).max())


class Anchoring:
    def __init__(self, problem: Problem, voids: Voids, lumping: Lumping) -> None:
        self.problem, self.voids, self.lumping = problem, voids, lumping
        self.sides = sides_of(problem.region)
        self.nothing = np.zeros(len(problem.self_weight))

    def anchors(self) -> tuple[Anchor, ...]:
        problem = self.problem
        loads = [a for index in range(len(problem.loads)) for a in self._load(index)]
        supports = [self._support(index) for index in range(len(problem.supports))]
        groups: list[list[Anchor]] = []
        for anchor in loads + supports:
            group = next((group for group in groups if _together(group[-1], anchor)), None)
            if group is None:
                groups.append([anchor])
            else:
                group.append(anchor)
        return tuple(anchor for group in groups for anchor in self._joined(group))

    def _needed_depth(self, force: float) -> float:
        """Of a node with a tie and a strut of this force."""
        limits = self.problem.limits
        tie = np.interp(force, limits.tie_forces, limits.tie_depths)
        return float(max(tie, force / (2 * limits.node_stress[1])))

    def _pinned_depth(self, anchor: Anchor, force: float, deepest: float) -> float:
        """What a node of this force needs or, where the steel is given, that of the first bars."""
        if self.problem.steel is not None:
            depths = self.problem.steel.crossings(anchor.origin, anchor.normal)
            if len(depths := depths[(depths > 0) & (depths < deepest)]):
                return float(depths[0])
        return min(PINNED_DEPTH * self.lumping.deepening * self._needed_depth(force), deepest)

    def _along(self, anchor: Anchor, force: complex) -> Anchor:
        """The anchor with its node on the line of this force, or with no reach if none can be."""
        direction = _inward(force, anchor.normal)
        if anchor.inside:
            direction = complex(unit(force))
        elif dot(anchor.normal, direction) < LEAST_SLOPE:
            return replace(anchor, direction=anchor.normal, reach=0.0)
        ahead = float(ray_lengths(self.sides, anchor.origin + 1e-4 * direction, direction)) + 1e-4
        anchor = replace(anchor, direction=direction, reach=min(ahead, anchor.max_depth))
        if anchor.inside:  # it is hung, so its node is upstream only as far as bars need
            lacking = PINNED_DEPTH * self._needed_depth(2 * abs(force)) - ahead
            return replace(anchor, minimum_depth=-float(np.clip(lacking, 0, anchor.max_depth)))
        return anchor

    def _bare(self, contact: Footprint, origin: complex) -> Anchor:
        normal, (start, end) = complex(*contact.normal), points(contact.ends)
        has_plate = contact.is_plate and not (contact.is_section or contact.inside)
        return Anchor(
            origin=origin,
            direction=normal,
            normal=normal,
            reach=0.0,
            plate=float(abs(end - start)) if has_plate else 0.0,
            width_share=contact.width_share,
            reaction=points(contact.force) * bool(contact.fix),
            reaction_moment=contact.moment * bool(contact.fix),
            max_depth=contact.reach,
            centre=origin,
            inside=contact.inside,
        )

    def _section(self, contact: Footprint) -> Anchor:
        start, end = points(contact.ends)
        anchor = self._bare(contact, (start + end) / 2)
        return replace(self._along(anchor, anchor.normal), half_length=abs(end - start) / 2)

    def _load(self, index: int) -> list[Anchor]:
        load = self.problem.loads[index]
        force, (start, end) = points(load.force), points(load.ends)
        if not (force.any() or load.moment.any()):
            return []
        if load.is_section:
            return [replace(self._section(load), loads=(LoadPart(index, force, load.moment),))]

        def strip(first: float, last: float) -> Anchor:
            anchor = self._bare(load, start + (end - start) * (first + last) / 2)
            part = LoadPart(index, force * (last - first), self.nothing)
            return replace(self._along(anchor, _largest(part.force)), loads=(part,))

        if load.is_plate:
            return [strip(0.0, 1.0)]
        direction = _inward(_largest(force), complex(*load.normal))
        cuts = strip_ends(self.problem, load, direction, self.lumping.strip)
        cuts = within_supports(self.problem, load, cuts, self.lumping.overhang)
        if load.inside or dot(complex(*load.normal), direction) > GRAZING:
            return [strip(*ends) for ends in itertools.pairwise(cuts)]
        whole = self._grazing(strip(0.0, 1.0), direction)
        if whole is not None and abs(end - start) <= self.lumping.longest_lump:
            return [whole]
        cuts = cuts if len(cuts) > 2 else np.array([0.0, 0.5, 1.0])
        return self._along_face([strip(*ends) for ends in itertools.pairwise(cuts)])

    def _grazing(self, anchor: Anchor, direction: complex) -> Anchor | None:
        """With its node far along a line that leaves the face slowly, if it finds cover there."""
        sine = dot(anchor.normal, direction)
        ahead = float(ray_lengths(self.sides, anchor.origin + 1e-4 * direction, direction))
        if sine < SAME or np.isinf(ahead):
            return None
        reach = min(ahead, anchor.max_depth / sine)
        stations = np.linspace(0, reach, 100)
        room = self.voids.depth(anchor.origin + direction * stations)
        needed = self._needed_depth(abs(anchor.load).max())
        if room.max() < 0.8 * needed:
            return None
        first = stations[(room >= 0.7 * min(needed, room.max())).argmax()]
        return replace(anchor, direction=direction, reach=reach, minimum_depth=float(first))

    def _along_face(self, strips: list[Anchor]) -> list[Anchor]:
        """Nodes at the depth of the bars, with the couple that keeps the load on its line."""
        total = sum(abs(strip.load).max() for strip in strips)
        depth = self._pinned_depth(strips[0], total, strips[0].max_depth)
        origins = np.array([strip.origin for strip in strips])
        arms = origins - origins.mean()
        moment = sum(cross(strip.normal * depth, strip.load) for strip in strips)
        couples = -np.outer(1j * arms / (abs(arms) ** 2).sum(), moment)
        return [
            replace(
                strip,
                direction=strip.normal,
                minimum_depth=depth,
                reach=depth,
                loads=(replace(strip.loads[0], force=strip.load + couple),),
            )
            for strip, couple in zip(strips, couples, strict=True)
        ]

    def _support(self, index: int) -> Anchor:
        support = self.problem.supports[index]
        if support.is_section:
            return replace(self._section(support), support=index, fix=support.fix)
        anchor = self._bare(support, complex(points(support.ends).mean()))
        anchor = replace(anchor, support=index, fix=support.fix)
        if support.fix != "xy":
            return self._along(anchor, 1j if support.fix == "y" else 1)
        axis: complex = 1j if abs(anchor.normal.imag) >= abs(anchor.normal.real) - SAME else 1
        if abs(cross(axis, anchor.reaction)).max() < SAME:
            return self._along(anchor, axis)
        return replace(self._along(anchor, _largest(anchor.reaction)), aimed=True)

    def _joined(self, group: list[Anchor]) -> list[Anchor]:
        """The anchor or anchors for the loads, and perhaps the support, that bear at one place."""
        joint = replace(
            group[-1],  # which is the support, if there is one
            plate=min((anchor.plate for anchor in group if anchor.plate), default=0.0),
            width_share=min(anchor.width_share for anchor in group),
            reach=min(anchor.reach for anchor in group),
            max_depth=min(anchor.max_depth for anchor in group),
            loads=tuple(load for anchor in group for load in anchor.loads),
        )
        if joint.is_section:
            return [joint]
        directions = np.array([anchor.direction for anchor in group])
        in_line = abs(cross(joint.direction, directions)).max() < SAME
        if joint.inside and not in_line:  # the lines meet at the load, and nowhere else
            return [replace(joint, minimum_depth=0.0, reach=0.0)]
        swings = joint.aimed and not _in_one_line(joint.reaction, SAME)
        if joint.inside or (joint.reach > 0 and in_line and not swings):
            return _halves(joint) if self._is_wide(joint) else [joint]
        if swings and not joint.loads:
            return _halves(replace(self._along(joint, joint.normal), aimed=False))
        if self.lumping.on_resultant and joint.support < 0:
            aligned = self._along(joint, _largest(joint.load))
            if aligned.reach > 0:
                return [aligned]
        if joint.reach > 0 and joint.plate and joint.support < 0:
            straddled = self._straddled(joint, directions)
            if straddled is not None:
                return straddled
        total = joint.load + joint.reaction
        presses = (dot(joint.normal, total) >= LEAST_SLOPE * abs(total)).all()
        if joint.plate and presses and _in_one_line(total, ONE_LINE):
            return [replace(self._along(joint, _largest(total)), faced=True, aimed=False)]
        return self._coupled(joint)

    def _is_wide(self, anchor: Anchor) -> bool:
        """Against the depth of the concrete under its plate, or its width if that is less."""
        within = anchor.origin + anchor.normal * self.problem.limits.tie_depths[0]
        ahead, *beside = ray_lengths(self.sides, within, anchor.normal * np.array([1, 1j, -1j]))
        return bool(anchor.plate / min(ahead, sum(beside)) > self.lumping.widest_plate)

    def _straddled(self, plate: Anchor, directions: Points) -> list[Anchor] | None:
        """A node under each half of a plate whose loads act along several `directions`.

        Each load is shared between the two so that it stays on its own line.
        """
        depth = self._pinned_depth(plate, abs(plate.load).max(), plate.reach)
        turned = directions * plate.normal.conjugate()
        asides, half = depth * turned.imag / turned.real, STRADDLE * plate.plate
        if np.ptp(asides) >= 1.8 * half:
            return None
        middle, halves = (asides.max() + asides.min()) / 2, []
        for side in (-1, 1):
            shares = 0.5 + side * (asides - middle) / (2 * half)
            loads = tuple(
                replace(load, force=load.force * share)
                for load, share in zip(plate.loads, shares, strict=True)
            )
            origin = plate.origin + 1j * plate.normal * (middle + side * half)
            made = replace(plate, origin=origin, loads=loads, minimum_depth=depth, reach=depth)
            carried = abs(made.load).max() / abs(plate.load).max()
            halves.append(replace(made, direction=plate.normal, plate=plate.plate * carried))
        return halves

    def _coupled(self, joint: Anchor) -> list[Anchor]:
        """A node under each half, with the couple that keeps each load on its line.

        It is for friction, whose line runs along the face, where no tie has cover.
        """
        force = abs(joint.load).max() + abs(joint.reaction).max()
        depth = self._pinned_depth(joint, force, joint.max_depth)
        offset = 1j * joint.normal * (STRADDLE * joint.plate or depth)
        halves = []
        for arm in (-offset, offset):
            unit_couple = 1j * arm / (2 * abs(arm) ** 2)
            loads = tuple(
                replace(
                    load,
                    force=load.force / 2 - unit_couple * cross(joint.normal * depth, load.force),
                )
                for load in joint.loads
            )
            halves.append(
                replace(
                    joint,
                    origin=joint.origin + arm,
                    direction=joint.normal,
                    plate=joint.plate / 2,
                    reaction=joint.reaction / 2,
                    loads=loads,
                    minimum_depth=depth,
                    reach=depth,
                    aimed=False,
                )
            )
        return halves


def _halves(plate: Anchor) -> list[Anchor]:
    loads = tuple(replace(load, force=load.force / 2) for load in plate.loads)
    half = replace(
        plate, plate=plate.plate / 2, reaction=plate.reaction / 2, loads=loads, aimed=False
    )
    offset = 1j * plate.normal * STRADDLE * plate.plate
    return [replace(half, origin=plate.origin + arm) for arm in (-offset, offset)]


def _together(first: Anchor, second: Anchor) -> bool:
    same_place = abs(first.origin - second.origin) < ONE_PLACE
    same_length = abs(first.half_length - second.half_length) < ONE_PLACE
    is_held_edge = second.is_section and second.support >= 0
    return same_place and same_length and first.support < 0 and not is_held_edge
