"""How fronts and their factors lie in memory."""

# A front is a dense symmetric matrix over the unknowns that its live elements touch, in order of
# rank: first the pivots, which no other front needs, then the edge. Each group is padded to a
# whole number of panels of W rows. The lower triangle is stored panel by panel, and a panel
# column by column, which is the layout that a matrix product wants; so nothing is ever packed.
#
# Eliminating the pivots leaves their columns of L, and an update on the edge which the parent adds
# to its sibling's. L's diagonal tiles are stored inverted and transposed. Every list of rows is
# sorted, so a child's rows fall into its parent's in a few runs, and are added a register at a
# time. Dead unknowns are in no list, and a void subtree costs nothing.

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem.fronts.dissection import EDGE, PIVOTS
from fem.fronts.tiles import (
    TILE,
    W,
)
from fem.grid import Floats, Ints
from fem.jit import inner

Ranks = NDArray[np.uint32]
Flags = NDArray[np.bool_]


class Factors(NamedTuple):
    rows: Ranks  # the rank of each row of each front; `idle` in the padding
    lower: Floats  # columns of L
    updates: Floats


class Elements(NamedTuple):
    matrices: Floats  # (kinds, 8, 8)
    kinds: Ints  # (ny, nx)
    scale: Floats  # (ny, nx)


class Scratch(NamedTuple):
    """One thread's work space."""

    front: Floats
    merged: Ranks  # the ranks of the front's rows, without padding
    places: Ranks  # (2, rows): where each child's rows, or a leaf's unknowns, go in `merged`


@inner
def panels(rows: int) -> int:
    return (rows + W - 1) // W


@inner
def triangle(panel: int) -> int:
    """Where a panel starts in a lower triangle."""
    return TILE // 2 * panel * (panel + 1)


@inner
def trapezium(panel: int, width: int) -> int:
    """Where a panel starts in the first `width` tile columns of a lower triangle."""
    return triangle(min(panel, width)) + TILE * width * max(panel - width, 0)


@inner
def factor_size(fronts: Ints, f: int) -> int:
    """The doubles in a front's columns of L."""
    width = panels(fronts[f, PIVOTS])
    return trapezium(width + panels(fronts[f, EDGE]), width)


@inner
def entry_at(row: int, column: int) -> int:
    return triangle(row // W) + W * column + row % W
