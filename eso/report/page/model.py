"""The sections on the truss and on its reinforcement."""

import numpy as np

from eso.case.model import Case
from eso.design.model import Design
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
    usage,
)
from eso.report.sized import IDLE, SizedTruss, in_proportion, kinds
from eso.result import ResultData
from extract.outcome import Extraction
from extract.truss import SELF_WEIGHT, Floats

MOST_COLUMNS = 4  # combinations whose forces fit beside each other in one table
MOST_SKETCHES = 6  # of candidates
KINEMATIC = "kinematic, in equilibrium for these loads"
WIDTHS = (
    "A strut is drawn at the width that carries its force at the design stress. Its utilisation "
    "compares that with its available width."
)


def _member_table(case: Case, sized: SizedTruss) -> list[Block]:
    truss, show = sized.truss, Shown(case.units)
    every = _denoised(truss.forces)
    names, forces = list(sized.combinations), every
    if len(names) > MOST_COLUMNS:
        names, forces = ["Maximum", "Minimum"], np.stack([forces.max(axis=0), forces.min(axis=0)])
    header = ["Member", "Kind", show.column("Length", "length")]
    header += [show.column(name if len(names) > 1 else "Force", "force") for name in names]
    header += [show.column("Width", "length"), "Steel", "Utilisation"]
    rows = []
    for m, (name, kind) in enumerate(zip(truss.member_ids, kinds(truss.forces), strict=True)):
        checks = sized.of_member(m)
        row: list[str | Cell] = [Cell(name, f"#{sized.key}-member-{m}"), kind]
        row += [
            show.bare(truss.lengths[m], "length"),
            *(show.bare(f, "force") for f in forces[:, m]),
        ]
        row += [show.bare(sized.widths[m], "length"), sized.steel(case, m)]
        used = usage(sized.utilisation(checks), all(check.ok for check in checks))
        rows.append([*row, used if checks else ""])
    blocks: list[Block] = [PageTable("Members", header, f"kkr{'r' * len(names)}rlr", rows)]
    if len(sized.combinations) > MOST_COLUMNS:
        for first in range(0, len(sized.combinations), 2 * MOST_COLUMNS):
            part = slice(first, first + 2 * MOST_COLUMNS)
            header = ["Member", *sized.combinations[part]]
            rows = [
                [name, *(show.bare(force, "force") for force in own)]
                for name, own in zip(truss.member_ids, every[part].T, strict=True)
            ]
            title = show.column("Forces by combination", "force")
            blocks.append(PageTable(title, header, "l".ljust(len(header), "r"), rows))
    return blocks


def _node_table(case: Case, sized: SizedTruss) -> PageTable:
    show = Shown(case.units)
    zones = {zone.node: zone.kind for zone in sized.design.zones} if sized.design else {}
    rows = []
    for n, (name, point) in enumerate(zip(sized.truss.node_ids, sized.truss.nodes, strict=True)):
        checks = sized.of_node(n)
        used = usage(sized.utilisation(checks), all(check.ok for check in checks)) if checks else ""
        place = [show.bare(value, "length") for value in point]
        rows.append([Cell(name, f"#{sized.key}-node-{n}"), zones.get(n, ""), *place, used])
    header = [
        "Node",
        "Class",
        show.column("x", "length"),
        show.column("y", "length"),
        "Utilisation",
    ]
    return PageTable("Nodes", header, "llrrr", rows)


def _applied_tables(case: Case, sized: SizedTruss) -> list[PageTable]:
    """One row for each force on a node, and the combinations side by side."""
    truss, show = sized.truss, Shown(case.units)
    sources = [("load", part) for part in truss.loads] + [("support", r) for r in truss.reactions]
    names = [
        [
            "self-weight" if part.source == SELF_WEIGHT else f"{kind} {part.source + 1}",
            truss.node_ids[part.node],
        ]
        for kind, part in sources
    ]
    forces = _denoised(np.array([part.force for _, part in sources]))
    title = show.column("Loads and reactions on the nodes", "force")
    tables = []
    for first in range(0, len(sized.combinations), MOST_COLUMNS):
        part = slice(first, first + MOST_COLUMNS)
        prefixes = [f"{name}, along" for name in sized.combinations[part]]
        prefixes = prefixes if len(sized.combinations) > 1 else ["Along"]
        header = ["From", "Node", *(f"{prefix} {axis}" for prefix in prefixes for axis in "xy")]
        rows = [
            [*name, *(show.bare(force, "force") for force in own.ravel())]
            for name, own in zip(names, forces[:, part], strict=True)
            if own.any()
        ]
        tables.append(PageTable(title, header, "kk".ljust(len(header), "r"), rows))
    return tables


def _denoised(forces: Floats) -> Floats:
    return np.where(abs(forces) > IDLE * abs(forces).max(initial=0.0), forces, 0.0)


