"""The member's shape and materials."""

from typing import Annotated, Literal, Self

import shapely
from pydantic import Field, model_validator

from eso.case.fields import Coordinate, Length, Point, Stress, Table, UnitWeight
from eso.errors import InvalidValue

CIRCLE_SIDES = 128  # the polygon then lies within 0.03 % of the radius


class Shape(Table):
    """A rectangle (`x`, `y`), a polygon (`points`) or a circle (`centre`, `diameter`)."""

    x: tuple[Coordinate, Coordinate] | None = None
    """A rectangle's left and right sides."""
    y: tuple[Coordinate, Coordinate] | None = None
    """A rectangle's bottom and top."""
    points: Annotated[tuple[Point, ...], Field(min_length=3)] | None = None
    """A polygon's corners, in order round it, either way."""
    centre: Point | None = None
    """A circle's centre."""
    diameter: Length | None = None
    """A circle's diameter."""

    @model_validator(mode="after")
    def _is_one_shape(self) -> Self:
        given = [name for name, value in self if value is not None]
        if given not in (["x", "y"], ["points"], ["centre", "diameter"]):
            raise InvalidValue(
                f"Has {' and '.join(given) or 'no keys'}.",
                "Give x and y for a rectangle, points for a polygon, or centre and diameter for "
                "a circle.",
            )
        return self

    @property
    def polygon(self) -> shapely.Polygon:
        if self.points is not None:
            ring = self.points
            corners = [p for p, q in zip(ring, ring[1:] + ring[:1], strict=True) if p != q]
            return shapely.Polygon(corners if len(corners) > 2 else None)
        if self.centre is not None and self.diameter is not None:
            return shapely.Point(self.centre).buffer(self.diameter / 2, quad_segs=CIRCLE_SIDES // 4)
        assert self.x is not None and self.y is not None
        return shapely.box(min(self.x), min(self.y), max(self.x), max(self.y))


class Drawing(Table):
    """A DXF drawing of the member's elevation, at full size. Loads and supports are placed in
    the drawing's coordinates, less `origin`."""

    file: str
    """The drawing's path, from the case file's folder."""
    outline: tuple[str, ...] = ()
    """The layer or layers of the outline. Closed shapes within it are openings. It may be left
    out if the drawing has lines on one layer only, or a layer named `outline`."""
    openings: tuple[str, ...] = ()
    """The layer or layers of the openings. The default is a layer named `openings`, if any."""
    units: Literal["mm", "cm", "m", "in", "ft"] | None = None
    """What one unit of the drawing is. The default is the drawing's own setting."""
    origin: Point = (0.0, 0.0)
    """The point of the drawing that becomes [0, 0], in the case's units."""
    gap: Length | None = None
    """Ends of lines nearer than this are joined. The default is 0.05 % of the drawing's size."""


class ThicknessRegion(Table):
    """A part of another thickness, such as a column, a flange, a ledge or a boundary element. It
    is centred on the member's plane. Where two overlap, the later one holds."""

    shape: Shape
    """Where it is. It may reach beyond the member, which it does not enlarge."""
    thickness: Length
    """Its size across the plane of the drawing."""


class Geometry(Table):
    """The whole member in elevation, with x to the right and y up."""

    thickness: Length
    """The member's size across the plane of the drawing, outside any `region`."""
    outline: Shape
    """The member's outer edge. Leave it out if `dxf` gives it."""
    openings: tuple[Shape, ...] = ()
    """Holes through the member. They may overlap each other, or notch the edge."""
    dxf: Drawing | None = None
    """Take the outline and openings from a drawing. Any `openings` above are added to them."""
    regions: tuple[ThicknessRegion, ...] = Field((), alias="region")
    """Parts of another thickness."""


class Concrete(Table):
    """The concrete. `optimise` needs only one of `fc` and `E`."""

    fc: Stress | None = None
    """Specified (characteristic) cylinder strength: f'c or fck."""
    E: Stress | None = None
    """Modulus of elasticity. The default is the design code's formula."""
    poisson: Annotated[float, Field(ge=0, lt=0.5)] = 0.2
    """Poisson's ratio."""
    unit_weight: UnitWeight = 0.0
    """Self-weight acts only if this is given, and belongs to the load case `dead`."""
    lightweight_factor: Annotated[float, Field(ge=0.5, le=1)] = 1.0
    """λ, the factor on the tensile strength of lightweight concrete: 0.75 for all-lightweight
    and 0.85 for sand-lightweight."""


class Steel(Table):
    """The reinforcement."""

    fy: Stress
    """Specified (characteristic) yield strength."""
    E: Stress = 200_000.0
    """Modulus of elasticity."""
