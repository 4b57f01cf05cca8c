"""The sections on how much the member carries: by its truss, by formula and by simulation."""

from eso.assessment.model import Capacity
from eso.report.figures.catalogue import Figures
from eso.report.figures.truss import truss_figure
from eso.report.figures.utilisation import member_links
from eso.report.formatting import capital, factor, sentence
from eso.report.page.blocks import (
    Block,
    Cell,
    Facts,
    Figure,
    Heading,
    Items,
    PageTable,
    Paragraph,
    Section,
    Shown,
)
from eso.report.page.checks import check_anchor
from eso.report.page.model import truss_tables
from eso.report.sized import SizedTruss
from eso.result import ResultData
from eso.simulation.model import Response, Simulation

STRENGTHS = {"factored": "Design", "nominal": "Nominal"}
MATERIALS = {"fc": "Compressive strength", "ft": "Tensile strength", "E": "Elastic modulus"}


def capacity_section(
    result: ResultData, capacity: Capacity, rated: list[SizedTruss], figures: Figures
) -> Section:
    """With a design, the assessment is only a comparison, and its trusses are not shown."""
    case, show = result.case, Shown(result.case.units)
    rows: list[list[str | Cell]] = []
    for sized in rated:
        rating = sized.rating
        assert rating is not None
        link = "" if result.design else f"#{check_anchor(sized, rating.governing)}"
        governing = Cell(capital(rating.governing.name), link, rating.governing.clause)
        numbers = [factor(rating.load_factor), show(rating.least_angle, "angle")]
        rows.append([STRENGTHS[sized.key], rating.combination, governing, *numbers])
    origin = (
        "The truss is the one that the case gives."
        if capacity.own_truss
        else "The truss is the strongest that was found with ties only where there is steel."
    )
    header = ["Strength", "Combination", "Governed by", "Load factor", "Least strut angle"]
    blocks: list[Block] = [
        Paragraph(
            f"{origin} A load factor multiplies the loads of a combination. The design strength "
            "has the code's safety factors, and the nominal strength has none."
        ),
        PageTable("", header, "lllrr", rows),
        Items("Notes", [flag for flag in capacity.flags if flag not in result.warnings]),
    ]
    for i, sized in enumerate([] if result.design else rated):
        blocks.append(Heading(sized.loading.removesuffix(".")))
        forces = truss_figure(case, sized, None, figures.options, member_links(sized))
        blocks.append(Figure(forces, "Forces in the truss."))
        if i == 0:
            blocks.append(Figure(figures["utilisation"], "Struts at their widths."))
        blocks += truss_tables(case, sized)
    return Section("capacity" if result.design else "model", "Strut-and-tie capacity", blocks)


def estimate_section(result: ResultData) -> Section:
    show = Shown(result.case.units)
    rows: list[list[str | Cell]] = [
        [
            Cell(estimate.name, under=estimate.formula),
            f"x = {show(estimate.span[0], 'length')} to {show(estimate.span[1], 'length')}",
            Cell(
                show(estimate.shear, "force"),
                under=" + ".join(f"{name} {show(part, 'force')}" for name, part in estimate.terms),
            ),
            factor(estimate.load_factor),
        ]
        for estimate in result.estimates
    ]
    limits = [f"{e.name}: {warning}" for e in result.estimates for warning in e.warnings]
    blocks: list[Block] = [
        Paragraph(
            "Formulas fitted to tests of simply supported deep beams, with no safety factor. "
            "They are for comparison, and take no part in the verdict."
        ),
        PageTable("", ["Formula", "Shear span", "Shear at failure", "Load factor"], "llrr", rows),
        Items("Outside the range of a formula", limits, "warning"),
    ]
    return Section("estimates", "Empirical estimates", blocks)


def _response_row(response: Response, show: Shown) -> list[str | Cell]:
    events = [
        factor(level) if level else "none"
        for level in (response.cracking, response.yielding, response.bar_yielding)
    ]
    if (failure := response.failure) is None:
        reached = Cell("not found", under=f"reached {factor(response.reached)}", tone="fail")
        return [response.combination, *events, reached, "", "the solver gave up"]
    load = show(failure.load_factor * response.total_load, "force")
    peak = Cell(factor(failure.load_factor), under=load)
    mode = Cell(failure.mode, under=f"at {show.pair(failure.place)}")
    return [response.combination, *events, peak, show(failure.deflection, "length"), mode]


def _service_rows(simulation: Simulation, show: Shown) -> list[list[str]]:
    return [
        [response.combination, factor(service.load_factor), show(service.deflection, "length")]
        + (
            [show.rough(service.crack_width, "length"), show.pair(service.crack_place)]
            if service.crack_place
            else ["uncracked", ""]
        )
        for response in simulation.responses
        if (service := response.service) is not None
    ]


def _settings(simulation: Simulation, show: Shown) -> Facts:
    size = show(simulation.element_size, "length")
    residual = max(response.residual for response in simulation.responses)
    facts = [
        ("Mesh", f"{len(simulation.elements):,} elements of {size}"),
        ("Largest out-of-balance force", f"{100 * residual:.2g} % of the load"),
    ]
    for key, value in simulation.materials.items():
        if "energy" in key:
            energy = f"{value:.3g} N/mm" if show.system == "SI" else f"{value * 5.7101:.3g} lb/in"
            facts.append((capital(key.replace("_", " ")), energy))
        else:
            facts.append((MATERIALS.get(key, key), show(value, "stress")))
    return Facts(facts)


def simulation_section(result: ResultData, simulation: Simulation, figures: Figures) -> Section:
    show, response = Shown(result.case.units), simulation.response
    steel = "designed below" if result.design else "that the case gives"
    outcome = response.failure.description if response.failure else response.gave_up or ""
    events = [
        "Combination",
        "First crack",
        "First yield",
        "Bars yield",
        "Failure",
        "Deflection",
        "Mode",
    ]
    service = ["Combination", "Load factor", "Deflection", "Widest crack (estimate)", "At"]
    blocks: list[Block] = [
        Paragraph(
            f"The member, with the steel {steel}, is loaded in proportion until it fails. The "
            "concrete has smeared cracks, and there are no safety factors. The result is an "
            f"estimate of real behaviour, and not a check to a code. {sentence(outcome)}"
        ),
        PageTable(
            "Load factors",
            events,
            "lrrrrrl",
            [_response_row(r, show) for r in simulation.responses],
        ),
        PageTable("At the service load", service, "lrrrl", _service_rows(simulation, show)),
        Figure(figures["response"], "Load against the mean deflection under the loads."),
        Figure(figures["cracks"], "Crack pattern."),
        Figure(figures.small("compression"), "Compression field in the concrete."),
    ]
    if "bar-stresses" in figures.names:
        blocks.append(Figure(figures.small("bar-stresses"), "Stresses in the bars."))
    blocks += [Heading("Mesh and materials"), _settings(simulation, show)]
    return Section("nonlinear", "Nonlinear analysis", blocks)
