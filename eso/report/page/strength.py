"""The sections on how much the member carries: by its truss, by formula and by simulation."""

from eso.assessment.model import Capacity
from eso.case.spelling import listed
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
from eso.simulation.model import Response, Service, Simulation, Verdict

STRENGTHS = {"factored": "Design", "nominal": "Nominal"}
MATERIALS = {"fc": "Compressive strength", "ft": "Tensile strength", "E": "Elastic modulus"}


def _detailing_blocks(capacity: Capacity) -> list[Block]:
    rows: list[list[str | Cell]] = [
        [
            Cell(capital(check.name), under=check.clause),
            Cell(check.substituted, under=check.formula),
            Cell("complies", tone="pass") if check.ok else Cell("does not comply", tone="fail"),
        ]
        for check in capacity.detailing
    ]
    return (
        [PageTable("Detailing", ["Rule", "Needed ≤ provided", "Result"], "lll", rows)]
        if rows
        else []
    )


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
        *([] if result.design else _detailing_blocks(capacity)),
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
        "none" if level is None else factor(level)
        for level in (response.cracking, response.yielding, response.bar_yielding)
    ]
    if (failure := response.failure) is None:
        reached = Cell("not found", under=f"reached {factor(response.reached)}", tone="fail")
        return [response.combination, *events, reached, "", "the solver gave up"]
    load = show(response.load_at(failure.load_factor), "force")
    peak = Cell(factor(failure.load_factor), under=load)
    mode = Cell(failure.mode, under=f"at {show.pair(failure.place)}")
    return [response.combination, *events, peak, show(failure.deflection, "length"), mode]


def _service_row(combination: str, service: Service, show: Shown) -> list[str]:
    later, characteristic = service.long_term_deflection, service.characteristic_crack_width
    row = [combination, factor(service.load_factor), show(service.deflection, "length")]
    row.append("not carried" if later is None else show(later, "length"))
    if service.crack_place:
        row += [show.rough(service.crack_width, "length"), show.pair(service.crack_place)]
    else:
        row += ["uncracked", ""]
    if characteristic is None:
        return [*row, ""]
    return [*row, show.rough(characteristic, "length") if characteristic else "uncracked"]


def _service_blocks(result: ResultData, simulation: Simulation, show: Shown) -> list[Block]:
    header = ["Combination", "Load factor", "Deflection", "Long-term deflection"]
    header += ["Widest crack, mean", "At", "Characteristic, long-term"]
    rows = [_service_row(r.combination, r.service, show) for r in simulation.responses if r.service]
    if not rows:
        return [Paragraph("The member does not carry its service loads.")]
    return [
        PageTable("At the service load", header, "lrrrrlr", rows),
        Paragraph(
            f"The long-term values have a creep factor of {result.case.simulate.creep_factor:g} on "
            "the whole service load, and no shrinkage. They are estimates, and no limit is applied "
            "to them." + (" The code's service checks are with the design's." * bool(result.design))
        ),
    ]


def _verdict_blocks(verdict: Verdict) -> list[Block]:
    from eso.simulation.verdict import MODEL_SCATTER, RELIABILITY  # it loads the whole analysis

    header = ["Combination", "Rm", "Rk", "γR", "γRd", "Rd", "Mode"]
    rows: list[list[str | Cell]] = [
        [
            r.combination,
            *map(factor, (r.mean, r.characteristic, r.resistance_factor, r.model_factor)),
            Cell(factor(r.load_factor), tone="fail" if r.load_factor < 1 else "pass"),
            r.mode,
        ]
        for r in verdict.resistances
    ]
    return [
        Heading("Design verdict"),
        Paragraph(
            "By the ECOV format of fib Model Code 2010, 7.11.3, in multiples of the loads. Rm and "
            "Rk are the failure loads with mean and with characteristic materials, and "
            "VR = ln(Rm / Rk) / 1.65 is their scatter. Rd = Rm / (γR γRd), where "
            f"γR = exp({RELIABILITY:.3g} VR) and γR γRd = exp({RELIABILITY:.3g} √(VR² + "
            f"{MODEL_SCATTER:g}²)), for the scatter of this analysis against tests. The verdict is "
            f"on strength in the plane alone, and not on detailing. {verdict.reason}".strip()
        ),
        PageTable("", header, "lrrrrrl", rows),
    ]


def _order(result: ResultData, simulation: Simulation, show: Shown) -> str:
    """How the loads were put on."""
    options = result.case.simulate
    first = [
        f"support {number} settles by {show(amount, 'length')}"
        for number, amount in options.settlement.items()
    ]
    if not any(response.permanent_load for response in simulation.responses):
        rest = "The loads are raised in proportion until it fails."
    else:
        first.append(f"the permanent loads ({', '.join(options.permanent)}) are put on")
        rest = "The other loads are then raised until it fails: a load factor is on those alone."
    return f"First {listed(first, 'and')}. {rest}" if first else rest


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
    steel = "that is designed below" if result.design else "that the case gives"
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
    blocks: list[Block] = [
        Paragraph(
            f"The member has the steel {steel}. {_order(result, simulation, show)} The "
            "concrete has smeared cracks, and there are no safety factors. The result is an "
            f"estimate of real behaviour, and not a check to a code. {sentence(outcome)}"
        ),
        PageTable(
            "Load factors",
            events,
            "lrrrrrl",
            [_response_row(r, show) for r in simulation.responses],
        ),
        *_service_blocks(result, simulation, show),
        Figure(figures["response"], "Load against the mean deflection under the loads."),
        Figure(figures["cracks"], "Crack pattern."),
        Figure(figures.small("compression"), "Compression field in the concrete."),
    ]
    if "bar-stresses" in figures.names:
        blocks.append(Figure(figures.small("bar-stresses"), "Stresses in the bars."))
    if simulation.verdict:
        blocks += _verdict_blocks(simulation.verdict)
    blocks += [Heading("Mesh and materials"), _settings(simulation, show)]
    return Section("nonlinear", "Nonlinear analysis", blocks)
