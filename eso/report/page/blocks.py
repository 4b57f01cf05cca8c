"""The parts of which a page is made. All their text is escaped when the page is written."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from eso import units
from eso.report.draw.scene import Scene
from eso.report.formatting import minus, ratio


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    formula: bool = False  # it holds symbols


@dataclass(frozen=True)
class Items:
    """A list of sentences. An empty one is left out, with its title."""

    title: str
    lines: Sequence[str]
    tone: str = ""  # "fail" or "warning"


@dataclass(frozen=True)
class Facts:
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Cell:
    text: str
    link: str = ""
    under: str = ""  # a second, smaller line
    tone: str = ""  # "pass" or "fail"
    fill: float | None = None  # of a bar behind the text, from 0 to 1
    drawing: Scene | None = None  # at its own size, in place of the text, which describes it


@dataclass(frozen=True)
class PageTable:
    title: str
    header: Sequence[str]
    align: str  # for each column: "l" for words, "k" for words kept on one line, "r" for numbers
    rows: Sequence[Sequence[str | Cell]]
    total: Sequence[str] = ()

    @property
    def columns(self) -> list[int]:
        """Those with anything in them."""
        return [i for i in range(len(self.header)) if any(row[i] != "" for row in self.rows)]


@dataclass(frozen=True)
class Figure:
    scene: Scene
    caption: str


@dataclass(frozen=True)
class Sketch:
    """A drawing without a number or a caption."""

    drawing: Scene
    about: str = "The member"  # for a screen reader


@dataclass(frozen=True)
class Slider:
    topology: Scene
    chart: Scene
    data: dict[str, object]


@dataclass(frozen=True)
class Listing:
    title: str
    text: str


@dataclass(frozen=True)
class CheckRow:
    anchor: str
    name: str
    clause: str
    combination: str
    formula: str
    numbers: str
    demand: str
    capacity: str
    usage: Cell
    remedy: str
    group: str


@dataclass
class CheckGroup:
    anchor: str
    title: str
    about: str = ""
    rows: list[CheckRow] = field(default_factory=list)
    elsewhere: list[Cell] = field(default_factory=list)  # checks that involve it too


@dataclass(frozen=True)
class Checks:
    groups: Sequence[CheckGroup]
    back: str = ""  # the anchor of the drawing


Block = Heading | Paragraph | Items | Facts | PageTable | Figure | Sketch | Slider | Checks


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    blocks: Sequence[Block]


def usage(utilisation: float, ok: bool, link: str = "") -> Cell:
    text = ratio(utilisation, ok) + ("" if ok else " fails")
    return Cell(text, link, tone="pass" if ok else "fail", fill=min(max(utilisation, 0.0), 1.0))


@dataclass(frozen=True)
class Shown:
    """Values in the program's units, as text in the case's."""

    system: str

    def __call__(self, value: float, dimension: str) -> str:
        return minus(units.show(value, self.system, dimension))

    def scale(self, dimension: str) -> float:
        return units.scale(self.system, dimension)

    def rough(self, value: float, dimension: str) -> str:
        """To two figures, for an estimate."""
        return self(
            float(f"{value / self.scale(dimension):.2g}") * self.scale(dimension), dimension
        )

    def bare(self, value: float, dimension: str) -> str:
        """For a column of a table: fixed decimals, so that the figures line up."""
        decimals = {"length": 1, "force": 1, "area": 0, "mass": 2}.get(dimension, 2)
        if self.system == "US" and dimension in ("length", "area"):
            decimals = 2
        shown = value / self.scale(dimension)
        if 1e-6 < abs(shown) < 10 ** (1 - decimals) and dimension != "length":
            return minus(f"{shown:.2g}")
        return minus(f"{round(shown, decimals) + 0.0:.{decimals}f}")

    def pair(self, values: Sequence[float], dimension: str = "length") -> str:
        numbers = (units.show(value, self.system, dimension, unit=False) for value in values)
        return minus(f"({', '.join(numbers)})")

    def column(self, name: str, dimension: str) -> str:
        return f"{name} ({units.label(self.system, dimension)})"
