"""What an engineer should know about a rating before relying on it."""

from collections.abc import Iterator, Sequence

from eso.assessment.edges import edge_shares
from eso.assessment.model import Rating
from eso.assessment.rating import alone, scaled
from eso.assessment.steel import bar_pieces, diameter
from eso.assessment.strengths import Strengths
from eso.case.model import Case
from eso.case.spelling import listed
from eso.checks import audit
from eso.checks.concrete import check_concrete
from eso.checks.existing import UNSEEN, detailing_of_existing
from eso.checks.joints import PlacedTruss, is_pull
from eso.checks.model import ROUNDING, Check, Topic
from eso.member.model import Member

SCOPE = (
    "This is a lower bound on strength, from one truss. It does not check bends, "
    "crack widths, prestress or seismic rules, and counts bars in compression only on request."
)
ANCHORED = "Web steel, and bars marked anchored, are taken to reach yield along their whole length."


def warnings_for(
    case: Case,
    strengths: Strengths,
    ratings: Sequence[Rating],
    within_angle: float,
    detailing: Sequence[Check],
) -> tuple[str, ...]:
    """`ratings` are at design strength, the weakest first."""
    member = Member(case, strengths.code)
    trusses = [_placed(member, rating) for rating in ratings]
    found = [
        *_detailing(member, ratings[0], detailing),
        *_angle(member, min(ratings, key=lambda rating: rating.least_angle), within_angle),
        *_limits(ratings[0]),
        *_diameters(member),
        *_reactions(case),
        *_pulls(trusses),
        *_edges(trusses),
    ]
    return tuple(found)


def detailing_checks(
    case: Case, strengths: Strengths, ratings: Sequence[Rating]
) -> tuple[Check, ...]:
    """The weakest rating's, and whatever the trusses of the other combinations fail besides."""
    found: list[Check] = []
    for rating in ratings:
        combination = case.combination_names.index(rating.combination)
        member = Member(alone(case, combination), strengths.code)
        placed = PlacedTruss(member, scaled(rating.truss, 1 / rating.load_factor))
        checks = detailing_of_existing(placed, strengths.web_steel, rating.areas)
        # The angles have a warning of their own, and a bearing on the verdict.
        checks = tuple(check for check in checks if check.topic is not Topic.ANGLE)
        failed = {(check.clause, check.demand) for check in found if not check.ok}
        new = [c for c in checks if not c.ok and (c.clause, c.demand) not in failed]
        found += new if found else checks
    return tuple(found)


def _placed(member: Member, rating: Rating) -> PlacedTruss:
    placed = PlacedTruss(member, rating.truss)
    placed.combinations = (rating.combination,)
    return placed


def assumptions(case: Case, strengths: Strengths, rating: Rating) -> tuple[str, ...]:
    """The scope, the factors that the case overrides, and the provisions that are unconfirmed."""
    code = strengths.code
    overrides = [
        f"The factor {name} is overridden: {value:g} in place of {code.standard[name]:g}."
        for name, value in case.design.factors.items()
    ]
    steels = [(case.bars[p.bar].fy, p.way) for p in bar_pieces(case, strengths)]
    steels += [(case.web.fy, way) for way in (1.0, 1j)] if case.web else []
    unconfirmed = [note for fy, way in steels for note in strengths.steel(fy, way).unconfirmed]
    unconfirmed += check_concrete(
        PlacedTruss(Member(case, code), rating.truss), strengths.web_steel
    ).unconfirmed
    return tuple(dict.fromkeys([SCOPE, UNSEEN, ANCHORED, *overrides, *unconfirmed]))


def _angle(member: Member, flattest: Rating, within_angle: float) -> Iterator[str]:
    code = member.code
    if flattest.least_angle < code.minimum_angle:
        other = "No truss that keeps to it was found."
        if within_angle:
            other = (
                f"The best truss that keeps to it has a design load factor of {within_angle:.3g}."
            )
        yield (
            f"A strut meets a tie at an angle of {flattest.least_angle:.1f}°, below the "
            f"{code.minimum_angle:g}° of {code.name}, so the capacity may be too high. "
            + other
            * (member.case.truss is None)
        ).strip()


def _limits(rating: Rating) -> Iterator[str]:
    check = rating.governing
    if check.topic in (Topic.SHEAR, Topic.SPLITTING):
        what = (
            "the shear of a section" if check.topic is Topic.SHEAR else "the splitting of a strut"
        )
        yield (
            f"The code's limit on {what} ({check.clause}) sets the "
            "design load factor. The nominal one is that of the truss, without this limit."
        )


def _detailing(member: Member, weakest: Rating, checks: Sequence[Check]) -> Iterator[str]:
    if failed := [f"{check.name} ({check.clause})" for check in checks if not check.ok]:
        opening = "The detailing"
        if weakest.load_factor >= 1 - ROUNDING:
            opening = (
                f"The strength suffices (design load factor {weakest.load_factor:.3g}), but the "
                "detailing"
            )
        yield f"{opening} does not comply with {member.code.name}: {'; '.join(failed)}."


def _pulls(trusses: list[PlacedTruss]) -> Iterator[str]:
    """Bearings that pull, in whichever combination, and how deep a fixing has to go."""
    depths: dict[str, float] = {}
    cuts: list[str] = []
    for placed in trusses:
        yield from audit.lift_off(placed)[1]
        for plate in placed.plates:
            bearing = plate.bearing
            for node, force in plate.forces.items():
                if bearing.inside or not is_pull(force[0], bearing):
                    continue
                if bearing.is_section:
                    cuts.append(bearing.subject)
                elif bearing.is_plate or bearing.kind == "load":
                    depth = (placed.truss.nodes[node] - bearing.centre) @ bearing.normal
                    depths[bearing.subject] = max(depths.get(bearing.subject, 0.0), depth)
    if cuts:
        yield (
            f"Bars are in tension at the section of {listed(dict.fromkeys(cuts), 'and')}. The "
            "capacity holds only if they are lapped or anchored beyond it."
        )
    for subject, depth in depths.items():
        yield (
            f"The truss takes the pull of {subject} at {trusses[0].member.length(depth)} from the "
            "face. The capacity holds only if its fixing is anchored deeper than that."
        )


def _edges(trusses: list[PlacedTruss]) -> Iterator[str]:
    share = min((s for placed in trusses for s in edge_shares(placed).values()), default=1.0)
    if trusses[0].member.case.truss and share < 0.99:
        yield (
            f"The truss stops short of a held edge, where the moment is {1 / share - 1:.0%} more "
            "than at its nodes. The capacity leaves that out: move the nodes nearer to the edge."
        )


def _diameters(member: Member) -> Iterator[str]:
    guessed = [
        f"{member.length(diameter(bar))} for bar {number}"
        for number, bar in enumerate(member.case.bars, 1)
        if not bar.anchored and bar.diameter is None
    ]
    if guessed:
        yield (
            f"Bond assumes a diameter of {listed(guessed, 'and', 5)}. Give each [[bar]] its "
            "diameter, or anchored = true if it has a proper hook, head or plate."
        )


def _reactions(case: Case) -> Iterator[str]:
    restraints = sum(len(support.fix) + (support.at is None) for support in case.supports)
    if restraints > 3:
        yield (
            "The reactions are statically indeterminate, and those of the truss need not be the "
            "elastic ones. That relies on ductility, and on supports that do not move."
        )
