"""A scene as PNG or PDF, through Matplotlib's renderers.

They need no display, read none of the user's styles, and take text as it is, never as mathematics.
"""

import logging
import warnings
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, PngImagePlugin

from eso.report.draw.lettering import MIDDLE, SUBSCRIPT
from eso.report.draw.scene import Scene, SceneShape, Text
from eso.report.draw.svg import FONTS
from eso.report.formatting import plain

# Without a home folder, Matplotlib complains as it loads that its cache is a temporary one.
logging.getLogger("matplotlib").addHandler(logging.NullHandler())

import matplotlib  # noqa: E402
from matplotlib import colors, font_manager, transforms  # noqa: E402
from matplotlib.backends.backend_agg import RendererAgg  # noqa: E402
from matplotlib.path import Path as Outline  # noqa: E402

POINTS_PER_INCH = 72
MOST_PIXELS = 30_000  # along a side; a very long figure is painted at a lower resolution
_SETTINGS: Any = {"pdf.fonttype": 42, "pdf.use14corefonts": False}  # journals refuse Type 3 fonts


@cache
def _usual_families() -> tuple[str, ...]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return tuple(family for family in FONTS if family in installed)


@cache
def font_with(character: str) -> font_manager.FontEntry | None:
    """An installed font that has the character: a usual one if it can be."""
    usual = _usual_families()
    fonts = font_manager.fontManager.ttflist
    for font in sorted(
        fonts, key=lambda f: (f.name not in usual, f.name, f.weight != 400, f.fname)
    ):
        if font.style == "normal" and "Last Resort" not in font.name:
            with suppress(OSError, RuntimeError):  # a damaged or removed font file
                if font_manager.get_font(font.fname).get_char_index(ord(character)):
                    return font
    return None


def _family_with(character: str) -> str:
    font = font_with(character)
    return font.name if font else _usual_families()[0]


def _font(text: str, size: float, bold: bool) -> font_manager.FontProperties:
    others = [_family_with(character) for character in text if not character.isascii()]
    families = list(dict.fromkeys([_usual_families()[0], *others]))
    return font_manager.FontProperties(
        family=families, style="normal", weight=700 if bold else 400, size=size
    )


def _paint_shape(renderer: Any, shape: SceneShape, to_device: transforms.Affine2D) -> None:
    lines = [np.vstack([line, line[:1]]) for line in shape.lines] if shape.closed else shape.lines
    counts = np.array([len(line) for line in lines])
    ends = counts.cumsum()
    codes = np.full(ends[-1], Outline.LINETO)
    codes[ends - counts] = Outline.MOVETO
    if shape.closed:
        codes[ends - 1] = Outline.CLOSEPOLY

    pen, context = shape.pen, renderer.new_gc()
    context.set_snap(False)
    context.set_foreground(pen.stroke or "none")
    context.set_linewidth(pen.width if pen.stroke else 0.0)
    if pen.dash:
        context.set_dashes(0, pen.dash)
    fill = colors.to_rgba(pen.fill, pen.opacity) if pen.fill else None
    renderer.draw_path(context, Outline(np.concatenate(lines), codes), to_device, fill)
    context.restore()


def _paint_text(renderer: Any, text: Text, to_device: transforms.Affine2D) -> None:
    runs = [(text.text, _font(text.text, text.size, text.bold), MIDDLE)]
    if text.subscript:
        runs.append((text.subscript, _font("", text.size * SUBSCRIPT, False), MIDDLE + 0.2))
    widths = [renderer.get_text_width_height_descent(s, font, False)[0] for s, font, _ in runs]
    cos, sin = np.cos(np.radians(text.angle)), np.sin(np.radians(text.angle))
    centre = to_device.transform((text.x, text.y))
    along = -text.anchor * sum(widths)

    context = renderer.new_gc()
    context.set_foreground(text.colour)
    for (words, font, drop), width in zip(runs, widths, strict=True):
        down = renderer.points_to_pixels(drop * text.size)
        x, y = centre + (along * cos + down * sin, along * sin - down * cos)
        if renderer.flipy():
            y = renderer.get_canvas_width_height()[1] - y
        renderer.draw_text(context, x, y, words, font, text.angle)
        along += width
    context.restore()


def _paint(renderer: Any, scene: Scene) -> None:
    scale = renderer.points_to_pixels(1.0)
    to_device = transforms.Affine2D().translate(0, -scene.height).scale(scale, -scale)
    for shape in scene.shapes:
        _paint_shape(renderer, shape, to_device)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # no font has it: a box is drawn
        for text in scene.texts:
            _paint_text(renderer, text, to_device)


def picture(scene: Scene, dpi: float) -> Image.Image:
    width, height = (round(side * dpi / POINTS_PER_INCH) for side in (scene.width, scene.height))
    renderer = RendererAgg(width, height, dpi)
    np.asarray(renderer.buffer_rgba()).fill(255)
    _paint(renderer, scene)
    return Image.frombytes("RGB", (width, height), renderer.buffer_rgba(), "raw", "RGBX")


def write_png(path: Path, scene: Scene, title: str, dpi: float) -> None:
    dpi = min(dpi, MOST_PIXELS * POINTS_PER_INCH / max(scene.width, scene.height))
    about = PngImagePlugin.PngInfo()
    about.add_itxt("Title", plain(title))
    # Run lengths suit flat colours: the usual packing takes twice as long, to save a tenth.
    picture(scene, dpi).save(path, "PNG", dpi=(dpi, dpi), pnginfo=about, compress_type=zlib.Z_RLE)


def write_pdf(path: Path, scene: Scene, title: str) -> None:
    from matplotlib.backends.backend_pdf import PdfFile, RendererPdf

    width, height = scene.width / POINTS_PER_INCH, scene.height / POINTS_PER_INCH
    about: Any = {"Title": plain(title), "Creator": "eso-stm", "CreationDate": None}
    with matplotlib.rc_context(_SETTINGS), path.open("wb") as file:
        document = PdfFile(file, about)
        document.newPage(width, height)
        renderer = RendererPdf(document, POINTS_PER_INCH, height, width)
        _paint(renderer, scene)
        renderer.finalize()
        document.finalize()
        document.close()
