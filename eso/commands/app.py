"""The list of commands, and the options that come before one."""

from collections.abc import Sequence
from typing import Annotated

import typer

from eso.commands import batch, cases, edit, new, paper, plot, preview, single, sweep, validate
from eso.commands.console import say
from eso.version import __version__

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,  # plain help is quick, and leaves [truss] and [[bar]] as they are
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Start with: eso run O-0.3-16.toml. Exit status: 0 every check passes; 1 a check "
    "fails or no model was found; 2 the input is wrong and nothing was written.",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"eso-stm {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Strut-and-tie models and reinforcement for concrete deep beams and walls."""


for _command in (
    *(single.run, single.optimise, single.check, single.assess, single.simulate),
    *(batch.batch, sweep.sweep, plot.plot, paper.paper),
    *(edit.edit, new.new, cases.cases, preview.preview, validate.validate),
):
    app.command()(_command)
app.command("optimize", hidden=True)(single.optimise)


def dispatch(arguments: Sequence[str]) -> None:
    """Carry out the command that the arguments name. It ends by raising SystemExit."""
    typer.main.get_command(app).main(list(arguments) or ["--help"], prog_name="eso")
