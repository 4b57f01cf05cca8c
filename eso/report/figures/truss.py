"""The truss with its forces: ties solid, struts dashed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eso import units
from eso.case.model import Case
from eso.member.model import Bearing, Member
from eso.optimise.model import Evolution
from eso.report.draw.labels import GAP
from eso.report.draw.legend import LegendEntry, heading, legend, note
from eso.report.draw.lettering import NORMAL, SMALL, shortened
from eso.report.draw.palette import (
    COMPRESSION,
    DASH_DOT,
    DASHED,
    DOTTED,
    INK,
    MUTED,
    PAPER,
    REVERSING,
    TENSION,
    TOPOLOGY,
)
from eso.report.draw.scene import (
    Floats,
    Link,
    Pen,
    Scene,
    Text,
    across,
    circle,
    stacked,
    tiled,
    unit,
    wash,
)
from eso.report.figures.actions import Tag, draw_loads, draw_supports, factored_loads, write_tags
from eso.report.figures.view import BARE_SIDE, View, view_in_rows
from eso.report.formatting import minus
from eso.report.options import Options
from eso.report.sized import SizedTruss, kinds
from extract.outcome import Skeleton
from extract.truss import SELF_WEIGHT, Truss

NODE = 1.9  # pt, radius
LINE_OF_ACTION = Pen(MUTED, 0.5)
SHORTEST_ACTION = 6.0  # pt; a node that is nearer than this plainly stands on its plate
CROWDED = 2  # members with no room for a label, beyond which a drawing is crowded
MAX_LEADERS = 6  # in one row; more would bury the truss
LEGIBLE = 36.0  # pt, a length of member beside which its force fits
MANY_MEMBERS = 40
FULL_PAGE = 520.0  # pt, for the member alone
ONCE = "Members that mirror each other are labelled once. "
STYLES = {
    "strut": (COMPRESSION, 1.1, DASHED),
    "tie": (TENSION, 1.5, ()),
    "strut and tie": (REVERSING, 1.3, DASH_DOT),
    "idle": (MUTED, 0.6, DOTTED),
}


def member_pen(kind: str, weight: float = 1.0, colour: str | None = None) -> Pen:
    own, width, dash = STYLES[kind]
    return Pen(colour or own, width * weight, tuple(length * weight**0.5 for length in dash))


def member_keys(members: Sequence[str], weight: float = 1.0, colour: str | None = None) -> list:
    return [
        LegendEntry(kind.capitalize(), member_pen(kind, weight, colour))
        for kind in STYLES
        if kind in members
    ]


def backdrop(view: View, evolution: Evolution | None) -> None:
    view.fill()
    if evolution is not None:
        view.cells(evolution.xs, evolution.ys, evolution.topology(), TOPOLOGY)
        view.clip()
    view.outline()


def draw_truss(
    view: View,
    truss: Truss | Skeleton,
    members: Sequence[str],
    weight: float = 1.0,
    colour: str | None = None,
    links: Sequence[Link] = (),
) -> None:
    nodes = view.at(truss.nodes)
    for i, (ends, kind) in enumerate(zip(nodes[truss.members], members, strict=True)):
        view.scene.line(ends, member_pen(kind, weight, colour), links[i] if links else None)
    view.scene.area([circle(p, NODE * weight) for p in nodes], Pen(INK, 0.6 * weight, fill=PAPER))
    view.labels.avoid(list(nodes[truss.members]))
    for point in nodes:
        view.labels.forbid_dot(point, NODE * weight * 0.8)


def name_nodes(view: View, truss: Truss) -> None:
    """Each name goes in the widest angle between the node's members."""
    nodes = view.at(truss.nodes)
    for i, name in enumerate(truss.node_ids):
        others = truss.members[(truss.members == i).any(axis=1)].sum(axis=1) - i
        angles = np.sort(np.arctan2(*(nodes[others] - nodes[i]).T[::-1])) if others.size else [0.0]
        widths = np.diff([*angles, angles[0] + 2 * np.pi])
        middle = angles[widths.argmax()] + widths.max() / 2
        text = Text(0, 0, shortened(name, 50, bold=True), size=SMALL + 0.5, bold=True)
        towards = np.array([np.cos(middle), np.sin(middle)])
        view.labels.beside_point(text, nodes[i], towards, NODE + 0.8)


