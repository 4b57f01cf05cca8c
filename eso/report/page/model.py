"""The section on the truss."""

import numpy as np

from eso.case.model import Case
from eso.report.figures.catalogue import Figures
from eso.report.figures.nodes import node_sketches
from eso.report.figures.truss import truss_pair
from eso.report.formatting import percent
from eso.report.page.blocks import (
    Block,
    Cell,
    Figure,
    Heading,
    PageTable,
    Paragraph,
    Section,
    Shown,
    Sketch,
    usage,
)
from eso.report.sized import IDLE, SizedTruss, in_proportion, kinds
from eso.result import ResultData
from extract.truss import SELF_WEIGHT, Floats

MOST_COLUMNS = 4  # combinations whose forces fit beside each other in one table
MOST_LISTED = 12  # combinations whose forces are written out
SOME_LISTED = (
    "The tables below have the {} of the {} combinations that govern the largest forces. "
    "The file members.csv has them all."
)
STABLE = "It is stable."
KINEMATIC = (
    "It is a kinematic truss, in equilibrium for these loads, as many strut-and-tie models are. "
    "Its shape suits the combinations of this case, and the concrete round it keeps it stable. "
    "Another pattern of load would need a truss of its own."
)
BEARING_NODES = (
    "Each sketch is to scale, and shows the width w that is available to each strut where it meets "
    "the node. The length lb is the part of the plate that bears the strut, d is the depth of the "
    "node from the plate, and θ is the angle between the strut and the plate. The dotted "
    "rectangle is lb × 2 d, and the strut's face is its diagonal. The nodal zone is grey. Of the "
    "nodes along a line load or a fixed edge, only the most used is drawn."
)
NO_FREE_TRUSS = (
    "The topology's skeleton shows the load path, and the built truss keeps its ties on straight "
    "bar lines. A short search found no truss in balance that follows the skeleton with free ties, "
    "so there is no cost to state."
)
SAME_WORK = 0.005  # share within which two trusses need the same steel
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
        listed = _governing_combinations(truss.forces, MOST_LISTED)
        if len(listed) < len(sized.combinations):
            blocks.append(Paragraph(SOME_LISTED.format(len(listed), len(sized.combinations))))
        for first in range(0, len(listed), 2 * MOST_COLUMNS):
            part = listed[first : first + 2 * MOST_COLUMNS]
            header = ["Member", *(sized.combinations[i] for i in part)]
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
    listed = _governing_combinations(truss.forces, MOST_LISTED)
    for first in range(0, len(listed), MOST_COLUMNS):
        part = listed[first : first + MOST_COLUMNS]
        prefixes = [f"{sized.combinations[i]}, along" for i in part]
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


def _governing_combinations(forces: Floats, most: int) -> list[int]:
    """Those that give the largest forces in the most members, weighted by those forces."""
    if len(forces) <= most:
        return list(range(len(forces)))
    weights = np.zeros(len(forces))
    for signed in (forces, -forces):
        np.add.at(weights, signed.argmax(axis=0), signed.max(axis=0).clip(min=0.0))
    heaviest = np.argsort(-weights, kind="stable")[:most]
    return sorted(heaviest[weights[heaviest] > 0].tolist())


def _patterns(sized: SizedTruss, figures: Figures) -> list[Figure]:
    """The largest forces do not act together, so each governing pattern has its own drawing."""
    if in_proportion(sized.truss.forces):
        return []
    return [
        Figure(figures.small("truss", i), f"Forces in combination “{sized.combinations[i]}”.")
        for i in _governing_combinations(sized.truss.forces, MOST_COLUMNS)
    ]


def _cost_of_straight_bars(case: Case, built: float, free: float | None) -> str:
    """From the tie work of the two trusses."""
    if free is None:
        return NO_FREE_TRUSS
    show = Shown(case.units)
    if not free or abs(built / free - 1) < SAME_WORK:
        cost = "about the same" if abs(built - free) <= SAME_WORK * free else "more"
    else:
        cost = f"{percent(abs(built / free - 1))} {'more' if built > free else 'less'}"
    return (
        "The truss of the topology's skeleton has ties wherever the load path runs. The built "
        f"truss keeps them on straight bar lines, and needs {cost} tie work (length × tension): "
        f"{show(built, 'moment')} against {show(free, 'moment')}. Only the built truss is checked."
    )


def _buildability(result: ResultData, sized: SizedTruss, figures: Figures) -> list[Block]:
    """The skeleton's truss beside the built one, and the steel that straight bars cost."""
    case, extraction = result.case, result.extraction
    if extraction is None or case.extract.ties == "any":  # then the two are one
        return []
    free = extraction.free_truss
    free_work = extraction.free_tie_work if free is None else free.tie_work
    blocks: list[Block] = [
        Heading("What buildability costs"),
        Paragraph(_cost_of_straight_bars(case, sized.truss.tie_work, free_work)),
    ]
    shown = extraction.skeleton if free is None else free
    if len(shown.members):
        pair = truss_pair(case, shown, sized.truss, result.evolution, figures.options)
        blocks.append(Figure(pair, "The load path and the built truss, over the topology."))
    return blocks


def model_section(result: ResultData, sized: SizedTruss, figures: Figures) -> Section:
    case, truss = result.case, sized.truss
    origin = "The truss is the one that the case gives."
    if result.extraction is not None:
        origin = "The truss was found from the member's optimal topology."
    size = f"It has {len(truss.members)} members and {len(truss.nodes)} nodes."
    blocks: list[Block] = [
        Paragraph(" ".join([origin, size, KINEMATIC if truss.mechanism else STABLE])),
        Figure(figures["truss"], "Forces in the truss."),
        *_patterns(sized, figures),
        Figure(figures["utilisation"], f"Struts and nodal zones. {WIDTHS}"),
        *truss_tables(case, sized),
        *_bearing_nodes(case, sized, figures),
        *_buildability(result, sized, figures),
    ]
    return Section("model", "Strut-and-tie model", blocks)


def _bearing_nodes(case: Case, sized: SizedTruss, figures: Figures) -> list[Block]:
    rows = node_sketches(case, sized, figures.options.width)
    if not rows:
        return []
    sketches = [Sketch(row, "Bearing nodes") for row in rows]
    return [Heading("Bearing nodes"), Paragraph(BEARING_NODES, formula=True), *sketches]
