"""What a code asks of the bars along a tension face, where the tie's own bars lie deeper.

They are then the bars nearest the face, whose spacing controls cracks. They also carry the span's
share of steel into any support that the tie stops short of.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from eso.checks.bar_groups import BarGroup, BarSpace
from eso.checks.concrete import worst_or_failing
from eso.checks.continuity import Bars, support_steel
from eso.checks.model import Check
from eso.checks.service import Service, TieBars
from eso.checks.ties import Need
from eso.reinforcement.anchorage.base import Site
from eso.reinforcement.face_bars import space_of
from eso.reinforcement.faces import ON_FACE, Face
from eso.reinforcement.model import Bar


class FaceDuties:
    """`main` are the bars of the ties, before they are cut to the stock length."""

    def __init__(
        self, site: Site, service: Service, needs: dict[int, Need], main: Sequence[Bar]
    ) -> None:
        self.site, self.service, self.needs, self.main = site, service, needs, main
        areas = np.zeros(len(site.placed.lengths))
        areas[list(needs)] = [need.area for need in needs.values()]
        self.supports = support_steel(site.placed, areas)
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
        options.sort(key=lambda layout: layout.area * (1 + layout.count / 10))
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

    def checks(self, face_bars: Sequence[Bar]) -> Iterator[Check]:
        """Of the bars along the faces as they were set out, before they are cut."""
        spacings: list[Check] = []
        for bar in face_bars:
            space, line = space_of(self.site, bar), shapely.linestrings(bar.points)
            near = space.cover + bar.diameter
            ties = [t for t, foot in self.feet.items() if line.dwithin(shapely.points(foot), near)]
            widest = float(max(np.diff(bar.across), default=np.inf))
            spacings += self._spacing(ties, space, bar.diameter, widest)
        yield from worst_or_failing(spacings)
        bars = _lines([*self.main, *face_bars])
        checks = [steel.check(self.site.member, bars) for steel in self.supports]
        worst = {check.subject: check for check in sorted(checks, key=lambda c: c.utilisation)}
        yield from (worst[subject] for subject in sorted(worst))


def _lines(bars: Sequence[Bar]) -> Bars:
    return [(bar.points, bar.count * bar.area) for bar in bars]
