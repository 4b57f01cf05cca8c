"""What a unit of force costs in each member of a ground structure, in lengths of tie."""

from dataclasses import dataclass

import numpy as np

from extract.plane import Mask, Points, cross, dot, unit
from extract.search.bar_lines.faces import is_square
from extract.search.bar_lines.ground import Ground
from extract.search.bar_lines.limbs import midway_share, skipping_a_hanger, stilts
from extract.search.cost import STRUT_WEIGHT
from extract.search.draft import Draft
from extract.search.plane_section import compressions
from extract.search.sizing import tie_depth
from extract.search.space import SearchSpace
from extract.topology.raster import Raster
from extract.truss import Floats

ASTRAY = 0.3  # share added for a member where the topology has none with the same sign
SLOPING_BAR = 1.25  # factor for a tie along a sloping face
DIAGONAL_BAR = 2.5  # and for one that follows no line, where those are allowed
MIDWAY_BAR = 2.5  # and for a chord far from both faces of a limb, which it leaves to crack
ALONG_SECTION = 3.0  # and for one just inside a held edge, where the elastic field has no tension
# A strut that is nearly level or upright spreads a load over a longer way than elastic concrete
# does, and saves steel that the member needs. It pays this for each unit of tan θ that it lacks.
FLATNESS = 0.45
CRAMPED = 1.5  # depths of the concrete, for a strut that grazes a void
UNHUNG = 3.0  # the same, for one that would leave the corner of a dapped end with no hanger
STILT = 0.25  # and for one that would leave an end bearing with no tie
OFF_CENTRE = 0.6  # for each unit of distance
CHORD_ZONE = 0.25  # of a cut section's length: how far from its ends a beam or a column has bars
OFF_CHORD = 8.0  # of that length, for a pull that is further in
LAP_ROOM = 0.75  # of that length: how far the piece must run on at its full depth
MESH_BAND = 0.4  # of the depth of the concrete: the band of mesh that a tie can count on
STRUT_SHARE, TIE_SHARE = 0.6, 0.8  # of the concrete's width, that one member may fill


@dataclass(frozen=True)
class Prices:
    """Each is (members,)."""

    tie: Floats  # infinite where no tie may be
    strut: Floats
    paid: Floats  # the tension that steel which is there anyway can take
    presence: Floats  # how much it counts as one member more
    most_tension: Floats
    most_compression: Floats
    depth: Floats  # of the concrete at its middle


def _widths(space: SearchSpace, draft: Draft) -> Floats:
    """The least width of the concrete across each member."""
    stations = draft.ends[:, :1] + draft.spans[:, None] * np.array([0.25, 0.5, 0.75])
    return space.chord(stations, 1j * draft.directions[:, None]).min(axis=1)


def _flatness(space: SearchSpace, ground: Ground) -> Floats:
    draft = ground.draft
    parts = np.sort(abs(np.stack([draft.spans.real, draft.spans.imag])), axis=0)
    lacking = np.tan(np.radians(space.limits.least_angle)) - parts[0] / parts[1]
    ends = draft.graph.anchors[draft.graph.members]
    is_direct = ((ends >= 0) & ~space.anchors.is_section[ends]).all(axis=1)
    return lacking.clip(0) * ~(ground.on_line | is_direct)


def _cramping(space: SearchSpace, draft: Draft) -> Floats:
    """From 0 to 1: how much nearer to a void each member passes than its nodes lie to any face."""
    at_ends = np.minimum(space.voids.depth(draft.nodes), space.inset)[draft.graph.members]
    usual = np.maximum(at_ends.min(axis=1), space.minimum_depth)
    return (1 - space.voids.clearance(*draft.ends.T) / usual).clip(0, 1)


def _runs_beside_a_face(space: SearchSpace, draft: Draft) -> Mask:
    spans = np.diff(space.faces)[:, 0]
    local = (draft.ends.mean(axis=1)[:, None] - space.faces[:, 0]) / spans
    parallel = abs(cross(draft.directions[:, None], unit(spans))) < 1e-6
    overrun = 2 * space.inset / abs(spans)
    return (parallel & (local.real > -overrun) & (local.real < 1 + overrun)).any(axis=1)


def _given_capacity(space: SearchSpace, ends: Points) -> Floats:
    found = np.zeros(len(ends))
    for bar in space.problem.bars:
        start, end = (complex(*point) for point in bar.ends)
        direction = unit(end - start)
        stations = dot(direction, ends - start)
        beside = abs(cross(direction, ends - start)) < 2 * space.close
        within = (stations > -space.close) & (stations < abs(end - start) + space.close)
        found += bar.capacity * (beside & within).all(axis=1)
    return found


