"""Nodes where bar lines cross, and every tie and strut that might join them."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from extract.plane import Mask, Points, cross, dot, mirror, ray_lengths, sides_of, unit
from extract.search.bar_lines.lines import Lines
from extract.search.bar_lines.setting_out import SettingOut
from extract.search.draft import Draft, draft_of
from extract.search.plane_section import compressions
from extract.search.space import SearchSpace, nearest_shares
from extract.truss import Floats, Ints

COVER = 0.7  # of the minimum depth: a node or a tie that is nearer a face will never fit
FLATTEST_LENGTH = 2.6  # depths of the concrete: a strut this long is of no use unless it is steep
MANY_NODES = 60  # with more, a flat strut may not graze a node: they would crowd one another
GRAZED = np.cos(np.radians(25))  # of the angle by which a path through that node would turn
AXIAL = 0.05  # shear over thrust: a section with less is only pressed
DISTURBED = 0.55  # of such a section's length: how far from a load or corner its ties may lie
UNLOADED = 0.6  # depths of the concrete: weight that is further along from a bearing gets a node


@dataclass(frozen=True)
class Ground:
    draft: Draft  # with no forces
    on_line: Mask  # (members,): whether it joins two neighbours on a bar line
    takes_ties: Mask  # (members,)


def _nodes(space: SearchSpace, setting_out: SettingOut) -> tuple[Points, Ints]:
    """The anchors' nodes, and the crossings that are clear of the faces and of each other."""
    anchors = space.anchors
    sections = anchors.is_section[:-1]
    nodes, owners = list(setting_out.anchored[~sections]), list(np.flatnonzero(~sections))
    others = np.r_[setting_out.lines.meetings(), setting_out.anchored[sections]]
    others = others[space.voids.depth(others) > COVER * space.minimum_depth]
    for node in others:
        if min((abs(node - known) for known in nodes), default=np.inf) < 1.5 * space.close:
            continue
        if space.mirrored is None or abs(node.real) < 1e-7:
            nodes.append(node)
        elif abs(node.real) > 0.75 * space.close:
            nodes += [node, mirror(node)]
    found = np.array(nodes)
    mine = np.r_[owners, np.full(len(found) - len(owners), -1)].astype(int)
    for section in np.flatnonzero(sections):
        local = (found - setting_out.anchored[section]) * anchors.normal[section].conjugate()
        on_it = (abs(local.real) < 1e-6) & (abs(local.imag) < anchors.half_length[section])
        mine[on_it & (mine < 0)] = section
    return found, mine


