"""The top of the report: the verdict, what governs it, and what the reader must not miss."""

from dataclasses import dataclass

from eso.checks.model import Check, CheckKind
from eso.design.model import Design
from eso.report.figures.simulation import response_figure
from eso.report.figures.topology import topology_view
from eso.report.figures.truss import sketch
from eso.report.formatting import capital, factor, percent, reserve, sentence
from eso.report.options import DOUBLE, Options
from eso.report.page.blocks import (
    Block,
    Cell,
    CheckRow,
    Facts,
    Heading,
    Items,
    PageTable,
    Paragraph,
    Shown,
    Sketch,
    usage,
)
from eso.report.page.checks import check_anchor, check_row
from eso.report.schedule import steel_total
from eso.report.sized import SizedTruss
from eso.result import ResultData

COVER = 110.0  # pt, the height of the drawing on the first page
FITTED = 1.01  # a load factor below this is the search's own margin
FITTED_NODES = (
    "The search gives a strut or a node only the room that it needs, so deeper nodes may release "
    "some of the difference: eso assess, on steel.toml, looks for the strongest truss in this cage."
)


@dataclass(frozen=True)
class Verdict:
    word: str
    tone: str  # "pass", "fail", or "done" for an analysis that checks nothing against a code
    headline: str
    first: list[Block]  # before the governing check
    governing: CheckRow | None
    blocks: list[Block]
    of: str  # what the governing check belongs to, and at what load, where that is not plain
    sketch: Sketch | None


def _design_headline(design: Design, is_accepted: bool) -> str:
    """The program's own audit is not counted among the code's checks."""
    checks = [check for check in design.checks if check.group != "audit"]
    if failed := sum(not check.ok for check in checks):
        verb = "fail" if failed > 1 else "fails"
        return f"{failed} of {len(checks)} checks to {design.code} {verb}."
    if design.failures:
        return "The truss or its bars fail the program's audit, so this is not a valid design."
    if not is_accepted:
        return "The design is not accepted, for the reasons below."
    passes = f"All {len(checks)} checks to {design.code} pass."
    if design.load_factor is None:
        return passes
    return f"{passes} {sentence(reserve(design.load_factor))}"


def _headline(result: ResultData) -> str:
    design, capacity, simulation = result.design, result.capacity, result.simulation
    parts = []
    if simulation is not None:
        if simulation.load_factor is None:
            return "The solver gave up before the peak, so there is no failure load."
        failure = simulation.response.failure
        mode = f", by {failure.mode}" if failure else ""
        times = factor(simulation.load_factor)
        loads = "loads that are not permanent" if simulation.response.permanent_load else "loads"
        parts.append(f"The analysis predicts failure at {times} times the {loads}{mode}.")
        if simulation.verdict and (resistance := simulation.verdict.load_factor) is not None:
            parts.append(f"The design resistance is {factor(resistance)} times the loads.")
    if design is not None:
        parts.append(_design_headline(design, result.status == "pass" or simulation is not None))
    elif result.command == "assess":
        if capacity is None or capacity.design_load_factor is None:
            return "No truss carries the loads with the steel that is given."
        times = factor(capacity.design_load_factor)
        parts.append(
            f"The design strength to {result.case.design.code} is {times} times the loads."
        )
    elif result.command == "optimise":
        outcome = "finished" if result.status == "pass" else "did not reach its goal"
        parts.append(f"The optimisation {outcome}. Nothing was designed or checked.")
    return " ".join(parts) or "No admissible truss was found, so nothing was designed."


def _word(result: ResultData) -> tuple[str, str]:
    if result.status == "no-model":
        return "No model", "fail"
    if result.status == "fail":
        return "Fail", "fail"
    if result.simulation and result.simulation.verdict:
        return "Pass", "pass"
    if result.command == "simulate" and result.design is None:
        return "Analysed", "done"
    return ("Optimised", "done") if result.command == "optimise" else ("Pass", "pass")


def _governing(sized: SizedTruss) -> Check | None:
    if sized.rating is not None:
        return sized.rating.governing
    return sized.design.governing if sized.design and sized.checks else None


def _key_facts(result: ResultData) -> Facts:
    facts = []
    if (design := result.design) is not None and design.checks:
        facts.append(("Truss", f"{len(design.struts)} struts, {len(design.ties)} ties"))
        facts.append(("Steel", steel_total(result.case, design)))
    if (capacity := result.capacity) is not None:
        levels = {"design": capacity.design_load_factor, "nominal": capacity.load_factor}
        facts += [
            (f"Truss load factor, {k}", factor(v)) for k, v in levels.items() if v is not None
        ]
    if result.simulation is not None and result.simulation.load_factor is not None:
        facts.append(("Nonlinear load factor", factor(result.simulation.load_factor)))
    if (evolution := result.evolution) is not None and result.design is None:
        best = evolution.optimum
        volume = percent(evolution.volume_fraction[best])
        facts.append(("Topology", f"{volume} of the volume, index {evolution.pi_d[best]:.2f}"))
    return Facts(facts)


