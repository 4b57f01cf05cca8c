"""A tensor-product grid of rectangles, fitted to an outline.

Images are indexed [row, column] with row 0 at the bottom. Node (j, i) has the number
`j * (nx + 1) + i`, and its unknowns are twice that (x) and the next (y). An element's corners run
anticlockwise from its bottom left.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Image = NDArray[np.bool_]

# In elements. Edges nearer to each other than this share a line, to avoid slivers.
SAME_EDGE = 0.05
# In elements. A line that is only wished for gives way to an edge nearer than this.
SAME_WISH = 0.3
# How fast the spacing grows with distance from a refined stretch: 25 % an element.
GRADING = 0.25
# In elements. Far above rounding and far below any real length, so that ties fall the same way
# when a member is mirrored or moved.
NUDGE = 1e-6


@dataclass(frozen=True)
class Grid:
    xs: Floats  # (nx + 1,)
    ys: Floats  # (ny + 1,)
    mask: Image  # (ny, nx): the cells that are elements

    @property
    def unknowns(self) -> int:
        """Two for each crossing of grid lines, whether or not an element touches it."""
        return 2 * len(self.xs) * len(self.ys)

    @property
    def areas(self) -> Floats:
        """(ny, nx)."""
        return np.outer(np.diff(self.ys), np.diff(self.xs))

    @property
    def centres(self) -> tuple[Floats, Floats]:
        """(nx,) and (ny,)."""
        return (self.xs[:-1] + self.xs[1:]) / 2, (self.ys[:-1] + self.ys[1:]) / 2

    def points(self, nodes: Ints) -> Floats:
        """(..., 2): where the nodes are."""
        j, i = np.divmod(nodes, len(self.xs))
        return np.stack([self.xs[i], self.ys[j]], axis=-1)

    def corners(self, elements: Ints) -> Ints:
        """(elements, 4): the nodes of the elements at these flat positions in the image."""
        stride = len(self.xs)
        first = elements + elements // (stride - 1)
        return first[:, None] + np.array([0, 1, stride + 1, stride])

    def element_unknowns(self, elements: Ints) -> Ints:
        """(elements, 8)."""
        return (2 * self.corners(elements)[:, :, None] + np.arange(2)).reshape(-1, 8)

    def round_nodes(self, image: NDArray) -> Floats:
        """(ny + 1, nx + 1): the sum of an image over the four cells round each node."""
        total = np.zeros((len(self.ys), len(self.xs)))
        for rows in (slice(None, -1), slice(1, None)):
            for columns in (slice(None, -1), slice(1, None)):
                total[rows, columns] += image
        return total


def cells_within(xs: Floats, ys: Floats, region: shapely.Geometry) -> Image:
    """The cells whose centres lie in the region or on its edge."""
    grown = region.buffer(NUDGE * np.diff(xs).max(), join_style="mitre")
    shapely.prepare(grown)
    return shapely.contains_xy(grown, (xs[:-1] + xs[1:]) / 2, ((ys[:-1] + ys[1:]) / 2)[:, None])


def straight_edges(region: shapely.Geometry, size: float) -> tuple[Floats, Floats]:
    """The x of each upright edge and the y of each level one, if it is long enough to matter."""
    rings = [shapely.get_coordinates(r) for r in shapely.get_rings(shapely.get_parts(region))]
    starts = np.concatenate([ring[:-1] for ring in rings])
    run, rise = np.abs(np.concatenate([np.diff(ring, axis=0) for ring in rings])).T
    flat, long = NUDGE * size, (0.5 - NUDGE) * size
    return starts[(run < flat) & (rise > long), 0], starts[(rise < flat) & (run > long), 1]


def grid_lines(
    low: float,
    high: float,
    size: float,
    edges: ArrayLike = (),
    wishes: ArrayLike = (),
    fine: Sequence[tuple[float, float, float]] = (),
) -> Floats:
    """Lines about `size` apart that pass through the edges and, where there is room, the wishes.

    Each entry of `fine` is the two ends of a stretch and the spacing wanted in it. The mirror
    image of the input gives the mirror image of the lines.
    """
    finest = min([size, *(spacing for _, _, spacing in fine)])
    stops = np.array([low, high])
    for extra, gap in ((edges, SAME_EDGE), (wishes, SAME_WISH)):
        stops = _with_stops(stops, np.asarray(extra, float), (gap + NUDGE) * finest)
    spans = zip(stops[:-1], stops[1:], strict=True)
    return np.concatenate([[low], *(_divide(a, b, size, fine)[1:] for a, b in spans)])


def _with_stops(stops: Floats, extra: Floats, gap: float) -> Floats:
    """Add those of `extra` that are clear of the stops; a huddle of them counts as one."""
    extra = np.sort(extra[(extra > stops[0]) & (extra < stops[-1])])
    extra = extra[np.abs(extra[:, None] - stops).min(axis=1) > gap]
    huddles = np.split(extra, np.flatnonzero(np.diff(extra) > gap) + 1)
    return np.sort(np.concatenate([stops, [(h[0] + h[-1]) / 2 for h in huddles if h.size]]))


def _divide(a: float, b: float, size: float, fine: Sequence[tuple[float, float, float]]) -> Floats:
    if not fine:
        return np.linspace(a, b, _whole((b - a) / size) + 1)
    samples = np.linspace(a, b, 8 * _whole((b - a) / min(s for _, _, s in fine)) + 1)
    middles = (samples[:-1] + samples[1:]) / 2
    spacing = np.full(middles.shape, float(size))
    for start, end, wanted in fine:
        away = np.maximum(0, np.maximum(start - middles, middles - end))
        spacing = np.minimum(spacing, wanted + GRADING * away)
    counted = np.concatenate([[0], np.cumsum(np.diff(samples) / spacing)])
    return np.interp(np.linspace(0, counted[-1], _whole(counted[-1]) + 1), counted, samples)


def _whole(count: float) -> int:
    return max(1, int(count + 0.5 + NUDGE))
