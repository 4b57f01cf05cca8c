"""What removing elements takes from the stiffness, as columns C of K - C C'."""

# A node that loses its last element would leave the matrix singular. So an element is first
# condensed onto the nodes that outlive it, and only that part is subtracted. The rest stays in the
# factor as a ghost: it carries the dead nodes along and resists nothing. The other displacements
# are exact, and the rank falls from five by two for each node that dies.
#
# A ghost must be rigidly attached, so the elements of a step are thought of as going in an order
# in which each is still attached when it goes. That order is found backwards, by putting them back.

from typing import NamedTuple

import numpy as np

from fem.fronts.dissection import Tree
from fem.fronts.layout import Elements, Ranks
from fem.grid import Floats, Ints
from fem.jit import inner

# Beside an element's largest entry: a pivot below the first is a mechanism, and what is left below
# the second is the rounding of its rigid motions.
HINGED = 1e-7
ROUNDING = 1e-11


class Removal(NamedTuple):
    """The elements of one step. Each array has an entry for each."""

    element: Ints  # flat position in the image
    scale: Floats  # before it went
    leaf: Ints
    rank: Ints  # the number of its columns
    rows: Ranks  # (.., 8): the ranks of its unknowns
    columns: Floats  # (.., 8, 8): its columns, the first `rank` of which count


def new_removal(count: int) -> Removal:
    """With space for so many elements."""
    element, leaf, rank = (np.zeros(count, np.int64) for _ in range(3))
    rows, columns = np.zeros((count, 8), np.uint32), np.zeros((count, 8, 8))
    return Removal(element, np.zeros(count), leaf, rank, rows, columns)


@inner
def condense_all(
    tree: Tree, elements: Elements, removal: Removal, count: int, live: Ranks, matrix: Floats
) -> bool:
    """Fill in the columns, and mark in `live` the unknowns that die. False if it cannot be done."""
    width = elements.scale.shape[1]
    for n in range(count):
        removal.rank[n] = -1
    waiting, before = count, count + 1
    while 0 < waiting < before:
        before = waiting
        for n in range(count):
            if removal.rank[n] < 0 and _condense(tree, elements, removal, n, live, matrix):
                element = removal.element[n]
                elements.scale[element // width, element % width] = removal.scale[n]
                waiting -= 1
    for n in range(count):
        elements.scale[removal.element[n] // width, removal.element[n] % width] = 0.0
    return waiting == 0


@inner
def _condense(
    tree: Tree, elements: Elements, removal: Removal, n: int, live: Ranks, matrix: Floats
) -> bool:
    width = elements.scale.shape[1]
    j, i = removal.element[n] // width, removal.element[n] % width
    rows, columns, dead = removal.rows[n], removal.columns[n], 0
    for a in range(8):
        rows[a] = tree.rank[_unknown(j, i, a, width)]
        if rows[a] != tree.idle and not _is_touched(elements.scale, j + a // 4, i + _across(a)):
            dead |= 1 << a
            for bearing_on in tree.border.unknown:
                if bearing_on == rows[a]:
                    return False
    source, size = elements.matrices[elements.kinds[j, i]], 0.0
    for a in range(8):
        for b in range(8):
            is_free = rows[a] != tree.idle and rows[b] != tree.idle
            matrix[a, b] = removal.scale[n] * source[a, b] if is_free else 0.0
            size = max(size, abs(matrix[a, b]))
    for a in range(8):
        if dead >> a & 1:
            if not matrix[a, a] > HINGED * size:
                return False
            _take_column(matrix, a, columns[0])
    rank = _square_root(matrix, ROUNDING * size, columns)
    if rank < 0:
        return False
    removal.rank[n], removal.leaf[n] = rank, tree.leaf_of[j, i]
    for a in range(8):
        if dead >> a & 1:
            live[_unknown(j, i, a, width)] = tree.idle
    return True


@inner
def _square_root(matrix: Floats, rounding: float, columns: Floats) -> int:
    """Cholesky with pivoting. Returns the rank, or -1 if the matrix is not semi-definite."""
    rank = 0
    while rank < 8:
        largest = 0
        for a in range(8):
            largest = a if matrix[a, a] > matrix[largest, largest] else largest
        if not matrix[largest, largest] > rounding:
            break
        _take_column(matrix, largest, columns[rank])
        rank += 1
    for a in range(8):
        for b in range(8):
            if not abs(matrix[a, b]) <= rounding:
                return -1
    return rank


@inner
def _take_column(matrix: Floats, pivot: int, column: Floats) -> None:
    """One step of Cholesky's elimination."""
    inverse = 1 / np.sqrt(matrix[pivot, pivot])
    for a in range(8):
        column[a] = matrix[pivot, a] * inverse
    for a in range(8):
        for b in range(8):
            matrix[a, b] -= column[a] * column[b]
    for a in range(8):
        matrix[a, pivot] = matrix[pivot, a] = 0.0


@inner
def _across(a: int) -> int:
    """1 if an element's unknown `a` is on its right side. Those from 4 are on its top."""
    return 1 if 2 <= a < 6 else 0


@inner
def _unknown(j: int, i: int, a: int, width: int) -> int:
    return 2 * ((j + a // 4) * (width + 1) + i + _across(a)) + a % 2


@inner
def _is_touched(scale: Floats, j: int, i: int) -> bool:
    """Whether a live element has node (j, i) as a corner."""
    for row in range(max(j - 1, 0), min(j + 1, scale.shape[0])):
        for column in range(max(i - 1, 0), min(i + 1, scale.shape[1])):
            if scale[row, column] != 0:
                return True
    return False
