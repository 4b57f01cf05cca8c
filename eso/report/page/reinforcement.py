"""The section on the reinforcement."""

import numpy as np

from eso.case.model import Case
from eso.design.model import Design
from eso.report.bars import bar_zones, tips
from eso.report.figures.bar_shapes import shape_sketch
from eso.report.figures.catalogue import Figures
from eso.report.page.blocks import Block, Cell, Figure, PageTable, Paragraph, Section, Shown
from eso.report.schedule import MEASURING, patterns, schedule_table, totals_table

SKETCH_WIDTH = 72.0  # pt
ROLES = {"stirrup": "Stirrups", "mesh": "Web mesh", "trim": "Trim bars", "cross": "Cross bars"}


def _run_tables(case: Case, design: Design) -> list[Block]:
    show, names = Shown(case.units), design.truss.node_ids
    runs: list[list[str | Cell]] = []
    ends = []
    for i, run in enumerate(design.runs):
        required = [tie.required for tie in design.ties if tie.run == i]
        required += [strut.steel for strut in design.struts if strut.run == i]
        layers = f"{run.layers} × {run.per_layer}"
        layers += f", {show(run.pitch, 'length')} apart" if run.layers > 1 else ""
        details = [
            f"bend of {bend.angle:.0f}° at node {names[bend.node]}, "
            f"inside radius {show(bend.radius, 'length')}"
            for bend in run.bends
        ]
        details += [f"lap of {show(lap.length, 'length')}" for lap in run.laps]
        path = Cell("-".join(names[node] for node in run.nodes), under="; ".join(details))
        areas = [show.bare(area, "area") for area in (max(required, default=0.0), run.area)]
        runs.append(
            [Cell(run.mark, f"#design-member-{run.members[0]}"), path, run.bars, layers, *areas]
        )
        for end in (end for end in run.anchorages if end.kind != "stirrup"):
            kind = f"{end.hook}° {end.kind}" if end.hook else end.kind
            if end.plate is not None:
                kind = "plate " + " × ".join(show(side, "length") for side in end.plate)
            lengths = (end.required, end.available) if end.required else ()
            shown = [show.bare(length, "length") for length in lengths] or ["", ""]
            ends.append([run.mark, names[end.node], kind, show.pair(end.end.tolist()), *shown])
    areas = [show.column(name, "area") for name in ("Required", "Provided")]
    columns = ("Straight part ends at", "Length needed", "Length available")
    anchorage = ["Mark", "Node", "Kind", *(show.column(name, "length") for name in columns)]
    return [
        PageTable(
            "Bars of the ties",
            ["Mark", "Through nodes", "Bars", "Layers × bars", *areas],
            "klkkrr",
            runs,
        ),
        PageTable("Anchorages", anchorage, "lllkrr", ends),
    ]


def _zone_table(case: Case, design: Design) -> PageTable:
    show, rows = Shown(case.units), []
    for zone in bar_zones(design.cage):
        if zone.role != "main":
            points = np.vstack([bar.points for bar in zone.bars])
            extent = [show.pair(corner) for corner in (points.min(axis=0), points.max(axis=0))]
            rows.append(
                [zone.marks, ROLES[zone.role], zone.amount(case.units), zone.detail, *extent]
            )
    header = ["Mark", "Kind", "Bars", "Across", *(show.column(n, "length") for n in ("From", "To"))]
    return PageTable(
        "Stirrups, mesh and trim bars", header, "lkkkkk", sorted(rows, key=lambda r: r[1])
    )


def _lap_table(case: Case, design: Design) -> PageTable:
    """Each lapped end of a mark once, and what a bar that runs on through a cut must lap with."""
    show, rows = Shown(case.units), {}
    for zone in bar_zones(design.cage):
        area = sum(bar.count * bar.area for bar in zone.bars)
        for end, tip, _ in tips(zone.bars[0]):
            if end.kind in ("lap", "starter"):
                other = "the next piece of the same bar"
                if end.kind == "starter":
                    other = f"at least {show(area, 'area')} of bars in the adjoining member"
                row = [zone.marks, zone.amount(case.units), show.pair(tip.tolist())]
                rows[zone.marks, *tip] = [*row, show.bare(end.lap, "length"), other]
    header = ["Mark", "Bars", show.column("End at", "length"), show.column("Lap", "length")]
    return PageTable("Laps", [*header, "Laps with"], "lkkrl", list(rows.values()))


def _schedule(case: Case, design: Design) -> list[Block]:
    header, align, cells = schedule_table(case, design)
    rows: list[list[str | Cell]] = []
    varied = patterns(design)
    for row, (mark, size, _, shape, *amounts) in zip(design.schedule, cells, strict=True):
        sketch = None if mark in varied else shape_sketch(row, SKETCH_WIDTH)
        name, *legs = shape.split("\n")
        drawn = Cell(f"The shape of {mark}", drawing=sketch) if sketch else ""
        rows.append([mark, size, drawn, Cell(name, under=". ".join(legs)), *amounts])
    return [
        PageTable("Bending schedule", header, align, rows),
        Paragraph(MEASURING),
        PageTable("Totals", *totals_table(case, design)),
    ]


def reinforcement_section(case: Case, design: Design, figures: Figures) -> Section:
    caption = "Elevation of the reinforcement. The sheets of drawing.pdf have its sections."
    blocks: list[Block] = [
        Figure(figures["reinforcement"], caption),
        *_run_tables(case, design),
        _zone_table(case, design),
        _lap_table(case, design),
        *_schedule(case, design),
    ]
    return Section("reinforcement", "Reinforcement", blocks)
