"""Ties lie on the steel that is there, and carry no more than it does."""

import numpy as np

from extract.given_steel import FAN, FAN_COSINE, TOUCHING, SteelLine, bond_inset
from extract.plane import Mask, Points, cross, dot, pairs, unit
from extract.search.constraints.straight_bars import align
from extract.search.draft import NO_FORCE
from extract.search.sizing import MARGIN, STIRRUPS
from extract.search.steel_ties import BESIDE, SteelTies
from extract.search.step import BALANCE_PRICE, GROWTH, RULE_PRICE, Step
from extract.truss import Floats, Ints

PAST_THE_END = 1.5 * TOUCHING  # from the end of a bar to the first station at which it counts
WIDENING = 0.05  # of the member's size: by which half a band may grow in one move, beyond GROWTH
TIE_PRICE = 10 * BALANCE_PRICE
CURTAILED = 0.9  # a node does not pass the end of a bar if less than this share of force remains


def _bar_ties(step: Step) -> list[tuple[int, SteelLine, Ints, Floats]]:
    """Each tie on bars, with its line, and its two nodes and their stations in rising order."""
    steel, ties, draft, found = step.space.problem.steel, step.steel_ties, step.draft, []
    assert steel is not None
    for member in np.flatnonzero(draft.ties & ties.on_bars).tolist():
        line = steel.lines[ties.line[member]]
        stations = line.station(draft.ends[member])
        order = np.argsort(stations)
        found.append((member, line, draft.graph.members[member, order], stations[order]))
    return found


def _stretch(line: SteelLine, low: float, high: float) -> tuple[float, float]:
    """How far a tie between two stations may grow before it loses bars."""
    before, after = line.forces[:-1], line.forces[1:]
    is_end = np.diff(line.stations) < 2.1 * PAST_THE_END
    places, middle = (line.stations[:-1] + line.stations[1:]) / 2, (low + high) / 2
    begins = is_end & (before < CURTAILED * after) & (places < min(low + PAST_THE_END, middle))
    stops = is_end & (after < CURTAILED * before) & (places > max(high - PAST_THE_END, middle))
    return places[begins].max(initial=0.0), places[stops].min(initial=line.length)


def ties_on_steel(step: Step) -> None:
    """A tie keeps to its bars, or to the direction of its web steel. No other member pulls."""
    draft, programme, ties = step.draft, step.programme, step.steel_ties
    has_steel = draft.ties & (ties.on_bars | ties.on_web)
    programme.high[step.unknowns.forces[:, ~has_steel]] = 0
    bare = step.unknowns.forces[:, draft.ties & ~has_steel]
    programme.linear(bare.reshape(-1, 1), -1.0, 0.0, BALANCE_PRICE)
    web = draft.ties & ties.on_web & draft.graph.leading_members
    directions = np.where(ties.upright[web], 1j, 1)
    align(step, draft.graph.members[web], directions, RULE_PRICE, hard=True)
    _within_strips(step, ties)

    if not (on_bars := _bar_ties(step)):
        return
    ends = np.concatenate([nodes for _, _, nodes, _ in on_bars])
    index = step.unknowns.nodes[ends]
    starts = np.repeat([line.start for _, line, _, _ in on_bars], 2)
    along = np.repeat([line.direction for _, line, _, _ in on_bars], 2)
    led = _can_cross(step, ends, along)
    slopes, offsets = pairs(1j * along)[led], -cross(along, starts)[led]
    programme.linear(index[led], slopes, offsets, RULE_PRICE, equal=True)
    limits = np.concatenate([_stretch(line, *stations) for _, line, _, stations in on_bars])
    inwards = np.tile([1, -1], len(on_bars))
    offsets = -inwards * (dot(along, starts) + limits)
    programme.linear(index, pairs(inwards * along), offsets, RULE_PRICE)


def _can_cross(step: Step, nodes: Ints, directions: Points) -> Mask:
    """Whether each node is free to move across that direction. One that is not stays beside it."""
    anchors, mine = step.space.anchors, step.draft.graph.anchors[nodes]
    travel = (anchors.reach - anchors.minimum_depth) * anchors.direction
    is_free = (mine < 0) | (anchors.is_section | anchors.aimed)[mine]
    return is_free | (abs(cross(directions, travel[mine])) > BESIDE)


