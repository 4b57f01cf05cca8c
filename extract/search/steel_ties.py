"""Which of the given steel each member of a draft would have as a tie. Its place alone decides."""

from dataclasses import dataclass

import numpy as np

from extract.given_steel import GivenSteel, SteelStrip
from extract.plane import Mask, Points, pairs, unit
from extract.truss import Floats, Ints

# Of the member's size. Joining two nodes may take a tie so far off its line; it is then led back.
BESIDE = 0.012
ALONG = 0.05  # sine of the angle to its steel, beyond what that offset explains
WIDEST_BAND = 0.75  # of the member's size: of web steel, before the nodes have settled


@dataclass(frozen=True)
class SteelTies:
    line: Ints  # (members,): the line of bars that it lies on, or -1
    web: Floats  # (members,): what a unit width of the web steel along it carries
    upright: Mask  # (members,): whether that is the vertical web steel
    extent: Floats  # (members, 2): the x or y between which it has all of that steel

    @property
    def on_bars(self) -> Mask:
        return self.line >= 0

    @property
    def on_web(self) -> Mask:
        """With no bars."""
        return (self.web > 0) & (self.line < 0)


def steel_ties(steel: GivenSteel, ends: Points) -> SteelTies:
    """`ends` is (members, 2). Of two lines of bars, a member has the nearer."""
    spans = ends[:, 1] - ends[:, 0]
    line = np.full(len(ends), -1)
    if steel.lines:
        lengths = abs(steel.spans)
        local = (ends[:, :, None] - steel.starts) * unit(steel.spans).conjugate()
        beyond = (abs(local.real - lengths / 2) - lengths / 2).clip(0)
        gaps = np.hypot(local.imag, beyond).max(axis=1)
        is_along = np.ptp(local.imag, axis=1) < 0.5 * abs(spans)[:, None]
        gaps = np.where(is_along, gaps, np.inf).round(6)
        line = np.where(gaps.min(axis=1) < BESIDE, gaps.argmin(axis=1), -1)
    upright = abs(spans.imag) > abs(spans.real)
    is_square = np.minimum(abs(spans.real), abs(spans.imag)) < ALONG * abs(spans) + BESIDE
    directions = unit(steel.spans[line[line >= 0]])
    is_square[line >= 0] = np.minimum(abs(directions.real), abs(directions.imag)) < ALONG
    web = np.array(steel.web)[upright.astype(int)] * is_square
    extent = np.tile([-np.inf, np.inf], (len(ends), 1))
    for is_upright in (False, True):
        strips = [strip for strip in steel.strips if strip.is_upright == is_upright]
        members = is_square & (upright == is_upright)
        if strips and members.any():
            added, extent[members] = _of_strips(strips, ends[members])
            web[members] += added
    return SteelTies(line, web, upright, extent)


def _of_strips(strips: list[SteelStrip], ends: Points) -> tuple[Floats, Floats]:
    """What a unit width of parallel strips carries along each member, and their common extent.

    It is the mean over the leaner half of the member's band, since its steel must be centred on it.
    """
    along = int(strips[0].is_upright)
    bars, ties = pairs(np.array([[strip.start, strip.end] for strip in strips])), pairs(ends)
    widths, forces = np.array([[strip.width, strip.force] for strip in strips]).T
    first, last = np.sort(bars[..., along], axis=1).T
    low, high = np.sort(ties[..., along], axis=1).T[..., None]
    spanning = (first < low + BESIDE) & (last > high - BESIDE)  # (members, strips)

    half = np.clip(high - low, BESIDE, WIDEST_BAND) / 2
    offsets = bars[..., 1 - along].mean(axis=1) - ties[..., 1 - along].mean(axis=1)[:, None]
    edges = offsets[..., None] + np.outer(widths, [-0.5, 0.5])
    overlaps = spanning * np.stack(
        [np.ptp((side * edges).clip(0, half[..., None]), axis=2) for side in (-1, 1)]
    )
    per_width = (overlaps @ (forces / widths)).min(axis=0) / half[:, 0]
    counted = overlaps.any(axis=0) & (per_width > 0)[:, None]
    starts, stops = np.where(counted, first, -np.inf), np.where(counted, last, np.inf)
    return per_width, np.column_stack([starts.max(axis=1), stops.min(axis=1)])
