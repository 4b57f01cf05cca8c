"""Supports and loads."""

from typing import Literal, Self

from pydantic import Field, model_validator

from eso.case.fields import Force, Intensity, Length, LengthOrZero, Point, Table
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


class Load(Contact):
    """A force on a plate (`at`, `plate`, `force`) or a line load (`from`, `to`, `intensity`)."""

    force: tuple[Force, Force] | None = None
    """The force on the plate, as [x, y]. A downward force has a negative y."""
    intensity: tuple[Intensity, Intensity] | None = None
    """The force on each unit of the stretch's own length, as [x, y]."""
    case: str | None = None
    """The load case that it belongs to, such as `"dead"`. Needed with `[combinations]`."""

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if self.at is not None and (self.force is None or self.intensity is not None):
            raise InvalidValue("A load on a plate takes force = [x, y], and no intensity.")
        if self.at is None and (self.intensity is None or self.force is not None):
            raise InvalidValue("A line load takes intensity = [x, y], per length, and no force.")
        return self