def _within_strips(step: Step, ties: SteelTies) -> None:
    """A tie does not grow past the ends of the stirrups that it counts on."""
    members = np.flatnonzero(step.draft.ties & np.isfinite(ties.extent[:, 0]))
    ends = step.draft.graph.members[members]
    index = step.unknowns.nodes[ends, ties.upright[members, None].astype(int)].reshape(-1, 1)
    first, last = np.repeat(ties.extent[members], 2, axis=0).T
    step.programme.linear(index, 1.0, -first, RULE_PRICE)
    step.programme.linear(index, -1.0, last, RULE_PRICE)


def _inset(step: Step, member: int, node: int) -> float:
    """From the node to where the tie's force must be developed."""
    draft, anchors, sizing = step.draft, step.space.anchors, step.sizing
    mine, plates = draft.graph.anchors[node], []
    if anchors.plate[mine] > 0:
        depth = dot(anchors.normal[mine], draft.nodes[node] - anchors.origin[mine])
        plates.append((anchors.plate[mine], depth, anchors.normal[mine]))
    direction = unit(draft.ends[member].sum() - 2 * draft.nodes[node])
    steel, forces = step.space.problem.steel, sizing.forces[0, node]
    assert steel is not None
    return bond_inset(steel.anchors_from_plate, direction, sizing.arms[node], forces, plates)


def _bar_sections(step: Step) -> tuple[Ints, Ints, Floats, Points]:
    """Where each tie on bars may be weakest: between its ends, and near each of its nodes.

    Each section has its member, a node, its force, and how that grows as the node moves.
    """
    rows = []
    for member, line, nodes, stations in _bar_ties(step):
        insets = np.full(2, PAST_THE_END)
        if np.ptp(line.forces):
            insets = np.maximum(insets, [_inset(step, member, node) for node in nodes])
        sections = stations + insets.clip(max=np.ptp(stations) / 2) * [1, -1]
        between = (line.stations > sections[0]) & (line.stations < sections[1])
        rows.append((member, nodes[0], line.forces[between].min(initial=line.forces.max()), 0))
        forces, inwards = line.force(sections), np.array([1, -1]) * TOUCHING / 4
        bond = (line.force(sections + inwards) - forces) / inwards * line.direction
        if np.ptp(line.forces):
            rows += zip([member] * 2, nodes, forces, bond, strict=True)
    members, at, strengths, slopes = np.array(rows, complex).reshape(-1, 4).T
    return members.real.astype(int), at.real.astype(int), strengths.real, slopes


def _per_half(step: Step) -> Floats:
    """What each member's web steel carries, for a unit of half-width."""
    return 2 * step.steel_ties.web * step.sizing.thickness * step.draft.ties / MARGIN


def _bands(step: Step) -> tuple[Ints, Floats]:
    """The ties that may draw on web steel, and the half-width of band that each member needs.

    The variables for those half-widths are given room, and their present values.
    """
    per_half, programme, halves = _per_half(step), step.programme, step.halves[STIRRUPS]
    members = np.flatnonzero(per_half)
    if len(members) and not programme.high[halves].any():
        tied, _, strengths, _ = _bar_sections(step)
        lacking = np.where(np.isin(np.arange(len(halves)), tied), 0.0, step.draft.tension)
        np.maximum.at(lacking, tied, step.draft.tension[tied] - strengths)
        programme.now[halves[members]] = lacking[members] / per_half[members]
        programme.high[halves[members]] = (1 + GROWTH) * programme.now[halves[members]] + WIDENING
    return members, programme.now[halves]


def tie_strength(step: Step) -> None:
    """T ≤ Σ As fs + ρ t w fy, at the tie's weakest section.

    The bars have their yield stress fs, or what bond has developed. The band of web steel is w
    wide, which is no more than the tie is long.
    """
    draft, unknowns, bands = step.draft, step.unknowns, _bands(step)[0]
    members, nodes, strengths, bond = _bar_sections(step)
    bare = np.setdiff1d(bands, members)
    members, nodes = np.r_[members, bare], np.r_[nodes, 0 * bare]
    strengths, bond = np.r_[strengths, 0 * bare], np.r_[bond, 0 * bare]
    halves = step.halves[STIRRUPS]
    index = np.column_stack([unknowns.forces[0, members], halves[members], unknowns.nodes[nodes]])
    slope = np.column_stack([-np.ones(len(members)), _per_half(step)[members], pairs(bond)])
    step.programme.linear(index, slope, strengths - dot(bond, draft.nodes[nodes]), TIE_PRICE)

    ends = unknowns.nodes[draft.graph.members[bands]].reshape(-1, 4)
    along = pairs(draft.directions[bands])
    slope = np.column_stack([-along, along, np.full(len(bands), -2.0)])
    step.programme.linear(np.column_stack([ends, halves[bands]]), slope, 0.0, RULE_PRICE)


