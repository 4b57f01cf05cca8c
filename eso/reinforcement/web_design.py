"""The web of one truss: which ties it carries, and all that is wanted of it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from eso.checks.bar_groups import BarSpace
from eso.checks.concrete import ConcreteChecks
from eso.checks.corbels import DEPTH_RATIO, effective_depth, minimum_stirrups
from eso.checks.model import Check
from eso.checks.sections import member_depth
from eso.checks.ties import Need, areas_of, minimum_check
from eso.codes.base import Provision
from eso.codes.corbels import STIRRUP_ZONE
from eso.reinforcement.cells import Cell, is_beam_like, point_at
from eso.reinforcement.demands import (
    MORE,
    bursting_demands,
    closer_parts,
    demand_checks,
    hanging_demands,
    minimum_checks,
)
from eso.reinforcement.face_bars import lined_faces
from eso.reinforcement.face_hangers import face_hanger_demands
from eso.reinforcement.faces import Face, axis_of
from eso.reinforcement.lines import Straight, faces_beside
from eso.reinforcement.spacing import Bundle, Want
from eso.reinforcement.web import LARGEST, Web, WebLine, WebPlan
from eso.reinforcement.web_ties import (
    Band,
    Counter,
    WebTie,
    find_bands,
    largest_anchored,
    needs_main_bars,
    stirrups_for,
)

NEAR_FACE = (
    400.0  # mm from a tie's end to the face ahead, within which straight bars cannot develop
)
UNDER_MAIN_BARS = 40.0  # mm from a corbel's tie to its first stirrup, at least


@dataclass(frozen=True)
class CorbelStirrups:
    subject: str
    minimum: Provision
    want: Want
    root: float  # the station of the section that they must cross

    def crossing(self, web: Web) -> list[WebLine]:
        want, root = self.want, (self.root - 1, self.root + 1)
        within = (x for x in web.lines if want.places[0] <= x.place <= want.places[1])
        return [line for line in within if line.axis == want.axis and line.overlaps(root)]


class WebDesign:
    """`areas` is what each tie needs beyond any bars that the case gives it."""

    def __init__(
        self,
        concrete: ConcreteChecks,
        spaces: Sequence[BarSpace],
        faces: Sequence[Face],
        legs: Sequence[Straight],
        needs: dict[int, Need],
        areas: dict[int, float],
    ) -> None:
        self.placed, self.member = concrete.nodes.placed, concrete.nodes.member
        self.faces, self.needs, self.areas = faces, needs, areas
        self.bands = find_bands(self.placed, legs, needs, {s.member: s for s in concrete.struts})
        self.main = [leg for leg in legs if self._needs_main_bars(leg, is_spanned=False)]
        is_beam = any(is_beam_like(space) for space in spaces)
        depth = member_depth(self.placed) if is_beam else DEPTH_RATIO * self.member.size
        self.plan = WebPlan(spaces, faces, self._room(spaces, legs), depth)
        self.main = [leg for leg in self.main if self._needs_main_bars(leg, self._is_spanned(leg))]
        self.demands = [*bursting_demands(concrete, self.plan), *hanging_demands(self.placed)]
        self.demands += face_hanger_demands(self.placed)
        self.parts, self.corbels = closer_parts(self.placed, self.plan), list(self._corbels())
        self.ties: dict[int, WebTie] = {}
        self.helped: dict[int, float] = {}  # ties of main bars, by the half band of their mesh
        self.wants = [*(w for d in self.demands for w in d.wants), *self.parts]
        self.wants += [corbel.want for corbel in self.corbels]
        self.bundles: list[Bundle] = []
        self.hangers: dict[int, tuple[int, float]] = {}
        self.legs = [leg for leg in legs if leg not in self.main and self._plan(leg)]
        self.main += [leg for leg in legs if leg not in self.main and leg not in self.legs]
        self.lay([])
        self._hand_over()

    def _needs_main_bars(self, leg: Straight, is_spanned: bool) -> bool:
        is_given = any(self.areas[member] < self.needs[member].area for member in leg.members)
        return is_given or needs_main_bars(self.placed, leg, self.needs, is_spanned)

    def _is_spanned(self, leg: Straight) -> bool:
        """By closed stirrups: those of a beam or, for a hanger at a wall's face, its own."""
        if leg.axis is None:
            return False
        whole = self._whole(leg, leg.members)
        if self.plan.closed_cell(whole.axis, whole.centre, whole.span):
            return True
        is_hanger = leg.axis == 1 and all(self.bands[m].crosses_web for m in leg.members)
        is_hanger = is_hanger and any(faces_beside(self.placed, leg, self.faces))
        return is_hanger and self.plan.hanger_cell(whole.centre, whole.span) is not None

    def _room(self, spaces: Sequence[BarSpace], legs: Sequence[Straight]) -> float:
        """The largest web bar that leaves room for the main bars, and cover to the other ties."""
        room, by_thickness = LARGEST, {space.thickness: space for space in spaces}
        for leg in legs:
            needs = [self.needs[member] for member in leg.members]
            space = by_thickness[min(need.thickness for need in needs)]
            is_main = leg in self.main or not is_beam_like(space)
            area = max(self.areas[need.member] for need in needs)
            if is_main and area > 0 and space.curtains == 2:
                room = _largest_round(space, needs, area, room)
        return room

    def _corbels(self) -> Iterator[CorbelStirrups]:
        member = self.member
        for need, corbel in ((n, corbel) for n in self.needs.values() for corbel in n.corbels):
            if (axis := axis_of(corbel.outward)) is None:
                continue
            main = max(need.required, *(rule.value for rule in need.minima.values()))
            minimum = minimum_stirrups(self.placed, corbel, main, areas_of(self.placed, self.needs))
            depth = effective_depth(self.placed, corbel)
            tie = float(
                (self.placed.ends[need.member].mean(axis=0) - corbel.root) @ corbel.bearing.normal
            )
            below = np.array(
                [max(min(tie - member.cover, depth / 4), UNDER_MAIN_BARS), STIRRUP_ZONE * depth]
            )
            places = np.sort(
                corbel.root[1 - axis] + (tie + below) * corbel.bearing.normal[1 - axis]
            )
            edge = corbel.bearing.centre + corbel.outward * corbel.bearing.length / 2
            span = np.sort([corbel.root[axis], edge[axis]])
            want = Want(axis, (places[0], places[1]), (span[0], span[1]), minimum.value)
            yield CorbelStirrups(corbel.bearing.subject, minimum, want, float(corbel.root[axis]))

    def _whole(self, leg: Straight, members: Sequence[int]) -> Band:
        """One band for several ties in line: the narrowest, along them all."""
        bands = [self.bands[member] for member in members]
        return replace(
            bands[0],
            span=(min(b.span[0] for b in bands), max(b.span[1] for b in bands)),
            fan=max(bands, key=lambda band: self.areas[band.member]).fan,
            room=min(band.room for band in bands),
            share=min(band.share for band in bands),
        )

    def _plan(self, leg: Straight) -> bool:
        """Whether the web may carry it. Closed stirrups are then asked for."""
        if not self._is_spanned(leg):
            return not any(faces_beside(self.placed, leg, self.faces))
        sizes = {bundle.pattern.size for bundle in self.bundles}
        found = [stirrups_for(self.plan, self.bands[m], self.areas[m], sizes) for m in leg.members]
        if len(found) > 1 and not all(each and isinstance(each[1], Want) for each in found):
            whole, area = self._whole(leg, leg.members), max(self.areas[m] for m in leg.members)
            found = [stirrups_for(self.plan, whole, area, sizes)] * len(found)
        if not all(found):
            return False
        for member, (tie, wanted) in zip(leg.members, filter(None, found), strict=True):
            self.ties[member] = replace(tie, band=self.bands[member])
            if isinstance(wanted, Want):
                self.wants.append(wanted)
            elif wanted not in self.bundles:
                self.bundles.append(wanted)
                self.hangers |= dict.fromkeys(leg.nodes, (wanted.axis, tie.half))
        return True

    def lay(self, more: Sequence[Want], largest: float = math.inf) -> None:
        """Set out the web, and add bars between its own wherever a count then falls short."""
        wants = [
            replace(w, largest=min(w.largest, largest)) if w.is_counted else w for w in self.wants
        ]
        self.web = Web(self.plan, [*wants, *more], self.bundles)
        self.lined = lined_faces(self.faces, self.web)
        self.counter = Counter(self.web, list(self.lined))
        for corbel in self.corbels:
            lacking = corbel.minimum.value - sum(line.area for line in corbel.crossing(self.web))
            place, station = np.mean([corbel.want.places, corbel.want.span], axis=1)
            middle = point_at(corbel.want.axis, place, station)
            if lacking > 1e-6 and (cell := self._cell_at(corbel.want.axis, middle)):
                self.web.top_up(cell, replace(corbel.want, largest=largest), lacking)
        for leg in self.legs:
            self._top_up(leg, largest)

    def _cell_at(self, axis: int, point: np.ndarray) -> Cell | None:
        near = (
            c
            for c in self.plan.cells
            if c.axis == axis and c.polygon.dwithin(shapely.points(point), 1.0)
        )
        return max(near, key=lambda cell: cell.length, default=None)

    def half(self, member: int) -> float:
        band = self.bands[member]
        if member in self.ties:
            return self.ties[member].half
        return max(min(band.fan, band.share - 0.01, band.room - self.member.cover), 0.0)

    def serving(self, member: int) -> list[WebLine]:
        """For a tie of the web, its bars; for one of main bars, the mesh that helps them."""
        if member in self.helped:
            lines = self.counter.serving(self.bands[member], self.helped[member], closed=False)
            return [line for line in lines if not line.is_added]
        is_web = any(member in leg.members for leg in self.legs)
        return self.counter.serving(self.bands[member], self.half(member)) if is_web else []

    def _lacking(self, member: int) -> float:
        return self.areas[member] * (1 - 1e-9) - sum(line.area for line in self.serving(member))

    def _top_up(self, leg: Straight, largest: float) -> None:
        """Mesh is added only where straight bars could not be anchored."""
        lacking = {m: area for m in leg.members if (area := self._lacking(m)) > 0}
        if not lacking:
            return
        whole, half = self._whole(leg, list(lacking)), min(self.half(m) for m in lacking)
        cell = self._cell_at(
            whole.axis, point_at(whole.axis, whole.centre, float(np.mean(whole.span)))
        )
        ahead = (
            self.member.concrete.reach(end, sign * leg.direction)
            for end, sign in zip(leg.ends, (-1, 1), strict=True)
        )
        if cell is None or not (cell.closed or min(ahead) < NEAR_FACE):
            return
        largest = min(largest, largest_anchored(self.plan, whole.length))
        want = Want(
            whole.axis, (whole.centre - half, whole.centre + half), whole.span, largest=largest
        )
        before = list(self.web.lines)
        self.web.top_up(cell, want, max(lacking.values()))
        if any(self._lacking(member) > 0 for member in lacking):
            self.web.lines = before

    def _hand_over(self) -> None:
        """What the web cannot carry goes to main bars, with the help of the mesh in its band."""
        short = [leg for leg in self.legs if any(self._lacking(m) > 0 for m in leg.members)]
        for leg in short:
            for member in leg.members:
                if self.ties.pop(member, None) is None:
                    self.helped[member] = self.half(member)
        self.legs = [leg for leg in self.legs if leg not in short]
        self.main += short

    def checks(self) -> Iterator[Check]:
        yield from minimum_checks(self.web, self.parts)
        yield from demand_checks(self.web, self.demands)
        for corbel in self.corbels:
            area = sum(line.area for line in corbel.crossing(self.web))
            title = f"{self.member.code.stirrup_word}s of its corbel, within 2/3 d"
            yield minimum_check(
                self.member, corbel.subject, title, corbel.minimum, area, "area", "Ah", remedy=MORE
            )

    @property
    def unconfirmed(self) -> list[str]:
        rules = [*(d.minimum for d in self.demands), *(c.minimum for c in self.corbels)]
        rules += [cell.space.rule.ratio for cell in self.plan.cells]
        return [note for rule in rules for note in rule.unconfirmed]


def _largest_round(space: BarSpace, needs: Sequence[Need], area: float, largest: float) -> float:
    """The largest web bar, up to that, inside which some group of this area has room."""
    tightest = replace(
        needs[0], clearance=min(n.clearance for n in needs), beside=min(n.beside for n in needs)
    )
    sizes = [s.diameter for s in space.table if space.web_size.diameter < s.diameter <= largest]
    for diameter in reversed(sizes):
        inner = space.within(diameter)
        layouts = (x for x in inner.layouts(area) if inner.most_per_layer(x.size) >= 2)
        if any(tightest.has_room(inner, layout) for layout in layouts):
            return diameter
    return min(space.web_size.diameter, largest) if largest < LARGEST else space.web_size.diameter