def _label_where_free(view: View, truss: Truss, texts: Sequence[Text], gaps: Floats) -> list[int]:
    """Returns the members with no room. Short ones go first: they have the fewest places."""
    ends = view.at(truss.nodes[truss.members])
    return [
        m
        for m in np.argsort(truss.lengths.round(6), kind="stable").tolist()
        if texts[m].text
        and not view.labels.try_beside_line(texts[m], ends[m, 0], ends[m, 1], gaps[m])
    ]


def _twins(truss: Truss, texts: Sequence[Text]) -> list[tuple[int, int]]:
    """Pairs of members, left and right. There are none unless truss and labels are symmetric."""
    xs, size = truss.nodes[:, 0], np.ptp(truss.nodes, axis=0).max()
    mirrored = np.stack([xs.min() + xs.max() - xs, truss.nodes[:, 1]], axis=1)
    apart = abs(mirrored[:, None] - truss.nodes).max(axis=2)
    if apart.min(axis=1).max() > 1e-4 * size:
        return []
    number = {frozenset(ends): m for m, ends in enumerate(truss.members.tolist())}
    twins = [number.get(frozenset(ends), -1) for ends in apart.argmin(1)[truss.members].tolist()]
    if any(twin < 0 or texts[twin].text != texts[m].text for m, twin in enumerate(twins)):
        return []
    middles = xs[truss.members].mean(axis=1)
    pairs = [(m, twin) for m, twin in enumerate(twins) if middles[m] < middles[twin]]
    return sorted(pairs, key=lambda pair: middles[pair[0]])


def label_sparingly(
    view: View, truss: Truss, texts: Sequence[Text], ranks: Floats, gaps: Floats | None = None
) -> str:
    """Labels the members, and returns a note on any labels that it leaves out.

    A crowded, symmetric truss shares its labels between its halves. Of the members that still have
    no room, those of the highest `ranks` get a leader.
    """
    gaps = np.full(len(texts), GAP) if gaps is None else gaps
    undo, remark = view.labels.checkpoint(), ""
    waiting = _label_where_free(view, truss, texts, gaps)
    if len(waiting) > CROWDED and (pairs := _twins(truss, texts)):
        undo()
        silent = {pair[1 - i % 2] for i, pair in enumerate(pairs)}
        texts = [replace(text, text="") if m in silent else text for m, text in enumerate(texts)]
        waiting, remark = _label_where_free(view, truss, texts, gaps), ONCE
    waiting.sort(key=lambda m: -round(float(ranks[m]), 6))
    leaders, ends = MAX_LEADERS * (len(view.cuts) + 1), view.at(truss.nodes[truss.members])
    for m in waiting[:leaders]:
        view.labels.beside_line(texts[m], ends[m, 0], ends[m, 1], gaps[m])
    if left_out := len(waiting[leaders:]):
        remark += f"There is no room to label {left_out} of the members; the report lists them. "
    return remark


def truss_view(case: Case, truss: Truss, options: Options) -> View:
    """In as many rows as give three quarters of its members room for their labels.

    A tall member with many of them takes the height of a page instead.
    """
    scale = LEGIBLE / float(np.quantile(truss.lengths, 0.25))
    left, bottom, right, top = case.region.bounds
    if options.split and len(truss.members) > MANY_MEMBERS and top - bottom > (right - left) / 2:
        height = min(scale * (top - bottom), FULL_PAGE)
        options = replace(options, height=max(options.height, height))
    view = view_in_rows(case, options, scale)
    view.cut_between(truss.nodes)
    return view


