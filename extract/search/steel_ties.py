"""Which of the given steel each member of a draft would have as a tie. Its place alone decides."""

from dataclasses import dataclass

import numpy as np

from extract.given_steel import GivenSteel
from extract.plane import Mask, Points, unit
from extract.truss import Floats, Ints

# Of the member's size. Joining two nodes may take a tie so far off its line; it is then led back.
BESIDE = 0.012
ALONG = 0.05  # sine of the angle to its steel, beyond what that offset explains


@dataclass(frozen=True)
class SteelTies:
    line: Ints  # (members,): the line of bars that it lies on, or -1
    web: Floats  # (members,): what a unit width of the web steel along it carries
    upright: Mask  # (members,): whether that is the vertical web steel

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
    return SteelTies(line, web, upright)
