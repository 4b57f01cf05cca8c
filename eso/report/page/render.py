"""Fill in a template. Text is escaped unless it is a drawing, the style sheet or the script."""

from pathlib import Path

import jinja2
from markupsafe import Markup

from eso.report.draw.svg import inline_svg
from eso.report.formatting import plain
from eso.report.page.symbols import indexed, typeset, unbroken
from eso.version import __version__

TEMPLATES = Path(__file__).with_name("templates")


def _printable(value: object) -> object:
    return plain(value) if type(value) is str else value


def _css_text(text: str) -> Markup:
    """A string for a style sheet, with every character as its code."""
    codes = "".join(f"\\{ord(character):06x}" for character in plain(text))
    return Markup(f'"{codes}"')


def write_page(path: Path, template: str, **context: object) -> None:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "indexed": indexed,
        "typeset": typeset,
        "unbroken": unbroken,
        "css_text": _css_text,
        "version": __version__,
        "svg": lambda scene, about: Markup(inline_svg(scene, about)),
        "asset": lambda name: Markup((TEMPLATES / name).read_text("utf-8")),
        "kind": lambda block: type(block).__name__,
    }
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(environment.get_template(template).generate(context))
