"""Nested dissection of a grid: the tree of fronts, the order of the unknowns, and storage.

Each front is a rectangle of cells, cut in two across its longer side until it is a leaf. An
unknown is eliminated in the smallest front that holds every element round its node. Fronts are
numbered parent first, so a subtree is a range of numbers, and are factored from the last to the
first. An unknown's rank is its place in that order of elimination.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem.fronts.tiles import TILE, W
from fem.grid import Image, Ints

# Cells along a leaf's side, at most. Smaller leaves cost more in bookkeeping than they save.
LEAF = 4
LEAF_NODES = (LEAF + 1) ** 2

# Columns of the table of fronts.
BOTTOM, TOP, LEFT, RIGHT = range(4)  # its rectangle of cells
PARENT, END, DEPTH = range(4, 7)  # END is one past the last front of its subtree
FIRST, STOP = range(7, 9)  # the ranks eliminated here
ENTRY, ENTRY_STOP = range(9, 11)  # its part of the border's entries
ROWS_AT, FACTOR_AT, UPDATE_AT = range(11, 14)  # where its rows, columns of L and update are stored
UNIT = 14  # the front whose whole subtree is refactored if this one changes
PIVOTS, EDGE = range(15, 17)  # at present: live unknowns eliminated here, and passed on
READ_AT, IS_READ = range(17, 19)  # the copy of its L that it reads; whether others read its own
COLUMNS = 19


class Border(NamedTuple):
    """Extra rows and columns of the matrix that are never eliminated, entry by entry."""

    unknown: Ints
    row: Ints
    value: NDArray[np.float64]


class Tree(NamedTuple):
    fronts: Ints  # (fronts, COLUMNS)
    leaf_of: NDArray[np.int32]  # (ny, nx)
    # (fronts, LEAF_NODES): a leaf's nodes, as row x (LEAF + 1) + column, in order of rank
    leaf_nodes: NDArray[np.uint8]
    rank: NDArray[np.uint32]  # (unknowns,); `idle` for one that is held or has no element
    border: Border  # in order of rank, with ranks in place of unknowns and rows
    free: int  # how many unknowns are eliminated; the border's ranks follow theirs
    idle: int  # the rank after the border's, whose value is always zero


class Sizes(NamedTuple):
    rows: int
    factor: int
    updates: int
    widest: int  # panels in the largest front


def dissect(
    mask: Image, held: NDArray[np.bool_], border: Border, rows: int, kept: int, split: int
) -> tuple[Tree, Sizes]:
    """Plan the factorisation of the elements in the mask, or of any subset of them.

    The border has `rows` rows. Fronts down to depth `kept` keep their updates; deeper ones share
    scratch space. The subtrees at depth `split` share none, so they can be factored at once.
    """
    fronts, leaf_of = _halve(mask)
    round_node = _leaves_round_nodes(mask, leaf_of)
    is_free = ~held.reshape(-1, 2) & (round_node[:, :1] >= 0)
    owner, edge = _climb(fronts, round_node, is_free.sum(axis=1))
    owners = np.repeat(owner, 2)
    free = np.flatnonzero(is_free)
    free = free[np.argsort(-owners[free], kind="stable")]
    idle = len(free) + rows
    rank = np.full(len(held), idle, np.uint32)
    rank[free] = np.arange(len(free))
    pivots = np.bincount(owners[free], minlength=len(fronts))
    fronts[:, STOP] = np.cumsum(pivots[::-1])[::-1]
    fronts[:, FIRST] = fronts[:, STOP] - pivots

    used = np.flatnonzero(rank[border.unknown] < idle)
    used = used[np.argsort(rank[border.unknown[used]], kind="stable")]
    ranks = rank[border.unknown[used]].astype(np.int64)
    ranked = Border(ranks, border.row[used] + len(free), border.value[used])
    fronts[:, [ENTRY, ENTRY_STOP]] = np.searchsorted(ranks, fronts[:, [FIRST, STOP]])
    for row in range(rows):
        here = np.sort(owners[border.unknown[used][border.row[used] == row]])
        edge += np.searchsorted(here, np.arange(len(fronts))) < np.searchsorted(
            here, fronts[:, END]
        )

    sizes = _allot(fronts, pivots, edge, max(kept, split), split)
    leaf_nodes = _leaf_nodes(fronts, rank, mask.shape)
    return Tree(fronts, leaf_of, leaf_nodes, rank, ranked, len(free), idle), sizes


def _halve(mask: Image) -> tuple[Ints, NDArray[np.int32]]:
    table: list[list[int]] = []
    leaf_of = np.empty(mask.shape, np.int32)

    def add(bottom: int, top: int, left: int, right: int, parent: int, depth: int) -> None:
        number, front = len(table), [bottom, top, left, right, parent, 0, depth]
        table.append(front)
        if max(top - bottom, right - left) <= LEAF:
            leaf_of[bottom:top, left:right] = number
        elif top - bottom > right - left:
            add(bottom, cut := _cut(bottom, top), left, right, number, depth + 1)
            add(cut, top, left, right, number, depth + 1)
        else:
            add(bottom, top, left, cut := _cut(left, right), number, depth + 1)
            add(bottom, top, cut, right, number, depth + 1)
        front[END] = len(table)

    add(0, mask.shape[0], 0, mask.shape[1], -1, 0)
    fronts = np.zeros((len(table), COLUMNS), np.int64)
    fronts[:, : DEPTH + 1] = table
    return fronts, leaf_of


def _cut(low: int, high: int) -> int:
    """Near the middle, at a whole number of leaves, so that nearly all leaves are full."""
    leaves = -(-(high - low) // LEAF)
    return low + LEAF * (leaves // 2)


def _leaves_round_nodes(mask: Image, leaf_of: NDArray[np.int32]) -> NDArray[np.int32]:
    """(nodes, 4): the leaves of the elements round each node, highest first; -1 if it has none."""
    padded = np.pad(np.where(mask, leaf_of, -1), 1, constant_values=-1)
    leaves = np.stack([padded[:-1, :-1], padded[:-1, 1:], padded[1:, :-1], padded[1:, 1:]], axis=-1)
    leaves = leaves.reshape(-1, 4)
    return np.sort(np.where(leaves < 0, leaves.max(axis=1)[:, None], leaves))[:, ::-1]


def _climb(fronts: Ints, round_node: NDArray[np.int32], unknowns: Ints) -> tuple[Ints, Ints]:
    """Each node's front, and how many unknowns each front passes to its parent at most."""
    owner, edge = round_node[:, 0].astype(np.int64), np.zeros(len(fronts), np.int64)
    nodes = np.flatnonzero(round_node[:, 0] != round_node[:, 3])
    places = round_node[nodes].T.astype(np.int64)
    while nodes.size:
        # The highest number is no ancestor of the others, so it passes the node on.
        lowest = places.max(axis=0)
        edge += np.bincount(lowest, unknowns[nodes], len(fronts)).astype(np.int64)
        places = np.where(places == lowest, fronts[lowest, PARENT], places)
        owner[nodes] = places[0]
        apart = (places != places[0]).any(axis=0)
        nodes, places = nodes[apart], places[:, apart]
    return owner, edge


