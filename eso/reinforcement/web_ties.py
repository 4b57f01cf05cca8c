"""The ties that the stirrups and the mesh carry, and the bars in the band of each.

A tie's band is centred on it. It stops short of the faces and of its neighbours' bands, so that no
bar serves two ties at once, and it is no wider than the fans of the struts that load the tie.
"""

import itertools
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from eso.checks.bar_groups import CLOSEST_STIRRUPS
from eso.checks.chords import can_be_stirrups
from eso.checks.joints import PlacedTruss
from eso.checks.model import Strut
from eso.checks.struts import body
from eso.checks.ties import Need
from eso.codes.bar_sizes import BarSize
from eso.codes.base import Provision
from eso.member.outline import band
from eso.reinforcement.cells import Cell, point_at
from eso.reinforcement.faces import Face, pulls
from eso.reinforcement.lines import Straight
from eso.reinforcement.spacing import (
    CLOSE,
    Bundle,
    Pattern,
    Want,
    novelty,
    rarity,
    round_spacings,
)
from eso.reinforcement.web import LARGEST, Web, WebLine, WebPlan

COMPACT = 0.2  # share of its length that a tie may spread to each side, however narrow its fans,
WIDEST = 0.7  # and however wide,
HUNG = 1 / 3  # and that a hanger under a load may (EN 1992-1-1 Figure 9.7)
FEWEST_SETS = 4  # in a band, for evenly spaced stirrups to be centred on it closely enough
OPEN_BUNDLE = 100.0  # mm: the widest spacing of the stirrups of a bundle
OFF_CENTRE = 15.0  # mm that a bundle may lie to one side of its tie
LONE = 1.3  # times the cost, for a bundle of one stirrup
SOFFIT = math.tan(math.radians(35.0))  # the steepest face along which a band's stirrups shorten
SHARED = 0.4  # share of a strut's body that another may overlap, with a margin on the audit's


@dataclass(frozen=True, eq=False)
class Band:
    """Where a level or an upright tie may find its steel."""

    member: int
    axis: int
    centre: float
    span: tuple[float, float]
    fan: float  # half the width that its struts load
    room: float  # to the nearest face beside it
    share: float  # of the distance to the nearest parallel tie, or as far as it may be a strut
    crosses_web: bool  # so that a hook round a bar may anchor it, as it does a stirrup

    @property
    def length(self) -> float:
        return self.span[1] - self.span[0]

    @property
    def half(self) -> float:
        return min(self.fan, self.room, self.share)


@dataclass(frozen=True, eq=False)
class WebTie:
    """A tie of stirrups or mesh."""

    band: Band
    half: float  # of the width in which its bars are counted
    planned: float  # the area that is sure to lie there, wherever the bars start
    is_bundle: bool = False


def find_bands(
    placed: PlacedTruss, legs: Sequence[Straight], needs: dict[int, Need], struts: dict[int, Strut]
) -> dict[int, Band]:
    axes = {m: leg.axis for leg in legs for m in leg.members if leg.axis is not None}
    hangers = {m for leg in legs if is_hanger(placed, leg) for m in leg.members}
    bands = {}
    for member, axis in axes.items():
        ends = placed.ends[member]
        inner = ends + np.outer([0.05, -0.05], ends[1] - ends[0])
        room = placed.member.concrete.half_room(*inner) if needs[member].clearance else 0.0
        span = float(ends[:, axis].min()), float(ends[:, axis].max())
        centre, fan = float(ends[:, 1 - axis].mean()), fan_of(placed, member, axis)
        crosses_web = member in hangers or can_be_stirrups(placed, member)
        bands[member] = Band(member, axis, centre, span, fan, room, math.inf, crosses_web)
    pulling = placed.forces > 0
    for a, b in itertools.combinations(bands, 2):
        first, second = bands[a], bands[b]
        overlap = min(first.span[1], second.span[1]) - max(first.span[0], second.span[0])
        if first.axis == second.axis and overlap > 1 and (pulling[:, a] & pulling[:, b]).any():
            gap = abs(first.centre - second.centre)
            part = float(np.clip(needs[a].area / (needs[a].area + needs[b].area), 0.25, 0.75))
            if 2 * min(first.fan, second.fan) >= gap and part != 0.5:
                part = (part + 0.5) / 2
            bands[a] = replace(first, share=min(first.share, part * gap))
            bands[b] = replace(second, share=min(second.share, (1 - part) * gap))
    for member in bands.keys() & struts.keys():
        share = half_as_strut(placed, struts, member, bands[member].half)
        bands[member] = replace(bands[member], share=share)
    return bands


