"""The code's rules of detailing, applied to steel that is already in a member."""

from collections.abc import Iterator

import numpy as np

from eso.checks.audit import angles
from eso.checks.chords import flexural_minimum, tie_steel_stress
from eso.checks.concrete import check_concrete, tidy, worst_or_failing
from eso.checks.continuity import support_steel
from eso.checks.corbels import find_corbels, main_tie, minimum_steel
from eso.checks.detailing import own_bar_covers, shape_checks
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind
from eso.codes.base import AMPLE, Provision, WebSteel
from eso.member.model import Member
from extract.truss import Floats

UNSEEN = (
    "Detailing is checked as far as the case describes it: the ratios of the mesh, minimum steel, "
    "the steel that runs into supports, the cover in the plane, the shape of corbels and the "
    "angles of struts. Spacing, laps, side cover, the stirrups of corbels and the bars across the "
    "thickness that a narrow plate needs are not."
)


def detailing_of_existing(placed: PlacedTruss, web: WebSteel, areas: Floats) -> tuple[Check, ...]:
    """`placed` has the forces of the design loads, and `areas` the steel along each member."""
    member = placed.member
    return tidy(
        [
            *_mesh(member, web),
            *worst_or_failing(list(_bursting(placed, web))),
            *_minimum_steel(placed, areas),
            *_continuity(placed, areas),
            *worst_or_failing(list(own_bar_covers(member))),
            *shape_checks(placed),
            *worst_or_failing(angles(placed)),
        ]
    )


def _minimum(
    member: Member,
    subject: str,
    title: str,
    needed: Provision,
    provided: float,
    dimension: str,
    members: tuple[int, ...] = (),
) -> Check:
    return Check(
        kind=CheckKind.DETAILING,
        subject=subject,
        title=title,
        clause=needed.clause,
        formula=f"{needed.formula} ≤ provided",
        substituted=f"{needed.substituted} ≤ {member.text(provided, dimension)}",
        demand=needed.value,
        capacity=float(provided),
        dimension=dimension,
        group="detailing",
        members=members,
        remedy="Add steel, or justify the member without it.",
    )


def _mesh(member: Member, web: WebSteel) -> Iterator[Check]:
    needed = member.code.web_rule(member.thickness, member.size).ratio
    for direction, ratio in (("vertical", web.vertical), ("horizontal", web.horizontal)):
        yield _minimum(member, "web", f"minimum {direction} steel", needed, ratio, "ratio")


def _bursting(placed: PlacedTruss, web: WebSteel) -> Iterator[Check]:
    member = placed.member
    for prism in check_concrete(placed, web).prisms.values():
        if needed := prism.bursting(member.code):
            ratio = web.crossing(prism.state.slope, member.code.crossing_power)
            subject, title = f"strut {placed.ids[prism.member]}", "steel across it"
            yield _minimum(member, subject, title, needed, ratio, "ratio", (prism.member,))


def _minimum_steel(placed: PlacedTruss, areas: Floats) -> Iterator[Check]:
    member, needs = placed.member, []
    for tie in np.flatnonzero(placed.tension).tolist():
        ample = AMPLE * placed.tension[tie] / tie_steel_stress(placed, tie).value
        needed = flexural_minimum(placed, tie) if areas[tie] < ample else None
        if needed:
            needs.append((tie, "minimum flexural steel", needed))
    for corbel in find_corbels(member):
        if (main := main_tie(corbel, placed.ends, placed.tension)) is not None:
            needs.append((main, "minimum corbel steel", minimum_steel(member, corbel)))
    for tie, title, needed in needs:
        yield _minimum(member, f"tie {placed.ids[tie]}", title, needed, areas[tie], "area", (tie,))


def _continuity(placed: PlacedTruss, areas: Floats) -> list[Check]:
    bars = [(np.array(bar.points), bar.area) for bar in placed.member.case.bars]
    steel = support_steel(placed, areas) if bars else []
    return worst_or_failing([each.check(placed.member, bars) for each in steel])
