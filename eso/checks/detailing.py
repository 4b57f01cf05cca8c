"""Rules that the shape and the materials must meet, and steel that a rule asks for by area."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from eso.checks.corbels import corbel_shape_checks, corbel_size_checks
from eso.checks.joints import PlacedTruss, is_seated
from eso.checks.model import EVERY_COMBINATION, Check, CheckKind, Topic
from eso.checks.sections import shear_checks
from eso.checks.ties import minimum_check
from eso.codes.base import Provision
from eso.member.model import Bearing, Member


def size_checks(placed: PlacedTruss) -> list[Check]:
    """The limits on shear that no steel can lift, the worst first."""
    checks = [*shear_checks(placed), *corbel_size_checks(placed)]
    return sorted(checks, key=lambda check: -round(check.utilisation, 9))


def shape_checks(placed: PlacedTruss) -> list[Check]:
    """Every rule of detailing that does not depend on the bars."""
    return [*corbel_shape_checks(placed), *_weak_concrete(placed.member)]


def cover_check(member: Member, diameter: float, cover: float, main: bool = False) -> Check:
    """For a stirrup or a mesh bar or, with `main`, for a main bar that has this clear cover."""
    needed = member.code.minimum_cover(diameter, main)
    more = member.length(member.cover + needed.value - cover)
    return Check(
        kind=CheckKind.DETAILING,
        topic=Topic.COVER,
        subject="member",
        title=f"cover to the {'main bars' if main else 'outermost steel'}",
        clause=needed.clause,
        formula=f"{needed.formula} ≤ cover",
        substituted=f"{needed.substituted} ≤ {member.length(cover)}",
        demand=needed.value,
        capacity=cover,
        dimension="length",
        group="detailing",
        remedy=f"Set cover in [design] to {more} or more.",
    )


def own_bar_covers(member: Member) -> Iterator[Check]:
    """At the middle of each leg of the case's bars of a given size. Ends may run outside."""
    for bar in member.case.bars:
        points = np.array(bar.points)
        middles = (points[1:] + points[:-1]) / 2
        middles = middles[shapely.contains_xy(member.region, *middles.T)]
        if bar.diameter and len(middles):
            axis_depth = min(member.concrete.distances(point).min() for point in middles)
            yield cover_check(member, bar.diameter, max(axis_depth - bar.diameter / 2, 0.0), True)


def _weak_concrete(member: Member) -> Iterator[Check]:
    code = member.code
    weakest = code.strengths[0]
    if code.fc < weakest * (1 - 1e-9):
        yield Check(
            kind=CheckKind.DETAILING,
            topic=Topic.MATERIAL,
            subject="member",
            title="strength of the concrete",
            clause=code.name,
            formula="minimum for structural concrete ≤ f'c",
            substituted=f"{code.stress(weakest)} ≤ {code.stress(code.fc)}",
            demand=weakest,
            capacity=code.fc,
            dimension="stress",
            group="detailing",
            remedy=f"{code.name} covers concrete from {code.stress(weakest)}: raise fc.",
        )


@dataclass(frozen=True)
class CrossSteel:
    """The bars across the thickness that hold the concrete together under a narrow plate."""

    bearing: Bearing
    area: Provision
    thickness: float  # of the concrete; the bars lie within this depth of the plate
    combination: str = EVERY_COMBINATION

    def check(self, member: Member, provided: float) -> Check:
        check = minimum_check(
            member,
            self.bearing.subject,
            "bars across the thickness",
            self.area,
            provided,
            remedy="Widen the plate, so that it splits the concrete less.",
        )
        return replace(check, topic=Topic.CROSS_STEEL, combination=self.combination)


def cross_steel(placed: PlacedTruss) -> list[CrossSteel]:
    member, found = placed.member, []
    for plate in (plate for plate in placed.plates if is_seated(plate.bearing)):
        bearing = plate.bearing
        inside = bearing.centre + 100 * member.tolerance * bearing.normal
        thickness = float(member.thickness_at(inside))
        pushes = plate.total @ bearing.normal
        worst = int(np.argmax(pushes))
        if pushes[worst] > placed.zero[worst] and bearing.width < thickness * (1 - 1e-6):
            area = member.code.splitting_steel(float(pushes[worst]), bearing.width, thickness)
            found.append(CrossSteel(bearing, area, thickness, placed.combinations[worst]))
    return found
