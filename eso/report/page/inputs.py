"""The section that repeats the input and states the assumptions."""

import json

import numpy as np

from eso.case.model import Case
from eso.case.tables.actions import Contact, Load
from eso.case.tables.member import Shape
from eso.case.write import case_data
from eso.member.model import Member
from eso.report.figures.actions import support_name
from eso.report.figures.catalogue import Figures
from eso.report.figures.view import thicknesses
from eso.report.formatting import minus
from eso.report.page.blocks import Block, Facts, Figure, Items, PageTable, Paragraph, Section, Shown
from eso.result import ResultData

MOST_COMBINATIONS = 48  # that are listed; patterns may give hundreds
MOST_CORNERS = 16  # that are listed; an outline from a drawing may have thousands


def _shape(shape: Shape, show: Shown) -> str:
    if shape.points is not None:
        if len(shape.points) > MOST_CORNERS:
            return f"Polygon of {len(shape.points)} corners, listed in the case file"
        return "Polygon " + ", ".join(show.pair(point) for point in shape.points)
    if shape.centre is not None and shape.diameter is not None:
        return f"Circle of diameter {show(shape.diameter, 'length')} at {show.pair(shape.centre)}"
    left, bottom, right, top = shape.polygon.bounds
    return f"Rectangle from {show.pair((left, bottom))} to {show.pair((right, top))}"


def _place(entry: Contact, show: Shown) -> list[str]:
    if entry.at is None:
        return [f"{show.pair(entry.start or ())} to {show.pair(entry.end or ())}", ""]
    plate = show(entry.plate, "length") if entry.plate else "none"
    if entry.width:
        plate += f", {show(entry.width, 'length')} across"
    return [show.pair(entry.at), plate]


def _materials(result: ResultData, show: Shown) -> Facts:
    case, concrete = result.case, result.case.concrete
    modulus = show(case.elastic_modulus, "stress") + ("" if concrete.E else " (default)")
    weight = show(concrete.unit_weight, "unit_weight") if concrete.unit_weight else "not added"
    pairs = [
        ("Thickness", thicknesses(Member(case))),
        ("Concrete strength", show(concrete.fc, "stress") if concrete.fc else ""),
        ("Concrete modulus", modulus),
        ("Poisson's ratio", f"{concrete.poisson:g}"),
        ("Self-weight", weight),
    ]
    if concrete.lightweight_factor != 1:
        pairs.append(("Lightweight factor", f"{concrete.lightweight_factor:g}"))
    if case.steel is not None:
        pairs.append(("Steel yield strength", show(case.steel.fy, "stress")))
        pairs.append(("Steel modulus", show(case.steel.E, "stress")))
    if result.design is not None:
        pairs += [("Code", result.design.code), ("Cover", show(result.design.cover, "length"))]
    elif result.capacity is not None:
        pairs.append(("Code", case.design.code))
    if case.test_load:
        pairs.append(("Failure load in a test", show(case.test_load, "force")))
    return Facts([pair for pair in pairs if pair[1]])


def _load_kind(load: Load) -> str:
    kinds = {
        "section forces": load.is_section,
        "inside the concrete": load.inside,
        "along the face": load.at is None and not (load.is_section or load.inside),
        "patterned": load.pattern,
    }
    return ", ".join(kind for kind, applies in kinds.items() if applies)


def _actions(case: Case, show: Shown) -> list[Block]:
    supports = [
        [
            str(i),
            *_place(s, show),
            support_name(s, case.units) + (", tied down" if s.anchored else ""),
        ]
        for i, s in enumerate(case.supports, 1)
    ]
    loads = []
    for i, load in enumerate(case.loads, 1):
        dimension = "intensity" if load.force is None else "force"
        parts = [show(part, dimension) for part in load.force or load.intensity or (0, 0)]
        parts.append(show(load.moment, "moment") if load.moment else "")
        loads.append([str(i), *_place(load, show), _load_kind(load), load.case or "", *parts])
    load_header = ["Plate", "Kind", "Case", "Along x", "Along y", "Moment, anticlockwise"]
    position = show.column("Position", "length")
    blocks: list[Block] = [
        PageTable("Supports", ["Support", position, "Plate", "Kind"], "llll", supports),
        PageTable("Loads", ["Load", position, *load_header], "lllllrrr", loads),
    ]
    member = Member(case)
    totals = member.factored.sum(axis=0) + np.outer(member.self_weight, (0, -1))
    factors = [
        " + ".join(minus(f"{value:g} × ") + name for name, value in own.items())
        for own in (case.load_factors or {}).values()
    ]
    rows = [
        [name, own, *(show(part, "force") for part in total)]
        for name, own, total in zip(
            case.combination_names, factors or ["1 × every load"], totals, strict=True
        )
    ]
    header = ["Combination", "Factors", "Total along x", "Total along y"]
    blocks.append(PageTable("Combinations", header, "llrr", rows[:MOST_COMBINATIONS]))
    if len(rows) > MOST_COMBINATIONS:
        blocks.append(Paragraph(f"These are the first of {len(rows)}. All of them are checked."))
    return blocks