def _allot(fronts: Ints, pivots: Ints, edge: Ints, kept: int, split: int) -> Sizes:
    def starts(sizes: Ints) -> Ints:
        """Storage follows the order of elimination."""
        return np.cumsum(sizes[::-1])[::-1] - sizes

    p, b = -(-pivots // W), -(-edge // W)
    rows, factor, update = W * (p + b), TILE * (p * (p + 1) // 2 + p * b), TILE * b * (b + 1) // 2
    fronts[:, ROWS_AT], fronts[:, FACTOR_AT] = starts(rows), starts(factor)

    number, depth = np.arange(len(fronts)), fronts[:, DEPTH]
    fronts[:, UNIT] = np.maximum.accumulate(np.where(depth <= kept, number, 0))
    # A passing update waits only for its sibling's: one slot for each side at each depth will do.
    subtree = np.cumsum(depth == split)
    side = number == fronts[:, PARENT] + 1
    shared = len(fronts) + 2 * (subtree * (depth.max() + 1) + depth) + side
    _, slot = np.unique(np.where(depth <= kept, number, shared), return_inverse=True)
    room = np.zeros(slot.max() + 1, np.int64)
    np.maximum.at(room, slot, update)
    # Shifted loads reach a few doubles beyond each end of an update.
    fronts[:, UPDATE_AT] = starts(room)[slot] + TILE
    return Sizes(int(rows.sum()), int(factor.sum()), int(room.sum()) + 2 * TILE, int((p + b).max()))


def _leaf_nodes(fronts: Ints, rank: NDArray, shape: tuple[int, ...]) -> NDArray[np.uint8]:
    leaves = np.flatnonzero(fronts[:, END] == np.arange(len(fronts)) + 1)
    j, i = np.divmod(np.arange(LEAF_NODES), LEAF + 1)
    j = np.minimum(fronts[leaves, BOTTOM, None] + j, shape[0])
    i = np.minimum(fronts[leaves, LEFT, None] + i, shape[1])
    order = np.zeros((len(fronts), LEAF_NODES), np.uint8)
    order[leaves] = np.argsort(rank.reshape(shape[0] + 1, -1, 2).min(axis=2)[j, i], axis=1)
    return order
