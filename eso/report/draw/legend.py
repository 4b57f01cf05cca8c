"""Headings, notes, keys and colour bars: strips that go above or below a drawing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from eso.report.draw.axes import Ticks, bottom_axis
from eso.report.draw.lettering import LINE, NORMAL, SMALL, shortened, text_width, wrapped
from eso.report.draw.palette import INK, MUTED
from eso.report.draw.scene import START, Pen, Scene, Text, circle, rectangle, wash
from eso.report.formatting import plain

SAMPLE = 16.0  # pt, the length of a line in a key
ROW = 10.5  # pt


@dataclass(frozen=True)
class LegendEntry:
    text: str
    pen: Pen
    kind: Literal["line", "patch", "marker"] = "line"
    sides: int = 0  # of a marker, which a line may have too
    subscript: str = ""


def heading(text: str, width: float, size: float = NORMAL + 1) -> Scene:
    scene = Scene(width, size * LINE if text else 0.0)
    words = shortened(plain(text), width - 4, size, True)
    scene.write(Text(width / 2, scene.height / 2 + 0.5, words, size=size, bold=True))
    return scene


def note(text: str, width: float, colour: str = MUTED, size: float = SMALL) -> Scene:
    lines = wrapped(plain(text), width - 4, size)
    if len(lines) > 1:  # of even lengths, so that no word is left on its own
        even = text_width(" ".join(lines), size) / len(lines) + 4 * size
        shorter = wrapped(plain(text), min(even, width - 4), size)
        lines = (
            shorter
            if len(shorter) == len(lines) and " ".join(shorter) == " ".join(lines)
            else lines
        )
    scene = Scene(width, len(lines) * size * LINE + 1 if lines else 0.0)
    for i, line in enumerate(lines):
        scene.write(Text(width / 2, (i + 0.5) * size * LINE, line, size=size, colour=colour))
    return scene


def _entry(key: LegendEntry, room: float) -> Scene:
    sample = SAMPLE if key.kind == "line" else 9.0
    words = shortened(plain(key.text), room - sample - 14)
    text = Text(sample + 3, ROW / 2, words, START, subscript=key.subscript)
    scene = Scene(text.x + text.width + 8, ROW, texts=[text])
    if key.kind == "line":
        scene.line([(0, ROW / 2), (sample, ROW / 2)], key.pen)
    elif key.kind == "patch":
        scene.area([rectangle(0, ROW / 2 - 3, sample, ROW / 2 + 3)], key.pen)
    if key.sides:
        pen = key.pen if key.kind == "marker" else wash(key.pen.stroke or INK)
        scene.area([circle((sample / 2, ROW / 2), 2.4, key.sides)], pen)
    return scene


def legend(keys: Sequence[LegendEntry], width: float) -> Scene:
    """The keys in as many centred rows as they need."""
    rows: list[list[Scene]] = []
    for entry in (_entry(key, width) for key in keys):
        if not rows or sum(other.width for other in rows[-1]) + entry.width > width:
            rows.append([])
        rows[-1].append(entry)
    scene = Scene(width)
    for i, row in enumerate(rows):
        x = (width - sum(entry.width for entry in row)) / 2 + 4
        for entry in row:
            scene.place(entry, x, i * ROW)
            x += entry.width
    return scene


def colour_bar(colours: Sequence[str], edges: Ticks, name: str, width: float) -> Scene:
    """One box for each colour, between the numbers at its edges."""
    scene, height = Scene(width), 6.0
    length = min(0.8 * width, 260.0)
    left, step = (width - length) / 2, length / len(colours)
    for i, colour in enumerate(colours):
        scene.area([rectangle(left + i * step, 0, left + (i + 1) * step, height)], wash(colour))
    scene.area([rectangle(left, 0, left + length, height)], Pen(INK, 0.4))
    ticks = [(left + i * step, text) for i, (_, text) in enumerate(edges)]
    bottom_axis(scene, left, left + length, height, ticks, name)
    return scene.trimmed()
