"""Predictions for a table of tests, and how well they match it."""

import multiprocessing
import signal
import statistics
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

from eso.errors import InputError
from eso.progress import Progress, silent
from eso.validation.specimens import Specimen

UNSAFE = 0.75  # test / prediction below which even ACI's factor of 0.75 would not have been enough
ROWS_PER_WORKER = 8  # fewer are done before a new process has started


@dataclass(frozen=True)
class Prediction:
    specimen: Specimen
    shear: float | None  # None if there was no truss, or no peak
    governs: str  # what limits it, or why there is none
    least_angle: float | None = None  # of a truss
    flat: bool = False  # that angle is below the code's least

    @property
    def ratio(self) -> float | None:
        """Test over prediction: above 1 is safe."""
        return self.specimen.shear / self.shear if self.shear else None


@dataclass(frozen=True)
class Validation:
    title: str  # the code, or the method
    predictions: tuple[Prediction, ...]

    @property
    def ratios(self) -> list[float]:
        return [p.ratio for p in self.predictions if p.ratio is not None]

    @property
    def missing(self) -> list[Prediction]:
        return [p for p in self.predictions if p.ratio is None]

    @property
    def unsafe(self) -> list[Prediction]:
        """The worst first."""
        found = [p for p in self.predictions if p.ratio is not None and p.ratio < UNSAFE]
        return sorted(found, key=lambda p: p.ratio or 0.0)

    @property
    def mean(self) -> float | None:
        return statistics.fmean(self.ratios) if self.ratios else None

    @property
    def variation(self) -> float | None:
        """The coefficient of variation."""
        ratios = self.ratios
        return statistics.stdev(ratios) / statistics.fmean(ratios) if len(ratios) > 1 else None


def validate(
    specimens: Sequence[Specimen], code: str | None, jobs: int = 1, progress: Progress = silent
) -> Validation:
    """By `assess` under that code or, if it is None, by `simulate`."""
    title, predict = code or "Nonlinear analysis", partial(_predict, code=code)
    jobs = min(jobs, len(specimens) // ROWS_PER_WORKER)
    pool = None
    if jobs > 1:
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker)
    predictions = []
    try:
        for prediction in (pool.map if pool else map)(predict, specimens):
            predictions.append(prediction)
            progress(title, len(predictions) / len(specimens))
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
    return Validation(title, tuple(predictions))


def _start_worker() -> None:
    from threadpoolctl import threadpool_limits

    import eso.assessment.assess  # noqa: F401  (so that the limit reaches the libraries it loads)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C for all
    threadpool_limits(1)


def _predict(specimen: Specimen, code: str | None) -> Prediction:
    try:
        return _assessed(specimen, code) if code else _simulated(specimen)
    except InputError as error:
        return Prediction(specimen, None, str(error))


def _assessed(specimen: Specimen, code: str) -> Prediction:
    from eso.assessment.assess import assess
    from eso.case.provisions import code_of

    case = specimen.case(code)
    capacity = assess(case)
    if (rating := capacity.nominal) is None:
        return Prediction(specimen, None, capacity.reason)
    return Prediction(
        specimen,
        shear=rating.load_factor * specimen.shear,
        governs=rating.governing.name,
        least_angle=rating.least_angle,
        flat=rating.least_angle < code_of(case).minimum_angle,
    )


def _simulated(specimen: Specimen) -> Prediction:
    from eso.simulation.run import simulate

    simulation = simulate(specimen.case(), silent, service=False)
    if (failure := simulation.response.failure) is None:
        return Prediction(specimen, None, simulation.response.gave_up or "no peak")
    return Prediction(specimen, failure.load_factor * specimen.shear, failure.mode)
