"""A design's cage as the existing steel of a case, to be assessed or simulated.

The minimum web is smeared as `[web]`. Every other bar is a `[[bar]]`, and so is each stirrup or
mesh bar for as much as it has beyond that minimum.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.ops import substring

from eso.case.model import Case
from eso.case.tables.existing import Bar as CaseBar
from eso.case.tables.existing import Web
from eso.checks.model import CheckKind
from eso.design.model import Design
from eso.member.model import Member
from eso.reinforcement.faces import axis_of
from eso.reinforcement.model import Bar, WebBars
from eso.reinforcement.placing import alongside
from eso.reinforcement.shapes import leg_lengths
from extract.truss import Floats

SLIGHT = 0.1  # share of a web bar's area that may be left out, being so little over the minimum
JOINTS = ("lap", "coupler")


def with_steel(case: Case, design: Design) -> Case:
    """The case's own bars stay as they are. A test load belongs to other steel, and is dropped."""
    member = Member(case)
    failed = {m for c in design.failures if c.kind is CheckKind.ANCHORAGE for m in c.members}
    loose = {run.mark for run in design.runs if failed.intersection(run.members)}
    drawn = [bar for bar in design.cage if not bar.given and bar.role != "cross"]
    web = [bar for bar in drawn if bar.role in ("stirrup", "mesh")]
    bars = [
        _entry(member, bar, points, bar.count * bar.area, _is_anchored(bar, loose))
        for bar, points in _whole([bar for bar in drawn if bar.role in ("main", "trim")])
    ]
    for axis, smeared in ((1, design.web.vertical), (0, design.web.horizontal)):
        bars += _beyond_minimum(member, list(_whole(web)), axis, smeared, loose)
    ratios = Web(vertical=design.web.vertical.ratio, horizontal=design.web.horizontal.ratio)
    given = case.bars if any(bar.given for bar in design.cage) else ()
    return case.model_copy(update={"bars": (*bars, *given), "web": ratios, "test_load": None})


def _whole(bars: Sequence[Bar]) -> Iterator[tuple[Bar, Floats]]:
    """Each bar with its centre line. The pieces of a lapped bar, which follow in order, are one."""
    before = np.empty((0, 2))
    for bar in bars:
        points = bar.points
        if bar.ends[0].kind in JOINTS and len(before):
            points = np.vstack([before[:-1], points[1:]])
        before = points
        if bar.ends[1].kind not in JOINTS:
            yield bar, points


def _is_anchored(bar: Bar, loose: set[str]) -> bool:
    """The bars of a tie are, if their checks pass. Others build up their force by bond."""
    if bar.mark.startswith(("T", "C")):
        return bar.mark.rstrip("abcdefghijklmnopqrstuvwxyz") not in loose
    if bar.role == "stirrup" and not loose:  # a U-bar's legs are developed beyond its tie
        return True
    return all(end.kind != "straight" for end in bar.ends)


def _entry(member: Member, bar: Bar, points: Floats, area: float, anchored: bool) -> CaseBar:
    """A starter stops at the held edge, where the member does."""
    line = shapely.linestrings(points)
    if not member.inside.covers(line):
        within = shapely.get_coordinates(line.intersection(member.region))
        stations = shapely.line_locate_point(line, shapely.points(within))
        if len(stations) > 1:
            points = shapely.get_coordinates(substring(line, stations.min(), stations.max()))
    points = points[np.append(True, leg_lengths(points) > member.tolerance)]
    corners = tuple((float(x), float(y)) for x, y in points.round(6))
    return CaseBar(points=corners, area=area, diameter=bar.diameter, anchored=anchored)


def _beyond_minimum(
    member: Member, web: list[tuple[Bar, Floats]], axis: int, smeared: WebBars, loose: set[str]
) -> Iterator[CaseBar]:
    """Each bar gives up the smeared steel of the strip that it serves, halfway to its neighbours.

    Short bars between the regular ones, and stirrups round main bars, give up nothing.
    """
    along = [(b, p) for b, p in web if axis_of((p[-1] - p[0]) / leg_lengths(p).sum()) == axis]
    lines = np.reshape([points[[0, -1]] for _, points in along], (-1, 2, 2))
    for (bar, points), line in zip(along, lines, strict=True):
        area, length = bar.count * bar.area, float(leg_lengths(line)[0])
        is_added = bar.mark.startswith("L") or any(end.kind == "straight" for end in bar.ends)
        if not is_added:
            sides, shared = alongside(line, lines)
            sides = sides[shared > 0.9 * length]
            gaps = [np.abs(sides[sign * sides > 1.0]).min(initial=np.inf) for sign in (1, -1)]
            thickness = float(member.thickness_at(line.mean(axis=0)))
            widest = area / (smeared.ratio * thickness)
            inner = np.array([[0.9, 0.1], [0.1, 0.9]]) @ line
            outermost = min(2 * member.concrete.half_room(*inner), widest)  # it serves to the face
            strip = np.mean([min(gap, widest) if gap < np.inf else outermost for gap in gaps])
            # A bar of the minimum web may have a short gap on one side, where its zone ends.
            if max(gaps) >= (1 - SLIGHT) * widest and widest <= (1 + SLIGHT) * smeared.spacing:
                continue
            area -= smeared.ratio * thickness * strip
        if area > SLIGHT * bar.count * bar.area:
            yield _entry(member, bar, points, float(area), _is_anchored(bar, loose))
