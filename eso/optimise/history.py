"""The record of a run, the choice of its optimum, and the rules that stop any method."""

from dataclasses import dataclass

import numpy as np

from eso.case.tables.optimise import Optimise
from eso.errors import InputError
from eso.optimise.analysis import ElasticResponse
from eso.optimise.model import Image, Ints, Stop
from eso.optimise.structure import ElasticModel

INDEX_NAMES = {"pi_d": "PI_d", "pi_vm": "PI_vM"}
# After the index has fallen, a run still goes on to this volume fraction. The fall may have been
# the loss of a needless path, and the truss search tries thinner topologies too.
THINNEST_VOLUME = 0.25
# Once 60 % has gone, which the figures show, it also ends if the index is below half its peak.
SHOWN_VOLUME = 0.4
COLLAPSE = 0.5
# A stress or a displacement this small beside its natural scale is rounding.
IDLE = 1e-7


@dataclass(frozen=True)
class Termination:
    stop: Stop
    optimum: int
    reason: str
    converged: bool = True


class History:
    """Indices of every iteration, and the topologies as the changes from one to the next."""

    def __init__(self, structure: ElasticModel, options: Optimise) -> None:
        self.options, self.structure = options, structure
        self.volumes = structure.volumes.ravel() / structure.volumes.sum()
        self.has_limits = bool(np.isfinite(structure.limits).any())
        self.changes: list[Ints] = []
        self.volume: list[float] = []
        self.pi_d: list[float] = []
        self.pi_vm: list[float] = []
        self.compliance: list[float] = []
        self.rejection_ratios: list[float] = []
        self.rejection_ratio = np.nan  # ESO's, by which the next topology was made
        self.peak, self.has_fallen, self.usage = 0, False, 0.0
        self._live, self._volume, self._first = structure.grid.mask, 1.0, (1.0, 1.0)

    @property
    def last(self) -> int:
        return len(self.volume) - 1

    @property
    def index(self) -> list[float]:
        return self.pi_d if self.options.index == "pi_d" else self.pi_vm

    @property
    def done(self) -> float:
        """A guess at how far the run has got, for a progress bar."""
        goal = self.options.volume or THINNEST_VOLUME
        return min(0.99, (1 - self.volume[-1]) / (1 - goal))

    def volume_of(self, live: Image) -> float:
        return float(self.volumes[live.ravel()].sum())

    def forget_peak(self) -> None:
        """Make the next iteration the first that can be the optimum."""
        self.peak = self.last + 1

    def record(self, live: Image, response: ElasticResponse) -> None:
        changed = np.flatnonzero(live != self._live)
        self._live = live
        self._volume += np.dot(self.volumes[changed], live.ravel()[changed] * 2.0 - 1)
        if self.has_limits:
            movement = np.abs(response.movement[:, : len(self.structure.limits)])
            self.usage = float((movement / self.structure.limits).max())
        # The constraint nearest its limit governs. With none given, the displacement is the mean
        # under the loads, weighted by their forces, which is proportional to the compliance.
        displacement = self.usage if self.options.constraints else response.compliance
        stress = float(response.von_mises.max())
        # A constraint beside a fixed edge may stop moving only once the concrete round it has gone.
        if not self.volume or not displacement:
            self._refuse_idle(response)
        if not self.volume:
            self._first = displacement, stress
        volume = round(float(self._volume), 13)  # so that half of an even grid is exactly 0.5
        self.changes.append(changed)
        self.volume.append(volume)
        self.compliance.append(response.compliance)
        self.rejection_ratios.append(self.rejection_ratio)
        self.pi_d.append(self._first[0] / (displacement * volume))
        self.pi_vm.append(self._first[1] / (stress * volume))
        self._follow_peak()

    def _refuse_idle(self, response: ElasticResponse) -> None:
        """The indices divide by a stress and a displacement, so neither may be mere rounding."""
        structure = self.structure
        force = (
            np.abs(structure.forces).sum()
            + np.abs(structure.gravity).max() * structure.volumes.sum()
        )
        section = structure.element_size * structure.thickness.max()
        if response.von_mises.max() * section < IDLE * force:
            raise InputError(
                "The loads cancel or go straight into the supports, so the member carries nothing. "
                "Move a [[load]] away from the supports."
            )
        moved = np.abs(response.movement[:, np.flatnonzero(structure.watched)]).max(initial=0)
        if self.options.constraints and moved < IDLE * np.abs(response.real).max():
            raise InputError(
                "optimise.constraint: nothing moves there in that direction. Put the constraint "
                "away from the supports, or change its direction."
            )

    def _follow_peak(self) -> None:
        index, options = self.index, self.options
        if self.usage > 1 or (self.has_fallen and options.first_peak):
            return
        # After a fall, only a gain as large as a fall makes a new peak: a small one is not worth
        # the load path that was lost.
        if index[-1] > index[self.peak] * (1 + options.fall * self.has_fallen):
            self.peak, self.has_fallen = self.last, False
        elif self.volume[-1] <= options.fall_below_volume:
            self.has_fallen |= index[-1] < (1 - options.fall) * index[self.peak]

    def ending(self, max_iterations: int | None) -> Termination | None:
        """Why a run of any method stops here, if it does."""
        out_of_steps = max_iterations is not None and self.last >= max_iterations
        if self.options.volume is None and self.has_fallen:
            collapsed = self.index[-1] < COLLAPSE * self.index[self.peak]
            thin = self.volume[-1] <= (SHOWN_VOLUME if collapsed else THINNEST_VOLUME)
            return self._past_optimum() if thin or out_of_steps or self.usage > 1 else None
        if self.usage > 1:
            return self._at_limit()
        if out_of_steps:
            why = f"The optimisation had not converged after {max_iterations} iterations"
            remedy = "Raise optimise.max_iterations"
            if self.options.method == "beso":
                remedy += ", or lower optimise.evolution_rate if the compliance keeps swinging"
            return self._cut_short("max-iterations", why, self.last, remedy)
        return None

    def stopped(self) -> Termination:
        why = f"The callback stopped the run at iteration {self.last}"
        return self._cut_short("callback", why, self.last, "")

    def exhausted(self) -> Termination:
        if self.options.volume is None and self.has_fallen:
            return self._past_optimum()
        why = "Nothing more could be removed without cutting a load from its supports"
        remedy = "Raise optimise.volume, or give a smaller optimise.element_size"
        return self._cut_short("exhausted", why, self.last, remedy if self.options.volume else "")

    def _past_optimum(self) -> Termination:
        reason = (
            f"{INDEX_NAMES[self.options.index]} fell by {100 * self.options.fall:g} % from its "
            f"peak of {self.index[self.peak]:.3f} at iteration {self.peak}."
        )
        return Termination("past-optimum", self.peak, reason)

    def _at_limit(self) -> Termination:
        if self.last == 0:
            reason = (
                f"The full member already moves {self.usage:.3g} times its displacement limit. "
                "Raise the limit, or make the member stiffer."
            )
            return Termination("displacement-limit", 0, reason, converged=False)
        why = f"A displacement passed its limit at iteration {self.last}"
        remedy = "Raise the limit or optimise.volume" if self.options.volume else ""
        return self._cut_short("displacement-limit", why, self.last - 1, remedy)

    def _cut_short(self, stop: Stop, why: str, last_good: int, remedy: str) -> Termination:
        """A run that needs a remedy has not converged."""
        optimum, target = self.peak, self.options.volume
        if target is not None:
            optimum, reached = last_good, self.volume[last_good]
            why += f"; the volume fraction is {reached:.3f} and the target is {target:g}"
        return Termination(stop, optimum, f"{why}. {remedy}." if remedy else f"{why}.", not remedy)
