"""The cage for a truss whose forces are known.

1. Ties in line are joined. Those that cross a web go to its stirrups or its mesh, if they can.
2. The rest get main bars, the heaviest first, each anchored and given lanes across the thickness.
3. Faces that no tie lines get bars of their own.
4. The stirrups close up round hooks and laps, and the web is fitted round the main bars.
5. Each tie's steel is counted from the bars as they were set out, and the bars are scheduled.
"""

import copy
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from eso.checks.bar_groups import DENSEST, USUAL_TIE_BAR, BarSpace
from eso.checks.concrete import ConcreteChecks, reversal_checks, worst_or_failing
from eso.checks.corbels import find_corbels
from eso.checks.detailing import cover_check, cross_steel, own_bar_covers
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, Strut, Tie
from eso.checks.service import Service
from eso.checks.ties import Need, crowding_check, fit_checks, minimum_check, tie_checks, tie_needs
from eso.checks.zones import Zones
from eso.codes.base import WebSteel
from eso.member.outline import left_of
from eso.reinforcement import face_bars as faces
from eso.reinforcement import records
from eso.reinforcement.anchorage.base import Site
from eso.reinforcement.anchorage.choice import anchorage_checks
from eso.reinforcement.anchorage.starters import starter_checks
from eso.reinforcement.compression import COMPRESSION, compression_group, with_compression_steel
from eso.reinforcement.cross_bars import cross_bars, welded
from eso.reinforcement.demands import steel_for
from eso.reinforcement.face_duties import FaceDuties
from eso.reinforcement.faces import find_faces
from eso.reinforcement.given import GIVEN, GivenBars
from eso.reinforcement.groups import Group, Sharing
from eso.reinforcement.laps import needs_joints, stock_length
from eso.reinforcement.lines import along_faces, sharing_bars, straights, taken_by_others
from eso.reinforcement.links import Confinement
from eso.reinforcement.lintels import lintel_checks
from eso.reinforcement.main_bars import Detailer
from eso.reinforcement.main_steel import (
    CutBars,
    MainSteel,
    cut_to_stock,
    subject_of,
)
from eso.reinforcement.model import AnchorKind, Bar, BarRun, ScheduleRow, SecondaryBars, WebMesh
from eso.reinforcement.placing import Placing
from eso.reinforcement.schedule import likeness, scheduled
from eso.reinforcement.warnings import steel_warnings
from eso.reinforcement.web import WebLine
from eso.reinforcement.web_bars import WebFitter, inner_legs, stack_check
from eso.reinforcement.web_design import WebDesign
from eso.reinforcement.web_ties import half_as_strut

GOOD_SIDE_COVER = (65.0, 2.5)  # mm and in, at which a hook needs no stirrups, and is shorter
FILLED = (1.0, 0.36, 0.27)  # share of the width that a layer may fill, until all bars can cross
PLANES = 5.0  # diameters of width that two pairs of crossing bars need, with a gap between
WORTH_DRAWING_IN = 0.06  # share of the thickness that each side may give up to get that cover


@dataclass(frozen=True)
class Reinforcement:
    concrete: ConcreteChecks
    zones: Zones
    struts: tuple[Strut, ...]
    ties: tuple[Tie, ...]
    cage: tuple[Bar, ...]
    schedule: tuple[ScheduleRow, ...]
    runs: tuple[BarRun, ...]
    web: WebMesh
    across_struts: dict[int, WebSteel]  # the web steel where each bursting strut lies
    secondary: tuple[SecondaryBars, ...]
    checks: tuple[Check, ...]
    unconfirmed: tuple[str, ...]
    warnings: tuple[str, ...]


def reinforce(placed: PlacedTruss, service: Service) -> Reinforcement:
    cage = _Cage(placed, service)
    cage.add_main_bars()
    cage.add_compression_bars()
    cage.add_face_bars()
    cage.add_web()
    return cage.finished()


