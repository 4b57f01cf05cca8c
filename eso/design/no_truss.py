"""What stopped a search, and what would give a truss. A remedy is tried before it is offered."""

from dataclasses import replace

import numpy as np

from eso.case.model import Case
from eso.design import changes
from eso.design.search_input import picture_of, problem_of, reactions_of
from eso.design.verdict import judged
from eso.member.elastic import elastic_reactions
from eso.member.model import Member
from eso.optimise.model import Evolution
from extract.outcome import Stoppage
from extract.search.run import Search

# Budgets of the solver's effort, which is about a millisecond a unit: for refining one kind of
# change, and for starting on another.
REFINING, MOST_EFFORT = 1200.0, 3000.0
NEAR_ENOUGH = 0.02  # share by which a remedy may exceed the smallest
KINDS = (
    changes.thicker,
    changes.deeper,
    changes.stronger,
    changes.longer_plates,
    changes.less_cover,
)


class Trials:
    """Quick searches of changed members, on the topology of the present one."""

    def __init__(self, case: Case, evolution: Evolution) -> None:
        self.case, self.evolution, self.effort = case, evolution, 0.0

    def passes(self, changed: Case) -> bool:
        member, picture = Member(changed), picture_of(self.evolution)
        reactions = reactions_of(self.evolution)
        if changed.self_weight.any() or changed.geometry.outline != self.case.geometry.outline:
            reactions = elastic_reactions(member)
        ys = picture.ys[0] + (picture.ys - picture.ys[0]) * member.extent[1] / np.ptp(picture.ys)
        problem = problem_of(changed, reactions)
        search = Search(problem, replace(picture, ys=ys), lambda truss: judged(changed, truss))
        found = search.run(thorough=False)
        self.effort += search.solver.effort
        return any(not candidate.verdict for candidate in found.candidates)

    def smallest(self, change: changes.Change) -> float | None:
        until = self.effort + REFINING
        return changes.smallest(change, self.passes, NEAR_ENOUGH, lambda: self.effort < until)


def suggested_changes(case: Case, evolution: Evolution) -> list[str]:
    """Each of these alone gave a design that passes."""
    member, trials, found = Member(case), Trials(case, evolution), []
    for kind in KINDS:
        if trials.effort > MOST_EFFORT:
            break
        change = kind(member)
        value = trials.smallest(change)
        if value is not None:
            found.append(change.words(value))
    return found


def _what_stopped(member: Member, stoppage: Stoppage) -> str:
    if stoppage.place is None:
        text = "No layout that it tried balances the loads."
    else:
        x, y = (member.length(value) for value in stoppage.place)
        text = f'The constraint that stopped it was "{stoppage.constraint}", near x = {x}, y = {y}.'
    if stoppage.solver_failures:
        text += (
            f" The solver gave up on {stoppage.solver_failures} of its programmes, so those layouts"
            " are untested."
        )
    return text


def no_truss_reason(case: Case, evolution: Evolution, stoppage: Stoppage) -> str:
    text = (
        "The search found no truss that balances the loads and fits in the concrete, though one "
        f"may exist. {_what_stopped(Member(case), stoppage)}"
    )
    suggested = suggested_changes(case, evolution)
    if suggested:
        return f"{text} It finds one that passes with {', or with '.join(suggested)}."
    return (
        f"{text} Even {changes.THICKEST:.0f} times the thickness does not help. Give that place "
        "more concrete, make the openings smaller, or draw a truss and use `eso check`."
    )
