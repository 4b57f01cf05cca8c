"""`eso new`: a commented case file to start from."""

from pathlib import Path
from typing import Annotated

import typer

from eso.case.bundled import SCHEMA, bundled_folder, summary, templates
from eso.case.spelling import did_you_mean, listed, recognise
from eso.commands.console import say
from eso.commands.copies import typed, write_new
from eso.errors import InputError

_OTHER_NAMES = {
    "wall-with-openings": "wall",
    "half-joint": "dapped-end",
    "knee": "knee-joint",
    "link-beam": "coupling-beam",
}


def new(
    template: Annotated[
        str | None,
        typer.Argument(
            metavar="[TEMPLATE]",
            help=f"{listed(templates())}. Without one, they are listed.",
            show_default=False,
        ),
    ] = None,
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]",
            help="The file to write.  [default: <template>.toml]",
            show_default=False,
            readable=False,
        ),
    ] = None,
    out: Annotated[
        Path,
        typer.Option("--out", "-o", metavar="DIR", help="Folder to write to.", readable=False),
    ] = Path(),
) -> None:
    """Write a commented case file from a template."""
    known = templates()
    if template is None:
        for title, source in known.items():
            say(f"{title:<17}{summary(source)}")
        say("\nWrite one with: eso new wall my-wall.toml")
        return
    name = recognise(template.removesuffix(".toml"), [*known, *_OTHER_NAMES])
    if name is None:
        raise InputError(
            f'There is no template "{template}".{did_you_mean(template, known)} The templates '
            f"are {listed(known, 'and')}. Name one, then your file: eso new wall my-wall.toml"
        )
    source = known[_OTHER_NAMES.get(name, name)]
    path = _target(out.expanduser() / (file or Path()).expanduser(), source.name, file is None)
    text = source.read_text(encoding="utf-8").replace("THIS_FILE", typed(Path(path.name)))
    # Editors that know TOML take the keys and their help from the schema named on the first line.
    text = f"#:schema {(bundled_folder() / SCHEMA).as_uri()}\n{text}"
    written = write_new({path: text.encode("utf-8", "replace")})
    say(f"Wrote {path}." if written else f"{path} is already there, unchanged.")
    say(f"Edit it, then check and draw it with: eso preview {typed(path)}")


def _target(path: Path, default: str, is_folder: bool) -> Path:
    if is_folder or path.is_dir():
        return path / default
    return path if path.suffix.lower() == ".toml" else path.with_name(f"{path.name}.toml")
