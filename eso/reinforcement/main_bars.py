"""The choice of the bars for one line: their size, their layers, their bends and their ends.

Every group that has the area and fits the line is a candidate. From the lightest, each is set out
and anchored, until no heavier one could cost less. The cost is the steel, with a charge for each
bar, each layer, each new size and each kind of end.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from eso.checks.bar_groups import LARGEST_TIE_BAR, PLAY, SMALLEST_TIE_BAR, BarGroup, BarSpace
from eso.checks.joints import COLLINEAR
from eso.checks.model import Check
from eso.checks.service import Service, TieBars
from eso.checks.ties import Need
from eso.codes.bar_sizes import BarSize
from eso.codes.base import Provision
from eso.member.outline import angle_between, left_of
from eso.reinforcement import shapes
from eso.reinforcement.anchorage.base import END_ZONE, LONGEST_BEND, Approach, BarEnd, End, Site
from eso.reinforcement.anchorage.choice import ending
from eso.reinforcement.anchorage.u_bars import u_bars
from eso.reinforcement.cells import is_beam_like
from eso.reinforcement.face_bars import FLOATING, face_bar_count, face_bar_size
from eso.reinforcement.groups import Group, Sharing, Task, layers_of
from eso.reinforcement.laps import stock_length
from eso.reinforcement.lines import Straight
from eso.reinforcement.model import Bend
from eso.reinforcement.placing import find_lanes, spread
from eso.reinforcement.spacing import rarity
from extract.truss import Floats

SEATING = 10.0  # mm by which bars may move out from their tie to rest on the stirrups
WIDEST_PITCH = 300.0  # mm between layers that are spread about a deep tie
OPEN = (3.0, 6.0)  # diameters between layers, at which bars bond better and may have heads
OFF_AXIS = 60.0  # mm by which the layers that anchor a tie may lie outside its axis
FOR_CRACKS = (1.0, 1.15, 1.35, 1.7, 2.2)  # times the area, tried until cracks are narrow enough
SET_BACK = 200.0  # mm by which each end may stop short of the cover, to come from one length
CURTAILED = 600.0  # mm: inner layers stop short of the outer ones if that saves as much

# What a fixer's time is worth, in steel, when groups of bars are compared.
PER_BAR = (0.04, 0.005)  # share of the group's steel, for the number of bars and for its square
NARROW = 400.0  # mm: in a thicker member, that is the number in this much of the thickness
PER_LAYER = 0.03  # and for the square of the number of layers
NEW_SIZE = 1.2  # times the cost, for a size that the design does not yet use
UNSEATED = 1.15  # for bars that do not reach the corners of the stirrups
FLIMSY = 2.0  # for bars that are smaller than those along the faces
SPARSE = 2.5  # for a layer with too few bars for the legs of the stirrups, or with only one
CROWDED = 1.4  # for a tail that lies along other bars
COUPLED = 1.5  # for bars too close to lap
SHUTTING = 2.0  # for bars that leave no lanes for the inner legs of stirrups
BLOCKED = 100.0  # for bars that cannot pass those that they cross
DENSE = 3.0  # for a layer that leaves too little room for bars to cross it
PLATED = 4.0  # for each anchor plate, so that it is the last resort
FAILING = 1e3  # for a check that fails
END_COST = {"hook": 100.0, "bend": 450.0, "loop": 400.0, "cross bar": 700.0, "head": 1000.0}  # mm
STIRRUPS_COST = 400.0  # mm of bar, for the stirrups round a hook
JOINT = 80.0  # diameters of bar, for a lap and its stirrups
INNER = 0.05  # extra, for bars in the plane of the side bars
MOST_TRIED = 30  # groups for which the anchorages are worked out,
MORE_TRIED = 6  # and after the first sound one


class Detailer:
    """`halves` is how far the layers of each member that reverses may be spread to either side."""

    def __init__(
        self,
        site: Site,
        needs: dict[int, Need],
        service: Service,
        halves: dict[int, float],
        sharing: Sharing,
    ) -> None:
        self.site, self.needs, self.service = site, needs, service
        self.halves, self.sharing = halves, sharing
        self.placed, self.member, self.code = site.placed, site.member, site.code
        self.used: set[BarSize] = set()
        self._ends: dict[tuple[Task, bool], End] = {}

    def choose(self, task: Task) -> Group | None:
        """None if its bends have no room. A straight line always gets bars, if only to fail."""
        best, lowest, shortest = None, math.inf, self._length(task)
        spaces = self._spaces(task)
        for number, space in enumerate(spaces):
            if best and best.is_sound and (best.is_simple or space is spaces[-1]):
                break
            tries = MORE_TRIED if best and best.is_sound else MOST_TRIED
            for effort, layout, shifts in self._candidates(task, space):
                if effort * shortest >= lowest or not tries:
                    break
                if best and not self._may_pass(task, space, layout, shifts):
                    continue
                tries -= 1
                group = self._passing(task, space, layout, shifts, lowest / effort)
                cost = self._cost(group, effort) * (1 + INNER * number) if group else math.inf
                if group and cost < lowest * (1 - 1e-9):
                    best, lowest = group, cost
                    tries = min(tries, MORE_TRIED) if group.is_sound else tries
        if best is None and len(task.line.legs) == 1:
            # Where nothing fits, the shallowest group shows best how much room is lacking.
            space = self.site.spaces[task.thickness][-1]
            return self._build(task, space, min(space.layouts(task.area), key=space.depth), [0.0])
        return best

    def _spaces(self, task: Task) -> list[BarSpace]:
        spaces, plane = self.site.spaces[task.thickness], self.sharing.plane
        if not plane or any(leg.axis != 0 for leg in task.line.legs):
            return spaces
        usual = spaces[max(len(spaces) - 2, 0)]
        mesh = (usual.thickness - usual.width) / 2 - usual.cover
        return [usual.within(usual.stirrup, mesh + plane), usual]

    def _length(self, task: Task) -> float:
        """That no group on this line can be shorter than."""
        legs = task.line.legs[0], task.line.legs[-1]
        ends = (self._node_end(task, bool(k)) for k in (0, 1) if self._must_line(legs[k]))
        return task.line.length + sum(min(end.onward, self._to_face(end)) for end in ends)

    def _must_line(self, leg: Straight) -> bool:
        """A deep tie leaves its face to lighter bars, unless there are supports to run past."""
        return any(f.is_supported or leg.depth_below(f) < 4 * self.member.cover for f in leg.faces)

    def _to_face(self, end: End) -> float:
        return max(self.member.concrete.reach(end.at, end.direction) - 2 * self.member.cover, 0.0)

    def _candidates(self, task: Task, space: BarSpace) -> list[tuple[float, BarGroup, list[float]]]:
        """Each with its effort, and with the shift of each leg to its left."""
        needs = [self.needs[member] for member in task.line.members]
        beside = min((need.beside for need in needs), default=self._stub_room(task, space))
        clearance = min((need.clearance for need in needs), default=beside)
        is_lining = any(leg.faces for leg in task.line.legs)
        fewest = max(task.fewest, face_bar_count(space) if is_lining else 2)
        smallest = min(face_bar_size(space).diameter, 12.0 if not is_lining else math.inf)
        found, slack = [], 1 + 1e-9

        def fits(layout: BarGroup) -> bool:
            at_ends = space.end_depth(layout) <= clearance * slack
            return at_ends and space.depth(layout) <= beside * slack

        tried: set[BarGroup] = set()
        sizes = [size for size in space.sizes if space.most_per_layer(size)]
        settled: set[tuple[BarSize, int]] = set()  # sizes and layers that need no more bars
        for share in FOR_CRACKS:
            area = share * task.area
            lean = [x for n in (fewest, 2) for x in _leanest(space.layouts(area, n))]
            if space.curtains == 1:  # one bar to a layer may pass where a pair cannot
                lean += [space.layout(s, 1, math.ceil(area / s.area - 1e-9)) for s in sizes]
            new = [
                x
                for x in dict.fromkeys(lean)
                if x not in tried and (x.size, x.layers) not in settled
            ]
            tried.update(new)
            layouts = [
                layout
                for close in filter(fits, new)
                for layout in self._pitched(task, space, close, beside)
            ]
            serving = [x for x in layouts if all(c.ok for c in self._service(task, space, x))]
            for layout in serving or layouts[: 2 * (share == 1)]:
                shifts, gap = self._shifts(task, space, layout, beside)
                effort = layout.area * _fixing(layout, space.thickness)
                is_new = self.used and layout.size not in {*self.used, face_bar_size(space)}
                effort *= rarity(layout.size) * (NEW_SIZE if is_new else 1.0)
                effort *= UNSEATED if gap > PLAY else 1.0
                effort *= FLIMSY if layout.size.diameter < smallest else 1.0
                effort *= SPARSE if layout.per_layer < max(fewest, 2) else 1.0
                effort *= DENSE if self.sharing.is_dense(space, layout) else 1.0
                effort *= 1 + 1e-4 * layout.pitch / space.closest(layout.size.diameter)
                found.append((round(effort, 6), layout, shifts))
            settled.update((x.size, x.layers) for x in serving)
            if share == 1 and len(serving) == len(layouts):
                break
        distinct = {candidate[1]: candidate for candidate in found}
        return sorted(distinct.values(), key=lambda candidate: candidate[0])

    def _may_pass(self, task: Task, space: BarSpace, layout: BarGroup, shifts: list[float]) -> bool:
        """Whether its straight part has lanes between the bars that it crosses."""
        axis, diameter = shapes.offset(task.line.corners, np.array(shifts)), layout.size.diameter
        lines = [shapes.offset(axis, offset) for offset in layout.offsets]
        blocked = self.site.placing.blocked(lines, diameter, diameter)
        half, closest = (space.width - diameter) / 2, space.closest(diameter)
        return bool(find_lanes(blocked, layout.per_layer, half, diameter, closest))

    def _stub_room(self, task: Task, space: BarSpace) -> float:
        return math.inf if task.line.members else space.outline.half_room(*task.line.legs[0].ends)

    def _gaps(self, task: Task, space: BarSpace, layout: BarGroup) -> list[float]:
        """For each leg that lines a face, how far its outer layer is from the stirrups."""
        depths = (leg.depth_below(face) for leg in task.line.legs for face in leg.faces)
        return [depth - space.cover - layout.half_height for depth in depths]

    def _pitched(
        self, task: Task, space: BarSpace, close: BarGroup, beside: float
    ) -> Iterator[BarGroup]:
        """With its layers close, spread until the outer one is at the face, and opened for bond."""
        if close.layers == 1:
            yield close
            return
        half = min([beside - space.cover, *(self.halves.get(m, beside) for m in task.line.members)])
        widest = close.pitch + 2 * (half - close.half_height) / (close.layers - 1)
        pitches = [min(space.rounded_up(close.pitch), max(widest, close.pitch))]
        if gaps := self._gaps(task, space, close):
            seated = close.pitch + 2 * min(gaps) / (close.layers - 1)
            pitches.append(space.rounded_down(min(seated, widest)))
        pitches += [space.rounded_up(share * close.size.diameter) for share in OPEN]
        for pitch in dict.fromkeys(pitches):
            if pitch == pitches[0] or pitches[0] < pitch <= min(widest, WIDEST_PITCH):
                yield replace(close, pitch=pitch)

    def _shifts(
        self, task: Task, space: BarSpace, layout: BarGroup, beside: float
    ) -> tuple[list[float], float]:
        """Onto the stirrups if they are near, or else to a round dimension; and the gap left."""
        shifts, left = [], 0.0
        for leg in task.line.legs:
            face = min(leg.faces, key=leg.depth_below, default=None)
            gap = leg.depth_below(face) - space.cover - layout.half_height if face else math.inf
            sideways = left_of(leg.direction)
            if face and gap <= SEATING:
                shifts.append(-max(gap, 0.0) * float(np.sign(face.inward @ sideways)))
                continue
            left = max(left, gap if face else 0.0)
            shift = 0.0
            if leg.axis is not None and beside >= space.depth(layout) + space.step:
                shift = float(self._to_round_place(leg, space, layout) @ sideways)
            shifts.append(shift)
        return shifts, left

    def _to_round_place(self, leg: Straight, space: BarSpace, layout: BarGroup) -> Floats:
        """The move that puts its first layer a round distance from the foot or the nearer end."""
        low, high = np.reshape(self.member.region.bounds, (2, 2))
        middle = leg.ends.mean(axis=0)
        if leg.axis == 0:
            datum, away = low, np.array([0.0, 1.0])
        elif middle[0] - low[0] <= high[0] - middle[0]:
            datum, away = low, np.array([1.0, 0.0])
        else:
            datum, away = high, np.array([-1.0, 0.0])
        place = round(float((middle - datum) @ away + layout.offsets[0]), 6)
        return (space.step * round(place / space.step) - place) * away

    def cost(self, group: Group) -> float:
        """In mm³ of steel, with the charges for fixing it."""
        effort = group.layout.area * _fixing(group.layout, group.space.thickness)
        return self._cost(group, effort * (FLIMSY if group.is_flimsy else 1.0))

    def _cost(self, group: Group, effort: float) -> float:
        ends = sum(_end_cost(end)[-1] for end in group.endings)
        ends += sum(end.lapped.volume for end in group.endings if end.lapped) / group.layout.area
        ends += JOINT * group.layout.size.diameter * (group.length // stock_length(self.member))
        length = np.mean([shapes.leg_lengths(bar.points).sum() for bar in group.bars])
        cost = effort * (max(float(length), self._length(group.task)) + ends) * PLATED**group.plates
        if any(gap >= FLOATING for gap in self._gaps(group.task, group.space, group.layout)):
            cost += face_bar_count(group.space) * face_bar_size(group.space).area * length
        cost *= CROWDED ** sum(end.is_crowded for end in group.endings)
        cost *= SHUTTING if group.shuts_out_legs else 1.0
        cost *= BLOCKED if group.is_blocked else 1.0
        cost *= COUPLED if self._needs_joints(group) and not group.is_lapped else 1.0
        return float(cost) * (1.0 if group.holds else FAILING)

    def _needs_joints(self, group: Group) -> bool:
        loops = sum(end.termination.kind == "loop" for end in group.endings)
        whole = 2 * group.length + group.layout.spacing if loops else group.length
        return loops == 2 or whole > stock_length(self.member)

    def _service(
        self, task: Task, space: BarSpace, layout: BarGroup, widest: float | None = None
    ) -> tuple[Check, ...]:
        """Of the tie that strains the bars most, and of that along each kind of face."""
        members, tension = task.line.members, self.service.tension
        faces = {member: chord for member in members if (chord := self.service.along_face(member))}
        chords = [[m for m in faces if faces[m].is_bent == is_bent] for is_bent in (False, True)]
        checks: list[Check] = []
        for member in dict.fromkeys(
            max(among, key=lambda m: tension[m] / (layout.area + task.credits[m]))
            for among in (members, *chords)
            if among
        ):
            bars = TieBars(
                diameter=layout.size.diameter,
                area=layout.area + task.credits[member],
                spacing=widest or layout.spacing,
                half_height=layout.half_height,
                side_cover=(space.thickness - space.width) / 2,
            )
            checks += self.service.checks(member, bars)
        return tuple(checks)

    def _passing(
        self, task: Task, space: BarSpace, layout: BarGroup, shifts: list[float], budget: float
    ) -> Group | None:
        """Ends that run into other bars give way to more compact ones."""
        group = self._build(task, space, layout, shifts, budget)
        if group and group.is_blocked:
            shorter = self._build(replace(task, is_compact=True), space, layout, shifts, budget)
            return shorter if shorter and shorter.is_sound else group
        return group

    def _build(
        self,
        task: Task,
        space: BarSpace,
        layout: BarGroup,
        shifts: list[float],
        budget: float = math.inf,
    ) -> Group | None:
        """The ends depend on the spacing of the bars, and their lanes on the ends.

        None if it has no room, or if it costs more than `budget` for each unit of effort.
        """
        axis = shapes.offset(task.line.corners, np.array(shifts))
        group = self._anchored(task, space, layout, axis)
        if group is None or self._cost(replace(group, is_lapped=True), 1.0) >= budget:
            return None
        group = self._within_stock(group)
        diameter, count = layout.size.diameter, layout.per_layer
        lines = [shapes.with_arcs(bar.points, bar.radii, diameter) for bar in group.bars]
        gap = self.code.clear_gap(diameter)
        wants_laps = self._needs_joints(group) and diameter <= LARGEST_TIE_BAR
        for width in (2 * diameter, diameter)[not wants_laps :]:
            half = (space.width - width) / 2
            fits = half >= 0 and 2 * half >= (count - 1) * (width + gap) - 1e-6
            across = (
                self.site.placing.lanes(lines, diameter, count, half, width, width + gap)
                if fits
                else None
            )
            if across:
                break
        lanes = across or spread(count, (space.width - diameter) / 2)
        is_lapped = across is not None and width > diameter
        if count > 1 and (closest := float(np.diff(lanes).min())) < layout.spacing - PLAY:
            group = self._anchored(task, space, replace(layout, spacing=closest), axis)
            group = group and self._within_stock(group)
        if group is None or (
            not is_lapped and all(e.termination.kind == "loop" for e in group.endings)
        ):
            return None
        widest = float(np.diff(lanes).max()) if count > 1 else None
        return replace(
            group,
            bars=tuple(replace(bar, across=lanes) for bar in group.bars),
            service=self._service(task, space, group.layout, widest),
            free_lanes=None if across else self.site.placing.free_lanes(lines, space, layout),
            is_lapped=is_lapped,
            shuts_out_legs=self.site.placing.shuts_out_legs(lines, width, lanes),
        )

    def _within_stock(self, group: Group) -> Group:
        """Bars that are a little too long stop a little short of the cover, and need no lap."""
        excess = group.length - stock_length(self.member)
        if not 0 < excess <= 2 * SET_BACK:
            return group
        back = group.space.rounded_up(excess / 2, 2)
        shorter = self._anchored(group.task, group.space, group.layout, group.axis, back)
        return (
            shorter if shorter and shorter.is_sound and not self._needs_joints(shorter) else group
        )

    def _anchored(
        self, task: Task, space: BarSpace, layout: BarGroup, axis: Floats, set_back: float = 0.0
    ) -> Group | None:
        bends = self._bends(task, space, layout, axis)
        if bends is None:
            return None
        ends = (
            replace(self._end(task, False, space, layout, axis[0]), set_back=set_back),
            replace(self._end(task, True, space, layout, axis[-1]), set_back=set_back),
        )
        first, last = (self._ending(task, bool(k), space, layout, ends[k]) for k in (0, 1))
        bars = layers_of(layout, axis, [bend.radius for bend, _ in bends], first, last)
        for bar in bars:
            taken = np.concatenate(
                [[0.0], shapes.tangents(bar.points, bar.radii, bar.diameter), [0.0]]
            )
            if (shapes.leg_lengths(bar.points) < taken[:-1] + taken[1:] - PLAY).any() and len(
                task.line.legs
            ) > 1:
                return None
        return Group(task, space, layout, axis, bends, ends, (first, last), bars)

    def _ending(
        self, task: Task, last: bool, space: BarSpace, layout: BarGroup, end: End
    ) -> BarEnd:
        """By the bars themselves if they can be, and otherwise by U-bars."""
        found = self._own_ending(task, last, space, layout, end)
        kind = found.anchorage.kind
        is_long_loop = kind == "loop" and 2 * task.line.length > stock_length(self.member)
        if kind == "plate" or found.is_crowded or is_long_loop:
            return u_bars(Approach(self.site, space, end, layout)) or found
        return found

    def _own_ending(
        self, task: Task, last: bool, space: BarSpace, layout: BarGroup, end: End
    ) -> BarEnd:
        """Along a face, the inner layers may end more simply than the outer ones."""
        found = ending(self.site, space, end, layout)
        leg = task.line.legs[-1 if last else 0]
        sides = {float(np.sign(face.inward @ left_of(end.direction))) for face in leg.faces}
        if layout.layers == 1 or len(sides) != 1 or found.anchorage.kind == "starter":
            return found
        if found.anchorage.kind == "straight":
            return self._curtailed(space, layout, end, found, sides.pop())
        if end.is_tip:
            return found
        inward, options = sides.pop(), [found]
        for outer in range(layout.layers - 1, 0, -1):
            if fewer := self._outer_only(task, last, space, layout, end, outer, inward):
                options.append(fewer)
        return min(options[::-1], key=_end_cost)

    def _curtailed(
        self, space: BarSpace, layout: BarGroup, end: End, whole: BarEnd, inward: float
    ) -> BarEnd:
        """The inner layers stop as soon as the group is developed. `inward` is 1 for the left."""
        if end.onward < CURTAILED:
            return whole
        short = ending(self.site, space, replace(end, onward=0.0), layout)
        saved = float((whole.anchorage.end - short.anchorage.end) @ end.direction)
        if short.anchorage.kind != "straight" or saved < CURTAILED:
            return whole
        layers = zip(whole.tails, short.tails, layout.offsets, strict=True)
        return replace(short, tails=tuple(a if inward * o <= 1e-6 else b for a, b, o in layers))

    def _outer_only(
        self,
        task: Task,
        last: bool,
        space: BarSpace,
        layout: BarGroup,
        end: End,
        outer: int,
        inward: float,
    ) -> BarEnd | None:
        """So many outer layers anchor the last tie. The rest stop square, just short of them.

        Further along, those others count for as much as their bond has developed.
        """
        shift = (layout.layers - outer) * layout.pitch / 2
        if shift > OFF_AXIS or end.member is None:
            return None
        part, left = replace(layout, layers=outer), left_of(end.direction)
        forces, distances = self._forces(task, last, layout, end.at)
        rate = self.bond_rate(space, layout, end.at, end.direction) / layout.layers
        developed = np.minimum(rate * distances, self.site.strength(layout) / layout.layers)
        remaining = forces - (layout.layers - outer) * developed
        if remaining.max() > self.site.strength(part):
            return None
        force = max(float((remaining - outer * developed).max()), float(forces[-1]))
        own = replace(end, at=end.at - inward * shift * left, force=force)
        found = ending(self.site, space, own, part)
        if found.anchorage.kind not in ("hook", "bend", "loop"):
            return None
        innermost = found.tails[-1 if inward > 0 else 0][0]
        stop = float((innermost - end.at) @ end.direction) - space.closest(layout.size.diameter)
        stop -= found.radius * (found.anchorage.kind == "bend")
        if stop < -end.length / 2:
            return None
        plain = range(outer, layout.layers) if inward > 0 else range(layout.layers - outer)
        stops = [(end.at + stop * end.direction + layout.offsets[k] * left)[None] for k in plain]
        tails = (*found.tails, *stops) if inward > 0 else (*stops, *found.tails)
        # Bars that stop before the node have that much less length in which to develop.
        lost = np.minimum(rate * (distances + min(stop, 0.0)), developed).clip(0.0)
        if (forces - (layout.layers - outer) * lost).max() > self.site.strength(part):
            return None
        return replace(found, tails=tails, plain=tuple(plain))

    def bond_rate(self, space: BarSpace, layout: BarGroup, at: Floats, direction: Floats) -> float:
        """The force that straight bars pass to the concrete, per unit length."""
        length = self.site.development(self.site.bond(space, layout, at, direction))
        return self.site.strength(layout) / length.value

    def _node_end(self, task: Task, last: bool) -> End:
        """As far as it does not depend on the bars."""
        if (task, last) not in self._ends:
            leg = (task.line if last else task.line.reversed()).legs[-1]
            zones, node, direction = self.site.zones, leg.nodes[-1], leg.direction
            member = leg.members[-1] if leg.members else None
            behind = zones.extent(node, direction) if node in zones.shapes else 0.0
            if member is None:
                ahead = zones.extent(node, -direction) if node in zones.shapes else 0.0
            else:
                ahead = zones.ahead(node, member)
            beyond, re_entrant = leg.face_end() or (0.0, False)
            stops = re_entrant and not self._is_column(leg)
            onward = ((beyond or PLAY) if stops else math.inf) if leg.faces else 0.0
            corners = 2 if len(task.line.legs) == 1 else 1
            end = End(
                node,
                member,
                leg.ends[1],
                direction,
                task.forces[last],
                ahead,
                behind,
                leg.length,
                onward,
                corners=corners,
                furthest_back=self._furthest_back(leg),
                is_compact=task.is_compact,
            )
            self._ends[task, last] = self._at_tip(self._in_hanger(end, leg), leg)
        return self._ends[task, last]

    def _furthest_back(self, leg: Straight) -> float:
        """From its last node to the nearest section of a tie that needs all of its bars."""
        members = list(leg.members)
        nearer = leg.length - leg.local(self.placed.ends[members])[..., 0].max(axis=1)
        return float((nearer + END_ZONE * self.placed.lengths[members]).min(initial=np.inf)) - PLAY

    def _is_column(self, leg: Straight) -> bool:
        """A column's bars run on through a cap or a beam, to its far side."""
        outer = [face for face in leg.faces if face.axis == 1 and not face.of_opening]
        return any(is_beam_like(self.site.spaces[face.thickness][0]) for face in outer)

    def _in_hanger(self, end: End, leg: Straight) -> End:
        """A bundle of stirrups is to its node as a plate is: the strut is as wide as both ties.

        The tie leaves it at (hanger's width + tie's height / tan θ) / 2. The height counted is
        that of one layer of bars with its cover.
        """
        axis, half = self.site.hangers.get(end.node, (leg.axis, 0.0))
        if axis == leg.axis or end.member is None:
            return end
        slopes = [angle_between(s.direction, -end.direction) for s in self.site.balancing(end)]
        slope = math.radians(max([*slopes, self.code.minimum_angle]) if slopes else 90.0)
        space = self.site.spaces[self.needs[end.member].thickness][0]
        height = min(self.needs[end.member].beside, space.cover + SMALLEST_TIE_BAR)
        ahead = half + (0.0 if self.code.anchors_from_plate else height / math.tan(slope))
        return replace(end, ahead=max(end.ahead, min(ahead, self.placed.lengths[end.member] / 2)))

    def _at_tip(self, end: End, leg: Straight) -> End:
        """A load beyond the straight part of a corbel's bars would break off its corner."""
        for corbel in (corbel for member in leg.members for corbel in self.needs[member].corbels):
            is_outward = corbel.outward @ end.direction > math.cos(math.radians(COLLINEAR))
            if is_outward and shapely.intersects_xy(corbel.body, *end.at):
                edge = float(((corbel.bearing.ends - end.at) @ end.direction).max())
                return replace(
                    end, corbel=corbel, straight=edge if corbel.bearing.is_plate else 0.0
                )
        return end

    def _end(self, task: Task, last: bool, space: BarSpace, layout: BarGroup, at: Floats) -> End:
        """The end must also take whatever a stronger tie before it has not shed by bond."""
        end, line = self._node_end(task, last), task.line if last else task.line.reversed()
        leg = line.legs[-1]
        if leg.faces and not self._must_line(leg):
            gaps = (leg.depth_below(face) - space.cover - layout.half_height for face in leg.faces)
            end = replace(end, onward=0.0) if min(gaps) >= FLOATING else end
        if leg.faces and end.onward and math.isfinite(end.onward):
            past_corner = self.site.development(self.site.bond(space, layout, at, end.direction))
            end = replace(end, onward=max(end.onward + past_corner.value, 0.0))
        if end.member is None:
            return replace(end, at=at)
        forces, distances = self._forces(task, last, layout, end.at)
        if forces.max() > forces[-1]:
            forces = forces - distances * self.bond_rate(space, layout, at, end.direction)
        return replace(
            end, at=at, force=float(forces.max()), unshed=float(forces.max() - forces[-1])
        )

    def _forces(
        self, task: Task, last: bool, layout: BarGroup, at: Floats
    ) -> tuple[Floats, Floats]:
        """In these bars along each tie, the last at this end; and how far from it each tie begins.

        A tie that is held to a lower stress counts as if it had the full one.
        """
        members = list(task.line.members[:: 1 if last else -1])
        shares = np.array([layout.area / (layout.area + task.credits[m]) for m in members])
        stresses = np.array([self.needs[member].stress.value for member in members])
        forces = shares * self.placed.tension[members] * self.code.tie_stress().value / stresses
        distances = np.hypot(*(self.placed.ends[members] - at).T).min(axis=0)
        return forces, np.append(distances[:-1], 0.0)

    def _bends(
        self, task: Task, space: BarSpace, layout: BarGroup, axis: Floats
    ) -> tuple[tuple[Bend, Provision], ...] | None:
        """None if a bend has no room. A real one must also shed the difference of its two ties."""
        bends, turns = [], np.degrees(np.abs(shapes.turns(axis))).tolist()
        for (into, out), at, turn in zip(
            itertools.pairwise(task.line.legs), axis[1:], turns, strict=False
        ):
            pair = [into.members[-1], out.members[0]]
            use = float(self.placed.tension[pair].max()) / self.site.strength(layout)
            bond = self.site.bond(space, layout, at, into.direction, use)
            minimum = self.code.node_bend_radius(layout.area, space.thickness, bond)
            radius = max(minimum.value, self.code.leg_radius(layout.size.diameter))
            if turn > COLLINEAR:
                difference = np.abs(np.diff(np.maximum(self.placed.forces[:, pair], 0))).max()
                rates = [self.bond_rate(space, layout, at, leg.direction) for leg in (into, out)]
                shed = difference / np.mean(rates)  # half of the arc lies each way
                radius = max(radius, shed / math.radians(turn) - layout.size.diameter / 2)
            radius = space.rounded_up(radius, 2)
            tangent = (radius + layout.half_height) * math.tan(math.radians(turn) / 2)
            if tangent > LONGEST_BEND * min(into.length, out.length):
                return None
            bends.append((Bend(out.nodes[0], turn, radius), minimum))
        if bends:
            core = space.inset(space.cover + layout.size.diameter / 2 - 2 * PLAY).region
            radii = [bend.radius for bend, _ in bends]
            for offset in (layout.offsets[0], layout.offsets[-1]):
                points = shapes.with_arcs(shapes.offset(axis, offset), radii, layout.size.diameter)
                ends = points[[0, -1]] + 0.9 * (points[[1, -2]] - points[[0, -1]])
                if not core.covers(
                    shapely.linestrings(np.vstack([ends[0], points[1:-1], ends[1]]))
                ):
                    return None
        return tuple(bends)


def _fixing(layout: BarGroup, thickness: float) -> float:
    """The cost of a group over that of its steel alone."""
    count = layout.count * min(NARROW / thickness, 1.0)
    return 1 + PER_BAR[0] * count + PER_BAR[1] * count**2 + PER_LAYER * layout.layers**2


def _leanest(layouts: list[BarGroup]) -> Iterator[BarGroup]:
    """For each size and number of layers, the fewest bars, and the fewest that pair into loops."""
    for _, alike in itertools.groupby(layouts, key=lambda layout: (layout.size, layout.layers)):
        first, *others = alike
        yield from [first, *others[: first.per_layer % 2]]


def _end_cost(end: BarEnd) -> tuple[bool, bool, bool, float]:
    """Whether it fails, is a plate and is crowded; and its work, as a length of bar."""
    work = END_COST.get(end.anchorage.kind, 0.0) + (STIRRUPS_COST if end.confinement else 0.0)
    return not end.proof.holds, end.anchorage.kind == "plate", end.is_crowded, work