def _given_steel(case: Case, show: Shown) -> list[Block]:
    def strength(own: float | None) -> str:
        return show(own or case.steel.fy, "stress") if case.steel else show(own or 0, "stress")

    rows = [
        [
            str(i),
            " to ".join(show.pair(point) for point in bar.points),
            *(show(bar.area, "area"), strength(bar.fy), "yes" if bar.anchored else "no"),
            "yes" if bar.tied else "",
        ]
        for i, bar in enumerate(case.bars, 1)
    ]
    header = ["Bar", show.column("Path", "length"), "Area", "Yield strength", "Anchored", "Tied"]
    blocks: list[Block] = [PageTable("Given bars", header, "llrrll", rows)]
    if (web := case.web) is not None:
        row = [f"{100 * web.vertical:.3g} %", f"{100 * web.horizontal:.3g} %", strength(web.fy)]
        header = ["Vertical", "Horizontal", "Yield strength"]
        blocks.append(PageTable("Given web steel", header, "lll", [row]))
    return blocks


def _settings(result: ResultData) -> PageTable:
    """The options that the case sets for the stages that ran, as it gives them."""
    data = case_data(result.case)
    stages = {
        "optimise": result.evolution,
        "extract": result.extraction,
        "design": result.command != "optimise",
        "simulate": result.simulation,
    }
    rows = [
        [f"{table}.{key}", json.dumps(value, ensure_ascii=False).replace('"', "")]
        for table, ran in stages.items()
        if ran
        for key, value in data.get(table, {}).items()
    ]
    return PageTable("Settings", ["Key", "Value, in the units of the case"], "kl", rows)


def _assumptions(result: ResultData) -> list[str]:
    lines = [
        "The member is in plane stress, and all loads act in its plane. x runs right and y up. "
        "Tension is positive.",
        "A plate bears with even pressure and can rotate.",
    ]
    if any(load.is_section for load in result.case.loads):
        lines.append("The forces on a section are spread over it as beam theory has them.")
    if any(load.pattern for load in result.case.loads):
        lines.append("Each patterned load is present or absent, independently of the others.")
    if not result.case.supports:
        lines.append("The loads balance each other, so the member needs no support.")
    if result.case.combinations is None:
        lines.append("The case has no combinations, so its loads are taken as already factored.")
    if result.evolution is not None:
        lines.append("The optimisation treats the concrete as linear elastic and uncracked.")
    if result.design is not None or result.capacity is not None:
        lines.append(
            "The truss is a lower bound on strength. Behaviour in service is covered only as far "
            "as the checks of that kind go."
        )
    return lines


def input_section(result: ResultData, figures: Figures) -> Section:
    case, show = result.case, Shown(result.case.units)
    shapes = [["Outline", _shape(case.geometry.outline, show)]]
    shapes += [[f"Opening {i}", _shape(s, show)] for i, s in enumerate(case.geometry.openings, 1)]
    shapes += [
        [f"Region {i}, {show(region.thickness, 'length')} thick", _shape(region.shape, show)]
        for i, region in enumerate(case.geometry.regions, 1)
    ]
    blocks: list[Block] = [
        Figure(figures.small("member"), "The member, its supports and its loads as given."),
        _materials(result, show),
        PageTable("Geometry", ["Part", show.column("Shape", "length")], "ll", shapes),
        *_actions(case, show),
        *_given_steel(case, show),
        _settings(result),
        Items("Assumptions", _assumptions(result)),
    ]
    if result.design is not None:
        blocks.append(Items("Code assumptions", result.design.assumptions))
    elif result.capacity is not None:
        blocks.append(Items("Code assumptions", result.capacity.assumptions))
    return Section("input", "Input and assumptions", blocks)
