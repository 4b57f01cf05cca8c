"""What a code asks of the bars along a tension face, where the tie's own bars lie deeper.

They are then the bars nearest the face, whose spacing controls cracks. They also carry the span's
share of steel into any support that the tie stops short of.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from eso.checks.bar_groups import BarGroup, BarSpace
from eso.checks.concrete import worst_or_failing
from eso.checks.continuity import Bars, support_steel
from eso.checks.model import Check
from eso.checks.service import Service, TieBars
from eso.checks.ties import Need, areas_of
from eso.reinforcement.anchorage.base import Site
from eso.reinforcement.face_bars import in_lanes, size_of, space_of
from eso.reinforcement.faces import ON_FACE, Face
from eso.reinforcement.model import Bar
from eso.reinforcement.placing import spread

MORE = 2  # bars that may be added to a layer whose lanes are uneven


class FaceDuties:
    """`main` are the bars of the ties, before they are cut to the stock length."""

    def __init__(
        self, site: Site, service: Service, needs: dict[int, Need], main: Sequence[Bar]
    ) -> None:
        self.site, self.service, self.needs, self.main = site, service, needs, main
        self.supports = support_steel(site.placed, areas_of(site.placed, needs))
        self.feet = {tie: chord.foot for tie in needs if (chord := service.along_face(tie))}

    def enough(self, face: Face, space: BarSpace, usual: BarGroup) -> BarGroup:
        """The usual bars if they will do, or the lightest that will; else the heaviest."""
        line, near = shapely.linestrings(face.ends), ON_FACE * self.site.member.size
        ties = [tie for tie, foot in self.feet.items() if line.dwithin(shapely.points(foot), near)]
        lacking = max(
            (
                steel.minimum.value - steel.provided(_lines(self.main))
                for steel in self.supports
                if line.dwithin(shapely.points(steel.foot), near)
            ),
            default=0.0,
        )
        larger = [size for size in space.usual_sizes if size.diameter > usual.size.diameter]
        options = [
            space.layout(size, count, 1)
            for size in (usual.size, *larger)
            for count in range(usual.count, space.most_per_layer(size) + 1)
        ]
        options.sort(key=lambda layout: layout.area)
        for layout in options:
            checks = self._spacing(ties, space, layout.size.diameter, layout.spacing)
            if layout.area >= lacking and all(check.ok for check in checks):
                return layout
        return max(options, key=lambda layout: layout.area, default=usual)

    def _spacing(
        self, ties: Sequence[int], space: BarSpace, diameter: float, spacing: float
    ) -> Iterator[Check]:
        for tie in ties:
            bars = TieBars(diameter, self.needs[tie].area, spacing, diameter / 2, space.cover)
            yield from self.service.face_bar_checks(tie, bars)

    def set_out(self, bar: Bar, is_lapped: bool) -> Bar:
        """In lanes, with more bars if those that cross them force a gap that is too wide."""
        half = max(bar.across)
        options = (replace(bar, across=spread(bar.count + more, half)) for more in range(MORE + 1))
        placed = (in_lanes(self.site, option, is_lapped) for option in options)
        first = next(placed)
        passing = (b for b in itertools.chain([first], placed) if all(c.ok for c in self._gaps(b)))
        return next(passing, first)

    def _gaps(self, bar: Bar) -> Iterator[Check]:
        ties = [tie for tie in self.feet if self._is_at_face(bar, tie)]
        widest = float(max(np.diff(bar.across), default=np.inf))
        return self._spacing(ties, space_of(self.site, bar), bar.diameter, widest)

    def _is_at_face(self, bar: Bar, tie: int) -> bool:
        near = space_of(self.site, bar).cover + bar.diameter
        return bool(shapely.linestrings(bar.points).dwithin(shapely.points(self.feet[tie]), near))

    def _given_gaps(self) -> Iterator[Check]:
        """The case's own bars at a face are taken to be spread evenly, with any others there."""
        entries = self.site.member.case.bars
        for tie in self.feet if entries and all(entry.diameter for entry in entries) else ():
            outermost = [bar for bar in self.main if self._is_at_face(bar, tie)]
            if any(bar.given for bar in outermost):
                space, count = space_of(self.site, outermost[0]), sum(b.count for b in outermost)
                layout = space.layout(size_of(outermost[0]), count, 1)
                yield from self._spacing([tie], space, layout.size.diameter, layout.spacing)

    def checks(self, face_bars: Sequence[Bar]) -> Iterator[Check]:
        """Of the bars along the faces as they were set out, before they are cut."""
        gaps = [check for bar in face_bars for check in self._gaps(bar)]
        yield from worst_or_failing([*gaps, *self._given_gaps()])
        bars = _lines([*self.main, *face_bars])
        checks = [steel.check(self.site.member, bars) for steel in self.supports]
        worst = {check.subject: check for check in sorted(checks, key=lambda c: c.utilisation)}
        yield from (worst[subject] for subject in sorted(worst))


def _lines(bars: Sequence[Bar]) -> Bars:
    return [(bar.points, bar.count * bar.area) for bar in bars]
