"""The calculation report: one HTML file that needs nothing else."""

from collections.abc import Iterator
from pathlib import Path

from eso import units
from eso.case.write import case_toml
from eso.report.figures.catalogue import Figures
from eso.report.page.blocks import Block, Figure, Heading, Listing, Paragraph, Section
from eso.report.page.checks import checks_block
from eso.report.page.evolution import evolution_section, stress_section
from eso.report.page.inputs import input_section
from eso.report.page.model import model_section, reinforcement_section
from eso.report.page.render import write_page
from eso.report.page.strength import (
    capacity_section,
    estimate_section,
    simulation_section,
)
from eso.report.page.verdict import verdict
from eso.report.sized import SizedTruss, sized_trusses
from eso.result import ResultData

NOTATION = (
    "For struts and nodes, Fu is the force, t the thickness, w the width, lb the length of plate "
    "that bears the strut, d the depth of the node from the plate, and θ the angle between the "
    "strut and the plate. Other symbols are those of the code."
)
TITLES = {
    "run": "Strut-and-tie design",
    "optimise": "Topology optimisation",
    "check": "Check of a given strut-and-tie model",
    "assess": "Strut-and-tie assessment",
    "simulate": "Nonlinear analysis",
}


def _check_section(result: ResultData, trusses: list[SizedTruss]) -> Section:
    which = (
        "Each check is shown for the combination that is worst for it."
        if result.design is not None
        else "The demands are those at the capacity of the truss, and not at the case's loads."
    )
    blocks: list[Block] = [
        Paragraph(
            f"{which} For a minimum, such "
            "as an angle or a cover, the demand is what is needed and the capacity is what "
            "there is. A grey bar marks a rule of detailing or of the truss's audit, which counts "
            "in the utilisation of a member or node only if it fails."
        ),
        Paragraph(NOTATION, formula=True),
    ]
    for sized in trusses:
        if sized.rating is not None:
            blocks.append(Heading(sized.loading.removesuffix(".")))
        blocks.append(checks_block(result.case, sized, "model"))
    return Section("checks", "Checks", blocks)


def _sections(result: ResultData, trusses: list[SizedTruss], figures: Figures) -> Iterator[Section]:
    case, rated = result.case, [sized for sized in trusses if sized.rating is not None]
    yield input_section(result, figures)
    if result.simulation is not None:
        yield simulation_section(result, result.simulation, figures)
    if result.evolution is not None:
        yield stress_section(case, result.evolution, figures)
        yield evolution_section(case, result.evolution, figures)
    if result.design is not None:
        yield model_section(result, trusses[0], figures)
        yield _check_section(result, trusses[:1])
        yield reinforcement_section(case, result.design, figures)
    elif "skeleton" in figures.names:
        caption = "The skeleton from which the search for a truss began."
        yield Section("skeleton", "Skeleton", [Figure(figures["skeleton"], caption)])
    if result.capacity is not None and rated:
        yield capacity_section(result, result.capacity, rated, figures)
        if result.design is None:
            yield _check_section(result, rated)
    if result.estimates:
        yield estimate_section(result)


def write_report(result: ResultData, folder: Path, figures: Figures) -> list[Path]:
    case, trusses, path = result.case, sized_trusses(result), folder / "report.html"
    write_page(
        path,
        "report.html",
        name=case.name.strip() or "Unnamed member",
        version=result.version,
        purpose=TITLES[result.command],
        units=", ".join(units.label(case.units, name) for name in ("length", "force", "stress")),
        verdict=verdict(result, next(iter(trusses), None)),
        sections=list(_sections(result, trusses, figures)),
        listing=Listing("The case file, as it was read", case_toml(case)),
    )
    return [path]
