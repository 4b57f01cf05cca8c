"""Printing figures against targets, and what the sections share."""

import os
import platform
import time
from collections.abc import Callable
from pathlib import Path

from eso.case.model import Case
from eso.case.read import load_case
from fem.fronts.tiles import W

ROOT = Path(__file__).parents[2]


class Report:
    def __init__(self) -> None:
        self.missed: list[str] = []

    def heading(self, text: str) -> None:
        print(f"\n{text}", flush=True)

    def figure(self, name: str, value: float, unit: str, *, minimum=None, maximum=None) -> None:
        verdict = ""
        if minimum is not None or maximum is not None:
            met = value >= minimum if minimum is not None else value <= maximum
            target = f"at least {minimum:g}" if minimum is not None else f"at most {maximum:g}"
            verdict = f"{target}: {'met' if met else 'MISSED'}"
            if not met:
                self.missed.append(name)
        print(f"  {name:<58}{value:>10.5g} {unit:<8}{verdict}".rstrip(), flush=True)

    def note(self, text: str) -> None:
        print(f"  {text}", flush=True)


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.processor()
    return (
        f"{processor}, {os.cpu_count()} cores, {64 * W}-bit vectors, {platform.system()}, "
        f"Python {platform.python_version()}"
    )


def bundled(name: str, **options: object) -> Case:
    """A bundled case with some of its `[optimise]` settings changed."""
    case = load_case(next((ROOT / "cases").rglob(f"{name}.toml")))
    return case.model_copy(update={"optimise": case.optimise.model_copy(update=options)})


def best_time(job: Callable[[], object], repeats: int = 3, clock=time.process_time) -> float:
    """Seconds for the quickest of a few runs, which is the one least disturbed."""
    times = []
    for _ in range(repeats):
        start = clock()
        job()
        times.append(clock() - start)
    return min(times)
