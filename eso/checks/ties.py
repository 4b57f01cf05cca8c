"""The steel that each tie needs, and the checks of the bars that it is given."""

from dataclasses import dataclass

import numpy as np
import shapely

from eso.checks.bar_groups import PLAY, BarGroup, BarSpace
from eso.checks.chords import chord_of, flexural_minimum, tie_steel_stress
from eso.checks.corbels import Corbel, main_tie, minimum_steel
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind, Topic
from eso.codes.base import AMPLE, Provision
from eso.member.model import Member

SURROUND = 50.0  # mm beyond the cover that a tie needs round it, to count as in a thicker region


@dataclass(frozen=True)
class Need:
    member: int
    force: float
    stress: Provision
    minima: dict[str, Provision]  # minimum areas, by the title of their check
    thickness: float
    clearance: float  # from its axis to the nearest face; zero if it leaves the concrete
    beside: float  # the same, but square to the axis; never less
    is_chord: bool = False  # it runs along the tension face of a beam or a column
    corbels: tuple[Corbel, ...] = ()  # whose main tie it is
    service: float = 0.0  # the area that keeps its stress in service within the code's limit

    @property
    def required(self) -> float:
        """The area for the force."""
        return self.force / self.stress.value

    @property
    def area(self) -> float:
        return max([self.required, self.service, *(rule.value for rule in self.minima.values())])

    def has_room(self, space: BarSpace, layout: BarGroup) -> bool:
        slack = 1 + 1e-9
        at_ends = space.end_depth(layout) <= self.clearance * slack
        return at_ends and space.depth(layout) <= self.beside * slack


def thickness_along(member: Member, line: np.ndarray) -> float:
    """The thickness in which bars on this line must fit."""
    if len(member.zones) == 1:
        return member.zones[0].thickness
    return member.minimum_thickness(shapely.linestrings(line).buffer(member.cover + SURROUND))


def rooms(space: BarSpace, line: np.ndarray) -> tuple[float, float]:
    """`Need.clearance` and `Need.beside`."""
    axis = shapely.linestrings(line)
    within = space.member.inside.covers(axis)
    nearest = float(space.outline.boundary.distance(axis)) if within else 0.0
    if nearest <= space.cover:
        return nearest, nearest
    return nearest, max(nearest, space.cover + space.core.half_room(*line) - 2 * PLAY)


def tie_needs(placed: PlacedTruss, space: BarSpace, corbels: list[Corbel]) -> dict[int, Need]:
    """`space` serves the ties of its thickness; any others get their own."""
    member, needs, spaces = placed.member, {}, {space.thickness: space}
    main = [main_tie(corbel, placed.ends, placed.tension) for corbel in corbels]
    for index in np.flatnonzero(placed.tension).tolist():
        force, stress = float(placed.tension[index]), tie_steel_stress(placed, index)
        required, minima = force / stress.value, {}
        if flexural := flexural_minimum(placed, index):
            minima["minimum flexural steel"] = Provision(
                min(flexural.value, AMPLE * required),
                flexural.clause,
                f"min({flexural.formula}, 4/3 As,req)",
                f"min({flexural.substituted}, 4/3 × {member.text(required, 'area')})",
            )
        own = tuple(corbel for corbel, tie in zip(corbels, main, strict=True) if tie == index)
        if own:
            rules = (minimum_steel(member, corbel) for corbel in own)
            minima["minimum corbel steel"] = max(rules, key=lambda rule: rule.value)
        thickness = thickness_along(member, placed.ends[index])
        if thickness not in spaces:
            spaces[thickness] = BarSpace(member, thickness)
        clearance, beside = rooms(spaces[thickness], placed.ends[index])
        needs[index] = Need(
            member=index,
            force=force,
            stress=stress,
            minima=minima,
            thickness=thickness,
            clearance=clearance,
            beside=beside,
            is_chord=chord_of(placed, index) is not None,
            corbels=own,
        )
    return needs


def areas_of(placed: PlacedTruss, needs: dict[int, Need]) -> np.ndarray:
    """The steel that each member of the truss needs."""
    return np.array([needs[m].area if m in needs else 0.0 for m in range(len(placed.lengths))])


