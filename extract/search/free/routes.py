"""The ways to a first draft, from the one that follows the topology most to the one that least."""

import numpy as np

from extract.plane import Points
from extract.search.draft import Draft, skews
from extract.search.free.ground import among, corner_nodes, grid_nodes, ground_of
from extract.search.free.layout import choose
from extract.search.merit import SLOPING_TIE, end_bearings
from extract.search.space import SearchSpace
from extract.topology.raster import Raster
from extract.truss import Floats

ADDED = 3.0  # factor on the price of a member that the skeleton lacks
ASTRAY = 0.3  # added to the factor on the price of a member that is nowhere near the topology
CRAMPED = 4.0  # the same, for a strut that grazes a void
CHORD = 0.5  # factor on the price of the tie between the end bearings, where one is sought
# The grids of last resort: the count of nodes, the longest strip of line load in member sizes, and
# the factor on the price of a member's presence.
GRIDS = (
    (90, 1.0, 1.0),
    (35, 1.2, 2.0),
    (70, 0.6, 0.5),
    (130, 1.2, 2.0),
    (110, 0.8, 0.3),
    (25, 0.8, 1.0),
)
NOWHERE = np.zeros(0, complex)


def _prices(
    space: SearchSpace, ground: Draft, raster: Raster, astray: float, sloping: float = SLOPING_TIE
) -> Floats:
    start = ground.nodes[ground.graph.members[:, 0]]
    lack = (1 - space.voids.clearance(start, start + ground.spans) / space.inset).clip(0, 1)
    extra = np.outer([0.1, CRAMPED], lack) + np.outer([sloping, 0], skews(ground)[0] > 0.1)
    return (1 + astray * (1 - raster.nearness(ground.ends))) * (1 + extra)


def completed(space: SearchSpace, start: Draft) -> Draft:
    """The start's members, and the fewest others that balance its nodes where they are."""
    ground = ground_of(space, start, NOWHERE)
    return choose(space, ground, np.where(among(ground, start), 1.0, ADDED) * np.ones((2, 1)))


def relaid(
    space: SearchSpace, start: Draft, raster: Raster, extra: Points, sparseness: float = 1.0
) -> Draft:
    """The best members among the start's nodes and the extra ones."""
    ground = ground_of(space, start, extra)
    return choose(space, ground, _prices(space, ground, raster, ASTRAY), sparseness)


def round_corners(space: SearchSpace, start: Draft, raster: Raster) -> Draft:
    return relaid(space, start, raster, corner_nodes(space))


def tied(space: SearchSpace, start: Draft, raster: Raster) -> Draft:
    """The same, with every inducement to run a tie from one end bearing to the other."""
    ground = ground_of(space, start, np.r_[corner_nodes(space), grid_nodes(space, 60)])
    prices = _prices(space, ground, raster, ASTRAY)
    prices[0, np.isin(ground.graph.members, end_bearings(space, ground)).all(axis=1)] = CHORD
    return choose(space, ground, prices, sparseness=0.2)


def on_grid(
    space: SearchSpace,
    raster: Raster,
    count: int,
    sparseness: float = 1.0,
    sloping: float = SLOPING_TIE,
) -> Draft:
    extra = np.r_[corner_nodes(space), grid_nodes(space, count)]
    ground = ground_of(space, None, extra)
    return choose(space, ground, _prices(space, ground, raster, ASTRAY / 3, sloping), sparseness)
