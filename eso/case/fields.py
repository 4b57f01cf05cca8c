"""The kinds of value in a case file.

A table validated with the context `{"units": "SI"}` or `{"units": "US"}` is converted to N, mm
and MPa. Without a context, numbers are taken to be in those units already.
"""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, GetCoreSchemaHandler, ValidationInfo
from pydantic_core import core_schema

from eso.units import scale


class Table(BaseModel):
    """A table of a case file. Each field's docstring is its entry in the reference of keys."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        populate_by_name=True,
        use_attribute_docstrings=True,
    )


@dataclass(frozen=True)
class Measured:
    """Marks a number with its dimension, a key of `units.UNITS`, and converts it."""

    dimension: str

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return core_schema.with_info_after_validator_function(self._convert, handler(source))

    def _convert(self, value: float, info: ValidationInfo) -> float:
        return value * scale(info.context["units"], self.dimension) if info.context else value


Coordinate = Annotated[float, Measured("length")]
Length = Annotated[float, Field(gt=0), Measured("length")]
LengthOrZero = Annotated[float, Field(ge=0), Measured("length")]
Area = Annotated[float, Field(gt=0), Measured("area")]
Force = Annotated[float, Measured("force")]
Moment = Annotated[float, Measured("moment")]
Stiffness = Annotated[float, Field(gt=0), Measured("stiffness")]
Stress = Annotated[float, Field(gt=0), Measured("stress")]
Intensity = Annotated[float, Measured("intensity")]
UnitWeight = Annotated[float, Field(ge=0), Measured("unit_weight")]
Angle = Annotated[float, Measured("angle")]
Number = Annotated[float, Field()]
Positive = Annotated[float, Field(gt=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=1)]
Point = tuple[Coordinate, Coordinate]
