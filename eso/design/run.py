"""Size a truss, reinforce it, and check both."""

from collections.abc import Iterator
from dataclasses import replace

from eso.case.model import Case
from eso.checks.audit import angles, audit, eccentric_reactions, lift_off, on_springs, through_edges
from eso.checks.concrete import tidy
from eso.checks.detailing import shape_checks, size_checks
from eso.checks.joints import PlacedTruss
from eso.checks.load_factor import load_factor
from eso.checks.model import Check, CheckKind
from eso.checks.sections import SECTIONS
from eso.checks.service import Service
from eso.codes.base import WebSteel
from eso.design.model import Design, Override
from eso.design.remedies import remedies
from eso.member.model import Member
from eso.reinforcement.cage import Reinforcement, reinforce
from eso.reinforcement.warnings import member_warnings
from extract.truss import Truss

SCOPE = (
    "The code's provisions come from secondary sources, not from the printed code. An engineer "
    "must review this design.",
    "Prestress and seismic rules are not covered; nor are deflection, fatigue, fire and "
    "buckling out of the plane.",
    "Bars are deformed and uncoated, and the member is cast upright.",
)
IN_LINE = "Ties within 15° of one line count as one tie in the class of a node."
COMBINATIONS = (
    "The code's load combinations are those of dead and live load alone, and but for ACI's "
    "1.2D+1.6L and 1.35G+1.5Q they are unconfirmed."
)


def design(case: Case, truss: Truss, advice: bool = True) -> Design:
    """Without `advice` it is quicker, and has neither remedies nor a load factor."""
    placed = PlacedTruss(Member(case), truss)
    made = checked(placed, advice)
    return with_remedies(placed, made) if advice else made


def with_remedies(placed: PlacedTruss, made: Design) -> Design:
    return replace(
        made, remedies=remedies(placed, made.checks, lambda other: checked(other).checks)
    )


def checked(placed: PlacedTruss, with_reserve: bool = False) -> Design:
    member, case, service = placed.member, placed.member.case, Service(placed)
    steel = reinforce(placed, service)
    (lifting, pulling), sizes = lift_off(placed), size_checks(placed)
    checks = tidy(
        [
            *steel.concrete.checks,
            *sizes,
            *steel.checks,
            *angles(placed),
            *shape_checks(placed),
            *lifting,
            *audit(placed),
            *through_edges(placed),
            *on_springs(placed),
        ]
    )
    warnings = (
        *pulling,
        *eccentric_reactions(placed),
        *member_warnings(placed),
        *steel.warnings,
        *service.cracking_advice(),
    )
    mesh = WebSteel(steel.web.vertical.ratio, steel.web.horizontal.ratio)
    reserve = (
        load_factor(steel.concrete, checks, mesh, steel.across_struts) if with_reserve else None
    )
    widths = {tie.member: tie.width for tie in steel.ties}
    return Design(
        code=member.code.name,
        cover=member.cover,
        truss=placed.truss,
        struts=steel.struts,
        ties=steel.ties,
        zones=tuple(steel.zones.zone(node, widths) for node in steel.zones.shapes),
        cage=steel.cage,
        runs=steel.runs,
        web=steel.web,
        secondary=steel.secondary,
        schedule=steel.schedule,
        checks=checks,
        load_factor=reserve[0] if reserve else None,
        limiting=reserve[1] if reserve else None,
        warnings=warnings,
        assumptions=(*SCOPE, *dict.fromkeys(_assumptions(placed, steel, service, checks))),
        overrides=tuple(
            Override(name, member.code.standard[name], value)
            for name, value in case.design.factors.items()
        ),
    )


def _assumptions(
    placed: PlacedTruss, steel: Reinforcement, service: Service, checks: tuple[Check, ...]
) -> Iterator[str]:
    """The unconfirmed provisions and the conventions that this design uses."""
    member, kinds = placed.member, {check.kind for check in checks}
    yield from steel.concrete.unconfirmed
    if member.code.angle_unconfirmed and steel.ties:
        yield member.code.angle_unconfirmed
    if any(len(run.members) > 1 for run in steel.runs):
        yield IN_LINE
    if member.case.combinations == "code":
        yield COMBINATIONS
    if CheckKind.SECTION in kinds:
        yield SECTIONS
    if CheckKind.SERVICE in kinds:
        yield from service.assumptions
    yield from steel.unconfirmed