def force_text(case: Case, forces: Floats, kind: str) -> str:
    """A member's largest tension, its largest compression, or both."""

    def shown(force: float) -> str:
        value = force / units.scale(case.units, "force")
        return minus(f"{value:+.{0 if abs(value) >= 99.95 else 1 if abs(value) >= 1 else 2}f}")

    extremes = {"tie": [forces.max()], "strut": [forces.min()], "idle": []}
    return " / ".join(map(shown, extremes.get(kind, [forces.max(), forces.min()])))


def _edge_moments(truss: Truss, edge: Bearing) -> Floats:
    """Of a held edge's reactions about its centre, in each combination."""
    moments = np.zeros(len(truss.forces))
    for part in truss.reactions:
        if part.source == edge.index:
            moments += part.force @ across(truss.nodes[part.node] - edge.centre)
    return moments


def draw_applied(view: View, sized: SizedTruss, combination: int | None) -> list[Tag]:
    """Supports and loads, and the labels of the forces on them."""
    case, rows = view.case, _rows(sized, combination)
    totals = np.zeros((len(case.supports), len(sized.combinations), 2))
    for reaction in sized.truss.reactions:
        totals[reaction.source] += reaction.force
    largest = np.hypot(totals[:, rows, 0], totals[:, rows, 1]).max(axis=1)
    largest[largest < 1e-6 * largest.max(initial=0.0)] = 0.0
    labels = [view.member.force(force) for force in largest]
    for edge in (support for support in view.member.supports if support.is_held_edge):
        moment = abs(_edge_moments(sized.truss, edge)[rows]).max()
        if moment > 1e-4 * view.member.total_load.max() * view.member.size:
            labels[edge.index] += f", {view.member.text(moment, 'moment')}"
    tags = draw_supports(view, labels)
    if sized.rating is None:
        return tags + draw_loads(view, factored_loads(case, combination))
    own = case.combination_names.index(sized.rating.combination)
    return tags + draw_loads(view, factored_loads(case, own, sized.rating.load_factor))


def lines_of_action(member: Member, truss: Truss) -> list[Floats]:
    """The line of action of each load and reaction, from its node to the face that it bears on."""
    lines = []
    for bearings, parts in ((member.loads, truss.loads), (member.supports, truss.reactions)):
        for part in parts:
            if part.source == SELF_WEIGHT or not part.force.any():
                continue
            bearing, node = bearings[part.source], truss.nodes[part.node]
            normal, (start, end) = bearing.normal, bearing.ends
            force = unit(part.force[np.hypot(*part.force.T).argmax()])
            along = force if abs(force @ normal) > 0.2 else normal  # a shear acts along the face
            foot = node - along * ((node - start) @ normal) / (along @ normal)
            share = (foot - start) @ (end - start) / ((end - start) @ (end - start) or 1.0)
            lines.append(np.array([node, start + np.clip(share, 0, 1) * (end - start)]))
    return lines


def _draw_lines_of_action(view: View, truss: Truss) -> list[LegendEntry]:
    lines = [view.at(line) for line in lines_of_action(view.member, truss)]
    lines = [line for line in lines if np.hypot(*(line[1] - line[0])) > SHORTEST_ACTION]
    view.scene.lines(lines, LINE_OF_ACTION)
    view.labels.avoid(lines)
    return [LegendEntry("Line of a load or reaction", LINE_OF_ACTION)] if lines else []


def _rows(sized: SizedTruss, combination: int | None) -> list[int]:
    every = list(range(len(sized.combinations)))
    return every if combination is None or sized.rating else [combination]


