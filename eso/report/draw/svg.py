"""A scene as SVG. Text stays text, so that it can be searched and edited."""

from html import escape

from eso.report.draw.lettering import MIDDLE, SUBSCRIPT
from eso.report.draw.scene import CENTRE, END, START, Scene, SceneShape, Text
from eso.report.formatting import plain

FONTS = ("Arial", "Helvetica", "Liberation Sans", "DejaVu Sans")
_ANCHORS = {START: "start", CENTRE: "middle", END: "end"}


def _outline(shape: SceneShape) -> str:
    ending = "Z" if shape.closed else ""
    path = "".join("M%g %g" + " %g %g" * (len(line) - 1) + ending for line in shape.lines)
    return path % tuple(shape.points.round(2).ravel().tolist())


def _path(shape: SceneShape, linked: bool) -> str:
    pen = shape.pen
    style = f'fill="{pen.fill or "none"}"'
    if pen.opacity < 1:
        style += f' fill-opacity="{pen.opacity:g}"'
    if pen.stroke:
        style += f' stroke="{pen.stroke}" stroke-width="{pen.width:.3g}"'
    if pen.dash:
        style += f' stroke-dasharray="{" ".join(f"{length:g}" for length in pen.dash)}"'
    if shape.role:
        style += f' class="{shape.role}"'
    outline = _outline(shape)
    path = f'<path d="{outline}" {style}/>'
    if not (linked and shape.link):
        return path
    if not shape.closed:  # a line is too thin to click on
        path += f'<path d="{outline}" fill="none" stroke="transparent" stroke-width="5"/>'
    tip = escape(plain(shape.link.tip))
    return f'<a href="#{escape(shape.link.target)}"><title>{tip}</title>{path}</a>'


def _text(text: Text) -> str:
    place = f"translate({text.x:.2f} {text.y:.2f})"
    if text.angle:
        place += f"rotate({-text.angle:.1f})"
    style = f'font-size="{text.size:g}" fill="{text.colour}" text-anchor="{_ANCHORS[text.anchor]}"'
    if text.bold:
        style += ' font-weight="bold"'
    words = escape(text.text)
    if text.subscript:
        lowered = f'dy="{0.2 * text.size:.2f}" font-size="{SUBSCRIPT * text.size:.2f}"'
        words += f"<tspan {lowered}>{escape(text.subscript)}</tspan>"
    return f'<text transform="{place}" y="{MIDDLE * text.size:.2f}" {style}>{words}</text>'


def _svg(scene: Scene, opening: str, first: str, linked: bool) -> str:
    fonts = ", ".join(FONTS)
    if scene.font:
        fonts = f"{escape(repr(scene.font))}, {fonts}"
    return "\n".join(
        [
            f'<svg {opening} viewBox="0 0 {scene.width:.2f} {scene.height:.2f}" '
            f'font-family="{fonts}, sans-serif" stroke-linejoin="round">{first}',
            *(_path(shape, linked) for shape in scene.shapes),
            *map(_text, scene.texts),
            "</svg>\n",
        ]
    )


def inline_svg(scene: Scene, description: str) -> str:
    """For a web page, with the links."""
    return _svg(scene, f'role="group" aria-label="{escape(plain(description))}"', "", True)


def svg_file(scene: Scene, title: str) -> bytes:
    size = f'width="{scene.width:.2f}pt" height="{scene.height:.2f}pt"'
    first = f'<title>{escape(plain(title))}</title><rect width="100%" height="100%" fill="#fff"/>'
    return _svg(scene, f'xmlns="http://www.w3.org/2000/svg" {size}', first, False).encode()
