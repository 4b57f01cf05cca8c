"""The spacing of text along a line."""

import math
from collections.abc import Sequence

import numpy as np

from eso.report.draw.scene import Floats

Span = tuple[float, float]
EVERYWHERE: Span = (-math.inf, math.inf)


def spread(wanted: Sequence[float], widths: Sequence[float], limits: Span = EVERYWHERE) -> Floats:
    """Centres for things in a line, in the order of `wanted` and as near it as they fit.

    Things that collide form a block, which stands where its members want it on average. This is
    the pooling of adjacent violators, and gives the least sum of squared moves.
    """
    order = np.argsort(wanted, kind="stable")
    sizes = np.asarray(widths, float)[order]
    packed = sizes.cumsum() - sizes / 2
    blocks: list[tuple[float, int]] = []  # sum of the shifts wanted from `packed`, and their number
    for shift in np.asarray(wanted, float)[order] - packed:
        total, count = float(shift), 1
        while blocks and blocks[-1][0] / blocks[-1][1] > total / count:
            before = blocks.pop()
            total, count = total + before[0], count + before[1]
        blocks.append((total, count))
    shifts = np.repeat([total / count for total, count in blocks], [count for _, count in blocks])
    centres = np.empty(len(order))
    centres[order] = packed + np.maximum(np.minimum(shifts, limits[1] - sizes.sum()), limits[0])
    return centres
