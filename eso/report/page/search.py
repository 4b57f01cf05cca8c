"""The appendix on how the truss was found."""

from eso.report.draw.legend import note
from eso.report.draw.palette import INK
from eso.report.draw.scene import stacked, tiled
from eso.report.figures.catalogue import Figures
from eso.report.figures.truss import sketch
from eso.report.formatting import capital, percent
from eso.report.page.blocks import (
    Block,
    Cell,
    Facts,
    Figure,
    Heading,
    PageTable,
    Paragraph,
    Section,
    Shown,
)
from eso.report.sized import SizedTruss
from eso.result import ResultData
from extract.outcome import Extraction

MOST_SKETCHES = 6  # of candidates


def _quality(extraction: Extraction) -> list[tuple[str, str]]:
    facts = []
    if extraction.chosen is not None:
        closeness = extraction.candidates[extraction.chosen].closeness
        facts.append(("Lies on the topology", percent(closeness)))
    if (quality := extraction.quality) is not None:
        facts.append(("Tie steel over concrete", f"{100 * quality.steel_ratio:.3g} % by volume"))
        facts.append(("STS (1 is a pure truss)", f"{quality.sts:.3f}"))
        if quality.trs is not None:
            facts.append(("TRS (1 keeps all the tension)", f"{quality.trs:.2f}"))
    return facts


def _candidates(result: ResultData, extraction: Extraction, width: float) -> list[Block]:
    if len(extraction.candidates) < 2:
        return []
    case, show = result.case, Shown(result.case.units)
    rows: list[list[str | Cell]] = []
    sketches = []
    left, bottom, right, top = case.region.bounds
    columns = 2 if right - left > 3 * (top - bottom) else 3
    for i, candidate in enumerate(extraction.candidates):
        name = f"{i + 1}{' (designed)' if i == extraction.chosen else ''}"
        truss = candidate.truss
        numbers = [str(len(truss.members)), f"{truss.tie_work / show.scale('moment'):,.0f}"]
        route = Cell(capital(candidate.route), under=capital(candidate.verdict))
        rows.append([name, route, *numbers, percent(candidate.closeness)])
        if i < MOST_SKETCHES:
            drawing = sketch(case, truss, result.evolution, width / columns, 130.0)
            sketches.append(stacked([drawing, note(name, width / columns, INK, 7.0)], 0.0))
    header = ["Candidate", "Route", "Members", show.column("Tie work", "moment"), "On the topology"]
    return [
        Heading("Other trusses that were found"),
        Paragraph("To design another, give its number as candidate in the table [extract]."),
        Figure(tiled(sketches, columns, width), "The candidates, best first."),
        PageTable("", header, "llrrr", rows),
    ]


def search_section(
    result: ResultData, extraction: Extraction, sized: SizedTruss, figures: Figures
) -> Section:
    facts = [
        ("Tie work (length × tension)", Shown(result.case.units)(sized.truss.tie_work, "moment"))
    ]
    blocks: list[Block] = []
    if extraction.chosen is not None:
        route = extraction.candidates[extraction.chosen].route
        blocks.append(Paragraph(f"Route to the designed truss: {route}."))
    blocks.append(Facts(facts + _quality(extraction)))
    blocks += _candidates(result, extraction, figures.options.width)
    return Section("search", "How the truss was found", blocks)
