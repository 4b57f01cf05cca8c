"""What stopped a search, and what would give a truss. A remedy is tried before it is offered."""

from dataclasses import replace

import numpy as np

from eso.case.model import Case
from eso.design import changes
from eso.design.search_input import picture_of, problem_of, reactions_of
from eso.design.verdict import Judge
from eso.member.elastic import elastic_reactions
from eso.member.model import Member
from eso.optimise.model import Evolution
from extract.outcome import Stoppage
from extract.search.run import Search

# Budgets of the solver's effort: for refining one kind of change, for the search and all its
# trials together, and for the trials at least.
REFINING, WHOLE_EFFORT, LEAST_EFFORT = 1600.0, 6000.0, 2200.0
SETTING_UP = 30.0  # what a trial counts as before it solves anything
NEAR_ENOUGH = 0.02  # share by which a remedy may exceed the smallest
NO_BALANCE = (
    'The constraint that stopped it was "equilibrium of the nodes": no layout that leaves its '
    "ties their cover balances the loads."
)
NO_CHANGE = (
    "No change that it tried gave one. Give that place more concrete, make the openings smaller, "
    "or draw a truss and use `eso check`."
)
KINDS = (
    changes.thicker,
    changes.deeper,
    changes.stronger,
    changes.longer_plates,
    changes.less_cover,
)


class Trials:
    """Quick searches of changed members, on the topology of the present one."""

    def __init__(self, case: Case, evolution: Evolution, search: Search) -> None:
        self.case, self.evolution, self.plans = case, evolution, search.nearest_plans()
        self.effort_left = max(WHOLE_EFFORT - search.solver.effort, LEAST_EFFORT)

    def passes(self, changed: Case) -> bool:
        member, picture = Member(changed), picture_of(self.evolution)
        reactions = reactions_of(self.evolution)
        if changed.self_weight.any() or changed.geometry.outline != self.case.geometry.outline:
            reactions = elastic_reactions(member)
        ys = picture.ys[0] + (picture.ys - picture.ys[0]) * member.extent[1] / np.ptp(picture.ys)
        problem = problem_of(changed, reactions)
        search = Search(problem, replace(picture, ys=ys), Judge(changed))
        passes = search.passes(self.plans, self.effort_left)
        self.effort_left -= SETTING_UP + search.solver.effort
        return passes

    def smallest(self, change: changes.Change) -> str:
        """In words, or nothing if it does not help."""
        until = max(self.effort_left - REFINING, 0.0)
        value = changes.smallest(change, self.passes, NEAR_ENOUGH, lambda: self.effort_left > until)
        if value is None:
            return ""
        return change.words(value) + ", though a smaller change may do" * (
            self.effort_left <= until
        )


def suggested_changes(case: Case, evolution: Evolution, search: Search) -> str:
    """A sentence with the changes of which each alone gave a design that passes, or nothing."""
    member, trials, found = Member(case), Trials(case, evolution, search), []
    for kind in KINDS:
        if trials.effort_left < SETTING_UP:
            break
        if words := trials.smallest(kind(member)):
            found.append(words)
    return f"The search finds a truss that passes with {', or with '.join(found)}." if found else ""


def _what_stopped(member: Member, stoppage: Stoppage) -> str:
    if stoppage.place is None:
        text = NO_BALANCE
    else:
        x, y = (member.length(value) for value in stoppage.place)
        text = f'The constraint that stopped it was "{stoppage.constraint}", near x = {x}, y = {y}.'
    if stoppage.solver_failures:
        text += (
            f" The solver gave up on {stoppage.solver_failures} of its programmes, so those layouts"
            " are untested."
        )
    return text


def no_truss_reason(case: Case, evolution: Evolution, search: Search) -> str:
    text = (
        "The search found no truss that balances the loads and fits in the concrete, though one "
        f"may exist. {_what_stopped(Member(case), search.stoppage())}"
    )
    return f"{text} {suggested_changes(case, evolution, search) or NO_CHANGE}"
