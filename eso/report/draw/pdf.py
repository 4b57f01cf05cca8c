"""Scenes as the pages of a PDF file, through ReportLab, which loads in a hundredth of a second.

Text is set in Helvetica, which every reader has, so that most drawings need no font file. A text
with a character that it lacks is set in an installed TrueType font, which is embedded.
"""

import os
import sys
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import groupby
from pathlib import Path
from types import ModuleType

import numpy as np

from eso.report.draw.lettering import MIDDLE
from eso.report.draw.scene import Scene, SceneShape, Text
from eso.report.formatting import plain

# As it loads, ReportLab reads the user's own additions from the home folder, unless it has them.
# That fails if the home is a file, as a service account's /dev/null is.
if not os.path.isdir(os.path.expanduser("~")):  # noqa: PTH111, PTH112 (`Path.home` may raise)
    sys.modules.setdefault("reportlab_mods", ModuleType("reportlab_mods"))

from reportlab.pdfbase import pdfmetrics  # noqa: E402
from reportlab.pdfgen.canvas import Canvas  # noqa: E402

# Readers supply these themselves, as they do Helvetica: Chinese and Japanese, and Korean.
EAST_ASIAN = {"gbk": "STSong-Light", "shift_jis": "HeiseiKakuGo-W5", "euc_kr": "HYGothic-Medium"}


def _encodes(character: str, encoding: str) -> bool:
    return bool(character.encode(encoding, "ignore"))


@cache
def _embedded(file: str) -> str:
    from reportlab.pdfbase.ttfonts import TTFont

    name = Path(file).stem
    pdfmetrics.registerFont(TTFont(name, file))
    return name


@cache
def _other_font(character: str) -> str | None:
    """A font that has the character. Without one, it is drawn as a box."""
    from reportlab.pdfbase.cidfonts import UnicodeCIDFont
    from reportlab.pdfbase.ttfonts import TTFError

    from eso.report.draw.paint import font_with

    if font := font_with(character):
        with suppress(TTFError):  # its outlines are PostScript, or it forbids embedding
            return _embedded(font.fname)
    for encoding, name in EAST_ASIAN.items():
        if _encodes(character, encoding):
            pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name
    return None


def _runs(text: Text) -> list[tuple[str, str]]:
    """The text in pieces, each with its font."""
    usual = "Helvetica-Bold" if text.bold else "Helvetica"
    words = unicodedata.normalize("NFC", text.text).replace("−", "–")
    if words.isascii() or all(_encodes(character, "cp1252") for character in words):
        return [(usual, words)]
    pieces = groupby(words, lambda character: _other_font(character) or usual)
    return [(font, "".join(characters)) for font, characters in pieces]


def _paint_shape(canvas: Canvas, shape: SceneShape, height: float) -> None:
    pen = shape.pen
    if not (pen.stroke or pen.fill):
        return
    canvas.saveState()
    if pen.stroke:
        canvas.setStrokeColor(pen.stroke)
        canvas.setLineWidth(pen.width)
        canvas.setDash(list(pen.dash))
    if pen.fill:
        canvas.setFillColor(pen.fill, pen.opacity if pen.opacity < 1 else None)
    # ReportLab's own paths format each number apart, which takes ten times as long.
    ending = " h\n" if shape.closed else "\n"
    path = "".join(
        "%.2f %.2f m" + " %.2f %.2f l" * (len(line) - 1) + ending for line in shape.lines
    )
    places = shape.points * (1, -1) + (0, height)
    operator = "S" if not (pen.fill and shape.closed) else "B" if pen.stroke else "f"
    canvas.addLiteral(path % tuple(places.ravel().tolist()) + operator)
    canvas.restoreState()


def _paint_texts(canvas: Canvas, texts: Sequence[Text], height: float) -> None:
    writer, colour, setting = canvas.beginText(), "", ("", 0.0)
    for text in texts:
        runs = _runs(text)
        width = sum(pdfmetrics.stringWidth(words, font, text.size) for font, words in runs)
        cos, sin = float(np.cos(np.radians(text.angle))), float(np.sin(np.radians(text.angle)))
        back, down = text.anchor * width, MIDDLE * text.size
        x, y = text.x - back * cos + down * sin, height - text.y - back * sin - down * cos
        writer.setTextTransform(cos, sin, -sin, cos, x, y)
        if text.colour != colour:
            writer.setFillColor(colour := text.colour)
        for font, words in runs:
            if (font, text.size) != setting:
                writer.setFont(*(setting := (font, text.size)))
            writer.textOut(words)
    canvas.drawText(writer)


def write_pages(path: Path, pages: Sequence[Scene], title: str) -> None:
    with path.open("wb") as file:
        canvas = Canvas(file, invariant=True, pageCompression=False)
        canvas.setTitle(plain(title))
        canvas.setCreator("eso-stm")
        canvas.setAuthor("")
        canvas.setSubject("")
        canvas.setViewerPreference("PrintScaling", "None")  # so that a print keeps its scale
        for page in pages:
            canvas.setPageSize((page.width, page.height))
            canvas.setLineJoin(1)
            for shape in page.shapes:
                _paint_shape(canvas, shape, page.height)
            _paint_texts(canvas, page.texts, page.height)
            canvas.showPage()
        canvas.save()
