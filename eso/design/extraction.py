"""Search for trusses, and design the best one that passes."""

from dataclasses import replace

from eso.case.issues import refusal
from eso.case.model import Case
from eso.design.model import Design
from eso.design.no_truss import no_truss_reason, stranded_reason
from eso.design.run import design
from eso.design.search_input import other_pictures, picture_of, problem_of
from eso.optimise.model import Evolution
from eso.progress import Progress
from extract.outcome import Extraction, Quality
from extract.problem import Picture
from extract.search.run import Search
from extract.topology.quality import sts, trs
from extract.truss import Truss


def _search(case: Case, evolution: Evolution) -> tuple[Search, Extraction, dict[int, Design]]:
    """The designs are those made on the way, by the `id` of their trusses."""
    designs: dict[int, Design] = {}

    def judge(truss: Truss) -> str:
        made = designs[id(truss)] = design(case, truss)
        return "" if made.ok else f"{made.governing.name} fails"

    search = Search(problem_of(case, evolution.elastic.reactions), picture_of(evolution), judge)
    return search, search.run(other_pictures(case, evolution)), designs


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


def _free_tie_work(case: Case, evolution: Evolution) -> float | None:
    options = case.extract.model_copy(update={"ties": "any", "candidate": None})
    free = _search(case.model_copy(update={"extract": options}), evolution)[1]
    return None if free.chosen is None else free.candidates[free.chosen].truss.tie_work


def model(case: Case, evolution: Evolution, progress: Progress) -> tuple[Extraction, Design | None]:
    progress("finding the truss", 0.0)
    search, extraction, designs = _search(case, evolution)
    if case.extract.ties == "orthogonal":
        progress("finding the truss", 0.5)
        extraction = replace(extraction, free_tie_work=_free_tie_work(case, evolution))
    chosen = _picked(case, extraction)
    if chosen is None:
        progress("finding what would do", 0.0)
        stranded = search.stranded_loads()
        reason = (
            stranded_reason(stranded)
            if stranded
            else no_truss_reason(case, evolution, search.tightest_place())
        )
        if extraction.free_tie_work is not None:
            reason += ' There is a truss with sloping ties: set ties = "any" under [extract].'
        return replace(extraction, reason=reason), None
    progress("designing", 0.0)
    truss = extraction.candidates[chosen].truss
    made = designs.get(id(truss)) or design(case, truss)
    return replace(extraction, chosen=chosen, quality=_quality(case, evolution, made)), made
