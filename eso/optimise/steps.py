"""One step of any method: analyse, record, and show the state to the user's own functions."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eso import units
from eso.case.tables.optimise import Optimise
from eso.errors import InputError
from eso.optimise.analysis import Analysis, ElasticResponse
from eso.optimise.history import History, Termination
from eso.optimise.model import Floats, Image
from eso.progress import Progress, silent
from fem.q4 import stresses


class Indices(NamedTuple):
    iteration: int
    volume_fraction: float
    pi_d: float
    pi_vm: float


class State:
    """One topology and its response, for the whole member and in the case's own units.

    Images are (rows, columns) with row 0 at the bottom, and are zero where there is no material.
    Each array is computed when it is first read, and is the reader's own to keep or change.
    """

    def __init__(
        self,
        analysis: Analysis,
        live: Image,
        response: ElasticResponse,
        indices: Indices,
        method: str,
        system: str,
    ) -> None:
        self._analysis, self._live, self._response = analysis, live, response
        self._structure, self._method, self._system = analysis.structure, method, system
        self.iteration, self.volume_fraction, self.pi_d, self.pi_vm = indices
        self.compliance = float(response.compliance / self._unit("work"))

    def __repr__(self) -> str:
        return f"<State at iteration {self.iteration}: volume {self.volume_fraction:.3f}>"

    @cached_property
    def xs(self) -> Floats:
        """(columns + 1,): the upright grid lines."""
        xs = self._structure.grid.xs
        if self._structure.copies == 2:
            xs = np.concatenate([xs, 2 * xs[-1] - xs[-2::-1]])
        return xs / self._unit("length")

    @cached_property
    def ys(self) -> Floats:
        """(rows + 1,): the level grid lines."""
        return self._structure.grid.ys / self._unit("length")

    @cached_property
    def solid(self) -> Image:
        return self._whole(self._live)

    @cached_property
    def von_mises(self) -> Floats:
        """At the centre of each element: the largest of any combination."""
        return self._whole(self._response.von_mises) / self._unit("stress")

    @cached_property
    def sensitivity(self) -> Floats:
        """What the method itself ranks by, per unit volume and unfiltered. Its scale is free."""
        analysis = self._analysis
        own = (
            analysis.strain_energy if self._method == "beso" else analysis.displacement_sensitivity
        )
        return self._whole(own(self._response) * self._live)

    @cached_property
    def stress(self) -> Floats:
        """(combinations, rows, columns, 3): sx, sy and txy, with tension positive."""
        structure = self._structure
        stress = stresses(structure.grid, structure.elasticity, self._nodal())
        stress *= self._live[..., None] / self._unit("stress")
        if structure.copies == 1:
            return stress
        return np.concatenate([stress, stress[:, :, ::-1] * [1, 1, -1]], axis=2)

    @cached_property
    def displacement(self) -> Floats:
        """(combinations, rows + 1, columns + 1, 2). A halved member stands still on its axis."""
        nodal = self._nodal() / self._unit("length")
        if self._structure.copies == 1:
            return nodal
        return np.concatenate([nodal, nodal[:, :, -2::-1] * [-1, 1]], axis=2)

    def _nodal(self) -> Floats:
        grid = self._structure.grid
        return self._response.real.reshape(-1, len(grid.ys), len(grid.xs), 2)

    def _whole(self, image: np.ndarray) -> np.ndarray:
        return np.hstack([image, image[:, ::-1]]) if self._structure.copies == 2 else image.copy()

    def _unit(self, dimension: str) -> float:
        return units.scale(self._system, dimension)


Criterion = Callable[[State], ArrayLike]
Callback = Callable[[State], object]


@dataclass(frozen=True)
class Hooks:
    """The user's own part in an optimisation; see docs/research.md."""

    criterion: Criterion | None = None  # a value for each element; the lowest go first
    callback: Callback | None = None  # after each analysis; StopIteration ends the run
    start: object = None  # densities or their file, to go on from after the full member
    topology: object = None  # the same, to take as the result without optimising

    def __post_init__(self) -> None:
        for name in ("criterion", "callback"):
            if (function := getattr(self, name)) is not None and not callable(function):
                kind = type(function).__name__
                raise TypeError(f"{name} must be a function of the state, not a {kind}.")
        if self.topology is not None and (self.criterion or self.start is not None):
            raise InputError(
                "topology skips the optimiser, so criterion and start would do nothing. "
                "To optimise from it, give it as start."
            )


NO_HOOKS = Hooks()


class Steps:
    """What ESO and BESO share in each turn of their loops."""

    def __init__(
        self,
        analysis: Analysis,
        options: Optimise,
        progress: Progress = silent,
        hooks: Hooks = NO_HOOKS,
        system: str = "SI",
    ) -> None:
        self.analysis, self.options, self.progress = analysis, options, progress
        self.hooks, self.system = hooks, system
        self.history = History(analysis.structure, options)
        self.is_stopped = False
        self._floor = 0.0

    def analyse(self, live: Image, void_stiffness: float = 0.0) -> ElasticResponse:
        response = self.analysis(live, void_stiffness)
        self.history.record(live, response)
        self.progress("optimising", self.history.done)
        if self.hooks.callback is not None:
            try:
                self.hooks.callback(self._state(live, response))
            except StopIteration:
                self.is_stopped = True
        return response

    def _state(self, live: Image, response: ElasticResponse) -> State:
        history = self.history
        indices = Indices(history.last, history.volume[-1], history.pi_d[-1], history.pi_vm[-1])
        return State(self.analysis, live, response, indices, self.options.method, self.system)

    def begin(self, start: Image | None) -> Image:
        """The first topology. Iteration 0 is always the full member, for the indices."""
        full = self.analysis.structure.grid.mask
        if start is None:
            return full
        self.analyse(full)
        self.history.forget_peak()
        return start

    def ending(self, max_iterations: int | None) -> Termination | None:
        return self.history.stopped() if self.is_stopped else self.history.ending(max_iterations)

    def criterion(self, live: Image, response: ElasticResponse) -> Floats:
        """The user's criterion on the analysed grid: zero in voids, and nowhere negative."""
        assert self.hooks.criterion is not None
        state = self._state(live, response)
        solid = state.solid.copy()
        values = _checked(self.hooks.criterion(state), solid, state.iteration)
        if self.analysis.structure.copies == 2:  # a pair goes only if both elements should
            values = np.maximum(values, values[:, ::-1])[:, : live.shape[1]]
        # The rejection ratio needs a zero to measure from. One that rose with the lowest value
        # would leave a single candidate at every step.
        self._floor = min(self._floor, values[live].min())
        return np.where(live, values - self._floor, 0.0)


def _checked(answer: ArrayLike, solid: Image, iteration: int) -> Floats:
    wanted = f"Return numbers in an array like state.von_mises, of shape {solid.shape}."
    values = np.asarray(answer)
    if values.dtype.kind not in "biuf":
        raise InputError(f"The criterion returned {type(answer).__name__}. {wanted}")
    if values.shape != solid.shape:
        raise InputError(f"The criterion returned the shape {values.shape}. {wanted}")
    if not np.isfinite(values[solid]).all():
        row, column = np.argwhere(solid & ~np.isfinite(values))[0]
        raise InputError(
            f"The criterion returned {values[row, column]} at iteration {iteration} for the solid "
            f"element in row {row}, column {column}. Return finite numbers where state.solid is "
            "true; to keep an element, use a solid optimise.region."
        )
    return values.astype(np.float64)
