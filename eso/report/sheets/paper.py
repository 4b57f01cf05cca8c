"""The sizes of paper and the scales of each unit system."""

from dataclasses import dataclass
from fractions import Fraction

from eso.report.draw.lettering import LETTERING
from eso.report.draw.scene import START, Text
from eso.report.options import POINTS_PER_MM
from eso.report.sheets.layers import TITLES
from eso.report.sheets.panel import TITLE, Panel


@dataclass(frozen=True)
class Paper:
    name: str
    width: float  # pt
    height: float
    reductions: tuple[int, ...]  # the standard scales, largest first: 25 for 1:25
    is_metric: bool

    def scale_name(self, reduction: float) -> str:
        if self.is_metric or reduction > 192:
            return f"1:{reduction:g}"
        whole, part = divmod(Fraction(12, round(reduction)), 1)
        return " ".join(str(number) for number in (whole, part) if number) + '" = 1\'-0"'


_FAR = (500, 1000, 2000, 5000, 10_000, 20_000, 50_000)
PAPERS = {
    "SI": Paper(
        "A3",
        420 * POINTS_PER_MM,
        297 * POINTS_PER_MM,
        (2, 5, 10, 20, 25, 50, 100, 200, *_FAR),
        True,
    ),
    "US": Paper(
        "11 × 17", 17 * 72, 11 * 72, (2, 4, 8, 12, 16, 24, 32, 48, 64, 96, 192, *_FAR), False
    ),
}


def write_title(panel: Panel, x: float, y: float, title: str, remark: str = "") -> None:
    """Underlined, from x, with its middle at y. The remark follows it in small type."""
    text = Text(x, y, title, START, TITLE, bold=True)
    panel.write(TITLES, text)
    after = Text(x + text.width + 3, y + 1, remark, START, LETTERING)
    panel.write(TITLES, after)
    panel.line(TITLES, [(x, y + 6.5), (after.x + 0.9 * after.width, y + 6.5)])
