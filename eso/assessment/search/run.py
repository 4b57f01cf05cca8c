"""The layouts that are tried for one problem, and in what order."""

from collections.abc import Callable, Iterator

import numpy as np

from eso.assessment.model import Rating
from eso.assessment.search import layout as edits
from eso.assessment.search.ground import ground
from eso.assessment.search.layout import Layout
from eso.assessment.search.plastic import PlasticProgramme
from eso.assessment.search.problem import RatingProblem
from eso.assessment.search.settle import settled

# Layouts are drawn at rising shares of a ground structure's strength: the lowest is the simplest.
FIRST_LEVEL, LAST_LEVEL, LEVEL_STEP = 0.35, 0.98, 1.2
GAIN = 1.03  # a further layout must promise this much more load
MOST_FAILURES = 2  # in a row, before a ground structure is given up
FLAT_GAIN = 1.25  # struts flatter than the code allows are used only for this much more load
SIMPLICITY = 0.06  # exponent: twice as many members must carry 4 % more
# A layout with more members than these allow is slow to settle, and nobody could follow it.
MOST_MEMBERS, MOST_ADDED, MOST_TIMES = 110, 20, 2
PROMISE = 1.4  # unless it may carry so many times the load
MOST_PRUNINGS = 6

Judge = Callable[[Layout], Rating | None]
"""What a layout is really good for."""


def merit(load_factor: float, members: int) -> float:
    return load_factor * members**-SIMPLICITY


class RatingSearch:
    """Keeps the best layout that holds the code's least angle, and the best that does not."""

    def __init__(self, problem: RatingProblem, judge: Judge) -> None:
        self.problem, self.judge = problem, judge
        self.best: dict[bool, tuple[Rating, Layout]] = {}
        self.seen: set[tuple] = set()
        self.most_members = MOST_MEMBERS

    def run(self) -> list[tuple[Rating, Layout]]:
        problem = self.problem
        webs = [False, True] if any(problem.strengths.web) else [False]
        grounds = [ground(problem, with_web) for with_web in webs]
        for structure in grounds:
            self._draw_from(PlasticProgramme(problem, structure, True), True)
        if True in self.best and not problem.convex:
            hinted = ground(problem, webs[-1], self.best[True][1].nodes)
            self._draw_from(PlasticProgramme(problem, hinted, True), True)
        self._improve(True)

        for structure in grounds:
            self._draw_from(PlasticProgramme(problem, structure, False), False)
            if self._carried(False) < self._carried(True):
                break
        self._improve(False)
        return list(self.best.values())

    def _carried(self, keep_angle: bool) -> float:
        return self.best[keep_angle][0].load_factor if keep_angle in self.best else 0.0

    def _draw_from(self, programme: PlasticProgramme, keep_angle: bool) -> None:
        greatest = programme.greatest()
        level, failures = FIRST_LEVEL * greatest, 0
        if not keep_angle and greatest < FLAT_GAIN * self._carried(True):
            return
        if programme.ground.bands.any():  # the simpler layouts were drawn without the web steel
            level = max(level, min(LEVEL_STEP * self._carried(keep_angle), LAST_LEVEL * greatest))
        while greatest > 1e-6 and failures < MOST_FAILURES:
            if level >= LAST_LEVEL * greatest and level < GAIN * self._carried(keep_angle):
                break
            layout = programme.layout(level)
            gained = layout is not None and self.attempt(layout, keep_angle)
            failures = 0 if gained else failures + (level > self._carried(keep_angle) > 0)
            if level >= LAST_LEVEL * greatest:
                break
            if not keep_angle and self._carried(False) < self._carried(True):
                break
            level = min(LEVEL_STEP * max(level, self._carried(keep_angle)), LAST_LEVEL * greatest)

    def attempt(self, layout: Layout, keep_angle: bool) -> bool:
        """Settle a layout, and keep it if it is the best of its kind."""
        layout = edits.tidied(layout, self.problem)
        key = (keep_angle, *self._signature(layout))
        promising = layout.load_factor > PROMISE * max(self._carried(True), self._carried(False))
        if key in self.seen or len(layout.members) > (
            MOST_MEMBERS if promising else self.most_members
        ):
            return False
        self.seen.add(key)
        if (found := settled(self.problem, layout, keep_angle)) is None:
            joined = edits.with_plates_joined(layout, self.problem)
            return joined is not None and self.attempt(joined, keep_angle)
        if (rating := self.judge(found)) is None:
            return False
        sound = rating.least_angle >= self.problem.strengths.least_angle
        record = self.best.get(sound)
        to_beat = merit(record[0].load_factor, len(record[1].members)) if record else 0.0
        if merit(rating.load_factor, len(found.members)) <= to_beat * (1 + 1e-3):
            return False
        self.best[sound] = (rating, found)
        self.most_members = min(MOST_ADDED + MOST_TIMES * len(found.members), MOST_MEMBERS)
        return True

    def _signature(self, layout: Layout) -> tuple:
        """Alike for layouts that differ only in where their nodes start from."""
        marks = np.bincount(layout.borne, np.sqrt(layout.bearings + 2), len(layout.nodes))
        weights = np.log(layout.kinds + 5.5)
        for _ in range(3):
            passed = np.sin(marks[layout.members[:, ::-1]] + weights[:, None])
            marks = marks + np.bincount(layout.members.ravel(), passed.ravel(), len(marks))
        rough = (
            ()
            if self.problem.convex
            else np.sort_complex((4 * layout.nodes / self.problem.size).round())
        )
        return (*np.sort(marks.round(6)), *rough)

    def _improve(self, keep_angle: bool) -> None:
        if keep_angle not in self.best:
            return
        for edit in self._edits(keep_angle):
            if edit is not None:
                self.attempt(edit, keep_angle)

    def _edits(self, keep_angle: bool) -> Iterator[Layout | None]:
        """Each is made from whatever is the best when its turn comes."""
        yield edits.with_plates_joined(self.best[keep_angle][1], self.problem)
        for prune in (edits.without_weakest, edits.without_shortest):
            rank = 0
            for _ in range(MOST_PRUNINGS):
                before = self.best[keep_angle][1]
                yield prune(before, self.problem, rank)
                rank += self.best[keep_angle][1] is before
        yield edits.with_plates_split(self.best[keep_angle][1], self.problem)
