"""Size a truss, reinforce it, and check both."""

from dataclasses import replace

from eso.case.model import Case
from eso.checks.audit import angles, audit, eccentric_reactions, lift_off, on_springs, through_edges
from eso.checks.bar_groups import BarSpace
from eso.checks.concrete import tidy
from eso.checks.corbels import find_corbels
from eso.checks.detailing import cover_check, shape_checks, size_checks
from eso.checks.joints import PlacedTruss
from eso.checks.load_factor import load_factor
from eso.checks.sections import SECTIONS
from eso.checks.ties import tie_needs
from eso.checks.zones import Zones
from eso.codes.base import WebSteel
from eso.design.model import Design, Override
from eso.design.remedies import remedies
from eso.member.model import Member
from eso.reinforcement.compression import with_compression_steel
from eso.reinforcement.former import former_cage
from eso.reinforcement.lintels import lintel_checks
from eso.reinforcement.schedule import web_rows
from eso.reinforcement.steel import main_steel
from eso.reinforcement.warnings import member_warnings
from eso.reinforcement.web import design_web, stack_check, web_demands
from extract.truss import Truss

SCOPE = (
    "The code's provisions come from secondary sources, not from the printed code. An engineer "
    "must review this design.",
    "Prestress and seismic rules are not covered; nor are deflection, crack width, fatigue, fire "
    "and buckling out of the plane.",
    "Bars are deformed and uncoated, and the member is cast upright.",
)
IN_LINE = "Ties within 15° of one line count as one tie in the class of a node."
COMBINATIONS = (
    "The code's load combinations are those of dead and live load alone, and but for ACI's "
    "1.2D+1.6L and 1.35G+1.5Q they are unconfirmed."
)


def design(case: Case, truss: Truss) -> Design:
    frame = PlacedTruss(Member(case), truss)
    made = _checked(frame)
    return replace(
        made, remedies=remedies(frame, made.checks, lambda other: _checked(other).checks)
    )


def _checked(frame: PlacedTruss) -> Design:
    member, case = frame.member, frame.member.case
    cage, code, corbels = BarSpace(member), member.code, find_corbels(member)

    concrete, compression = with_compression_steel(frame, code.minimum_web(member.thickness), cage)
    zones, needs = Zones(concrete), tie_needs(frame, cage, corbels)
    steel = main_steel(concrete, zones, cage, needs, compression)
    demands = web_demands(concrete, corbels, needs)
    web, web_checks = design_web(frame, cage, demands)
    (lifting, pulling), shear = lift_off(frame), size_checks(frame)

    checks = tidy(
        [
            *concrete.checks,
            *shear,
            *steel.checks,
            *angles(frame),
            *shape_checks(frame),
            cover_check(member, cage.web_size.diameter, member.cover),
            *web_checks,
            stack_check(cage, web, steel.runs),
            *lintel_checks(frame, cage, web),
            *lifting,
            *audit(frame),
            *through_edges(frame),
            *on_springs(frame),
        ]
    )
    unconfirmed = [
        *concrete.unconfirmed,
        *[code.angle_unconfirmed] * bool(code.angle_unconfirmed and needs),
        *[IN_LINE] * any(len(run.members) > 1 for run in steel.runs),
        *[COMBINATIONS] * (case.combinations == "code"),
        *[SECTIONS] * bool(shear),
        *steel.unconfirmed,
        *cage.rule.ratio.unconfirmed,
        *(note for demand in demands for note in demand.least.unconfirmed),
    ]
    warnings = [
        *pulling,
        *eccentric_reactions(frame),
        *member_warnings(frame, corbels),
        *steel.warnings,
    ]
    tie_widths = {index: tie.width for index, tie in steel.ties.items()}
    rows = (*steel.rows, *web_rows(cage, web.vertical), *web_rows(cage, web.horizontal))
    inside = member.thickness - 2 * member.cover
    bars, schedule = former_cage(steel.runs, web, steel.secondary, rows, inside)
    limit = load_factor(concrete, checks, WebSteel(web.vertical.ratio, web.horizontal.ratio))
    return Design(
        load_factor=limit[0] if limit else None,
        cage=bars,
        code=code.name,
        cover=member.cover,
        truss=frame.truss,
        struts=tuple(steel.struts.values()),
        ties=tuple(steel.ties[index] for index in sorted(steel.ties)),
        zones=tuple(zones.zone(node, tie_widths) for node in zones.shapes),
        runs=tuple(steel.runs),
        web=web,
        schedule=schedule,
        checks=checks,
        warnings=tuple(warnings),
        secondary=tuple(steel.secondary),
        assumptions=(*SCOPE, *dict.fromkeys(unconfirmed)),
        overrides=tuple(
            Override(name, code.standard[name], value)
            for name, value in case.design.factors.items()
        ),
    )