def truss_tables(case: Case, sized: SizedTruss) -> list[Block]:
    return [*_member_table(case, sized), _node_table(case, sized), *_applied_tables(case, sized)]


def _quality(case: Case, extraction: Extraction, sized: SizedTruss) -> list[tuple[str, str]]:
    facts = []
    if extraction.chosen is not None:
        closeness = extraction.candidates[extraction.chosen].closeness
        facts.append(("Lies on the topology", percent(closeness)))
    if (quality := extraction.quality) is not None:
        facts.append(("Tie steel over concrete", f"{100 * quality.steel_ratio:.3g} % by volume"))
        facts.append(("STS (1 is a pure truss)", f"{quality.sts:.3f}"))
        if quality.trs is not None:
            facts.append(("TRS (1 keeps all the tension)", f"{quality.trs:.2f}"))
    if extraction.free_tie_work:
        extra = 100 * (sized.truss.tie_work / extraction.free_tie_work - 1)
        facts.append(("Cost of orthogonal ties", f"{extra:+.0f} % tie steel"))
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
        numbers = [str(len(truss.members)), f"{truss.tie_work / show.scale('work'):,.0f}"]
        route = Cell(capital(candidate.route), under=capital(candidate.verdict))
        rows.append([name, route, *numbers, percent(candidate.closeness)])
        if i < MOST_SKETCHES:
            drawing = sketch(case, truss, result.evolution, width / columns, 130.0)
            sketches.append(stacked([drawing, note(name, width / columns, INK, 7.0)], 0.0))
    header = ["Candidate", "Route", "Members", show.column("Tie work", "work"), "On the topology"]
    return [
        Heading("Other trusses that were found"),
        Paragraph("To design another, give its number as candidate in the table [extract]."),
        Figure(tiled(sketches, columns, width), "The candidates, best first."),
        PageTable("", header, "llrrr", rows),
    ]


def _patterns(sized: SizedTruss, figures: Figures) -> list[Figure]:
    """The largest forces do not act together, so each pattern of load has its own drawing."""
    forces = sized.truss.forces
    if len(forces) > MOST_COLUMNS or in_proportion(forces):
        return []
    return [
        Figure(figures.small("truss", i), f"Forces in combination “{name}”.")
        for i, name in enumerate(sized.combinations)
    ]


def model_section(result: ResultData, sized: SizedTruss, figures: Figures) -> Section:
    case, extraction, truss = result.case, result.extraction, sized.truss
    facts = [
        ("Size", f"{len(truss.members)} members, {len(truss.nodes)} nodes"),
        ("Stability", KINEMATIC if truss.mechanism else "stable"),
        ("Tie work (length × tension)", Shown(case.units)(truss.tie_work, "work")),
    ]
    origin = "The truss is the one that the case gives."
    if extraction is not None:
        facts += _quality(case, extraction, sized)
        if extraction.chosen is not None:
            origin = f"Route to this truss: {extraction.candidates[extraction.chosen].route}."
    blocks: list[Block] = [
        Paragraph(origin),
        Facts(facts),
        Figure(figures["truss"], "Forces in the truss."),
        *_patterns(sized, figures),
        Figure(figures["utilisation"], f"Struts and nodal zones. {WIDTHS}"),
        *truss_tables(case, sized),
    ]
    if extraction is not None:
        blocks += _candidates(result, extraction, figures.options.width)
    return Section("model", "Strut-and-tie model", blocks)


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
        for end in run.anchorages:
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
            "Main bars", ["Mark", "Through nodes", "Bars", "Layers × bars", *areas], "klkkrr", runs
        ),
        PageTable("Anchorages", anchorage, "lllkrr", ends),
    ]


def reinforcement_section(case: Case, design: Design, figures: Figures) -> Section:
    show = Shown(case.units)
    web = [
        [bars.mark, name, bars.label, f"{100 * bars.ratio:.3f} %"]
        for name, bars in (("vertical", design.web.vertical), ("horizontal", design.web.horizontal))
        if bars.ratio
    ]
    web += [[bars.mark, bars.kind, bars.label, ""] for bars in design.secondary]
    schedule = [
        [row.mark, row.size, row.shape, str(row.count)]
        + [show.bare(row.length, "length").removesuffix(".0") if row.length else ""]
        + [show.bare(row.mass, "mass")]
        for row in design.schedule
    ]
    header = ["Mark", "Size", "Shape", "Number"]
    header += [show.column("Cut length", "length"), show.column("Mass", "mass")]
    total = ["Total", "", "", "", "", show.bare(design.mass, "mass")]
    blocks: list[Block] = [
        Figure(figures["reinforcement"], "Elevation of the reinforcement."),
        *_run_tables(case, design),
        PageTable("Web and secondary steel", ["Mark", "Kind", "Bars", "Ratio"], "lllr", web),
        PageTable("Bar schedule", header, "kklrrr", schedule, total),
    ]
    return Section("reinforcement", "Reinforcement", blocks)
