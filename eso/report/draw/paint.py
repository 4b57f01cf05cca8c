"""A scene as PNG, TIFF, PDF or EPS, through Matplotlib's renderers.

They need no display, read none of the user's styles, and take text as it is, never as mathematics.
"""

import difflib
import io
import logging
import re
import warnings
import zlib
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, PngImagePlugin

from eso.errors import InputError
from eso.report.draw.lettering import MIDDLE, SUBSCRIPT
from eso.report.draw.scene import Pen, Scene, SceneShape, Text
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
_EPS_SETTINGS: Any = {"ps.fonttype": 42, "ps.useafm": False, "ps.usedistiller": None}
GENERIC_FONTS = {
    "serif": ("Times New Roman", "Times", "Liberation Serif", "STIXGeneral"),
    "sans-serif": FONTS,
}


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


def installed_font(name: str) -> str:
    """The family of that name, in any case, or the first installed one of a generic family."""
    installed = {font.name.casefold(): font.name for font in font_manager.fontManager.ttflist}
    for wanted in GENERIC_FONTS.get(name.strip().casefold(), (name.strip(),)):
        if wanted.casefold() in installed:
            return installed[wanted.casefold()]
    close = difflib.get_close_matches(name.casefold(), installed, 3, 0.5)
    choices = ", ".join([*(installed[key] for key in close), *GENERIC_FONTS])
    raise InputError(f"--font {name} is not installed. Install it, or try one of: {choices}.")


def _font(text: str, size: float, bold: bool, family: str) -> font_manager.FontProperties:
    others = [_family_with(character) for character in text if not character.isascii()]
    return _font_of(tuple(dict.fromkeys([family or _usual_families()[0], *others])), size, bold)


@cache
def _font_of(families: tuple[str, ...], size: float, bold: bool) -> font_manager.FontProperties:
    return font_manager.FontProperties(
        family=list(families), style="normal", weight=700 if bold else 400, size=size
    )


def outline_of(shape: SceneShape) -> Outline:
    lines = [np.vstack([line, line[:1]]) for line in shape.lines] if shape.closed else shape.lines
    counts = np.array([len(line) for line in lines])
    ends = counts.cumsum()
    codes = np.full(ends[-1], Outline.LINETO)
    codes[ends - counts] = Outline.MOVETO
    if shape.closed:
        codes[ends - 1] = Outline.CLOSEPOLY
    return Outline(np.concatenate(lines), codes)


def _paint_shape(renderer: Any, shape: SceneShape, to_device: transforms.Affine2D) -> None:
    pen, context = shape.pen, renderer.new_gc()
    context.set_snap(False)
    context.set_foreground(pen.stroke or "none")
    context.set_linewidth(pen.width if pen.stroke else 0.0)
    if pen.dash:
        context.set_dashes(0, pen.dash)
    fill = colors.to_rgba(pen.fill, pen.opacity) if pen.fill else None
    renderer.draw_path(context, outline_of(shape), to_device, fill)
    context.restore()


def _paint_text(renderer: Any, text: Text, to_device: transforms.Affine2D, family: str) -> None:
    runs = [(text.text, _font(text.text, text.size, text.bold, family), MIDDLE)]
    if text.subscript:
        runs.append((text.subscript, _font("", text.size * SUBSCRIPT, False, family), MIDDLE + 0.2))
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
            _paint_text(renderer, text, to_device, scene.font)


def picture(scene: Scene, dpi: float) -> Image.Image:
    width, height = (round(side * dpi / POINTS_PER_INCH) for side in (scene.width, scene.height))
    renderer = RendererAgg(width, height, dpi)
    np.asarray(renderer.buffer_rgba()).fill(255)
    _paint(renderer, scene)
    return Image.frombytes("RGB", (width, height), renderer.buffer_rgba(), "raw", "RGBX")


def _possible(dpi: float, scene: Scene) -> float:
    return min(dpi, MOST_PIXELS * POINTS_PER_INCH / max(scene.width, scene.height))


def write_png(path: Path, scene: Scene, title: str, dpi: float) -> None:
    dpi = _possible(dpi, scene)
    about = PngImagePlugin.PngInfo()
    about.add_itxt("Title", plain(title))
    # Run lengths suit flat colours: the usual packing takes twice as long, to save a tenth.
    picture(scene, dpi).save(path, "PNG", dpi=(dpi, dpi), pnginfo=about, compress_type=zlib.Z_RLE)


def write_tiff(path: Path, scene: Scene, dpi: float) -> None:
    """With the LZW packing that journals ask for, and one channel if it has no colour."""
    dpi = _possible(dpi, scene)
    image = picture(scene, dpi)
    if not np.ptp(np.asarray(image), axis=2).any():
        image = image.convert("L")
    image.save(path, "TIFF", dpi=(dpi, dpi), compression="tiff_lzw")


def _opaque(pen: Pen) -> Pen:
    """PostScript has no transparency, so a fill takes the tint that it would have on paper."""
    if pen.fill is None or pen.opacity == 1:
        return pen
    tint = 1 - pen.opacity * (1 - np.array(colors.to_rgb(pen.fill)))
    return replace(pen, fill=colors.to_hex(tuple(tint)), opacity=1.0)


def write_eps(path: Path, scene: Scene) -> None:
    from matplotlib.artist import Artist
    from matplotlib.figure import Figure

    opaque = replace(scene, shapes=[replace(s, pen=_opaque(s.pen)) for s in scene.shapes])

    class Painted(Artist):
        def draw(self, renderer: Any) -> None:
            _paint(renderer, opaque)

    code = io.BytesIO()
    with matplotlib.rc_context(_EPS_SETTINGS | {"savefig.bbox": None, "text.usetex": False}):
        figure = Figure((scene.width / POINTS_PER_INCH, scene.height / POINTS_PER_INCH))
        figure.add_artist(Painted())
        figure.savefig(code, format="eps", facecolor="white", metadata={"Creator": "eso-stm"})
    # Without its date, the same figure gives the same file.
    path.write_bytes(re.sub(rb"%%CreationDate:.*\n", b"", code.getvalue(), count=1))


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
