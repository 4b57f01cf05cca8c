"""The calculation report: one HTML file that needs nothing else."""

from collections.abc import Iterator
from pathlib import Path
from string import ascii_uppercase

from eso import units
from eso.case.model import Case
from eso.case.write import case_toml
from eso.report.figures.catalogue import Figures
from eso.report.page.blocks import Block, Facts, Figure, Heading, Listing, Paragraph, Section
from eso.report.page.checks import audit_block, checks_block
from eso.report.page.evolution import evolution_section, stress_section
from eso.report.page.inputs import input_section
from eso.report.page.model import model_section
from eso.report.page.reinforcement import reinforcement_section
from eso.report.page.render import write_page
from eso.report.page.search import search_section
from eso.report.page.strength import (
    capacity_section,
    estimate_section,
    simulation_section,
)
from eso.report.page.verdict import verdict
from eso.report.project import member_name, project_facts
from eso.report.sized import SizedTruss, sized_trusses
from eso.result import ResultData

NOTATION = (
    "For struts and nodes, Fu is the force, t the thickness, w the width, lb the length of plate "
    "that bears the strut, d the depth of the node from the plate, and θ the angle between the "
    "strut and the plate. Other symbols are those of the code."
)
READING = (
    "For a minimum, such as an angle or a cover, the demand is what is needed and the capacity is "
    "what there is. A grey bar marks a rule of detailing or of service, which counts in the "
    "utilisation of a member or node only if it fails."
)
AUDIT = (
    "With its own sums and geometry, the program confirms that the truss is a valid model: that "
    "it is in equilibrium, carries every load in full, and lies within the concrete. These are not "
    "provisions of the code, and are not counted among its checks, but none of them may fail."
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
    blocks: list[Block] = [Paragraph(f"{which} {READING}"), Paragraph(NOTATION, formula=True)]
    for sized in trusses:
        if sized.rating is not None:
            blocks.append(Heading(sized.loading.removesuffix(".")))
        blocks.append(checks_block(result.case, sized, "model"))
    return Section("checks", "Checks", blocks)


def _topology_sections(result: ResultData, figures: Figures) -> Iterator[Section]:
    if result.evolution is not None:
        yield stress_section(result.case, result.evolution, figures)
        yield evolution_section(result.case, result.evolution, figures)


def _body(result: ResultData, checked: list[SizedTruss], figures: Figures) -> Iterator[Section]:
    yield input_section(result, figures)
    if result.simulation is not None:
        yield simulation_section(result, result.simulation, figures)
    if result.design is not None:
        yield model_section(result, checked[0], figures)
        yield _check_section(result, checked)
        yield reinforcement_section(result.case, result.design, figures)
    else:
        yield from _topology_sections(result, figures)
        if "skeleton" in figures.names:
            caption = "The skeleton from which the search for a truss began."
            yield Section("skeleton", "Skeleton", [Figure(figures["skeleton"], caption)])
    rated = [sized for sized in sized_trusses(result) if sized.rating is not None]
    if result.capacity is not None and rated:
        yield capacity_section(result, result.capacity, rated, figures)
        if result.design is None:
            yield _check_section(result, checked)
    if result.estimates:
        yield estimate_section(result)


def _appendices(
    result: ResultData, checked: list[SizedTruss], figures: Figures
) -> Iterator[Section]:
    """What a checker need not read: the audit, and how the truss was found."""
    if audits := [audit_block(result.case, sized) for sized in checked if sized.audit]:
        yield Section("audit", "The program's audit of the truss", [Paragraph(AUDIT), *audits])
    if result.design is not None:
        if result.extraction is not None:
            yield search_section(result, result.extraction, checked[0], figures)
        yield from _topology_sections(result, figures)


def _sections(
    result: ResultData, trusses: list[SizedTruss], figures: Figures
) -> dict[str, Section]:
    """By their numbers. With a design, an assessment is a comparison, and shows no checks."""
    checked = trusses[:1] if result.design is not None else trusses
    body = {str(i): section for i, section in enumerate(_body(result, checked, figures), 1)}
    appendices = zip(ascii_uppercase, _appendices(result, checked, figures), strict=False)
    return body | {f"Appendix {letter}": section for letter, section in appendices}


def _project(case: Case) -> Facts:
    facts, always = project_facts(case).items(), ("Project", "Revision")
    return Facts([(name, text or "not given") for name, text in facts if text or name in always])


def write_report(result: ResultData, folder: Path, figures: Figures) -> list[Path]:
    case, trusses, path = result.case, sized_trusses(result), folder / "report.html"
    write_page(
        path,
        "report.html",
        name=member_name(case),
        version=result.version,
        purpose=TITLES[result.command],
        units=", ".join(units.label(case.units, name) for name in ("length", "force", "stress")),
        project=_project(case),
        verdict=verdict(result, next(iter(trusses), None)),
        sections=_sections(result, trusses, figures),
        listing=Listing("The case file, as it was read", case_toml(case)),
    )
    return [path]