def fan_of(placed: PlacedTruss, member: int, axis: int) -> float:
    """Half of the shorter panel beside it, so that the bands of a row of ties just meet."""
    length, worst = float(placed.lengths[member]), int(placed.forces[:, member].argmax())
    halves = [WIDEST * length]
    for node in placed.truss.members[member].tolist():
        joint = placed.joints[worst][node]
        pushes = np.array([arm.force * abs(arm.direction[axis]) for arm in joint.struts])
        runs = [placed.lengths[arm.member] * abs(arm.direction[1 - axis]) for arm in joint.struts]
        if pushes.sum() > 0.1 * placed.tension[member]:
            halves.append(float(np.average(runs, weights=pushes)) / 2)
        if joint.seats:
            halves.append(max(joint.seats[0].length / 2, HUNG * length))
    return max(min(halves), COMPACT * length)


def half_as_strut(placed: PlacedTruss, struts: dict[int, Strut], member: int, half: float) -> float:
    """A member that reverses has one width, which must also be free for it as a strut."""
    own, openings = struts[member].width / 2, placed.member.case.geometry.openings
    ends = shapely.multipoints(placed.ends[member])
    half = min([half, *(opening.polygon.distance(ends) for opening in openings)])
    together = placed.forces[placed.forces[:, member] < 0].min(axis=0, initial=0.0) < 0
    others = [s for s in struts.values() if s.member != member and together[s.member] and s.width]
    bodies = shapely.polygons(
        np.reshape([band(body(placed, s.member, s.width), s.width) for s in others], (-1, 4, 2))
    )
    while half > own:
        wide = shapely.polygons(band(body(placed, member, 2 * half), 2 * half))
        shared = shapely.area(shapely.intersection(wide, bodies))
        if (shared <= SHARED * np.minimum(shapely.area(bodies), wide.area)).all():
            break
        half = max(0.8 * half, own)
    return half


def is_hanger(placed: PlacedTruss, leg: Straight) -> bool:
    """Whether it lifts a line load that hangs from a face or acts within the concrete."""
    ends = {leg.nodes[0], leg.nodes[-1]}
    for plate in placed.plates:
        line = plate.bearing
        if line.kind != "load" or line.is_plate or line.is_section:
            continue
        hangs = line.inside or (plate.total @ line.normal < -placed.zero).any()
        if hangs and abs(line.normal @ leg.direction) > 0.9 and not ends.isdisjoint(plate.forces):
            return True
    return False


def needs_main_bars(
    placed: PlacedTruss, leg: Straight, needs: dict[int, Need], is_spanned: bool
) -> bool:
    """A sloping tie, a corbel's, one over a support and one that is pulled through a cut do.

    So do a chord and a tie under a load, unless closed stirrups span them, as across a column.
    """
    if leg.axis is None or any(needs[m].corbels for m in leg.members):
        return True
    seats = (s for joints in placed.joints for node in leg.nodes for s in joints[node].seats)
    plates = {seat.bearing.kind for seat in seats if abs(seat.bearing.along @ leg.direction) > 0.9}
    is_chord = plates or (
        any(needs[m].is_chord for m in leg.members) and not is_hanger(placed, leg)
    )
    if "support" in plates or (is_chord and not is_spanned):
        return True
    through = (node for edge, node, _ in pulls(placed) if abs(edge.normal @ leg.direction) > 0.5)
    return not set(leg.nodes).isdisjoint(through)