def _reserve(result: ResultData) -> list[Block]:
    """How far the loads can rise, and how much of that limit is only the shape of this truss."""
    design = result.design
    if design is None or design.load_factor is None or design.limiting is None:
        return []
    words = [
        f"On this truss and cage the load factor is {factor(design.load_factor)}, limited by "
        f"{design.limiting.name}."
    ]
    of_ties = design.tie_load_factor
    if design.ok and of_ties and factor(of_ties) != factor(design.load_factor):
        words.append(f"The ties reach their strength at {factor(of_ties)}.")
        is_concrete = design.limiting.kind in (CheckKind.STRUT, CheckKind.NODE)
        if result.extraction is not None and is_concrete and design.load_factor < FITTED:
            words.append(FITTED_NODES)
    return [Heading("Reserve"), Paragraph(" ".join(words))]


def _highest_of_each_kind(result: ResultData, sized: SizedTruss) -> PageTable:
    show = Shown(result.case.units)
    rows: list[list[str | Cell]] = []
    for kind in CheckKind:
        checks = [check for check in sized.code_checks if check.kind == kind]
        if checks:
            worst = max(checks, key=lambda check: (not check.ok, round(check.utilisation, 9)))
            name = Cell(capital(worst.name), f"#{check_anchor(sized, worst)}")
            amounts = [show(value, worst.dimension) for value in (worst.demand, worst.capacity)]
            used = usage(worst.utilisation, worst.ok)
            rows.append([capital(kind), name, worst.clause, *amounts, used])
        elif kind not in (CheckKind.AUDIT, CheckKind.SECTION) and sized.design is not None:
            rows.append([capital(kind), "No check of this kind", "", "", "", ""])
    header = ["Kind", "Check", "Clause", "Demand", "Capacity", "Utilisation"]
    return PageTable("Highest utilisation of each kind", header, "kllrrr", rows)


def reasons_and_warnings(result: ResultData) -> tuple[list[str], list[str]]:
    """From every stage, each said once."""
    reasons, warnings = list(result.reasons), list(result.warnings)
    for stage in (result.evolution, result.design, result.simulation):
        warnings += stage.warnings if stage else ()
    if result.design is not None:
        reasons += result.design.remedies
    if result.capacity is not None and result.command == "assess":
        reasons.append(result.capacity.reason)
        warnings += result.capacity.flags
    if result.extraction is not None:
        reasons.append(result.extraction.reason)
    reasons = list(dict.fromkeys(filter(None, reasons)))
    return reasons, [line for line in dict.fromkeys(warnings) if line not in reasons]


def _overrides(result: ResultData) -> list[str]:
    if result.design is not None:
        return [
            f"{override.name} is {override.value:g}, where the code has {override.standard:g}."
            for override in result.design.overrides
        ]
    factors = result.case.design.factors if result.capacity is not None else {}
    return [f"{name} is {value:g}." for name, value in factors.items()]


def _sketch(result: ResultData, sized: SizedTruss | None) -> Sketch | None:
    case, evolution = result.case, result.evolution
    if result.simulation is not None:
        response = response_figure(result, result.simulation, Options())
        return Sketch(response, "Load against deflection")
    if sized is not None:
        return Sketch(sketch(case, sized.truss, evolution, DOUBLE, COVER, 0.9))
    if evolution is not None:
        view = topology_view(case, evolution, evolution.optimum, DOUBLE, COVER, False)
        return Sketch(view.finished())
    return None


def verdict(result: ResultData, sized: SizedTruss | None) -> Verdict:
    show, (reasons, warnings) = Shown(result.case.units), reasons_and_warnings(result)
    first: list[Block] = [Items("Reasons and suggested changes", reasons, "fail")]
    if sized is not None:
        first.append(_highest_of_each_kind(result, sized))
    blocks = _reserve(result)
    if sized is not None and sized.design is not None:
        rows: list[list[str | Cell]] = [
            [
                Cell(capital(check.name), f"#{check_anchor(sized, check)}"),
                check.clause,
                *(show(value, check.dimension) for value in (check.demand, check.capacity)),
                usage(check.utilisation, False),
            ]
            for check in sized.design.failures
        ]
        header = ["Check", "Clause", "Demand", "Capacity", "Utilisation"]
        blocks.append(PageTable("Checks that fail", header, "llrrr", rows))
    changed = _overrides(result)
    blocks.append(Items("Overridden factors: the checks depart from the code", changed, "warning"))
    blocks += [Items("Warnings", warnings, "warning"), _key_facts(result)]

    row = None
    if sized is not None and (check := _governing(sized)) is not None:
        row = check_row(result.case, check, check_anchor(sized, check), check.name)
    of = " of the truss" if result.simulation else ""
    if sized is not None and sized.rating is not None:
        of += f", at {factor(sized.rating.load_factor)} times the loads"
    return Verdict(
        *_word(result), _headline(result), first, row, blocks, of, _sketch(result, sized)
    )
