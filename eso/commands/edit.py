"""`eso edit`: the editor, in the browser."""

import threading
from pathlib import Path
from typing import Annotated

import typer

from eso.commands.console import note, say
from eso.commands.options import destination, locate


def edit(
    case: Annotated[
        Path | None,
        typer.Argument(
            metavar="[CASE]",
            help="A case file, or the name of a bundled case. Without one, choose a template.",
            show_default=False,
            readable=False,
        ),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            "--port",
            metavar="N",
            min=0,
            max=65535,
            help="Port on 127.0.0.1; 0 picks a free one.  [default: 8642, or else a free one]",
            show_default=False,
        ),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Draw a member, design it and adjust its truss, in the browser."""
    import webbrowser

    from eso.commands.summary import summary
    from eso.editor.server import Server
    from eso.editor.workspace import Workspace

    workspace = Workspace(case and locate(case), lambda path: destination(path, None))
    server = Server(workspace, summary, port)

    def announce() -> None:
        say(server.url)
        note("The editor is at that address. Keep this window open, and press Ctrl-C to stop.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(server.url,), daemon=True).start()

    server.run(announce)