class _Cage:
    def __init__(self, placed: PlacedTruss, service: Service) -> None:
        self.placed, self.member, self.service = placed, placed.member, service
        spaces = [BarSpace(self.member, zone.thickness) for zone in self.member.zones]
        self.given = GivenBars(placed)
        self.tied_areas, tied_forces = self.given.in_compression()
        self.concrete, self.compression = with_compression_steel(placed, spaces, tied_forces)
        self.zones = Zones(self.concrete)
        needs = tie_needs(placed, spaces[0], find_corbels(self.member))
        self.needs = {i: replace(n, service=service.minimum_area(i)) for i, n in needs.items()}
        self.credits = self.given.in_tension(self.needs)
        areas = {i: need.area - self._given_area(i) for i, need in self.needs.items()}
        all_faces = [face for space in spaces for face in find_faces(space)]
        self.web = WebDesign(
            self.concrete, spaces, all_faces, straights(placed, needs), self.needs, areas
        )
        inner = {space.thickness: self._inside_web(space) for space in spaces}
        bands = {
            n: 2 * t.half
            for m, t in self.web.ties.items()
            for n in placed.truss.members[m].tolist()
        }
        self.site = Site(self.zones, all_faces, self.web.plan, inner, self.web.hangers, bands)
        self.groups: list[tuple[Group, CutBars]] = []
        self.taken: dict[int, float] = {}  # of each tie's main bars, by ties that share them
        self.face_bars: list[Bar] = []
        self.links: list[Bar] = []
        self.confinements: list[tuple[Confinement, str, tuple[int, ...]]] = []
        self.checks: list[Check] = []
        self.unconfirmed = [GIVEN] if self.given.bars else []

    def _given_area(self, tie: int) -> float:
        return sum(credit.area for credit in self.credits.get(tie, []))

    def _inside_web(self, space: BarSpace) -> list[BarSpace]:
        """Main bars lie inside both ways of the web or, if they must, in the plane of the inner.

        Where a little more side cover would spare hooks their stirrups, that is offered first.
        """
        lines = [line for line in self.web.web.lines if line.cell.space is space]
        has_columns = self.web.web.is_beam_like and any(x.is_closed and x.axis == 0 for x in lines)
        outer = max((x.size.diameter for x in lines), default=space.web_size.diameter)
        inner = max(
            (x.size.diameter for x in lines if x.axis == 0 or has_columns),
            default=0.0,
        )
        options = [space.within(outer, inner), space.within(outer)]
        lacking = space.code.either(*GOOD_SIDE_COVER) - options[0].cover
        if space.code.link_clause and inner < lacking <= inner + WORTH_DRAWING_IN * space.thickness:
            options.insert(0, space.within(outer, lacking))
        size = faces.face_bar_size(options[-1])
        fewest = min(max(options[-1].most_per_layer(size), 2), 3)
        wide = [x for x in options[:-1] if x.most_per_layer(size) >= fewest and x.curtains == 2]
        return [*wide, options[-1]]

    def add_main_bars(self) -> None:
        site, web = self.site, self.web
        legs = along_faces(self.placed, web.main, site.faces, self.needs)
        legs = sharing_bars(self.placed, legs, {node for _, node, _ in site.pulls})
        if next(iter(site.spaces.values()))[0].curtains == 1:
            site.placing.central = web.web.largest()
        for bar in self.given.bars:
            site.placing.add(bar)
        site.placing.inner_legs = of_web = inner_legs(site, web.web)
        # Hooks and legs keep clear of the lines that are still to be placed.
        for bar in faces.face_bars(site, web.lined):
            site.placing.reserve(bar.points, bar.diameter)
        if web.corbels:
            tied = {face for leg in legs for face in leg.faces}
            columns = {f: n for f, n in web.lined.items() if f.axis == 1 and f not in tied}
            site.placing.inner_legs = [*of_web, *faces.corner_lanes(site, columns)]
        for leg in legs:
            room = min(self.needs[member].beside for member in leg.members) - self.member.cover
            site.placing.reserve(leg.ends, min(room, USUAL_TIE_BAR))
        credits = {
            member: self._given_area(member) + sum(line.area for line in web.serving(member))
            for leg in legs
            for member in leg.members
        }
        lacking = {member: self.needs[member].area - area for member, area in credits.items()}
        for leg in legs:
            self.taken |= taken_by_others(self.placed, leg, lacking)
        credits = {member: area - self.taken[member] for member, area in credits.items()}
        struts = {strut.member: strut for strut in self.concrete.struts}
        halves = {
            member: half_as_strut(self.placed, struts, member, self.needs[member].beside)
            for member in credits.keys() & struts.keys()
        }
        before, tried = site.placing, list[tuple[MainSteel, Placing]]()
        for sharing in self._sharings():
            site.placing = copy.copy(before)
            detailer = Detailer(site, self.needs, self.service, halves, sharing)
            tried.append((MainSteel(detailer, legs, credits, web.web), site.placing))
            if not tried[-1][0].is_cramped:
                break
        steel, site.placing = min(tried, key=lambda pair: pair[0].cost)
        self.detailer, self.groups = steel.detailer, steel.groups
        site.placing.inner_legs = of_web
        numbers: dict[object, int] = {}  # groups that are alike, as mirrored ones are, share one
        for group, cut in self.groups:
            number = numbers.setdefault(likeness(self.member, cut.bars), len(numbers) + 1)
            cut.bars = [replace(bar, mark=f"T{number}") for bar in cut.bars]
            wanted = [*filter(None, (end.confinement for end in group.endings)), *cut.confinements]
            subject, members = subject_of(site, group.task), group.task.line.members
            self.confinements += [(confinement, subject, members) for confinement in wanted]

    def _sharings(self) -> list[Sharing]:
        """In the order in which they are tried. A wall's upright and level bars can have planes."""
        sharings = [Sharing(filled) for filled in FILLED]
        spaces = self.site.spaces[self.member.zones[0].thickness]
        space = spaces[max(len(spaces) - 2, 0)]
        sizes = [s.diameter for s in space.sizes if PLANES * s.diameter <= space.width]
        if sizes and space.curtains == 2 and not self.web.web.is_beam_like:
            sharings.insert(1, Sharing(plane=max(sizes)))
        return sharings

    def add_compression_bars(self) -> None:
        struts = {strut.member: strut for strut in self.concrete.struts}
        for number, (index, layout) in enumerate(sorted(self.compression.items()), 1):
            group, links, checks = compression_group(
                self.site, self.concrete, struts[index], layout
            )
            self.groups.append(
                (group, CutBars([replace(b, mark=f"C{number}") for b in group.bars]))
            )
            self.links += links
            self.checks += checks
            self.unconfirmed.append(COMPRESSION)

    @property
    def main_bars(self) -> list[Bar]:
        return [*(bar for _, cut in self.groups for bar in cut.bars), *self.given.bars]

    def add_face_bars(self) -> None:
        site, main, stock = self.site, self.main_bars, stock_length(self.member)
        bare = {
            face: legs
            for face, legs in self.web.lined.items()
            if not faces.is_lined_by(face, site.spaces[face.thickness][0], main)
        }
        uncut = [*(bar for _, cut in self.groups for bar in cut.whole), *self.given.bars]
        duties, whole = FaceDuties(site, self.service, self.needs, uncut), []
        for straight in sorted(faces.face_bars(site, bare, duties.enough), key=faces.placing_order):
            hooked = faces.hooked_at_supports(site, straight)
            is_long = needs_joints(hooked, stock)
            bar = duties.set_out(hooked, is_long)
            whole.append(bar)
            space, size = faces.space_of(site, bar), faces.size_of(bar)
            layout = space.layout(size, bar.count, 1)
            cut = cut_to_stock(site, space, layout, [bar], is_long, "bars along a face")
            for piece in cut.bars:
                site.placing.add(piece)
            self.face_bars += cut.bars
            self.checks += [check for check in cut.checks if not check.ok]
            self.confinements += [(c, "bars along a face", ()) for c in cut.confinements]
            self.unconfirmed += cut.unconfirmed
        self.checks += duties.checks(whole)

    def add_web(self) -> None:
        web, site = self.web, self.site
        wants = [want for c, *_ in self.confinements if (want := c.want(web.plan))]
        if wants:
            web.lay(wants, max(options[0].stirrup for options in site.spaces.values()))
        self.serving = {tie: web.serving(tie) for tie in self.needs}
        counted = {line for lines in self.serving.values() for line in lines}
        counted.update(line for corbel in web.corbels for line in corbel.crossing(web.web))
        counted.update(
            x
            for x in web.web.lines
            for w in wants
            if x.axis == w.axis and w.places[0] <= x.place <= w.places[1] and x.overlaps(w.span)
        )
        fitter = WebFitter(site, web.web, [*self.main_bars, *self.face_bars])
        self.web_bars = fitter.bars(counted)
        stirrups = [bar for line, bars in self.web_bars.items() if line.is_closed for bar in bars]
        for confinement, subject, members in self.confinements:
            if not confinement.is_met([*stirrups, *self.links]):
                self.links += confinement.own_stirrups(list(self.web_bars))
            self.checks.append(confinement.check(subject, members, [*stirrups, *self.links]))
            self.unconfirmed += confinement.minimum.unconfirmed

    def finished(self) -> Reinforcement:
        site, member = self.site, self.member
        web_bars = [bar for bars in self.web_bars.values() for bar in bars]
        bars = [*self.main_bars, *self.face_bars, *web_bars, *self.links]
        bars += [cross for bar in self.main_bars for cross in welded(site, bar)]
        for steel in cross_steel(self.placed):
            bars += (found := cross_bars(site, steel, bars))
            self.checks.append(steel.check(member, sum(bar.area for bar in found)))
            self.unconfirmed += steel.area.unconfirmed
        runs = [records.run_of(cut.bars[0].mark, group, cut.laps) for group, cut in self.groups]
        marked, rows = scheduled(member, bars, runs)
        self.marked = {id(bar): with_mark for bar, with_mark in zip(bars, marked, strict=True)}
        for run, (group, cut) in zip(runs, self.groups, strict=True):
            self._check_group(run.mark, group, cut)
        struts = self._struts()
        ties = [self._tie(need, runs, need.member in struts) for need in self.needs.values()]
        by_axis = {
            a: [b for x, own in self.web_bars.items() if x.axis == a for b in own] for a in (0, 1)
        }
        mesh = records.web_summary(self.web.web, by_axis)
        is_concrete_sound = all(check.ok for check in self.concrete.checks)
        checks = [
            *self.checks,
            *starter_checks(site, runs, self.given.bars),
            *self.web.checks(),
            *self._cover_checks(),
            *records.bare_bar_checks(member, marked),
            *(reversal_checks(self.placed, struts.values(), ties) if is_concrete_sound else ()),
            *stack_check(self.web.web, runs),
            *lintel_checks(self.placed, next(iter(site.spaces.values()))[0], mesh),
        ]
        return Reinforcement(
            concrete=self.concrete,
            zones=self.zones,
            struts=tuple(struts.values()),
            ties=tuple(ties),
            cage=tuple(marked),
            schedule=tuple(rows),
            runs=tuple(runs),
            web=mesh,
            across_struts={
                m: steel_for(self.web.web, d) for d in self.web.demands for m in d.members
            },
            secondary=tuple(records.secondary_summary(member, self.face_bars, self.links)),
            checks=tuple(checks),
            unconfirmed=(*self.unconfirmed, *self.web.unconfirmed),
            warnings=tuple(steel_warnings(self.detailer, [g for g, _ in self.groups], runs)),
        )

    def _cover_checks(self) -> list[Check]:
        member = self.member
        outermost = (
            self.web.web.largest() or next(iter(self.site.spaces.values()))[0].web_size.diameter
        )
        main = [
            cover_check(member, g.layout.size.diameter, g.space.cover, True) for g, _ in self.groups
        ]
        main += own_bar_covers(member)
        return [cover_check(member, outermost, member.cover), *worst_or_failing(main)[:1]]

    def _check_group(self, mark: str, group: Group, cut: CutBars) -> None:
        placed, member, task = self.placed, self.member, group.task
        radii = [(bend.node, minimum, bend.radius) for bend, minimum in group.bends]
        for end, found in zip(group.ends, group.endings, strict=True):
            kind = "tie" if end.force > 0 else "strut"
            subject = task.subject if end.member is None else f"{kind} {placed.ids[end.member]}"
            self.checks += anchorage_checks(placed, end, found, subject)
            self.unconfirmed += found.proof.unconfirmed
            if found.minimum_radius:
                radii.append((end.node, found.minimum_radius, found.radius))
        self.checks += [records.bend_check(placed, mark, *radius) for radius in radii]
        self.checks += [*group.service, *cut.checks]
        if group.is_blocked:
            self.checks.append(records.lanes_check(self.site, group, subject_of(self.site, task)))
        self.unconfirmed += [
            *cut.unconfirmed,
            *(note for _, rule, _ in radii for note in rule.unconfirmed),
        ]
        if group.ends[0].force < 0:
            return
        needed = {m: self.needs[m].required - task.credits[m] for m in task.line.members}
        needed = {m: min(area, group.layout.area) for m, area in needed.items()}
        self.checks += records.section_checks(placed, cut.whole, needed)
        limit = member.code.maximum_spacing_across()
        widest = max(np.diff(cut.bars[0].across), default=0.0)
        if widest > limit.value / 2:
            spacing = replace(limit, value=widest, formula="s", substituted=member.length(widest))
            subject, title = subject_of(self.site, task), "spacing of its bars across the thickness"
            self.checks.append(
                minimum_check(
                    member,
                    subject,
                    title,
                    spacing,
                    limit.value,
                    "length",
                    limit.formula,
                    task.line.members[:1],
                    "Use a smaller tie_bar.",
                )
            )
            self.unconfirmed += limit.unconfirmed

    def _struts(self) -> dict[int, Strut]:
        struts = {
            s.member: replace(s, steel=float(self.tied_areas[s.member]))
            for s in self.concrete.struts
        }
        for number, (group, _) in enumerate(self.groups):
            if group.ends[0].force < 0:
                strut = struts[group.task.line.members[0]]
                struts[strut.member] = replace(
                    strut, steel=strut.steel + group.layout.area, run=number
                )
        return struts

    def _tie(self, need: Need, runs: list[BarRun], reverses: bool) -> Tie:
        """From the bars as they were set out. A tie without main bars adds a run of its own."""
        placed, index, subject = self.placed, need.member, f"tie {self.placed.ids[need.member]}"
        own = (
            k
            for k, (g, _) in enumerate(self.groups)
            if index in g.task.line.members and g.ends[0].force >= 0
        )
        number = next(own, None)
        group = None if number is None else self.groups[number][0]
        lines, credits = self._counted(need, group), self.credits.get(index, [])
        others = [self.marked[id(self.given.bars[credit.number])] for credit in credits]
        others += [self.marked[id(self.web_bars[line][0])] for line in lines]
        area = self._given_area(index) + sum(line.area for line in lines)
        area += group.layout.area - self.taken[index] if group else 0.0
        label = records.bars_label([*(group.bars if group else ()), *others]) or "no bars"
        label += ", shared" if group and self.taken[index] > 1e-6 else ""
        space = group.space if group else self.site.spaces[need.thickness][0]
        self.checks += tie_checks(placed, need, area, label)
        if group:
            self.checks += fit_checks(placed, space, subject, need, group.layout)
        if others:
            self.checks.append(crowding_check(placed, space, subject, need, area, label))
        if group is None:
            self.checks += self.service.stress_checks(index, area)
            number = len(runs)
            runs.append(self._run_along(index, others, lines))
        self.unconfirmed += [
            n for rule in (need.stress, *need.minima.values()) for n in rule.unconfirmed
        ]
        assert number is not None
        width = self._band(index, group, lines, [c.offset for c in credits], reverses)
        return Tie(index, need.force, need.required, area, label, width, number)

    def _counted(self, need: Need, group: Group | None) -> list[WebLine]:
        """The nearest in its band: those that it needs, and more that are sure to be there."""
        space, index = self.site.spaces[need.thickness][0], need.member
        has = self._given_area(index) + (group.layout.area - self.taken[index] if group else 0.0)
        room = (
            2
            * DENSEST
            * (need.clearance - self.member.cover)
            * (space.thickness - 2 * self.member.cover)
        )
        planned = self.web.ties[index].planned if index in self.web.ties else 0.0
        credited = group.task.credits[index] + group.layout.area if group else 0.0
        lines = []
        for line in self.serving[index]:
            is_spare = has + line.area <= min(max(planned, credited), room) * (1 + 1e-9)
            if has >= need.area * (1 - 1e-9) and not is_spare:
                break
            lines.append(line)
            has += line.area
        return lines

    def _run_along(self, tie: int, bars: Sequence[Bar], lines: Sequence[WebLine]) -> BarRun:
        placed = self.placed
        ends: list[tuple[AnchorKind, records.Developed]] = [("straight", (None, 0.0))] * 2
        if not bars:
            return records.bare_run(placed, tie)
        if lines:
            band, counter = self.web.bands[tie], self.web.counter
            every = [
                (counter.anchorage(x, band, end) or (None, 0.0), x) for x in lines for end in (0, 1)
            ]
            held = [
                pair
                for pair, end in zip(every, itertools.cycle((0, 1)))
                if pair[1].ends[end] != "starter"
            ]
            if held:
                developed, line = max(
                    held,
                    key=lambda e: (e[0][0].value / e[0][1] if e[0][0] else 0.0, e[1].size.diameter),
                )
                self.checks.append(
                    records.web_anchorage_check(placed, tie, self.web_bars[line][0], developed)
                )
            kinds: dict[str, AnchorKind] = {"straight": "straight", "starter": "starter"}
            ends = [(kinds.get(lines[0].ends[k], "stirrup"), every[k][0]) for k in (0, 1)]
            ends = ends if placed.axes[tie, band.axis] > 0 else ends[::-1]
        return records.run_along(placed, tie, bars, ends)

    def _band(
        self,
        tie: int,
        group: Group | None,
        lines: Sequence[WebLine],
        given: list[float],
        reverses: bool,
    ) -> float:
        """Its bars with their cover. A member that reverses has less, to leave its strut room."""
        middle, left = self.placed.ends[tie].mean(axis=0), left_of(self.placed.axes[tie])
        halves = [abs(offset) + 10.0 for offset in given]
        for bar in (bar for line in lines for bar in self.web_bars[line][:1]):
            halves.append(abs(float((bar.points.mean(axis=0) - middle) @ left)) + bar.diameter)
        if group:
            leg = next(k for k, leg in enumerate(group.task.line.legs) if tie in leg.members)
            shift = np.abs(
                (group.axis[leg : leg + 2] - group.task.line.legs[leg].ends) @ left
            ).max()
            wander = np.abs(group.task.line.legs[leg].local(middle)[1])
            halves.append(
                float(shift + wander)
                + group.layout.half_height
                + (0.0 if reverses else group.space.cover)
            )
        if tie in self.web.ties and not reverses:
            halves.append(self.web.ties[tie].half)
        is_inside = self.needs[tie].clearance > 0
        room = min(self.member.concrete.chord(middle, left)) if is_inside else np.inf
        return 2 * float(min(max(halves, default=0.0), room))