def band_within_concrete(step: Step) -> None:
    """A band is in the concrete right up to its nodes: unlike a strut, it has no zone there.

    So its own corners are behind every face, and every corner of a void is beside or beyond it.
    """
    draft, voids, (bands, needed) = step.draft, step.space.voids, _bands(step)
    member, end, side = (x.ravel() for x in np.meshgrid(bands, [0, 1], [-1, 1], indexing="ij"))
    node, across = draft.graph.members[member, end], 1j * side * draft.directions[member]
    halves = needed[member]
    near = 1.5 * step.moves[node] + GROWTH * halves + WIDENING
    index = np.column_stack([step.unknowns.nodes[node], step.halves[STIRRUPS, member]])

    def require(row: Ints, normals: Points, feet: Points, clear: float) -> None:
        slope = np.column_stack([pairs(normals), dot(normals, across[row])])
        step.programme.linear(index[row], slope, -dot(normals, feet) - clear, RULE_PRICE)

    tips = draft.nodes[node] + across * halves
    feet, normals = voids.faces(tips)
    row, face = np.nonzero(dot(normals, tips[:, None] - feet) < near[:, None])
    require(row, normals[row, face], feet[row, face], 0.0)

    corners, inwards = np.unique(voids.corners), draft.directions[member] * (1 - 2 * end)
    arms = corners - draft.nodes[node, None]
    aside, beyond = dot(across[:, None], arms), -dot(inwards[:, None], arms)
    beside = aside - halves[:, None]
    is_nearest = (aside >= 0) & (-beyond <= draft.lengths[member, None] / 2)
    row, corner = np.nonzero(is_nearest & (np.maximum(beside, beyond) < near[:, None]))
    normals = np.where((beside > beyond)[row, corner], -across[row], inwards[row])
    require(row, normals, corners[corner], PAST_THE_END / 10)


def band_within_fans(step: Step) -> None:
    """A band of web steel lies within the run of each strut that loads it."""
    draft = step.draft
    node, members, far = draft.graph.corners
    for tie, strut in ((0, 1), (1, 0)):
        rows = np.isin(members[:, tie], _bands(step)[0]) & draft.graph.leading_nodes[node]
        rows &= draft.forces[0, members[:, strut]] < -NO_FORCE
        rows &= np.cos(draft.angles) > FAN_COSINE / 2
        ends = np.column_stack([node, far[:, strut]])[rows]
        across = 1j * draft.directions[members[rows, tie]]
        across = across * np.sign(dot(across, np.diff(draft.nodes[ends])[:, 0]))
        index = np.column_stack(
            [step.unknowns.nodes[ends].reshape(-1, 4), step.halves[STIRRUPS, members[rows, tie]]]
        )
        run = FAN * pairs(across)
        slope = np.column_stack([-run, run, np.full(len(ends), -1.0)])
        step.programme.linear(index, slope, 0.0, RULE_PRICE)


def bands_apart(step: Step) -> None:
    """Two parallel bands that lie side by side do not count the same web steel."""
    draft, bands = step.draft, _bands(step)[0]
    first, second = (bands[index] for index in np.triu_indices(len(bands), 1))
    directions = draft.directions[first]
    local = (draft.ends[second] - draft.ends[first, :1]) * directions[:, None].conjugate()
    common = np.ptp(local.real.clip(0, draft.lengths[first, None]), axis=1)
    rows = (common > TOUCHING) & (abs(cross(directions, draft.directions[second])) < 0.5)
    both = np.column_stack([first, second])[rows]
    across = pairs(1j * directions[rows] * np.sign(local.imag.mean(axis=1)[rows]))
    places = step.unknowns.nodes[draft.graph.members[both, 0]].reshape(-1, 4)
    index = np.column_stack([places, step.halves[STIRRUPS][both]])
    slope = np.column_stack([-across, across, np.full(both.shape, -1.0)])
    step.programme.linear(index, slope, 0.0, RULE_PRICE)
