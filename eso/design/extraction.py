"""Search for trusses, and design the best one that passes."""

from dataclasses import replace

from eso.case.issues import refusal
from eso.case.model import Case
from eso.checks.joints import PlacedTruss
from eso.design.model import Design
from eso.design.no_truss import no_truss_reason, suggested_changes
from eso.design.remedies import failure_lines
from eso.design.run import with_remedies
from eso.design.search_input import other_pictures, picture_of, problem_of, reactions_of
from eso.design.verdict import Judge
from eso.optimise.model import Evolution
from eso.progress import Progress
from extract.outcome import Extraction, Quality
from extract.problem import Picture
from extract.search.run import Search
from extract.topology.quality import sts, trs

DIAGONAL_BARS = (
    "The search found no truss that passes with ties on the usual bar lines alone, so this one has "
    "diagonal bars. A deeper or thicker member may do without them."
)


def _quality(case: Case, evolution: Evolution, made: Design) -> Quality:
    full = Picture(evolution.xs, evolution.ys, evolution.initial, evolution.elastic.stress)
    steel = sum(tie.required * made.truss.lengths[tie.member] for tie in made.ties)
    return Quality(
        steel_ratio=float(steel / (case.region.area * case.geometry.thickness)),
        sts=sts(made.truss),
        trs=trs(full, picture_of(evolution)),
    )


def _picked(case: Case, extraction: Extraction) -> int | None:
    wanted, count = case.extract.candidate, len(extraction.candidates)
    if wanted is not None and 0 < count < wanted:
        text = f"There is no candidate {wanted}. Choose one from 1 to {count}, or remove the key."
        raise refusal(case, ("extract", "candidate"), text)
    return wanted - 1 if wanted and count else extraction.chosen


def model(case: Case, evolution: Evolution, progress: Progress) -> tuple[Extraction, Design | None]:
    progress("finding the truss", 0.0)
    judge = Judge(case)
    search = Search(problem_of(case, reactions_of(evolution)), picture_of(evolution), judge)
    extraction = search.run(other_pictures(case, evolution) if case.extract.ties == "any" else {})
    chosen = _picked(case, extraction)
    if chosen is None:
        progress("finding what would do", 0.0)
        reason = no_truss_reason(case, evolution, search)
        if extraction.free_truss is not None:
            reason += ' A truss with sloping ties fits: set ties = "any" under [extract] to try it.'
        return replace(extraction, reason=reason), None
    progress("designing", 0.0)
    made = judge.design(extraction.candidates[chosen].truss)
    if not made.ok:
        progress("finding what would do", 0.0)
        # Another truss may pass with a far smaller change than this one needs.
        is_best = chosen == extraction.chosen
        if suggested := is_best and suggested_changes(case, evolution, search):
            made = replace(made, remedies=(*failure_lines(judge.member, made.checks), suggested))
        else:
            made = with_remedies(PlacedTruss(judge.member, made.truss), made)
    if case.extract.ties == "practical" and extraction.candidates[chosen].has_diagonal_bars:
        made = replace(made, warnings=(*made.warnings, DIAGONAL_BARS))
    return replace(extraction, chosen=chosen, quality=_quality(case, evolution, made)), made
