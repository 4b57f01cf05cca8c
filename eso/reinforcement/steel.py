"""All the reinforcement of a truss whose concrete has been checked."""

from dataclasses import dataclass, field, replace

from eso.checks.bar_groups import LARGEST_TIE_BAR, BarGroup, BarSpace
from eso.checks.concrete import ConcreteChecks
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind, Strut, Tie
from eso.checks.ties import Need, fit_checks, rooms, tie_checks
from eso.checks.zones import Zones
from eso.codes.base import Provision
from eso.member.model import Member
from eso.reinforcement.anchorage.choice import anchorage_check
from eso.reinforcement.anchorage.starters import starter_checks
from eso.reinforcement.compression import COMPRESSION, compression_run, ratio_check
from eso.reinforcement.edges import edge_bars
from eso.reinforcement.links import Links, column_links
from eso.reinforcement.model import BarRun, ScheduleRow, SecondaryBars
from eso.reinforcement.runs import Detailer, Run
from eso.reinforcement.schedule import LAPS, cut, edge_rows, link_row, run_rows
from eso.reinforcement.warnings import steel_warnings


@dataclass
class MainSteel:
    struts: dict[int, Strut]
    ties: dict[int, Tie] = field(default_factory=dict)
    runs: list[BarRun] = field(default_factory=list)
    secondary: list[SecondaryBars] = field(default_factory=list)
    rows: list[ScheduleRow] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    unconfirmed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def main_steel(
    concrete: ConcreteChecks,
    zones: Zones,
    cage: BarSpace,
    needs: dict[int, Need],
    compression: dict[int, BarGroup],
) -> MainSteel:
    frame, detailer = zones.placed, Detailer(zones, cage, needs)
    steel = MainSteel({strut.member: strut for strut in concrete.struts})
    ties = detailer.runs()
    for number, run in enumerate(ties, 1):
        layout = run.layout
        for member in run.chain.members:
            need, width = needs[member], 2 * cage.depth(layout)
            steel.ties[member] = Tie(
                member, need.force, need.required, layout.area, layout.label, width, len(steel.runs)
            )
            steel.checks += tie_checks(frame, cage, need, layout)
            steel.unconfirmed += [
                d for rule in (need.stress, *need.minima.values()) for d in rule.unconfirmed
            ]
        _add_run(steel, detailer, f"T{number}", run)
    for number, (member, layout) in enumerate(sorted(compression.items()), 1):
        stress = frame.member.code.compression_steel_stress()
        assert stress is not None
        steel.unconfirmed.append(COMPRESSION)
        run = compression_run(concrete, zones, detailer.anchors, steel.struts[member], layout)
        strut = replace(steel.struts[member], steel=layout.area, run=len(steel.runs))
        need = Need(member, strut.force, stress, {}, *rooms(frame, cage, member))
        steel.struts[member] = strut
        steel.checks += fit_checks(frame, cage, f"strut {frame.ids[member]}", need, layout)
        steel.checks.append(ratio_check(frame, strut, layout))
        _add_run(steel, detailer, f"C{number}", run)
        links = column_links(cage, layout, run.points[[0, -1]])
        _add_links(steel, frame.member, f"C{number}L", links)
    if edges := edge_bars(cage, steel.runs):
        steel.secondary.append(edges)
        steel.rows += edge_rows(cage, edges)
    steel.checks += starter_checks(frame, steel.runs)
    steel.warnings += steel_warnings(detailer, ties, steel.runs)
    return steel


def _add_run(steel: MainSteel, detailer: Detailer, mark: str, run: Run) -> None:
    anchors, layout, members = detailer.anchors, run.layout, run.chain.members
    laps, pieces, lap_checks = cut(run, anchors)
    curves = [curve for curve in run.curves if curve.bend.angle]
    built = BarRun(
        mark=mark,
        members=members,
        nodes=run.chain.nodes,
        size=layout.size.name,
        diameter=layout.size.diameter,
        per_layer=layout.per_layer,
        layers=layout.layers,
        pitch=layout.pitch,
        area=layout.area,
        points=run.points,
        anchorages=(run.endings[0].anchorage, run.endings[1].anchorage),
        bends=tuple(curve.bend for curve in curves),
        laps=tuple(laps),
        length=run.length,
    )
    steel.runs.append(built)
    frame = detailer.frame
    steel.rows += run_rows(frame.member, built, [ending.words for ending in run.endings], pieces)
    radii = [(curve.bend.node, curve.least, curve.bend.radius) for curve in curves]
    linked = [ending.links for ending in run.endings if ending.links]
    for number, links in enumerate(linked, 1):
        _add_links(steel, frame.member, f"{mark}L{number if len(linked) > 1 else ''}", links)
    for ending, member in zip(run.endings, (members[0], members[-1]), strict=True):
        steel.checks.append(anchorage_check(frame, ending, member))
        steel.unconfirmed += ending.proof.unconfirmed
        if ending.radius:
            radii.append((ending.anchorage.node, ending.radius, ending.anchorage.radius))
    steel.checks += [_bend_check(frame, mark, *radius) for radius in radii] + lap_checks
    steel.unconfirmed += [note for _, least, _ in radii for note in least.unconfirmed] + [
        LAPS
    ] * bool(laps)
    if laps and layout.size.diameter > LARGEST_TIE_BAR:
        steel.warnings.append(f"Bars {mark} are too large to lap: use couplers in their place.")


def _add_links(steel: MainSteel, member: Member, mark: str, links: Links) -> None:
    label = f"{links.count} {links.size.name} links at {member.length(links.spacing)}"
    steel.secondary.append(SecondaryBars(mark, "links", label, links.lines))
    steel.rows.append(link_row(member, mark, links))


def _bend_check(frame: PlacedTruss, mark: str, node: int, least: Provision, radius: float) -> Check:
    return Check(
        kind=CheckKind.DETAILING,
        subject=frame.node_name(node),
        title=f"bend of bars {mark}",
        clause=least.clause,
        formula=f"{least.formula} ≤ rb",
        substituted=f"{least.substituted} ≤ {frame.member.length(radius)}",
        demand=least.value,
        capacity=radius,
        dimension="length",
        group="detailing",
        node=node,
    )
