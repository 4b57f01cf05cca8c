"""Solving with the factors: forward up the tree, then backward down it."""

import numpy as np

from fem.fronts.dissection import (
    EDGE,
    FACTOR_AT,
    FIRST,
    PIVOTS,
    ROWS_AT,
    STOP,
)
from fem.fronts.layout import Factors, Ranks, panels, trapezium
from fem.fronts.tiles import (
    TILE,
    W,
    column_sums,
    difference,
    load_lanes,
    load_tile,
    plus_scaled,
    prefetch_tile,
    store_lanes,
    times,
    transpose_times,
    zero_tile,
)
from fem.grid import Floats, Ints
from fem.jit import inner, kernel

# Doubles of L that are asked for ahead of their use. The backward pass reads all of L once, from
# its end to its start, so its speed is that of the memory.
AHEAD = 512
GROUP = 4  # panels
BLOCK = 128  # loads that are tested for zeros at once


@kernel
def forward(
    fronts: Ints,
    rank: Ranks,
    factors: Factors,
    inverse_corner: Floats,
    loads: Floats,
    z: Floats,
    x: Floats,
    v: Floats,
) -> None:
    """Solve L z = f for each row of `loads`, and start `x` with the border's solution.

    `z` and `x` are in order of rank, and `v` is work space.
    """
    idle = z.shape[1] - 1
    free = idle - len(inverse_corner)
    for case in range(len(loads)):
        _rank_loads(loads[case], rank, z[case])
        z[case, idle] = 0.0
    for f in range(len(fronts) - 1, -1, -1):
        for case in range(len(loads) if fronts[f, PIVOTS] else 0):
            _forward_front(fronts, f, factors, z[case], v)
    for case in range(len(loads)):
        for r in range(len(inverse_corner)):
            x[case, free + r] = 0.0
            for c in range(len(inverse_corner)):
                x[case, free + r] += inverse_corner[r, c] * z[case, free + c]


@inner
def _rank_loads(loads: Floats, rank: Ranks, z: Floats) -> None:
    """Few unknowns are loaded, so most blocks of them are passed over."""
    for k in range(len(z)):
        z[k] = 0.0
    for start in range(0, len(loads), BLOCK):
        block = loads[start : start + BLOCK]
        for k in range(len(block) if _has_any(block) else 0):
            z[rank[start + k]] = block[k]


@inner
def _has_any(values: Floats) -> bool:
    count = 0
    for k in range(len(values)):
        count += values[k] != 0
    return count > 0


@kernel
def backward(
    fronts: Ints, factors: Factors, z: Floats, x: Floats, v: Floats, first: int, stop: int
) -> None:
    """Solve L'x = z for the pivots of a range of fronts, whose ancestors are solved already."""
    for f in range(first, stop):
        if not fronts[f, PIVOTS]:
            continue
        after = f + 1
        while after < stop and not fronts[after, PIVOTS]:
            after += 1
        gap = 0
        if after < stop:
            gap = fronts[f, FACTOR_AT] - fronts[after, FACTOR_AT] - _factor_size(fronts, after)
        for case in range(len(z)):
            _backward_front(fronts, f, factors, gap, z[case], x[case], v)


@kernel
def unrank(rank: Ranks, x: Floats, displacement: Floats) -> None:
    for case in range(len(x)):
        for unknown in range(len(rank)):
            displacement[case, unknown] = x[case, rank[unknown]]


@inner
def _factor_size(fronts: Ints, f: int) -> int:
    width = panels(fronts[f, PIVOTS])
    return trapezium(width + panels(fronts[f, EDGE]), width)


@inner
def _forward_front(fronts: Ints, f: int, factors: Factors, z: Floats, v: Floats) -> None:
    if not _has_any(z[fronts[f, FIRST] : fronts[f, STOP]]):
        return  # most fronts lie on no path from a load to the root
    rows, lower = factors.rows[fronts[f, ROWS_AT] :], factors.lower[fronts[f, FACTOR_AT] :]
    width = panels(fronts[f, PIVOTS])
    height = width + panels(fronts[f, EDGE])
    for k in range(W * height):
        v[k] = z[rows[k]]
    for i in range(height):
        rest, panel = load_lanes(v, W * i), trapezium(i, width)
        for j in range(min(i, width)):
            rest = difference(rest, times(load_tile(lower, panel + TILE * j), load_lanes(v, W * j)))
        if i < width:
            rest = transpose_times(load_tile(lower, panel + TILE * i), rest)
        store_lanes(v, W * i, rest)
    for k in range(W * height):
        z[rows[k]] = v[k]


@inner
def _backward_front(
    fronts: Ints, f: int, factors: Factors, gap: int, z: Floats, x: Floats, v: Floats
) -> None:
    """`gap` is the unused space between this front's L and the next one that will be read."""
    rows, lower = factors.rows[fronts[f, ROWS_AT] :], factors.lower[fronts[f, FACTOR_AT] :]
    width, at = panels(fronts[f, PIVOTS]), _factor_size(fronts, f)
    remaining, stride = width + panels(fronts[f, EDGE]), TILE * width
    for k in range(W * width):
        v[k] = z[rows[k]]
    for k in range(W * width, W * remaining):
        v[np.uint64(k)] = x[rows[np.uint64(k)]]
    # Summing the columns of a tile is the dear part, so panels of the edge share that in groups.
    while remaining - GROUP >= width:
        remaining, at = remaining - GROUP, at - GROUP * stride
        for j in range(width - 1, -1, -1):
            products = zero_tile()
            for k in range(GROUP):
                _prefetch(lower, at + TILE * (GROUP * j + k), gap)
                tile = load_tile(lower, at + stride * k + TILE * j)
                products = plus_scaled(products, tile, load_lanes(v, W * (remaining + k)))
            store_lanes(v, W * j, difference(load_lanes(v, W * j), column_sums(products)))
    for i in range(remaining - 1, -1, -1):
        known = load_lanes(v, W * i)
        if i < width:
            at -= TILE
            _prefetch(lower, at, gap)
            known = times(load_tile(lower, at), known)
            store_lanes(v, W * i, known)
        for j in range(min(i, width) - 1, -1, -1):
            at -= TILE
            _prefetch(lower, at, gap)
            share = transpose_times(load_tile(lower, at), known)
            store_lanes(v, W * j, difference(load_lanes(v, W * j), share))
    for k in range(fronts[f, PIVOTS]):
        x[rows[k]] = v[k]


@inner
def _prefetch(lower: Floats, at: int, gap: int) -> None:
    prefetch_tile(lower, at - AHEAD - (gap if at < AHEAD else 0))
