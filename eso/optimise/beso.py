"""Bi-directional evolutionary structural optimisation, after Huang & Xie (2010)."""

import math

import numpy as np

from eso.case.tables.optimise import Optimise
from eso.optimise.analysis import Analysis, ElasticResponse
from eso.optimise.filters import Filter
from eso.optimise.history import History, Termination
from eso.optimise.model import Floats, Image, Ints
from eso.optimise.paths import Paths
from eso.optimise.steps import Steps

# The book's values: the share of the volume removed in a step, the filter radius in elements,
# the density of a soft void and the power that turns density into stiffness.
EVOLUTION_RATE = 0.02
FILTER_RADIUS = 3.0
VOID_DENSITY = 0.001
PENALTY = 3
# The run has converged when the last two sums of five compliances differ by less than 0.1 %.
WINDOW = 5
SETTLED = 0.001
# Iterations allowed by default for the compliance to settle once the volume is reached.
SETTLING_ITERATIONS = 150
# With no target, the volume fraction is not driven below this.
MIN_VOLUME = 0.02
# Sensitivities this close, relatively, are equal, and their elements share one fate.
TIE = 1e-7


def run_beso(steps: Steps, start: Image | None = None) -> Termination:
    options, history, structure = steps.options, steps.history, steps.analysis.structure
    soft = options.kill == "soft"
    rate, goal = options.evolution_rate or EVOLUTION_RATE, options.volume or MIN_VOLUME
    radius = options.filter_radius
    radius = FILTER_RADIUS * structure.element_size if radius is None else radius
    smooth = Filter(structure.grid.xs, structure.grid.ys, radius, mirrored=structure.copies == 2)
    areas = structure.grid.areas * structure.grid.mask
    exchange = Exchange(steps.analysis, options)
    live, previous = steps.begin(start), None
    target = 1.0 if start is None else history.volume_of(start)
    to_goal = math.ceil(abs(math.log(goal / target) / math.log(1 - rate)))
    max_iterations = options.max_iterations or to_goal + SETTLING_ITERATIONS
    while True:
        response = steps.analyse(live, VOID_DENSITY**PENALTY if soft else 0.0)
        if ending := _settled(history, to_goal, exchange.slack) or steps.ending(max_iterations):
            return ending
        sensitivity = smooth(_worth(steps, live, response)[None], areas)[0]
        previous = sensitivity if previous is None else (sensitivity + previous) / 2
        target = min(max(goal, target * (1 - rate)), target / (1 - rate))
        live = exchange(live, previous, target)


def _worth(steps: Steps, live: Image, response: ElasticResponse) -> Floats:
    """Each element's strain energy per unit volume, or the user's criterion."""
    if steps.hooks.criterion is not None:
        return steps.criterion(live, response)
    in_voids = VOID_DENSITY ** (PENALTY - 1) if steps.options.kill == "soft" else 0.0
    return steps.analysis.strain_energy(response) * np.maximum(live, in_voids)


def _settled(history: History, steps: int, slack: float) -> Termination | None:
    """The ending of a run whose target has stopped falling and whose compliance is steady."""
    if history.last < max(steps, 2 * WINDOW) or history.usage > 1:
        return None
    recent = sum(history.compliance[-WINDOW:])
    if abs(sum(history.compliance[-2 * WINDOW : -WINDOW]) - recent) >= SETTLED * recent:
        return None
    goal = history.options.volume
    if goal is None or history.volume[-1] > goal + slack:
        return history.exhausted()
    if history.volume[-1] < goal - slack:
        return None
    reason = f"The volume fraction reached {goal:g} and the compliance settled."
    return Termination("volume", history.last, reason)


class Exchange:
    """Fills a target volume with the elements of highest sensitivity."""

    def __init__(self, analysis: Analysis, options: Optimise) -> None:
        structure = analysis.structure
        self.paths, self.paired = Paths(structure), structure.paired
        # Soft voids can hold an island, but not its weight: that would swamp the compliance.
        self.keeps_islands = options.kill == "soft" and not analysis.has_weight
        self.addition_limit = options.addition_limit
        self.volumes = structure.volumes.ravel() / structure.volumes.sum()
        self.free = np.flatnonzero(structure.grid.mask & ~structure.kept)
        self.kept = structure.kept
        # How near to its target a volume can be expected to come, in whole elements.
        self.slack = max(0.005, 4 * self.volumes.max())

    def __call__(self, live: Image, sensitivity: Floats, target: float) -> Image:
        if self.paired:
            sensitivity = sensitivity + sensitivity[:, ::-1]
        values, needed = sensitivity.ravel(), self.kept.copy()
        ranked = self.free[np.argsort(-values[self.free])]
        while True:
            room = target - self.volumes[needed.ravel()].sum()
            wanted = needed.copy()
            wanted.ravel()[self._choose(ranked, values, live.ravel(), room)] = True
            doomed = ranked[(live & ~wanted).ravel()[ranked]][::-1]
            left, joined, spared = self.paths.remove(live | wanted, doomed)
            if not spared.size:
                return left if self.keeps_islands else joined
            # Elements that are spared for a load path take their room from the others.
            needed.ravel()[spared] = True
            ranked = ranked[~needed.ravel()[ranked]]

    def _choose(self, ranked: Ints, values: Floats, was_live: Image, room: float) -> Ints:
        """The elements that fill the room, with no more additions than the limit."""
        chosen = self._fill(ranked, values, room)
        added = chosen[~was_live[chosen]]
        if self.volumes[added].sum() <= self.addition_limit:
            return chosen
        added = self._fill(added, values, self.addition_limit)
        staying = self._fill(ranked[was_live[ranked]], values, room - self.volumes[added].sum())
        return np.concatenate([added, staying])

    def _fill(self, ranked: Ints, values: Floats, volume: float) -> Ints:
        """The first of the ranked elements that fit in the volume, without splitting a tie."""
        count = int(np.searchsorted(np.cumsum(self.volumes[ranked]), volume + 1e-12))
        if count in (0, len(ranked)):
            return ranked[:count]
        threshold = values[ranked[count]]
        return ranked[:count][values[ranked[:count]] > threshold * (1 + TIE)]