def hook_embedment(plan: WebPlan, diameter: float) -> Provision | None:
    """From mid-height to the outside of a stirrup's hook, where the hook alone is not enough.

    ACI 318-19 25.7.1.3(b), in SI: 0.17 db fyt / (λ √f'c), for bars up to 25 mm. For all codes.
    """
    code = plan.member.code
    if diameter <= code.largest_hooked_stirrup().value:
        return None
    fy, light = min(code.fy, code.strongest_steel), 0.75 if code.lightweight < 1 else 1.0
    return Provision(
        0.17 * diameter * fy / (light * math.sqrt(code.fc)),
        "ACI 318-19 25.7.1.3(b)",
        "0.17 db fyt / (λ √f'c), in MPa",
        f"0.17 × {code.length(diameter)} × {fy:.4g} / ({light:g} × √{code.fc:.4g})",
    )


def largest_anchored(plan: WebPlan, length: float) -> float:
    """The largest stirrup of this height that its hooks anchor."""
    embedment = hook_embedment(plan, LARGEST)
    assert embedment is not None
    by_embedment = LARGEST * min(length / 2 / embedment.value, 1.0)
    return max(plan.member.code.largest_hooked_stirrup().value, by_embedment)


def stirrups_for(
    plan: WebPlan, tie: Band, area: float, sizes: Collection[BarSize] = ()
) -> tuple[WebTie, Want | Bundle] | None:
    """An even zone where the band is wide, or else a bundle: of `sizes`, if that is cheap."""
    cell = plan.closed_cell(tie.axis, tie.centre, tie.span)
    cell = cell or plan.hanger_cell(tie.centre, tie.span)
    if cell is None:
        return None
    patterns, inset = plan.patterns_of(cell), plan.insets[cell.space.thickness]
    half = max(min(tie.fan, tie.share, tie.room - inset), 0.0)
    largest = largest_anchored(plan, cell.length)
    want = Want(tie.axis, (tie.centre - half, tie.centre + half), tie.span, area, largest=largest)
    meeting, sets = patterns.meeting(want), patterns.sets_within(want)
    is_centred = (sets >= FEWEST_SETS) | ((sets >= 2) & (patterns.spacings <= OPEN_BUNDLE * 1.02))
    even = meeting & is_centred & (patterns.spacings >= CLOSE)
    is_at_face = tie.room - inset < min(tie.fan, tie.share)
    is_even = meeting[0] or (even.any() and (not is_at_face or half >= 2 * OPEN_BUNDLE))
    if is_even and cell.closed:
        chosen = patterns.cheapest(meeting)
        return WebTie(tie, half, float(sets[chosen]) * patterns.all[chosen].area), want
    for unusual in (False, True):
        options = _bundles(plan, cell, tie, area, unusual)
        cost = partial(_bundle_cost, usual={patterns.base.size, *sizes})
        if bundle := min(options, key=cost, default=None):
            half = max(abs(place - tie.centre) for place in bundle.places) + cell.space.step
            return WebTie(tie, half, bundle.sets * bundle.pattern.area, True), bundle
    return None


def _bundles(plan: WebPlan, cell: Cell, tie: Band, area: float, unusual: bool) -> Iterator[Bundle]:
    space, base = cell.space, plan.patterns_of(cell).base
    spacings = [s for s in round_spacings(space) if s <= OPEN_BUNDLE * 1.02]
    for size in plan.sizes(space, unusual):
        if not base.size.diameter <= size.diameter <= largest_anchored(plan, cell.length):
            continue
        closest = max(CLOSEST_STIRRUPS, space.closest(size.diameter))
        for legs in space.leg_counts(size.diameter):
            sets = math.ceil(area / (legs * size.area) - 1e-9)
            for spacing in (s for s in spacings if closest <= s <= max(base.spacing, closest)):
                first = _first_place(plan, cell, tie, (sets - 1) * spacing, closest)
                if first is not None:
                    centre = first + (sets - 1) * spacing / 2
                    yield Bundle(tie.axis, centre, tie.span, sets, Pattern(size, legs, spacing))
                    break


