"""Evolutionary structural optimisation, after Guan & Doh (2007), section 2."""

import numpy as np

from eso.case.tables.optimise import Optimise
from eso.optimise.analysis import ElasticResponse
from eso.optimise.filters import Filter
from eso.optimise.history import History, Termination
from eso.optimise.model import Floats, Image, Ints
from eso.optimise.paths import Paths
from eso.optimise.steps import Steps
from fem.jit import lean_kernel

# The paper's first rejection ratio RR, its step ER, and the maximum removed in a step.
REJECTION_RATIO = 0.001
EVOLUTION_RATE = 0.001
ELEMENTS_PER_STEP = 10
# Beyond this many elements the step grows with the mesh, so that the iterations do not.
COARSE_MESH = 5000
# In elements: the eight neighbours. It raises the peak of PI_d; at 2.5 members break early.
FILTER_RADIUS = 1.5
# Ranks this close, relatively, are equal. Equal elements go together, so that rounding cannot
# choose between them, and a mirrored or shifted member takes the same path.
TIE = 1e-7
# So are ranks that differ by this share of the largest: in an idle stub they are all rounding.
NOISE = 1e-12


def run_eso(steps: Steps, start: Image | None = None) -> Termination:
    options, history, remover = steps.options, steps.history, Remover(steps)
    history.rejection_ratio = remover.ratio
    live = steps.begin(start)
    while True:
        response = steps.analyse(live)
        if ending := _at_volume(history, options) or steps.ending(options.max_iterations):
            return ending
        thinner = remover.step(live, response)
        if thinner is None:
            return history.exhausted()
        live, history.rejection_ratio = thinner, remover.ratio


def _at_volume(history: History, options: Optimise) -> Termination | None:
    if options.volume is None or history.volume[-1] > options.volume + 1e-9 or history.usage > 1:
        return None
    return Termination("volume", history.last, f"The volume fraction reached {options.volume:g}.")


class Remover:
    """Chooses and removes the elements of each step, and keeps the rejection ratio."""

    def __init__(self, steps: Steps) -> None:
        structure, options = steps.analysis.structure, steps.options
        self.steps, self.paths, self.paired = steps, Paths(structure), structure.paired
        self.has_criterion = steps.hooks.criterion is not None
        self.by_stress = options.ranking == "stress"
        self.ratio = options.rejection_ratio or REJECTION_RATIO
        self.rate = options.evolution_rate or EVOLUTION_RATE
        self.removable = structure.grid.mask & ~structure.kept
        self._found = np.empty(self.removable.size, np.int64)
        elements = int(structure.grid.mask.sum())
        scaled = round(ELEMENTS_PER_STEP * max(1, elements / COARSE_MESH))
        self.step_size = options.elements_per_step or (elements if self.by_stress else scaled)
        # Distances are counted in elements, so the uneven spacing of a fitted grid cannot move a
        # diagonal neighbour in and out of the radius.
        radius = options.filter_radius
        radius = FILTER_RADIUS if radius is None else radius / structure.element_size
        rows, columns = (np.arange(count + 1.0) for count in structure.grid.mask.shape)
        self.filter = Filter(columns, rows, radius, mirrored=structure.copies == 2)

    def step(self, live: Image, response: ElasticResponse) -> Image | None:
        """The next topology, or None if no element can go."""
        # The user's criterion takes the place of the stress, and ranks its own candidates.
        raw = self.steps.criterion(live, response) if self.has_criterion else response.von_mises
        filtered = self._filtered(raw, live)
        stress = np.maximum(filtered, filtered[:, ::-1]) if self.paired else filtered
        rank = None
        while (candidates := self._candidates(stress, live)).size:
            # In most steps every candidate goes, and then their order does not matter.
            if len(candidates) <= self.step_size:
                thinner = self.paths.thinned(live, candidates)
                if thinner is not None:
                    return thinner
            rank = self._rank(live, response, filtered) if rank is None else rank
            doomed = _lowest(candidates, rank[candidates], self.step_size, NOISE * rank.max())
            _, thinner, spared = self.paths.remove(live, doomed)
            self.removable.ravel()[spared] = False
            if len(spared) < len(doomed):
                return thinner
        return None

    def _filtered(self, image: Floats, live: Image) -> Floats:
        return self.filter(image[None], live.astype(np.float64))[0]

    def _rank(self, live: Image, response: ElasticResponse, stress: Floats) -> Floats:
        """Flat: the number by which candidates are ranked."""
        rank = stress
        if not (self.by_stress or self.has_criterion):
            rank = self._filtered(self.steps.analysis.displacement_sensitivity(response), live)
        return (rank + rank[:, ::-1] if self.paired else rank).ravel()

    def _candidates(self, stress: Floats, live: Image) -> Ints:
        free, largest = (live & self.removable).ravel(), float(stress.max()) or 1.0
        count, self.ratio = _screen(
            stress.ravel(), free, largest, self.ratio, self.rate, self._found
        )
        return self._found[:count]


@lean_kernel
def _screen(
    stress: Floats, free: Image, largest: float, ratio: float, rate: float, found: Ints
) -> tuple[int, float]:
    """List the free elements at or below the rejection ratio, which rises until there is one.

    Returns how many there are, and the ratio.
    """
    while True:
        count, lowest, threshold = 0, np.inf, ratio * largest * (1 + TIE)
        for element in range(len(stress)):
            value = stress[element] if free[element] else np.inf
            lowest = min(lowest, value)
            if value <= threshold and free[element]:
                found[count] = element
                count += 1
        if count or not lowest < np.inf:
            return count, ratio
        ratio += rate * np.ceil((lowest / largest - ratio) / rate)


def _lowest(elements: Ints, ranks: Floats, count: int, noise: float) -> Ints:
    """The `count` elements of lowest rank, and any that tie with the last of them."""
    order = np.argsort(ranks, kind="stable")
    if len(order) > count:
        last = ranks[order[count - 1]] * (1 + TIE) + noise
        order = order[: np.searchsorted(ranks[order], last, "right")]
    return elements[order]