def weight_shares(space: SearchSpace, nodes: Points, mine: Ints) -> Floats:
    """Each upright slice of concrete weighs on the nearest bearing, if one is near enough.

    Any other node that took weight would need members of its own to carry it.
    """
    if not space.problem.self_weight.any():
        return np.zeros(len(nodes))
    anchors, xs = space.anchors, space.samples.real
    carries = (mine >= 0) & ~anchors.is_section[mine]
    for section in np.unique(mine[anchors.is_section[mine]]):
        own = np.flatnonzero(mine == section)
        places = cross(anchors.normal[section], nodes[own])
        carries[own[[places.argmin(), places.argmax()]]] = True
    probes = space.samples[:: 1 + len(xs) // 150]
    outline = sides_of(shapely.Polygon(space.problem.region.exterior))
    reach = UNLOADED * ray_lengths(outline, probes[:, None], np.array([1j, -1j])).sum(axis=1)
    highest = np.lexsort((-nodes.imag.round(9), abs(nodes.real).round(9)))
    for _ in range(len(nodes)):
        excess = abs(probes.real[:, None] - nodes.real[carries]).min(axis=1) / reach
        x = probes.real[excess.round(9).argmax()]
        node = highest[abs(nodes.real[highest] - x).round(6).argmin()]
        if excess.max() < 1 or carries[node]:
            break
        carries[node] = True
        if space.mirrored is not None:
            carries[abs(nodes - mirror(nodes[node])).argmin()] = True
    shares = np.zeros(len(nodes))
    shares[carries] = nearest_shares(abs(xs[:, None] - nodes.real[carries]), space.weights)
    return shares


def _along_lines(lines: Lines, nodes: Points) -> tuple[Mask, Mask, Mask]:
    """For every two nodes: on one line; neighbours on it; and neighbours on one that takes ties."""
    shared, neighbours, tied = np.zeros((3, len(nodes), len(nodes)), bool)
    for line in lines:
        own = np.flatnonzero(line.holds(nodes))
        own = own[np.argsort(dot(line.direction, nodes[own]))]
        shared[np.ix_(own, own)] = True
        neighbours[own[:-1], own[1:]] = True
        tied[own[:-1], own[1:]] |= line.takes_ties
    return shared, neighbours | neighbours.T, tied | tied.T


def useful_struts(space: SearchSpace, nodes: Points, mine: Ints, members: Ints) -> Mask:
    """Those that are clear of the voids, and either steep enough to meet a tie or short."""
    start, end = nodes[members].T
    clear = space.voids.clearance(start, end) > 0.3 * space.minimum_depth
    start, end, kept = start[clear], end[clear], members[clear]
    slope = np.minimum(abs((end - start).real), abs((end - start).imag)) / abs(end - start)
    depth = space.chord((start + end)[:, None] / 2, np.array([1, 1j])).min(axis=1)
    is_steep = slope > np.sin(np.radians(space.limits.least_angle))
    is_short = abs(end - start) < FLATTEST_LENGTH * depth
    if len(nodes) > MANY_NODES:
        turns = dot(unit(nodes - start[:, None]), unit(end[:, None] - nodes))
        is_direct = ((mine >= 0) & ~space.anchors.is_section[mine])[kept].all(axis=1)
        is_short &= is_direct | (turns < GRAZED).all(axis=1)
    on_one_section = (mine[kept[:, 0]] == mine[kept[:, 1]]) & (mine[kept[:, 0]] >= 0)
    clear[clear] = (is_steep | is_short) & ~on_one_section
    return clear


def _undisturbed(space: SearchSpace, draft: Draft) -> Mask:
    """Members across a limb that is only pressed, beyond where its load has spread (Saint-Venant).

    A tie there would spread the load over a longer way than concrete does, with less steel.
    """
    anchors, found = space.anchors, np.zeros(len(draft.lengths), bool)
    for index in np.flatnonzero(anchors.is_section):
        turn, half = anchors.normal[index].conjugate(), anchors.half_length[index]
        force = anchors.resultant[:, index] * turn
        if None in compressions(space.entries[index]) or any(abs(force.imag) > AXIAL * force.real):
            continue
        mine = draft.graph.anchors
        others = np.r_[draft.nodes[(mine >= 0) & (mine != index)], space.faces[:, 0]]
        others = (others - anchors.origin[index]) * turn
        is_corner = np.arange(len(others)) >= len(others) - len(space.faces)
        reach = np.where(is_corner, 2.0, 2 * DISTURBED) * half
        in_limb = (others.real > 1e-6) & (abs(others.imag) < half + 1e-6)
        in_limb &= ~is_corner | (others.real < others.real.max() - 1e-6)
        ends = (draft.ends - anchors.origin[index]) * turn
        is_across = (np.ptp(ends.real, axis=1) < 1e-6) & (abs(ends.imag) < half).all(axis=1)
        is_beyond = ends[:, 0].real < (others.real - reach)[in_limb].min(initial=np.inf)
        found |= is_across & is_beyond & (ends[:, 0].real > 0) & in_limb.any()
    return found


def ground_of(space: SearchSpace, setting_out: SettingOut) -> Ground:
    nodes, mine = _nodes(space, setting_out)
    members = np.column_stack(np.triu_indices(len(nodes), 1))
    shared, neighbours, _ = _along_lines(setting_out.lines, nodes)
    segments = members[neighbours[*members.T]]
    segments = segments[space.voids.clearance(*nodes[segments].T) > COVER * space.minimum_depth]
    struts = members[~shared[*members.T]]
    struts = struts[useful_struts(space, nodes, mine, struts)]
    draft = draft_of(space, nodes, mine, np.r_[segments, struts])
    draft = replace(draft, shares=weight_shares(space, draft.nodes, draft.graph.anchors))
    _, neighbours, tied = _along_lines(setting_out.lines, draft.nodes)
    takes_ties = tied[*draft.graph.members.T] & ~_undisturbed(space, draft)
    return Ground(draft, neighbours[*draft.graph.members.T], takes_ties)
