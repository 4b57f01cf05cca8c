"""How figures are drawn."""

from dataclasses import dataclass
from typing import Literal

POINTS_PER_MM = 72 / 25.4
# The column widths of most journals. The double one is also the width of the report's text.
SINGLE = 88 * POINTS_PER_MM
DOUBLE = 180 * POINTS_PER_MM
DPI = 300


@dataclass(frozen=True)
class Options:
    width: float = DOUBLE  # pt
    iteration: int | None = None  # None: the optimum, or for stresses the full member
    combination: int | None = None  # None: all of them, or the one that governs
    against: Literal["iteration", "volume"] = "iteration"
    title: bool = True  # the case's name above the figure
    greyscale: bool = False
    split: bool = True  # a long truss may be drawn in several rows
    height: float = 0.8 * DOUBLE  # pt; see `tallest`

    @property
    def tallest(self) -> float:
        """The maximum height of one view of a member, so that a wall fits on a page."""
        return min(1.25 * self.width, self.height)
