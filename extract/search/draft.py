"""A truss that is being worked on, in the search's own coordinates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from extract.plane import Mask, Points, mirror, unit
from extract.search.space import SearchSpace, nearest_shares
from extract.topology.raster import Raster
from extract.truss import Floats, Ints

NO_FORCE = 1e-9  # of the whole load


@dataclass(frozen=True)
class Graph:
    """What joins what. It outlasts the moves of the nodes."""

    anchors: Ints  # (nodes,): each one's anchor, or -1
    members: Ints  # (members, 2), the lower node first, in order
    twins: Ints  # (nodes,): each one's mirror image; itself if there is no symmetry

    def unfolded(self) -> "Graph":
        return Graph(self.anchors, self.members, np.arange(len(self.twins)))

    @cached_property
    def member_twins(self) -> Ints:
        keys = self.members @ [len(self.anchors), 1]
        images = np.sort(self.twins[self.members], axis=1) @ [len(self.anchors), 1]
        return np.searchsorted(keys, images)

    @cached_property
    def leading_nodes(self) -> Mask:
        """One of each mirrored pair: a rule that holds for it holds for both."""
        return self.twins >= np.arange(len(self.twins))

    @cached_property
    def leading_members(self) -> Mask:
        return self.member_twins >= np.arange(len(self.members))

    @cached_property
    def degrees(self) -> Ints:
        return np.bincount(self.members.ravel(), minlength=len(self.anchors))

    @cached_property
    def slots(self) -> tuple[Ints, Ints, Mask]:
        """For each node, padded to one length: its members, their far ends, and which count."""
        order = np.argsort(self.members.ravel(), kind="stable")
        places = np.arange(max(1, self.degrees.max()))
        real = places < self.degrees[:, None]
        ends = order[np.where(real, (np.cumsum(self.degrees) - self.degrees)[:, None] + places, 0)]
        return ends // 2, self.members.ravel()[ends ^ 1], real

    @cached_property
    def corners(self) -> tuple[Ints, Ints, Ints]:
        """Every two members that meet: the node (n,), the members (n, 2), their far ends (n, 2)."""
        members, far, real = self.slots
        node, first, second = np.nonzero(np.triu(real[:, :, None] & real[:, None, :], 1))
        both = (node[:, None], np.column_stack([first, second]))
        return node, members[both], far[both]


@dataclass(frozen=True)
class Draft:
    graph: Graph
    nodes: Points  # (nodes,)
    forces: Floats  # (combinations, members)
    reactions: Points  # (combinations, nodes)
    shares: Floats  # (nodes,), of the member's own weight
    breach: float = np.inf  # how far it is from balance and from the rules; see `Programme`
    load_factor: float = 1.0  # on every load; a design keeps it at 1

    @cached_property
    def ends(self) -> Points:
        """(members, 2)."""
        return self.nodes[self.graph.members]

    @cached_property
    def spans(self) -> Points:
        return self.nodes[self.graph.members[:, 1]] - self.nodes[self.graph.members[:, 0]]

    @cached_property
    def lengths(self) -> Floats:
        return np.abs(self.spans)

    @cached_property
    def directions(self) -> Points:
        return unit(self.spans)

    @cached_property
    def tension(self) -> Floats:
        return np.maximum(self.forces.max(axis=0), 0)

    @cached_property
    def compression(self) -> Floats:
        return np.maximum(-self.forces.min(axis=0), 0)

    @cached_property
    def sizes(self) -> Floats:
        return np.maximum(self.tension, self.compression)

    @cached_property
    def ties(self) -> Mask:
        return self.tension > NO_FORCE

    @cached_property
    def struts(self) -> Mask:
        return self.compression > NO_FORCE

    @cached_property
    def angles(self) -> Floats:
        """Between the members of each of the graph's corners, in radians."""
        node, _, far = self.graph.corners
        arms = self.nodes[far] - self.nodes[node, None]
        return abs(np.angle(arms[:, 0] * arms[:, 1].conjugate()))

    def closeness(self, raster: Raster) -> float:
        return raster.closeness(self.ends, self.compression, self.tension)

    def applied(self, space: SearchSpace) -> Points:
        """The load or reaction on each node: (combinations, nodes)."""
        return self.load_factor * space.anchors.load[:, self.graph.anchors] + self.reactions

    def out_of_balance(self, space: SearchSpace) -> Points:
        """The net force on each node: (combinations, nodes)."""
        weight = self.load_factor * space.problem.self_weight
        net = self.applied(space) - 1j * np.outer(weight, self.shares)
        pulls = self.directions[:, None] * [1, -1]
        np.add.at(net.T, self.graph.members, pulls[:, :, None] * self.forces.T[:, None])
        return net


def draft_of(
    space: SearchSpace,
    nodes: Points,
    anchors: Ints,
    members: Ints,
    forces: Floats | None = None,
    reactions: Points | None = None,
    weighed: Draft | None = None,
) -> Draft:
    """A draft in good order.

    Members that join the same nodes become one, a node with no member and no duty goes, and a
    symmetric space gets a symmetric draft. On bar lines, the self-weight stays where `weighed`
    has it, because no node is free to move so as to carry any. The load factor is its too.
    """
    count, twins = len(nodes), np.arange(len(nodes))
    forces = np.zeros((space.combinations, len(members))) if forces is None else forces
    reactions = np.zeros((space.combinations, count), complex) if reactions is None else reactions
    if space.mirrored is not None:
        twins = abs(nodes[:, None] - mirror(nodes)).argmin(axis=1)
        twins = np.where(twins[twins] == np.arange(count), twins, np.arange(count))
        nodes = (nodes + mirror(nodes[twins])) / 2
        members = np.concatenate([members, twins[members]])
        forces = np.concatenate([forces, forces[space.mirrored]], axis=1) / 2
    real = members[:, 0] != members[:, 1]
    keys, where = np.unique(np.sort(members[real], axis=1) @ [count, 1], return_inverse=True)
    forces = np.array([np.bincount(where, row, len(keys)) for row in forces[:, real]])
    members = np.column_stack([keys // count, keys % count])
    kept = (anchors >= 0) & ~space.anchors.is_section[anchors]
    kept[members] = True
    kept |= kept[twins]
    number = np.cumsum(kept) - 1
    graph = Graph(anchors[kept], number[members], number[twins[kept]])
    nodes = nodes[kept]
    if not space.on_bar_lines:
        shares = space.shares(nodes)
    elif weighed is not None and weighed.shares.any():
        shares = nearest_shares(np.abs(weighed.nodes[:, None] - nodes), weighed.shares)
    else:
        shares = np.zeros(len(nodes))
    load_factor = 1.0 if weighed is None else weighed.load_factor
    return Draft(graph, nodes, forces, reactions[:, kept], shares, load_factor=load_factor)


def skews(draft: Draft) -> tuple[Floats, Ints]:
    """The sine of each member's angle to the nearer axis, and the coordinate across that axis."""
    sines = abs(np.column_stack([draft.directions.real, draft.directions.imag]))
    return sines.min(axis=1), sines.argmin(axis=1)
