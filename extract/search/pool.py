"""The drafts that a search has found, in order of merit, and the trusses that they finish as."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from extract.outcome import Candidate
from extract.search import combinations
from extract.search.clashes import clashes
from extract.search.constraints.reactions import spread_lacking
from extract.search.constraints.straight_bars import nearest_bars
from extract.search.draft import Draft
from extract.search.export import truss_of
from extract.search.merit import merit, untied_ends, waste
from extract.search.programme import SolverError
from extract.search.settle import finish
from extract.search.space import SearchSpace
from extract.search.tidy import surfaced
from extract.topology.raster import Raster
from extract.truss import Ints, Truss

MOST_REFUSALS = 8  # by the judge; after so many, the fault is the member's and not the truss's
MOST_LAST_RESORTS = 4
# The effort that a verdict counts as: this, and more for each member in each combination.
JUDGING, JUDGING_EACH = 40.0, 1.2
REFUSING = 80.0  # more, since a design tries all its bars before it fails
MOST_TOGETHER = 12  # combinations that are settled in one programme
MOST_EXTENSIONS = 3
NARROW = 0.02  # of the spread of the compression on a section


@dataclass(frozen=True)
class Verdict:
    fault: str = ""  # nothing if the truss will do
    is_final: bool = False  # no other truss could cure it
    is_last_resort: bool = False  # it will do, but another that passes would be better


Judge = Callable[[Truss], Verdict]


@dataclass(frozen=True)
class Entry:
    whole: SearchSpace  # with every combination
    solved: Ints  # the combinations that the draft has forces for
    space: SearchSpace  # with only those
    draft: Draft
    route: str
    faithful: bool = False
    merit: float = np.inf

    @cached_property
    def is_complete(self) -> bool:
        """It is admissible, and leaves out no bursting tie."""
        if self.draft.breach:
            return False
        return not (self.space.on_bar_lines and spread_lacking(self.space, self.draft) > NARROW)

    @cached_property
    def untied(self) -> float:
        return 0.0 if self.draft.breach else untied_ends(self.space, self.draft)


class Pool:
    def __init__(self, raster: Raster, judge: Judge) -> None:
        self.raster, self.judge = raster, judge
        self.entries: list[Entry] = []
        self.finished: dict[int, Candidate | None] = {}  # by position in `entries`
        self.last_resorts: list[Truss] = []
        self.is_hopeless = False
        self.unbalanced: list[int] = []  # combinations that a truss was unable to carry

    def add(self, entry: Entry) -> Entry:
        self.entries.append(replace(entry, merit=merit(entry.space, entry.draft, self.raster)))
        return self.entries[-1]

    def ranked(self) -> list[int]:
        """Positions in `entries`, best first, without those that repeat a better one."""
        if not self.entries:
            return []
        kept: list[int] = []
        complete = [entry.is_complete for entry in self.entries]
        untied = np.array([entry.untied for entry in self.entries])
        merits = waste([entry.draft for entry in self.entries], complete, untied, self.raster)
        merits += [entry.merit for entry in self.entries]
        for position in np.argsort(merits.round(6), kind="stable"):
            entry = self.entries[position]
            twins = [i for i in kept if _alike(entry, self.entries[i]) and self._stands(i, entry)]
            if np.isfinite(entry.merit) and not twins:
                kept.append(int(position))
        return kept

    def _stands(self, position: int, twin: Entry) -> bool:
        """Whether this entry can stand for its twin. Deeper bar lines may pass where it failed."""
        if position not in self.finished:
            return True
        candidate = self.finished[position]
        return candidate is not None and (self.will_do(candidate) or not twin.space.on_bar_lines)

    def leaders(self) -> list[Entry]:
        """The best entry of each route, best first."""
        best: dict[str, Entry] = {}
        for position in self.ranked():
            best.setdefault(self.entries[position].route, self.entries[position])
        return list(best.values())

    def candidates(self, count: int) -> tuple[Candidate, ...]:
        """The best `count`, or as many as it takes to reach one that the judge accepts."""
        found: dict[int, Candidate] = {}
        while True:
            accepted = any(map(self.will_do, found.values()))
            waiting = (
                i
                for i in self.ranked()
                if not self.entries[i].draft.breach
                and i not in found
                and self.finished.get(i, True) is not None
            )
            position = next(waiting, None)
            if position is None or len(found) >= (count if accepted else MOST_REFUSALS):
                return tuple(found.values())
            if position not in self.finished:
                if self.is_hopeless:
                    return tuple(found.values())
                self.finished[position] = self._candidate(self.entries[position], not accepted)
            if (candidate := self.finished[position]) is not None:
                found[position] = candidate

    def has_passed(self) -> bool:
        return any(map(self.will_do, self.candidates(1)))

    def will_do(self, candidate: Candidate) -> bool:
        """A last resort will, once the search has had a few tries at doing better."""
        is_last_resort = any(candidate.truss is truss for truss in self.last_resorts)
        return not candidate.verdict and (not is_last_resort or self.has_enough_last_resorts())

    def has_enough_last_resorts(self) -> bool:
        return len(self.last_resorts) >= MOST_LAST_RESORTS

    def is_decided(self) -> bool:
        return self.has_passed() or self.is_hopeless or len(self.candidates(1)) >= MOST_REFUSALS

    def _candidate(self, entry: Entry, judged: bool) -> Candidate | None:
        with suppress(SolverError):
            space, draft = self._exact(entry)
            if draft is None or clashes(space, draft):
                return None
            truss, verdict = truss_of(space, draft), Verdict()
            if judged:
                verdict = self.judge(truss)
                effort = JUDGING + JUDGING_EACH * truss.forces.size + REFUSING * bool(verdict.fault)
                space.solver.effort += effort * space.on_bar_lines
                self.is_hopeless |= verdict.is_final
                if verdict.is_last_resort and space.on_bar_lines:
                    self.last_resorts.append(truss)
            diagonal = bool((nearest_bars(space, draft)[1][draft.ties] > 1e-3).any())
            closeness = draft.closeness(self.raster)
            return Candidate(truss, entry.route, closeness, verdict.fault, diagonal)
        return None

    def _exact(self, entry: Entry) -> tuple[SearchSpace, Draft | None]:
        """On the user's own numbers, which may be symmetric only nearly, in every combination."""
        space, whole = entry.space.surfaced(), entry.whole.surfaced().unfolded()
        draft = finish(space, surfaced(entry.space, entry.draft))
        if draft is not None and space.mirrored is not None:
            draft = finish(space.unfolded(), replace(draft, graph=draft.graph.unfolded()))
        if draft is None or len(entry.solved) == whole.combinations:
            return whole, draft
        return whole, self._in_every_combination(whole, draft, entry.solved)

    def _in_every_combination(self, whole: SearchSpace, draft: Draft, solved: Ints) -> Draft | None:
        """Any combination that loads a member more joins those that the nodes are settled for."""
        for count in range(MOST_EXTENSIONS + 1):
            draft, unbalanced = combinations.extended(whole, draft, solved, self.raster)
            if len(unbalanced):
                self.unbalanced += unbalanced.tolist()
                return None
            more = combinations.setting_the_envelope(draft, solved)
            if not len(more) or count == MOST_EXTENSIONS:
                break
            if whole.combinations <= MOST_TOGETHER:
                draft = combinations.settled(whole, draft, self.raster)
                break
            solved = np.union1d(solved, more[:MOST_TOGETHER])
            part = replace(draft, forces=draft.forces[solved], reactions=draft.reactions[solved])
            space = whole.under(solved)
            settled = finish(space, combinations.settled(space, part, self.raster))
            if settled is None or len(solved) == whole.combinations:
                return settled
            draft = settled
        return finish(whole, draft)


def _alike(first: Entry, second: Entry) -> bool:
    a, b = first.draft, second.draft
    if a.graph.members.shape != b.graph.members.shape or (a.breach > 0) != (b.breach > 0):
        return False
    return bool(abs(a.nodes[:, None] - b.nodes).min(axis=1).max() < 0.08)
