"""The steel that each tie needs, and the checks of the bars that it is given."""

from dataclasses import dataclass

import numpy as np
import shapely

from eso.checks.bar_groups import PLAY, BarGroup, BarSpace
from eso.checks.chords import flexural_minimum, tie_steel_stress
from eso.checks.corbels import Corbel, main_tie, minimum_steel
from eso.checks.joints import PlacedTruss
from eso.checks.limits import AMPLE
from eso.checks.model import Check, CheckKind
from eso.codes.base import Provision

CORBEL_STEEL = "least corbel steel"


@dataclass(frozen=True)
class Need:
    member: int
    force: float
    stress: Provision
    minima: dict[str, Provision]  # least areas, by the title of their check
    clearance: float  # from its axis to the nearest face; zero if it leaves the concrete
    beside: float  # the same, but square to the axis; never less

    @property
    def required(self) -> float:
        """The area for the force."""
        return self.force / self.stress.value

    def has_room(self, cage: BarSpace, layout: BarGroup) -> bool:
        slack = 1 + 1e-9
        at_ends = cage.end_depth(layout) <= self.clearance * slack
        return at_ends and cage.depth(layout) <= self.beside * slack

    @property
    def area(self) -> float:
        return max([self.required, *(least.value for least in self.minima.values())])


def clearance(frame: PlacedTruss, index: int) -> float:
    line, member = shapely.linestrings(frame.ends[index]), frame.member
    return float(member.concrete.boundary.distance(line)) if member.inside.covers(line) else 0.0


def rooms(frame: PlacedTruss, cage: BarSpace, member: int) -> tuple[float, float]:
    """`Need.clearance` and `Need.beside`."""
    nearest = clearance(frame, member)
    if nearest <= cage.cover:
        return nearest, nearest
    beside = cage.cover + cage.core.half_room(*frame.ends[member]) - 2 * PLAY
    return nearest, max(nearest, beside)


def tie_needs(frame: PlacedTruss, cage: BarSpace, corbels: list[Corbel]) -> dict[int, Need]:
    member, needs = frame.member, {}
    main = {main_tie(corbel, frame.ends, frame.tension): corbel for corbel in corbels}
    for index in np.flatnonzero(frame.tension).tolist():
        force = float(frame.tension[index])
        stress = tie_steel_stress(frame, index)
        required, minima = force / stress.value, {}
        if least := flexural_minimum(frame, index):
            minima["least flexural steel"] = Provision(
                min(least.value, AMPLE * required),
                least.clause,
                f"min({least.formula}, 4/3 As,req)",
                f"min({least.substituted}, 4/3 × {member.text(required, 'area')})",
            )
        if index in main:
            minima[CORBEL_STEEL] = minimum_steel(member, main[index])
        needs[index] = Need(index, force, stress, minima, *rooms(frame, cage, index))
    return needs


def tie_checks(frame: PlacedTruss, cage: BarSpace, need: Need, layout: BarGroup) -> list[Check]:
    member, index, stress = frame.member, need.member, need.stress
    subject, provided = f"tie {frame.ids[index]}", member.text(layout.area, "area")
    steel = Check(
        kind=CheckKind.TIE,
        subject=subject,
        title=f"steel ({layout.label})",
        clause=stress.clause,
        formula=f"Fu ≤ {stress.formula} × As",
        substituted=f"{member.force(need.force)} ≤ {stress.substituted} × {provided}",
        demand=need.force,
        capacity=stress.value * layout.area,
        dimension="force",
        combination=frame.combinations[int(frame.forces[:, index].argmax())],
        members=(index,),
    )
    minima = [
        Check(
            kind=CheckKind.DETAILING,
            subject=subject,
            title=title,
            clause=least.clause,
            formula=f"{least.formula} ≤ As",
            substituted=f"{least.substituted} ≤ {provided}",
            demand=least.value,
            capacity=layout.area,
            dimension="area",
            group="detailing",
            members=(index,),
        )
        for title, least in need.minima.items()
    ]
    return [steel, *minima, *fit_checks(frame, cage, subject, need, layout)]


def fit_checks(
    frame: PlacedTruss, cage: BarSpace, subject: str, need: Need, layout: BarGroup
) -> list[Check]:
    """That the bars have their cover in the plane of the member, and across it if they do not."""
    member, depth, diameter = frame.member, cage.depth(layout), layout.size.diameter
    middle = member.place(frame.ends[need.member].mean(axis=0))
    room = need.beside
    if cage.end_depth(layout) * room > depth * need.clearance:
        depth, room = cage.end_depth(layout), need.clearance
    crowded = depth not in (cage.cover + layout.half_height, cage.cover + diameter / 2)
    cover = member.cover if crowded else cage.cover
    checks = [
        Check(
            kind=CheckKind.AUDIT,
            subject=subject,
            title="cover and room for its bars",
            clause="audit",
            formula="cover + As / (t − 2 cover) ≤ distance to a face"
            if crowded
            else "cover and web bar + half the height of the bars ≤ distance to a face",
            substituted=f"{member.length(cover)} + {member.length(depth - cover)} ≤ "
            f"{member.length(room)}",
            demand=depth,
            capacity=room,
            dimension="length",
            group="audit",
            members=(need.member,),
            remedy=f"Near {middle}, {layout.label} need their axis "
            f"{member.length(depth)} from every "
            f"face: move it {member.length(depth - room)} further in."
            if need.clearance
            else f"It leaves the concrete near {middle}: lead it round.",
        )
    ]
    if cage.most_per_layer(layout.size) < 1:
        checks.append(
            Check(
                kind=CheckKind.AUDIT,
                subject=subject,
                title="room across the thickness",
                clause="audit",
                formula="2 × (cover and web bar) + bar ≤ thickness",
                substituted=f"2 × {member.length(cage.cover)} + {member.length(diameter)} ≤ "
                f"{member.length(member.thickness)}",
                demand=2 * cage.cover + diameter,
                capacity=member.thickness,
                dimension="length",
                group="audit",
                members=(need.member,),
                remedy="No bar fits between the covers: thicken the member, or reduce the cover.",
            )
        )
    return checks
