"""The options of the commands that draw figures for a paper."""

from enum import StrEnum
from typing import Annotated

import typer


class Format(StrEnum):
    png = "png"
    pdf = "pdf"
    svg = "svg"
    eps = "eps"
    tiff = "tiff"


Formats = Annotated[
    list[Format] | None,
    typer.Option(
        "--format", case_sensitive=False, help="May be given more than once.  [default: png]"
    ),
]
Width = Annotated[
    str,
    typer.Option("--width", metavar="WIDTH", help="single (88 mm), double (180 mm), or in mm."),
]
Dpi = Annotated[
    int, typer.Option("--dpi", min=50, max=1200, help="Resolution of a PNG or TIFF file.")
]
Greyscale = Annotated[bool, typer.Option("--greyscale", help="Draw without colour.")]
NoTitle = Annotated[bool, typer.Option("--no-title", help="Leave out the title.")]
Font = Annotated[
    str | None,
    typer.Option("--font", metavar="NAME", help="An installed font, or serif or sans-serif."),
]
FontSize = Annotated[
    float | None,
    typer.Option("--font-size", metavar="PT", help="Size of the main type.  [default: 7.5]"),
]
