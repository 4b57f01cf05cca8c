"""A result in a few lines, for the terminal."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from eso.report.formatting import factor, percent, plain, ratio, reserve
from eso.units import label, scale, show

if TYPE_CHECKING:
    from eso.assessment.model import Capacity
    from eso.checks.model import Check
    from eso.design.model import Design
    from eso.optimise.model import Evolution
    from eso.result import ResultData
    from eso.simulation.model import Simulation

INDENT = 13
Lines = Iterator[tuple[str, str]]


def summary(
    result: ResultData, name: str, folder: Path, files: Sequence[Path], width: int | None = None
) -> Iterator[str]:
    """With a `width`, sentences are wrapped to it. Paths never are, so that they can be copied."""
    yield f"{plain(result.case.name or name)}: {_verdict(result)}"
    last = ""
    for heading, text in _lines(result):
        line = _headed("" if heading == last else heading, text)
        yield from _wrapped(line, width) if width else [line]
        last = heading
    yield _headed("Results", str(folder))
    yield from (_headed("Report", str(path)) for path in files if path.suffix == ".html")


def _headed(heading: str, text: str) -> str:
    return f"  {heading:<{INDENT - 2}}{plain(text)}"


def _wrapped(line: str, width: int) -> list[str]:
    width = max(width - 1, 3 * INDENT)
    return textwrap.wrap(line, width, subsequent_indent=" " * INDENT, break_on_hyphens=False)


def _verdict(result: ResultData) -> str:
    """PASS is only for what was checked against a code."""
    if result.status == "no-model":
        return "NO MODEL"
    if result.command == "optimise":
        return "topology found" if result.status == "pass" else "NOT CONVERGED"
    if result.simulation and not result.simulation.converged:
        return "NOT CONVERGED"
    if result.simulation and result.status == "pass" and not result.design:
        if result.simulation.verdict:
            return "PASS, on strength, by the safety format of fib Model Code 2010"
        return "analysed; it carries its loads, with no safety factor"
    return result.status.upper()


def _lines(result: ResultData) -> Lines:
    units = result.case.units
    if result.evolution:
        yield from _topology(result.evolution, result.command == "optimise")
    if result.design:
        yield from _design(result.design, units)
    if result.simulation:
        yield from _simulation(result.simulation, units)
    if result.capacity:
        yield from _capacity(result.capacity, result.case.design.code, result.command == "assess")
    if result.estimates:
        each = (
            f"{e.name} {factor(e.load_factor)}{' (outside its range)' if e.warnings else ''}"
            for e in result.estimates
        )
        yield "Empirical", f"load factor by {', '.join(each)}"
    if (result.design or result.capacity) and (changed := result.case.design.factors):
        values = ", ".join(f"{name} = {value:g}" for name, value in changed.items())
        yield "Factors", f"{values}, in place of the code's"
    yield from (("Remedy", reason) for reason in result.reasons)
    yield from (("Warning", warning) for warning in result.warnings)


def _topology(evolution: Evolution, in_full: bool) -> Lines:
    at = evolution.optimum
    if evolution.method == "given":
        volume = percent(evolution.volume_fraction[at])
        yield "Topology", f"given, with {volume} of the volume, PI_d {evolution.pi_d[at]:.2f}"
        return
    yield (
        "Topology",
        f"{evolution.method.upper()} on {evolution.elements:,} elements: "
        f"{percent(evolution.volume_fraction[at])} left at iteration {at} of "
        f"{evolution.iterations}, PI_d {evolution.pi_d[at]:.2f}, PI_vM {evolution.pi_vm[at]:.2f}",
    )
    if in_full and evolution.converged:
        yield "Stopped", evolution.reason


def _design(design: Design, units: str) -> Lines:
    sizes = f"{counted(len(design.struts), 'strut')}, {counted(len(design.ties), 'tie')}"
    yield "Truss", f"{len(design.truss.nodes)} nodes, {sizes}"
    yield "Steel", f"{show(design.mass, units, 'mass')}, with the web mesh"
    checks = [check for check in design.checks if check.group != "audit"]
    failed = sum(not check.ok for check in checks)
    verdict = f"{failed} of {len(checks)} fail" if failed else f"all {len(checks)} pass"
    yield "Checks", f"{verdict}, to {design.code}"
    if len(design.failures) > failed:
        yield "Audit", "fails, so this is not a valid design"
    yield "Governing", _check(design.governing, units)
    if design.load_factor is not None and design.ok:
        yield "Reserve", reserve(design.load_factor)


def _check(check: Check, units: str) -> str:
    demand, capacity = (show(v, units, check.dimension) for v in (check.demand, check.capacity))
    text = f"{check.name} ({check.clause}): needs {demand}, has {capacity}"
    if not math.isfinite(check.utilisation):
        return text
    return f"{text}, utilisation {ratio(check.utilisation, check.ok)}"


def _capacity(capacity: Capacity, code: str, in_full: bool) -> Lines:
    for rating, strength in ((capacity.nominal, "nominal"), (capacity.design, "design")):
        if rating:
            times = f"load factor {factor(rating.load_factor)} on {rating.combination!r}"
            yield "Capacity", f"{strength} {times}, by a truss to {code}"
    if in_full and (rating := capacity.design or capacity.nominal):
        yield "Governing", f"{rating.governing.name} ({rating.governing.clause})"


def _simulation(simulation: Simulation, units: str) -> Lines:
    response = simulation.response
    if simulation.converged and (failure := response.failure):
        place = ", ".join(show(value, units, "length", unit=False) for value in failure.place)
        times = f"load factor {factor(failure.load_factor)} on {response.combination!r}"
        if response.permanent_load:
            times += ", with the permanent loads held"
        yield "Failure", f"{times}, by {failure.mode} at ({place})"
    events = (("first crack", response.cracking), ("first yield", response.yielding))
    if seen := [f"{name} at {factor(value)}" for name, value in events if value is not None]:
        yield "On the way", ", ".join(seen)
    if service := response.service:
        width = f"{service.crack_width / scale(units, 'length'):.2g} {label(units, 'length')}"
        yield (
            "Service",
            f"at {service.load_factor:.2f}: "
            f"deflection {show(service.deflection, units, 'length')}, "
            + (f"widest crack about {width}" if service.crack_width else "no crack"),
        )
        later, widest = service.long_term_deflection, service.characteristic_crack_width
        if later is not None and widest is not None:
            width = f"{widest / scale(units, 'length'):.2g} {label(units, 'length')}"
            crack = f"characteristic crack {width}" if widest else "no crack"
            yield "Long-term", f"deflection {show(later, units, 'length')}, {crack}"
    if simulation.verdict and (design := simulation.verdict.load_factor) is not None:
        yield "Verdict", f"design load factor {factor(design)}, by fib Model Code 2010 (ECOV)"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