def off_centre(space: SearchSpace, draft: Draft) -> Floats:
    """For the force on each node of a section in compression: (combinations, nodes).

    It is free at the centroids of the two halves of the stress, and dearer away from them.
    """
    prices = np.zeros(draft.reactions.shape)
    for index in np.flatnonzero(space.anchors.is_section):
        section, nodes = space.entries[index], draft.graph.anchors == index
        places = cross(section.normal, draft.nodes[nodes] - section.origin)
        for k, block in enumerate(compressions(section)):
            if block is not None:
                prices[k, nodes] = OFF_CENTRE * abs(places[:, None] - block.centroids).min(axis=1)
    return prices


def off_chord(space: SearchSpace, draft: Draft) -> Floats:
    """For a pull on each node of a cut section, where the member beyond has no bars: (nodes,).

    Else the bars of a stepped beam would leave its deep end at mid-depth, with no lap. A piece too
    short for that lap, such as that of the wall beside a coupling beam, lets its bars run on.
    """
    anchors, prices = space.anchors, np.zeros(len(draft.nodes))
    for index in np.flatnonzero(anchors.is_section & (anchors.support < 0) & ~anchors.inside):
        origin, normal = anchors.origin[index], anchors.normal[index]
        length = 2 * anchors.half_length[index]
        edge = (0.5 - CHORD_ZONE) * length
        chords = origin + normal * (space.close + 1j * np.array([-1.5, 1.5]) * edge)
        if space.chord(chords, normal).min() >= LAP_ROOM * length:
            inward = np.column_stack([draft.nodes, draft.nodes + space.inset * normal])
            is_bare = (draft.graph.anchors == index) & (_given_capacity(space, inward) == 0)
            prices[is_bare & (abs(cross(normal, draft.nodes - origin)) < edge)] = OFF_CHORD * length
    return prices


def _present_widths(space: SearchSpace, draft: Draft) -> Floats:
    """The widest that each strut can be if its nodes stay about where they are."""
    anchors, mine = space.anchors, draft.graph.anchors
    at_nodes = 2 * space.voids.depth(draft.nodes) + anchors.plate[mine]
    at_nodes += 2 * anchors.reach[mine] * anchors.is_section[mine]
    along_face = 2 * space.voids.depth(draft.ends.mean(axis=1))
    past_voids = 2 * space.voids.clearance(*draft.ends.T)
    return np.minimum.reduce([at_nodes[draft.graph.members].min(axis=1), along_face, past_voids])


def prices_of(space: SearchSpace, ground: Ground, raster: Raster, slack: float = np.inf) -> Prices:
    """A strut may be `slack` times as wide as there is room for now, since its lines can move."""
    draft, limits = ground.draft, space.limits
    lengths, middles = draft.lengths, draft.ends.mean(axis=1)
    depth = space.chord(middles[:, None], np.array([1, 1j])).min(axis=1)
    short = np.minimum(lengths, depth)
    as_strut, as_tie = 1 + ASTRAY * (1 - raster.agreement(draft.ends))

    anchors = draft.graph.anchors[draft.graph.members]
    on_section = (anchors[:, 0] == anchors[:, 1]) & space.anchors.is_section[anchors[:, 0]]
    square = is_square(draft.spans)
    diagonal = DIAGONAL_BAR if space.diagonal_bars else np.inf
    sloping = np.where(_runs_beside_a_face(space, draft), SLOPING_BAR, diagonal)
    given = _given_capacity(space, draft.ends)
    is_free = ground.takes_ties & ~ground.on_line  # of a truss that already has such ties
    tie = np.where(square | (given > 0) | is_free, 1.0, sloping) * np.where(
        on_section, ALONG_SECTION, 1.0
    )
    tie *= 1 + (MIDWAY_BAR - 1) * midway_share(space, draft) * (given == 0)
    tie = np.where(ground.takes_ties, tie, diagonal)
    cramped = CRAMPED * depth * _cramping(space, draft) ** 2
    strut = STRUT_WEIGHT * as_strut * lengths + FLATNESS * _flatness(space, ground) * short
    strut += UNHUNG * depth * skipping_a_hanger(space, draft)
    strut += STILT * space.chord(middles, draft.directions) * stilts(space, draft)

    widths, thickness = _widths(space, draft), space.thickness(draft.ends)
    strut_widths = np.minimum(
        STRUT_SHARE * widths, slack * _present_widths(space, draft).clip(1e-6)
    )
    forces = np.r_[limits.tie_forces, 100 * limits.tie_forces[-1]]
    return Prices(
        tie=tie * as_tie * lengths + cramped,
        strut=strut + cramped,
        paid=limits.mesh_force * MESH_BAND * depth * square + given,
        presence=np.where(ground.on_line, short / depth, 1.0),
        most_tension=np.interp(TIE_SHARE * widths / 2, tie_depth(limits, forces), forces),
        most_compression=strut_widths * thickness * limits.node_stress[1],
        depth=depth,
    )
