"""Ties joined into the lines that continuous bars follow.

Ties in line make a `Straight`. One that runs along a face goes on for the whole of that face, and
takes in any others on the same line. Straights are then joined round closing corners, and at the
kinks of a free truss, into a `BarLine`.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eso.checks.joints import COLLINEAR, PlacedTruss
from eso.checks.ties import Need
from eso.member.outline import angle_between, cross, left_of, unit
from eso.reinforcement.faces import PARALLEL, Face, axis_of
from extract.truss import Floats

STRAIGHT = 1.0  # degrees: bars take a smaller kink without being bent,
WANDER = 5.0  # mm, as long as no node lies further than this from their line
FACE_ZONE = 0.3  # share of the concrete's depth, from a face, in which a tie runs along that face,
FACE_REACH = (500.0, 0.1)  # but no more than so many mm, or this share of the depth if that is more
SEATED = 50.0  # mm beyond twice the cover, within which it does so however thin the concrete
PAST_OPENING = 200.0  # mm beyond the side of an opening at which a tie may begin, and yet trim it,
ON_TRIM = 45.0  # if it is within so many mm of the cover, where trim bars would touch its own
BRIDGED = 1000.0  # mm: ties on one line that are no further apart share their bars
SHARED = (100.0, 0.02)  # mm, and share of the member's size, that bars may lie off a second tie
SHARPEST = 100.0  # degrees: round a sharper corner, each tie is anchored on its own
LIKE_AREA = 0.4  # minimum ratio of two lines' steel for which one bent group is not wasteful
MOST_BENDS = 2  # between the ends of a bar, each of which may have one more
PULL_OUT = 100.0  # mm of concrete, beyond twice the cover, that must lie inside a bend


@dataclass(frozen=True, eq=False)
class Straight:
    nodes: tuple[int, ...]  # in order
    members: tuple[int, ...]
    ends: Floats  # (2, 2), at the first and the last node
    faces: tuple[Face, ...] = ()  # that its bars line

    @cached_property
    def direction(self) -> Floats:
        return unit(self.ends[1] - self.ends[0])

    @cached_property
    def length(self) -> float:
        return float(np.hypot(*(self.ends[1] - self.ends[0])))

    @property
    def axis(self) -> int | None:
        return axis_of(self.direction)

    def local(self, points: Floats) -> Floats:
        """The distances along it and to its left: (..., 2)."""
        return (points - self.ends[0]) @ np.array([self.direction, left_of(self.direction)]).T

    def reversed(self) -> "Straight":
        return Straight(self.nodes[::-1], self.members[::-1], self.ends[::-1], self.faces)

    def depth_below(self, face: Face) -> float:
        return float(face.local(self.ends)[:, 1].min())

    def face_end(self) -> tuple[float, bool] | None:
        """How far its faces go past its last node, and whether they end at a re-entrant corner."""
        found = [
            (float(self.local(face.ends[k])[0]) - self.length, face.re_entrant[k])
            for face in self.faces
            for k in (0, 1)
        ]
        return max(found, default=None)


@dataclass(frozen=True, eq=False)
class BarLine:
    legs: tuple[Straight, ...]  # each starts at the node where the one before it ends

    @property
    def members(self) -> tuple[int, ...]:
        return tuple(member for leg in self.legs for member in leg.members)

    @property
    def nodes(self) -> tuple[int, ...]:
        return self.legs[0].nodes + tuple(node for leg in self.legs[1:] for node in leg.nodes[1:])

    @property
    def corners(self) -> Floats:
        return np.array([self.legs[0].ends[0], *(leg.ends[1] for leg in self.legs)])

    @property
    def length(self) -> float:
        return sum(leg.length for leg in self.legs)

    def reversed(self) -> "BarLine":
        return BarLine(tuple(leg.reversed() for leg in self.legs[::-1]))

    def towards(self, node: int) -> "BarLine":
        """The same line, ending at this one of its ends."""
        return self if self.nodes[-1] == node else self.reversed()


def straights(placed: PlacedTruss, ties: Iterable[int]) -> list[Straight]:
    """Each runs of ties in line, from left to right or upwards."""
    pairs = placed.truss.members
    found = {m: Straight(tuple(pairs[m].tolist()), (m,), placed.ends[m]) for m in ties}
    at_node: dict[int, list[int]] = {}
    for member in found:
        for node in pairs[member].tolist():
            at_node.setdefault(node, []).append(member)
    joints = [
        (round(angle_between(-placed.leaving(a, node), placed.leaving(b, node)), 3), node, a, b)
        for node, meeting in at_node.items()
        for a, b in itertools.combinations(meeting, 2)
    ]
    for _, node, a, b in sorted(joint for joint in joints if joint[0] <= STRAIGHT):
        first = found[a] if found[a].nodes[-1] == node else found[a].reversed()
        second = found[b] if found[b].nodes[0] == node else found[b].reversed()
        if (first.nodes[-1], first.members[-1], second.nodes[0], second.members[0]) != (
            node,
            a,
            node,
            b,
        ):
            continue
        if joined := _in_line(placed, first, second):
            found |= dict.fromkeys(joined.members, joined)
    return [_forward(straight) for straight in dict.fromkeys(found.values())]


def _forward(straight: Straight) -> Straight:
    direction = straight.direction
    return straight if direction[int(np.abs(direction).argmax())] > 0 else straight.reversed()


def _in_line(placed: PlacedTruss, first: Straight, second: Straight) -> Straight | None:
    nodes = tuple(dict.fromkeys(first.nodes + second.nodes))
    ends = np.array([first.ends[0], second.ends[1]])
    faces = tuple(dict.fromkeys(first.faces + second.faces))
    joined = Straight(nodes, first.members + second.members, ends, faces)
    return (
        joined
        if np.abs(joined.local(placed.truss.nodes[list(nodes)])[:, 1]).max() <= WANDER
        else None
    )


def faces_beside(placed: PlacedTruss, straight: Straight, faces: Sequence[Face]) -> Iterator[Face]:
    """The faces that it runs along, near enough for its bars to line them."""
    concrete = placed.member.concrete
    for face in faces:
        if face.is_cut or abs(cross(face.along, straight.direction)) > PARALLEL:
            continue
        places, depths = face.local(straight.ends).T
        low, high = max(places.min(), 0.0), min(places.max(), face.length)
        is_on_trim = face.of_opening and depths.min() < placed.member.cover + ON_TRIM
        shared = -PAST_OPENING if is_on_trim else 0.2 * min(face.length, straight.length)
        if high - low < shared or depths.min() <= 0:
            continue
        place = np.clip((low + high) / 2, 0.05 * face.length, 0.95 * face.length)
        foot = face.ends[0] + place * face.along
        height = concrete.reach(foot + placed.member.tolerance * 10 * face.inward, face.inward)
        reach = min(FACE_ZONE * height, max(FACE_REACH[0], FACE_REACH[1] * height))
        seated = min(2 * placed.member.cover + SEATED, height / 2)
        if depths.min() <= max(reach, seated):
            yield face


def along_faces(
    placed: PlacedTruss, found: list[Straight], faces: Sequence[Face], needs: dict[int, Need]
) -> list[Straight]:
    """Give each face to the nearest line beside it, and merge the straights of one line."""
    beside = {s: _nearer_side(s, list(faces_beside(placed, s, faces))) for s in found}
    nearest: dict[Face, float] = {}
    for straight, own in beside.items():
        for face in own:
            nearest[face] = min(nearest.get(face, math.inf), straight.depth_below(face))
    lined = [
        replace(s, faces=tuple(f for f in own if s.depth_below(f) <= nearest[f] + WANDER))
        for s, own in beside.items()
    ]
    merged: list[Straight] = []
    for straight in sorted(lined, key=lambda s: float(s.ends[0] @ s.direction)):
        for index, before in enumerate(merged):
            if joined := _bridged(placed, before, straight, needs):
                merged[index] = joined
                break
        else:
            merged.append(straight)
    taken: set[Face] = set()
    for index in np.argsort(
        [-max(needs[m].area for m in s.members) for s in merged], kind="stable"
    ):
        own = [face for face in merged[index].faces if face not in taken]
        merged[index] = replace(merged[index], faces=tuple(own))
        taken.update(own)
    return merged


def _nearer_side(straight: Straight, faces: list[Face]) -> list[Face]:
    """Bars that trim an opening do not line the far face of its chord as well."""
    near = min(faces, key=straight.depth_below, default=None)
    if near is None:
        return faces
    furthest = 2 * straight.depth_below(near)
    return [f for f in faces if f.inward @ near.inward > 0 or straight.depth_below(f) <= furthest]


def sharing_bars(placed: PlacedTruss, legs: list[Straight], held: set[int]) -> list[Straight]:
    """A line takes in a shorter one so close beside it that their bars would be in one place.

    The longer line's own ties stay first and last.
    """
    kept: list[Straight] = []
    for leg in sorted(legs, key=lambda leg: -round(leg.length)):
        is_free = not leg.faces and held.isdisjoint(leg.nodes)
        host = next((k for k, x in enumerate(kept) if is_free and _may_host(placed, x, leg)), None)
        if host is None:
            kept.append(leg)
        else:
            first, *rest = kept[host].members
            kept[host] = replace(kept[host], members=(first, *leg.members, *rest))
    order = [leg.members[0] for leg in legs]
    return sorted(kept, key=lambda leg: order.index(leg.members[0]))


def _may_host(placed: PlacedTruss, host: Straight, guest: Straight) -> bool:
    along, aside = host.local(guest.ends).T
    is_close = np.abs(aside).max() <= min(SHARED[0], SHARED[1] * placed.member.size)
    is_within = along.min() >= -WANDER and along.max() <= host.length + WANDER
    return bool(is_close and is_within and np.ptp(aside) <= WANDER and len(host.members) > 1)


def taken_by_others(
    placed: PlacedTruss, leg: Straight, areas: dict[int, float]
) -> dict[int, float]:
    """For each tie of a line, the most of its bars that ties beside it use at the same time."""
    members = np.array(leg.members)
    spans = np.sort(leg.local(placed.ends[members])[..., 0], axis=1)
    cuts = np.unique(spans)
    middles = ((cuts[:-1] + cuts[1:]) / 2)[np.diff(cuts) > WANDER]
    crossing = (spans[:, :1] < middles) & (middles < spans[:, 1:])  # (ties, sections)
    pulling = placed.forces[:, members] > placed.zero[:, None]
    own = np.array([max(areas[member], 0.0) for member in leg.members])
    totals = (pulling * own) @ crossing  # (combinations, sections)
    return {
        member: float(totals[pulling[:, k]][:, crossing[k]].max(initial=own[k]) - own[k])
        for k, member in enumerate(leg.members)
    }


def _bridged(
    placed: PlacedTruss, first: Straight, second: Straight, needs: dict[int, Need]
) -> Straight | None:
    if first.direction @ second.direction < 1 - PARALLEL**2:
        return None
    gap = float(first.local(second.ends[0])[0]) - first.length
    if gap <= 0 or not (gap <= BRIDGED or set(first.faces) & set(second.faces)):
        return None
    joined = _in_line(placed, first, second)
    if joined is None:
        return None
    room = min(needs[member].beside for member in joined.members)
    thicknesses = {needs[member].thickness for member in joined.members}
    has_room = placed.member.concrete.half_room(first.ends[1], second.ends[0]) >= room - 1.0
    return (
        joined
        if has_room
        and (
            len(thicknesses) == 1
            and len(placed.member.zones) == 1
            or set(first.faces) & set(second.faces)
        )
        else None
    )


def bend_pairs(
    placed: PlacedTruss, legs: Sequence[Straight], areas: dict[Straight, float], held: set[int]
) -> list[tuple[int, Straight, Straight]]:
    """The nodes at which two straights could be one bent bar, the gentlest bends first."""
    pairs = []
    for (i, a), (j, b) in itertools.combinations(enumerate(legs), 2):
        for node in {a.nodes[0], a.nodes[-1]} & {b.nodes[0], b.nodes[-1]} - held:
            into, out = (s if s.nodes[-1] == node else s.reversed() for s in (a, b))
            turn = angle_between(into.direction, -out.direction)
            is_like = min(areas[a], areas[b]) >= LIKE_AREA * max(areas[a], areas[b])
            is_wanted = 0.1 < turn <= COLLINEAR or (COLLINEAR < turn <= SHARPEST and is_like)
            if is_wanted and _may_bend(placed, into, out):
                pairs.append((round(turn, 3), node, i, j))
    return [(node, legs[i], legs[j]) for _, node, i, j in sorted(pairs)]


def _may_bend(placed: PlacedTruss, first: Straight, second: Straight) -> bool:
    """Both end at the same node. The bend may not pull off the cover.

    Nor may either have a face to go on along, unless they are so nearly in line that their ends
    would lie in one another's way.
    """
    member, at = placed.member, first.ends[1]
    is_kink = angle_between(first.direction, -second.direction) <= COLLINEAR
    for leg in () if is_kink else (first, second):
        if leg.faces:
            beyond, re_entrant = leg.face_end() or (0.0, False)
            if re_entrant or beyond > FACE_REACH[0]:
                return False
    is_square = first.axis is not None and second.axis is not None and first.axis != second.axis
    if is_square and not (first.faces and second.faces):
        return False
    pull = -(first.direction + second.direction)
    if np.hypot(*pull) < 0.1:
        return True
    return member.concrete.reach(at, unit(pull)) >= 2 * member.cover + PULL_OUT