def draw_forces(
    view: View,
    sized: SizedTruss,
    evolution: Evolution | None,
    combination: int | None = None,
    links: Sequence[Link] = (),
) -> tuple[list[LegendEntry], str]:
    """The truss over its topology, with its labels. Returns the keys and a note on the forces."""
    case, rows = view.case, _rows(sized, combination)
    forces = sized.truss.forces[rows]
    members = kinds(forces)
    backdrop(view, evolution)
    tags = draw_applied(view, sized, combination)
    keys = member_keys(members) + _draw_lines_of_action(view, sized.truss)
    draw_truss(view, sized.truss, members, max(view.symbol, 0.75), links=links)
    write_tags(view, tags)
    name_nodes(view, sized.truss)
    size = SMALL if view.symbol < 1 or len(members) > 26 else SMALL + 1
    texts = [
        Text(0, 0, force_text(case, forces[:, m], kind), size=size, colour=ink_of(kind))
        for m, kind in enumerate(members)
    ]
    words = f"Forces in {units.label(case.units, 'force')}, tension positive. "
    if len(rows) > 1:
        words += f"Each is the largest in {len(rows)} combinations. "
    elif sized.rating is None and case.combinations:
        words += f"Combination “{sized.combinations[rows[0]]}”. "
    if case.concrete.unit_weight:
        words += "Self-weight acts on the nodes. "
    left_out = label_sparingly(view, sized.truss, texts, abs(forces).max(axis=0))
    return keys, words + left_out + sized.loading


def truss_figure(
    case: Case,
    sized: SizedTruss,
    evolution: Evolution | None,
    options: Options,
    links: Sequence[Link] = (),
) -> Scene:
    view = truss_view(case, sized.truss, options)
    keys, words = draw_forces(view, sized, evolution, options.combination, links)
    if evolution is not None:
        origin = "Given" if evolution.method == "given" else "Optimal"
        keys.append(LegendEntry(f"{origin} topology", wash(TOPOLOGY), "patch"))
    return stacked([view.finished(), legend(keys, options.width), note(words, options.width)])


def ink_of(kind: str) -> str:
    """Small type needs a darker blue than a line does."""
    return "#174f86" if kind == "strut" else STYLES[kind][0]


def _kinds_of(truss: Truss | Skeleton) -> list[str]:
    if isinstance(truss, Skeleton):
        return ["tie" if share > 0.5 else "strut" for share in truss.tension]
    return kinds(truss.forces)


def sketch(
    case: Case,
    truss: Truss | Skeleton | None,
    evolution: Evolution | None,
    width: float,
    tallest: float,
    weight: float = 0.6,
) -> Scene:
    """A small drawing without labels."""
    view = View(case, width, tallest, axes=False, side=BARE_SIDE)
    backdrop(view, evolution)
    draw_supports(view)
    draw_loads(view, factored_loads(case))
    if truss is not None:
        draw_truss(view, truss, _kinds_of(truss), weight)
    return view.finished()


def truss_pair(
    case: Case, free: Truss | Skeleton, built: Truss, evolution: Evolution | None, options: Options
) -> Scene:
    """The skeleton's truss beside the built one or, for a long member, above it."""
    left, bottom, right, top = case.region.bounds
    columns = 1 if right - left > 2.5 * (top - bottom) else 2
    width = options.width / columns
    first = "The skeleton" if isinstance(free, Skeleton) else "The skeleton's truss"
    panels = [
        stacked([heading(name, width, NORMAL), sketch(case, truss, evolution, width, 200.0, 0.75)])
        for name, truss in ((first, free), ("The built truss", built))
    ]
    keys = member_keys(_kinds_of(free) + kinds(built.forces), 0.75)
    return stacked([tiled(panels, columns, options.width), legend(keys, options.width)])


def skeleton_figure(
    case: Case, skeleton: Skeleton, evolution: Evolution | None, options: Options
) -> Scene:
    view = View(case, options.width, options.tallest)
    backdrop(view, evolution)
    draw_supports(view)
    draw_loads(view, factored_loads(case))
    draw_truss(view, skeleton, _kinds_of(skeleton), 0.75)
    keys = [
        LegendEntry("Mostly in compression", member_pen("strut", 0.75)),
        LegendEntry("Mostly in tension", member_pen("tie", 0.75)),
    ]
    words = "Centre lines of the topology. They are not a truss in balance."
    return stacked([view.finished(), legend(keys, options.width), note(words, options.width)])
