"""The simplest anchorage that has room, and its check."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eso.checks.bar_groups import BarGroup, BarSpace
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind, Topic
from eso.reinforcement.anchorage.base import Approach, BarEnd, End, Site
from eso.reinforcement.anchorage.bends import bend
from eso.reinforcement.anchorage.hooks import hook
from eso.reinforcement.anchorage.loops import loop, tip
from eso.reinforcement.anchorage.plates import plate
from eso.reinforcement.anchorage.starters import is_pulled_through, starter
from eso.reinforcement.links import along_bond
from eso.reinforcement.model import Termination

HEAD = (2.3, 0.7)  # diameters: across a head of four times the bar's area, and its thickness


def ending(site: Site, space: BarSpace, end: End, layout: BarGroup) -> BarEnd:
    bars = Approach(site, space, end, layout)
    if end.force < 0:
        return _in_compression(bars)
    if (is_pulled_through(bars) or end.onward >= bars.reach) and (through := starter(bars)):
        return through
    crowded = None
    for way in (_at_tip, _straight, starter, hook, bend, loop, _head):
        found = way(bars)
        if found and not found.is_crowded:
            return found
        crowded = crowded or found
    return crowded or plate(bars)


def _at_tip(bars: Approach) -> BarEnd | None:
    """A hook that begins beyond the bearing, and is developed, saves welding a bar across."""
    found = tip(bars)
    if found is None or found.anchorage.kind == "loop":
        return found
    hooked = hook(bars)
    return hooked if hooked and not hooked.is_crowded else found


def _straight(bars: Approach) -> BarEnd | None:
    developed = bars.developed("straight", bars.reach)
    if developed is None or (bars.end.is_compact and not bars.end.onward):
        return None
    length, stop = developed
    available, ahead = bars.available(stop), bars.end.ahead
    stretch = np.array([bars.point(-ahead), bars.point(length.value - ahead)])
    stirrups = along_bond(bars.space, bars.layout, stretch)
    if stirrups and not stirrups.is_possible(bars.site.plan):
        return None
    anchorage = bars.anchorage("straight", length.value, available, stop)
    proof = bars.proof(length, available)
    return BarEnd(anchorage, bars.stops(stop), Termination(), proof, confinement=stirrups)


def _head(bars: Approach) -> BarEnd | None:
    across, thickness = (share * bars.diameter for share in HEAD)
    developed = bars.developed("head", bars.reach - thickness)
    if developed is None:
        return None
    length, stop = developed
    available = bars.available(stop)
    anchorage = bars.anchorage("head", length.value, available, stop + thickness)
    head = Termination("head", plate=(across, across, thickness))
    stretch = np.array([bars.point(stop - length.value), bars.point(stop)])
    stirrups = along_bond(bars.space, bars.layout, stretch)
    if stirrups and not stirrups.is_possible(bars.site.plan):
        return None
    proof = bars.proof(length, available)
    return BarEnd(anchorage, bars.stops(stop + thickness), head, proof, confinement=stirrups)


def _in_compression(bars: Approach) -> BarEnd:
    """Such bars have no other anchorage, so theirs is given even if it fails."""
    length = bars.code.development("compression", replace(bars.bond, use=1.0))
    assert length is not None
    stop = min(bars.shortest(length.value), bars.reach)
    anchorage = bars.anchorage("straight", length.value, bars.available(stop), stop)
    return BarEnd(
        anchorage, bars.stops(stop), Termination(), bars.proof(length, bars.available(stop))
    )


def anchorage_checks(placed: PlacedTruss, end: End, found: BarEnd, subject: str) -> Iterator[Check]:
    """Lapped bars also have their area and their lap checked."""
    check, member = _anchorage_check(placed, end, found, subject), placed.member
    yield check
    if lapped := found.lapped:
        stress, area = member.code.tie_stress(), sum(bar.count * bar.area for bar in lapped.bars)
        yield replace(
            check,
            title=f"U-bars at {placed.node_name(end.node)}",
            clause=stress.clause,
            formula=f"Fu z / (z − e) ≤ {stress.formula} × As",
            substituted=f"{member.force(lapped.force)} ≤ {stress.substituted} × "
            f"{member.text(area, 'area')}",
            demand=lapped.force,
            capacity=stress.value * area,
            dimension="force",
        )
        length = float((found.anchorage.critical - lapped.bars[0].points[0]) @ end.direction)
        yield replace(
            check,
            title=f"lap of the U-bars at {placed.node_name(end.node)}",
            clause=lapped.lap.clause,
            formula=f"{lapped.lap.formula} ≤ lap beyond the nodal zone",
            substituted=f"{lapped.lap.substituted} ≤ {member.length(length)}",
            demand=lapped.lap.value,
            capacity=length,
            dimension="length",
        )


def _anchorage_check(placed: PlacedTruss, end: End, found: BarEnd, subject: str) -> Check:
    anchorage, proof = found.anchorage, found.proof
    members = () if end.member is None else (end.member,)
    worst = int((placed.forces[:, members].sum(axis=1) * np.sign(end.force)).argmax())
    kind = f"{anchorage.hook}° {anchorage.kind}" if anchorage.hook else anchorage.kind
    if found.lapped:
        bars = found.lapped.bars
        kind = f"{sum(bar.pieces for bar in bars)} {bars[0].size} U-bars"
    if found.confinement and anchorage.kind == "hook":
        kind += f" in {placed.member.code.stirrup_word}s"
    return Check(
        kind=CheckKind.ANCHORAGE,
        topic=Topic.STARTERS if anchorage.kind == "starter" else None,
        subject=subject,
        title=f"anchorage at {placed.node_name(anchorage.node)} ({kind})",
        clause=proof.clause,
        formula=proof.formula,
        substituted=proof.substituted(),
        demand=float(proof.demand),
        capacity=float(proof.capacity),
        dimension=proof.dimension,
        combination=placed.combinations[worst],
        group="detailing",
        members=members,
        node=anchorage.node,
        remedy=f"Its bars cannot be anchored at {placed.member.place(end.at)}: "
        "move the node further from the face, or extend the member.",
    )
