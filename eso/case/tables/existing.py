"""The user's own truss, and steel that is already in the member."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from eso.case.fields import Area, Fraction, Length, Number, Point, Stress, Table
from eso.errors import InvalidValue


def _as_name(value: Any) -> Any:
    """TOML keys are always text, so the node `1` must be found when a member gives it bare."""
    return str(value) if type(value) is int else value


def _as_pair(value: Any) -> Any:
    if isinstance(value, str):
        value = [name.strip() for name in value.replace("–", "-").split("-")]
        if len(value) != 2:
            raise InvalidValue("A member joins two nodes.", 'Write it as "A-B".')
    return tuple(map(_as_name, value)) if isinstance(value, list | tuple) else value


def _as_shares(value: Any) -> Any:
    if isinstance(value, str | int):
        value = [value]
    if isinstance(value, list | tuple):
        return {str(name): 1.0 for name in value}
    return value


Member = Annotated[
    tuple[str, str], BeforeValidator(_as_pair, json_schema_input_type=str | list[str | int])
]
Shares = Annotated[
    dict[str, Annotated[Number, Field(ge=0)]],
    BeforeValidator(
        _as_shares, json_schema_input_type=str | int | list[str | int] | dict[str, float]
    ),
]


class OwnTruss(Table):
    """Your own truss, for `check` and `assess`. Only `nodes` and `members` are needed."""

    nodes: dict[str, Point]
    """Each node's name and place, such as `{ A = [100, 50], B = [500, 700] }`."""
    members: tuple[Member, ...]
    """The two nodes of each member, as `"A-B"` or `["A", "B"]`."""
    loads: dict[str, Shares] = {}
    """The nodes that take a load, where the nearest are not wanted. The key is the load's
    number, from 1, or `self-weight`. The value is a node, a list of nodes, or their shares.
    The nodes of a section take what statics and beam theory give them."""
    supports: dict[str, Shares] = {}
    """The nodes that take a reaction, in the same form as `loads`."""
    redundants: dict[str, dict[str, Number]] = {}
    """In a redundant truss: a member's force in each combination, as a share of the total load,
    such as `{ "A-B" = { design = 0.25 } }`. Without it, stiffness shares the forces."""


class Bar(Table):
    """A bar, or a group of bars side by side, that is already in the member."""

    points: tuple[Point, ...]
    """The bar's centre line, from end to end."""
    area: Area
    """Area of all the bars in the group."""
    fy: Stress | None = None
    """Yield strength. The default is that of `[steel]`."""
    anchored: bool = False
    """The bar is fully anchored at both ends. If not, its force builds up by bond."""
    diameter: Length | None = None
    """Diameter of one bar, for its bond. The default is one bar of that area, up to 36 mm."""
    tied: bool = False
    """Closed ties or stirrups stop the bar from buckling, so that it may count in compression."""


class Web(Table):
    """Distributed steel that is already in the member, taken to be fully anchored."""

    vertical: Fraction = 0.0
    """Area of the vertical steel of both faces, over that of the concrete."""
    horizontal: Fraction = 0.0
    """Area of the horizontal steel of both faces, over that of the concrete."""
    fy: Stress | None = None
    """Yield strength. The default is that of `[steel]`."""