def _first_place(
    plan: WebPlan, cell: Cell, tie: Band, width: float, closest: float
) -> float | None:
    """A round one that centres a bundle on its tie, or nearly so if a face is in the way."""
    step = cell.space.step
    first = plan.rounded(tie.axis, tie.centre - width / 2)
    if cell.high - cell.low >= width and tie.room < 2 * tie.fan:
        first = float(np.clip(first, cell.low, cell.high - width))
    off_centre = abs(first + width / 2 - tie.centre)
    reach = min(tie.room - closest / 2, max(tie.share - closest / 2, step), tie.fan + step)
    inset = plan.insets[cell.space.thickness]
    is_covered = cell.low <= first and first + width <= cell.high + 1e-6
    is_covered |= width / 2 + off_centre <= tie.room - inset
    fits = is_covered and off_centre <= OFF_CENTRE and width / 2 + off_centre <= reach
    return first if fits else None


def _bundle_cost(bundle: Bundle, usual: set[BarSize]) -> float:
    pattern = bundle.pattern
    cost = bundle.sets * pattern.area * (1 + 0.02 * bundle.sets + 0.07 * pattern.legs)
    cost *= rarity(pattern.size) * novelty(pattern.size, usual)
    cost *= LONE if bundle.sets == 1 else 1.1 if pattern.spacing < CLOSE else 1.0
    return round(cost, 6)


class Counter:
    """Finds the web bars that serve a tie: those in its band that are anchored past its nodes."""

    def __init__(self, web: Web, lined: Sequence[Face]) -> None:
        self.web, self.member = web, web.member
        self.lined = shapely.multilinestrings(np.reshape([f.ends for f in lined], (-1, 2, 2)))

    def serving(self, tie: Band, half: float, closed: bool | None = None) -> list[WebLine]:
        """The nearest first."""
        lines = [
            line
            for line in self.web.lines
            if line.axis == tie.axis
            and tie.centre - half - 1e-6 <= line.place < tie.centre + half + 1e-6
            and closed in (None, line.is_closed)
            and self._is_close_enough(line)
            and all(self.anchorage(line, tie, end) is not None for end in (0, 1))
        ]
        return sorted(lines, key=lambda line: round(abs(line.place - tie.centre), 3))

    def _is_close_enough(self, line: WebLine) -> bool:
        space = line.cell.space
        width = space.thickness - 2 * self.member.cover - line.size.diameter
        return space.curtains == 1 or line.pattern.legs >= space.fewest_across(width)

    def anchorage(
        self, line: WebLine, tie: Band, end: int
    ) -> tuple[Provision | None, float] | None:
        """The length that it needs and the length that it has, or None if that is too little.

        A stirrup that a hook round a bar anchors by itself needs no length.
        """
        kind, diameter = line.ends[end], line.size.diameter
        beyond = (line.span[end] - tie.span[end]) * (1 if end else -1)
        if kind == "starter":
            return None, beyond
        shortfall = SOFFIT * abs(line.place - tie.centre) + self.member.cover + 2 * diameter
        if (
            kind != "straight"
            and (line.is_closed or tie.crosses_web)
            and beyond >= -min(shortfall, 0.25 * tie.length)
            and self._holds_a_bar(line, end)
        ):
            embedment, height = hook_embedment(self.web.plan, diameter), line.span[1] - line.span[0]
            if embedment is None or (diameter <= LARGEST and embedment.value <= height / 2):
                return embedment, height / 2
        bond = self.web.bond(line.cell, line.pattern)
        for way in ("straight", "hook")[: 1 if kind == "straight" else 2]:
            length = self.member.code.development(way, bond)  # type: ignore[arg-type]
            if length and length.value <= beyond:
                return length, beyond
        return None

    def _holds_a_bar(self, line: WebLine, end: int) -> bool:
        if line.is_closed:
            return True
        reach = 1.5 * self.web.plan.insets[line.cell.space.thickness]
        tip = point_at(line.axis, line.place, line.span[end]) + np.eye(2)[line.axis] * (
            reach if end else -reach
        )
        path = shapely.linestrings([point_at(line.axis, line.place, line.span[end]), tip])
        return bool(self.lined.intersects(path))
