"""The share of a span's bottom steel that must run on into each of its supports.

A span lies between two neighbouring supports on one line, and its bottom is the face that they bear
on, whichever way that points. A portal has no such face, and nor has a dapped end.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from eso.checks.chords import CHORD_SLOPE, OUTERMOST_ZONE, chord_of
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, Topic
from eso.checks.parts import framed, solid
from eso.checks.ties import minimum_check
from eso.codes.base import Provision
from eso.member.model import Bearing, Member
from extract.truss import Floats

INTO_SUPPORT = 150.0  # mm past a support's edge, or to its centre if nearer (ACI 318 9.7.3.8.1)
ON_LINE = 1e-3  # share of the member's size by which two supports may differ in level
ALONG = math.cos(math.radians(CHORD_SLOPE))

Bars = Iterable[tuple[Floats, float]]
"""For each group of bars: the corners of its centre line, and its area."""


@dataclass(frozen=True)
class SupportSteel:
    support: Bearing
    tie: int  # the heaviest in the span
    minimum: Provision
    foot: Floats  # where the section that the bars must cross meets the face
    zone: float  # the depth from that face in which they count

    def provided(self, bars: Bars) -> float:
        axes = np.array([self.support.along, self.support.normal]).T
        return sum(area for points, area in bars if self._is_crossed((points - self.foot) @ axes))

    def _is_crossed(self, corners: Floats) -> bool:
        for (first, low), (last, high) in itertools.pairwise(corners.tolist()):
            is_along = abs(last - first) > ALONG * math.hypot(last - first, high - low)
            reaches = min(first, last) <= 1.0 and max(first, last) >= -1.0
            if is_along and reaches and 0 < low - first * (high - low) / (last - first) < self.zone:
                return True
        return False

    def check(self, member: Member, bars: Bars) -> Check:
        check = minimum_check(
            member,
            self.support.subject,
            "bottom steel that runs into it",
            self.minimum,
            self.provided(bars),
            members=(self.tie,),
            remedy=f"Run the span's bottom tie on to {member.place(self.foot)}, near the face.",
        )
        return replace(check, topic=Topic.CONTINUITY)


def support_steel(placed: PlacedTruss, areas: Floats) -> list[SupportSteel]:
    """For each end of each span that sags. `areas` has the steel of each member."""
    member, spans, found = placed.member, list(_spans(placed.member)), []
    ends = [support for span in spans for support in span]
    for span in spans:
        steel, tie = _span_steel(placed, areas, *span)
        for support, inward in zip(span, (1, -1), strict=True) if steel else ():
            to_section = max(support.length / 2 - INTO_SUPPORT, 0.0)
            foot = support.centre + inward * to_section * support.along
            inside = foot + ON_LINE * member.size * support.normal
            zone = OUTERMOST_ZONE * solid(member).reach(inside, support.normal)
            minimum = member.code.steel_into_support(steel, continuous=ends.count(support) > 1)
            found.append(SupportSteel(support, tie, minimum, foot, zone))
    return found


def _spans(member: Member) -> Iterator[tuple[Bearing, Bearing]]:
    """Each support that bears square to its face, with the next one along that face."""
    bearing = [s for s in member.supports if "xy"[int(np.abs(s.normal).argmax())] in s.fix]
    for first in bearing:
        ahead = [
            other
            for other in bearing
            if other.normal @ first.normal > 0.999
            and abs((other.centre - first.centre) @ first.normal) <= ON_LINE * member.size
            and (other.centre - first.centre) @ first.along > (first.length + other.length) / 2
        ]
        if ahead:
            last = min(ahead, key=lambda other: float(other.centre @ first.along))
            soffit = (
                np.array([first.centre, last.centre]) + 2 * ON_LINE * member.size * first.normal
            )
            if solid(member).region.covers(shapely.linestrings(soffit)):
                yield first, last


def _span_steel(
    placed: PlacedTruss, areas: Floats, first: Bearing, last: Bearing
) -> tuple[float, int]:
    """The most steel that the chords along the face have at one section, and the heaviest tie."""
    member, length = placed.member, float((last.centre - first.centre) @ first.along)
    places = np.sort(((placed.ends - first.centre) @ first.along).clip(0.0, length), axis=1)
    is_along = (np.abs(placed.axes @ first.along) >= ALONG) & (places[:, 1] > places[:, 0])
    chords = []
    for tie in np.flatnonzero(is_along & (placed.tension > 0)).tolist():
        middle = placed.ends[tie].mean(axis=0)
        above, below = framed(member).chord(middle, first.normal)
        sees_face = abs((middle - first.centre) @ first.normal - below) <= ON_LINE * member.size
        if sees_face and below < above and chord_of(placed, tie):
            chords.append(tie)
    if not chords:
        return 0.0, 0
    stations = places[chords].mean(axis=1)[:, None]
    crossing = (places[chords, 0] < stations) & (stations < places[chords, 1])
    return float((crossing @ areas[chords]).max()), chords[int(areas[chords].argmax())]
