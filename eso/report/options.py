"""How figures are drawn."""

from dataclasses import dataclass
from typing import Literal

POINTS_PER_MM = 72 / 25.4
# The column widths of most journals. The double one is also the width of the report's text.
SINGLE = 88 * POINTS_PER_MM
DOUBLE = 180 * POINTS_PER_MM
DPI = 300


@dataclass(frozen=True)
class AxisChoice:
    """What the user sets of a chart's axis."""

    name: str | None = None
    limits: tuple[float, float] | None = None  # at its start and its end


AUTOMATIC = AxisChoice()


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
    heading: str | None = None  # in place of the case's name
    labels: tuple[str, ...] = ()  # of the curves, in place of the cases' names
    x_axis: AxisChoice = AUTOMATIC
    y_axis: AxisChoice = AUTOMATIC
    font: str = ""  # a family; by default the first of the usual ones that is installed
    zoom: float = 1.0  # a figure is laid out at `width` and then enlarged, for larger type

    @property
    def tallest(self) -> float:
        """The maximum height of one view of a member, so that a wall fits on a page."""
        return min(1.25 * self.width, self.height)
