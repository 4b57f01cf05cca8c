"""Settings of the search for a truss."""

from typing import Literal

from eso.case.fields import Count, Table


class ExtractOptions(Table):
    """How the truss is chosen. The defaults suit any member."""

    ties: Literal["practical", "orthogonal", "any"] = "practical"
    """`"practical"` lays ties on straight bar lines, and adds diagonal bars only if it must.
    `"orthogonal"` allows only horizontal and vertical ties. `"any"` follows the skeleton."""
    candidate: Count | None = None
    """Design this entry of the result's list of candidates, from 1, in place of the best."""
