"""Supports and loads."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from eso.case.fields import Force, Intensity, Length, LengthOrZero, Moment, Point, Stiffness, Table
from eso.errors import InvalidValue


class Contact(Table):
    """A plate (`at`, `plate`) or a stretch of a face (`from`, `to`)."""

    at: Point | None = None
    """Centre of the plate, on a face of the member or of an opening."""
    plate: LengthOrZero = 0.0
    """Length of the plate along the face. 0 is a point, which only `optimise` accepts."""
    width: Length | None = None
    """Size of the plate across the member. The default is the member's thickness."""
    start: Point | None = Field(None, alias="from")
    """One end of a straight stretch of a face, in place of `at` and `plate`."""
    end: Point | None = Field(None, alias="to")
    """The other end of that stretch."""

    @model_validator(mode="after")
    def _is_in_one_place(self) -> Self:
        ends = (self.start is not None) + (self.end is not None)
        if ends != (2 if self.at is None else 0) or (ends and self.plate):
            raise InvalidValue("Give either at and plate, or from and to.")
        if ends and self.start == self.end:
            raise InvalidValue("Has no length.", "Give its two ends as from and to.")
        return self


class Support(Contact):
    """A bearing plate (`at`, `plate`), which can rotate, or a held edge (`from`, `to`)."""

    fix: Literal["x", "y", "xy"]
    """The directions in which it holds the member: `"xy"` is a pin and `"y"` a roller."""
    anchored: bool = False
    """The bearing is tied down, so it may pull on the member."""
    stiffness: Stiffness | None = None
    """Makes it a spring, in each direction that it holds. Along an edge, this is the stiffness of
    the whole length. The default is a rigid support."""


class Load(Contact):
    """A force on a plate (`at`, `plate`, `force`), a line load (`from`, `to`, `intensity`), or the
    forces on a cut section (`from`, `to`, `force`, `moment`)."""

    force: tuple[Force, Force] | None = None
    """The force on the plate or the section, as [x, y]. A downward force has a negative y."""
    intensity: tuple[Intensity, Intensity] | None = None
    """The force on each unit of the stretch's own length, as [x, y]."""
    moment: Moment | None = None
    """Anticlockwise, about the centre of the plate or the section."""
    inside: bool = False
    """The load acts within the concrete, as that of a floor or a cross-beam does. Its plate is
    level."""
    case: str | None = None
    """The load case that it belongs to, such as `"dead"`. Needed with `[combinations]`."""
    pattern: bool = False
    """The load may be present or absent, independently of the others, wherever its case acts."""

    @model_validator(mode="before")
    @classmethod
    def _a_moment_needs_no_force(cls, data: Any) -> Any:
        if isinstance(data, dict) and "moment" in data and not {"force", "intensity"} & set(data):
            return data | {"force": (0.0, 0.0)}
        return data

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if self.at is not None and (self.force is None or self.intensity is not None):
            raise InvalidValue("A load on a plate takes force = [x, y], and no intensity.")
        if (self.intensity is None) == (self.force is None):
            raise InvalidValue(
                "A line load takes intensity = [x, y], per length, and no force.",
                "A cut section takes force = [x, y], and no intensity.",
            )
        if self.moment is not None and self.intensity is not None:
            raise InvalidValue(
                "A line load takes no moment.",
                "Give the whole force as force = [x, y] in place of intensity.",
            )
        if self.moment and self.at is not None and not self.plate:
            raise InvalidValue("A moment cannot act on a point.", "Give the plate's length.")
        return self

    @property
    def level_ends(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The ends of its stretch, or of its plate if that is level."""
        if self.at is None:
            assert self.start is not None and self.end is not None
            return self.start, self.end
        x, y = self.at
        return (x - self.plate / 2, y), (x + self.plate / 2, y)

    @property
    def is_section(self) -> bool:
        """Whether it is a column's or a cut section's forces, which may both push and pull."""
        if self.moment is not None:
            return True
        return self.at is None and self.force is not None and not self.inside