def minimum_check(
    member: Member,
    subject: str,
    title: str,
    minimum: Provision,
    provided: float,
    dimension: str = "area",
    symbol: str = "As",
    members: tuple[int, ...] = (),
    remedy: str = "",
) -> Check:
    """That there is at least as much of something as a rule of detailing asks for."""
    return Check(
        kind=CheckKind.DETAILING,
        subject=subject,
        title=title,
        clause=minimum.clause,
        formula=f"{minimum.formula} ≤ {symbol}",
        substituted=f"{minimum.substituted} ≤ {member.text(provided, dimension)}",
        demand=float(minimum.value),
        capacity=float(provided),
        dimension=dimension,
        group="detailing",
        members=members,
        remedy=remedy,
    )


def tie_checks(placed: PlacedTruss, need: Need, area: float, label: str) -> list[Check]:
    member, index, stress = placed.member, need.member, need.stress
    subject = f"tie {placed.ids[index]}"
    remedy = "Its bars have no room: move it further from the face, or thicken the member."
    steel = Check(
        kind=CheckKind.TIE,
        topic=Topic.TIE_BARS,
        subject=subject,
        title=f"steel ({label})",
        clause=stress.clause,
        formula=f"Fu ≤ {stress.formula} × As",
        substituted=f"{member.force(need.force)} ≤ {stress.substituted} × "
        f"{member.text(area, 'area')}",
        demand=need.force,
        capacity=stress.value * area,
        dimension="force",
        combination=placed.combinations[int(placed.forces[:, index].argmax())],
        members=(index,),
        remedy=remedy,
    )
    minima = (
        minimum_check(member, subject, title, minimum, area, members=(index,), remedy=remedy)
        for title, minimum in need.minima.items()
    )
    return [steel, *minima]


def crowding_check(
    placed: PlacedTruss, space: BarSpace, subject: str, need: Need, area: float, label: str
) -> Check:
    """That a tie is far enough from every face for its steel to be placed."""
    formula = "cover + As / (t − 2 cover) ≤ distance to a face"
    depths = placed.member.cover, space.crowded_depth(area), need.clearance
    return _room_check(placed, subject, need.member, label, formula, *depths)


def fit_checks(
    placed: PlacedTruss, space: BarSpace, subject: str, need: Need, layout: BarGroup
) -> list[Check]:
    """That the bars have their cover in the plane of the member, and across it if they do not."""
    member, diameter, label = placed.member, layout.size.diameter, layout.label
    formula = "cover and web bar + half the height of the bars ≤ distance to a face"
    beside = space.cover, space.cover + layout.half_height, need.beside
    ahead = space.cover, space.cover + diameter / 2, need.clearance
    in_plane = [
        _room_check(placed, subject, need.member, label, formula, *beside),
        _room_check(placed, subject, need.member, label, formula, *ahead),
        crowding_check(placed, space, subject, need, layout.area, label),
    ]
    checks = [max(in_plane, key=lambda check: check.utilisation)]
    if space.most_per_layer(layout.size) < 1:
        checks.append(
            Check(
                kind=CheckKind.AUDIT,
                topic=Topic.ROOM_ACROSS,
                subject=subject,
                title="room across the thickness",
                clause="audit",
                formula="2 × (cover and web bar) + bar ≤ thickness",
                substituted=f"2 × {member.length(space.cover)} + {member.length(diameter)} ≤ "
                f"{member.length(space.thickness)}",
                demand=2 * space.cover + diameter,
                capacity=space.thickness,
                dimension="length",
                group="audit",
                members=(need.member,),
                remedy="No bar fits between the covers: thicken the member, or reduce the cover.",
            )
        )
    return checks


def _room_check(
    placed: PlacedTruss,
    subject: str,
    index: int,
    label: str,
    formula: str,
    cover: float,
    depth: float,
    room: float,
) -> Check:
    member = placed.member
    middle = member.place(placed.ends[index].mean(axis=0))
    return Check(
        kind=CheckKind.AUDIT,
        topic=Topic.BAR_ROOM,
        subject=subject,
        title="cover and room for its bars",
        clause="audit",
        formula=formula,
        substituted=f"{member.length(cover)} + {member.length(depth - cover)} ≤ "
        f"{member.length(room)}",
        demand=depth,
        capacity=room,
        dimension="length",
        group="audit",
        members=(index,),
        remedy=f"Near {middle}, {label} need their axis {member.length(depth)} from every face: "
        f"move it {member.length(depth - room)} further in."
        if room
        else f"It leaves the concrete near {middle}: lead it round.",
    )
