"""The strut-and-tie capacity of a member with given steel."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from eso.assessment.given import rate_given
from eso.assessment.model import Capacity, Rating
from eso.assessment.rating import Rater, alone, scaled
from eso.assessment.search_input import rating_problem
from eso.assessment.steel import tie_lines
from eso.assessment.strengths import Strengths
from eso.assessment.warnings import assumptions, detailing_checks, warnings_for
from eso.case.issues import refusal
from eso.case.model import Case
from eso.checks.model import ROUNDING, Check
from eso.member.given_truss import own_truss
from eso.member.model import Member
from eso.progress import Progress, silent
from extract.search.rating.run import FLAT_GAIN, RatedDraft, RatingSearch
from extract.truss import SELF_WEIGHT, Truss

ALONG_FACE = 0.02  # sine of the angle below which a load's line has no room for a node
CLEAR_OF_WEAKEST = 1.1  # a combination that carries so much more than another cannot govern
MOST_LINES = 16  # of bars: with more, a search that treats each alone is slow and seldom gains


@dataclass(frozen=True)
class CombinationRating:
    """Of one combination."""

    nominal: Rating
    design: Rating
    within_angle: float  # the design load factor of the best truss that keeps to the code's angle


def assess(case: Case, progress: Progress = silent) -> Capacity:
    """By the case's `[truss]` or, without one, by the best truss that the steel allows.

    Each combination has a truss of its own, as the lower-bound theorem permits.
    """
    case = case.written_out()
    nominal, design = Strengths(case, nominal=True), Strengths(case, nominal=False)
    truss = own_truss(case) if case.truss else None
    outcomes, combinations = [], _distinct_combinations(case)
    weakest = np.inf
    for done, c in enumerate(combinations):
        progress("assessing", done / len(combinations))
        raters = Rater(alone(case, c), nominal), Rater(alone(case, c), design)
        if truss is None:
            outcome = _found(*raters, enough=CLEAR_OF_WEAKEST * weakest)
        else:
            outcome = _given(raters, [rate_given(rater, scaled(truss, 1.0, c)) for rater in raters])
        if isinstance(outcome, str):
            under = f"Under {case.combination_names[c]}: " if case.combinations else ""
            return Capacity(own_truss=truss is not None, reason=under + outcome)
        weakest = min(weakest, outcome.design.load_factor)
        limited = raters[1].within_shear_limit(outcome.design)
        within_angle = min(outcome.within_angle, limited.load_factor)
        outcomes.append(CombinationRating(outcome.nominal, limited, within_angle))

    designs = sorted((o.design for o in outcomes), key=lambda rating: round(rating.load_factor, 9))
    within_angle = min(outcome.within_angle for outcome in outcomes)
    detailing = detailing_checks(case, design, designs)
    return Capacity(
        nominal=min((o.nominal for o in outcomes), key=lambda rating: round(rating.load_factor, 9)),
        design=designs[0],
        own_truss=truss is not None,
        flags=warnings_for(case, design, designs, within_angle, detailing),
        detailing=detailing,
        assumptions=assumptions(case, design, designs[0]),
        reason=_shortfall(designs[0], within_angle, design.least_angle),
    )


def _distinct_combinations(case: Case) -> list[int]:
    """Of those whose loads are in the same proportions, only the heaviest can govern."""
    member = Member(case)
    totals = member.total_load
    if not totals.any():
        raise refusal(case, ("load",), "No load acts, so there is nothing to multiply. Add one.")
    places: dict[bytes, np.ndarray] = {}
    for source in range(SELF_WEIGHT, len(case.loads)):
        place = b"" if source == SELF_WEIGHT else member.loads[source].ends.tobytes()
        actions = np.column_stack([member.force_of(source), np.zeros(len(totals))])
        if source != SELF_WEIGHT:
            actions[:, 2] = member.moments[source] / member.size
        places[place] = places.get(place, 0.0) + actions
    patterns: dict[tuple, int] = {}
    for c in np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)]:
        pattern = np.array([forces[c] for forces in places.values()]) / totals[c]
        patterns.setdefault(tuple(pattern.round(9).ravel()), int(c))
    return sorted(patterns.values())


def _shortfall(design: Rating, within_angle: float, least: float) -> str:
    if design.load_factor < 1 - ROUNDING:
        check = design.governing
        return (
            f"The design load factor is {np.floor(1000 * design.load_factor) / 1000:g}, which is "
            f"below 1. It is limited by {check.name}. Strengthen that, or reduce the loads."
        )
    if within_angle < 1 - ROUNDING:
        return (
            f"The loads are carried only by a strut that meets a tie at less than the code's "
            f"{least:g}°. Add ties, such as stirrups, that let the struts be steeper."
        )
    return ""


def _given(raters: tuple[Rater, Rater], ratings: list[Rating | Check]) -> CombinationRating | str:
    nominal, design = ratings
    if isinstance(nominal, Rating) and isinstance(design, Rating):
        sound = design.least_angle >= raters[1].strengths.least_angle
        return CombinationRating(nominal, design, design.load_factor * sound)
    check = next(rating for rating in ratings if isinstance(rating, Check))
    return f"The given truss carries no load, because of {check.name}. {check.remedy}"


def _verdict(rater: Rater, truss: Truss, guess: float) -> tuple[float, float] | None:
    rating = rater.rate(truss, guess)
    return (rating.load_factor, rating.least_angle) if isinstance(rating, Rating) else None


def _search(rater: Rater, grouped: bool, enough: float = np.inf) -> RatingSearch:
    problem = rating_problem(rater.member, rater.strengths, rater.pieces, grouped)
    return RatingSearch(problem, partial(_verdict, rater), enough)


def _strongest(rater: Rater, found: list[RatedDraft | None]) -> Rating | None:
    ratings = [rater.rate(one.truss, one.load_factor) for one in found if one is not None]
    passing = (rating for rating in ratings if isinstance(rating, Rating))
    return max(passing, key=lambda rating: rating.load_factor, default=None)


def _found(nominal: Rater, design: Rater, enough: float) -> CombinationRating | str:
    """Search at design strength, then fit the best truss to the nominal strengths."""
    found = [(rated, True) for rated in _search(design, True, enough).run()]
    is_enough = any(rated.keeps_angle and rated.load_factor >= enough for rated, _ in found)
    if not is_enough and _is_worth_parting(design, bool(found)):
        found += [(rated, False) for rated in _search(design, False, enough).run()]
    best = {rated.keeps_angle: (rated, grouped) for rated, grouped in sorted(found, key=_merit)}
    if not best:
        return _why_none(design.member)
    within_angle = best[True][0].load_factor if True in best else 0.0
    flat = False in best and best[False][0].load_factor > FLAT_GAIN * within_angle
    chosen, grouped = best[not flat]

    refitted = None
    if not nominal.strengths.in_proportion(design.strengths):
        refitted = _search(nominal, grouped).refitted(chosen)
    ratings = _strongest(nominal, [chosen, refitted]), _strongest(design, [chosen])
    assert ratings[0] is not None and ratings[1] is not None
    return CombinationRating(ratings[0], ratings[1], within_angle)


def _is_worth_parting(rater: Rater, has_truss: bool) -> bool:
    """Whether to search again with each bar on its own line."""
    grouped, parted = (len(tie_lines(rater.member, rater.pieces, g)[0]) for g in (True, False))
    return grouped < parted <= MOST_LINES * (1 if has_truss else 2)


def _merit(option: tuple[RatedDraft, bool]) -> float:
    return round(option[0].merit, 9)


def _why_none(member: Member) -> str:
    for load in member.loads:
        runs_along = abs(load.direction @ load.normal) < ALONG_FACE
        if (
            runs_along
            and load.is_along_face
            and load.is_plate
            and member.factored[load.index].any()
        ):
            return (
                f"No truss can take {load.subject}: its line of action runs along the face. "
                "Apply it to the end face, at the level of the bars that carry it."
            )
    return (
        "No truss was found that carries the loads with ties only where there is steel. "
        "Check that each [[bar]] reaches past the loads and supports that it serves, and that "
        "steel lies wherever the member is in tension, or give a [truss] of your own."
    )
