"""Settings of the design."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from eso.case.fields import Length, Number, Positive, Table
from eso.codes import CODES
from eso.codes.bar_sizes import find_size
from eso.errors import InvalidValue

CodeName = Literal[
    "ACI 318-19",
    "ACI 318-25",
    "ACI 318-14",
    "ACI 318-11",
    "ACI 318-05",
    "SNI 2847:2013",
    "EN 1992-1-1",
    "AASHTO LRFD",
    "AS 3600",
    "FIP 1996",
]

# Outside these ranges a factor is a slip, such as a percentage, and not a choice.
_FACTOR_RANGES = {
    "gamma_": (1.0, 3.0),
    "confinement": (1.0, 4.0),
    "least_angle": (5.0, 45.0),
    "web_ratio": (0.0001, 0.04),
    "crossing_ratio": (0.0001, 0.04),
    "service_stress_mpa": (50.0, 600.0),
    "phi": (0.1, 1.0),
    "": (0.1, 1.5),
}


class DesignOptions(Table):
    """The design code, and the choice of reinforcement."""

    code: CodeName = "ACI 318-19"
    """The code to which the truss is sized and checked."""
    cover: Length | None = None
    """Clear cover to the outermost steel. The default is the code's, for a sheltered member."""
    bar_sizes: Literal["metric", "US", "Australian", "Australian Y", "Indonesian"] | None = None
    """The table from which bars are chosen. The default follows the units and the code."""
    tie_bar: str | None = None
    """One size for every tie, such as `"#8"`, `"Ø20"`, `"N20"` or `"D19"`. The default is the
    lightest group that fits and can be anchored."""
    web_bar: str | None = None
    """The size of the web bars. The default suits the code's minimum mesh."""
    web_spacing: Length | None = None
    """The spacing of the web bars, both ways. The default is the widest that the code allows."""
    stock_length: Length | None = None
    """The longest bar on sale; longer ones are lapped. The default is 12 m, or 60 ft in US
    units."""
    compression_steel: bool = False
    """Add tied bars along any strut that has too little concrete."""
    exposure: Literal["sheltered", "exposed"] = "sheltered"
    """Whether the member is out of the weather. It sets the minimum cover and the limits on
    cracking."""
    service: dict[str, Annotated[Number, Field(ge=0)]] | Annotated[Positive, Field(le=1)] | None = (
        None
    )
    """The service combination, as in `{ dead = 1.0, live = 0.3 }`, or the service loads as a share
    of the design loads, as in `0.7`. The default is every load case in full or, for loads that are
    given factored, the design loads over 1.35."""
    transverse_tension: bool = False
    """The struts lie in tension square to the plane of the model, as in the section of a ledge.
    They then have the code's lowest strength: βs = 0.4 under ACI."""
    factors: dict[Annotated[str, StringConstraints(to_lower=True)], Positive] = {}
    """Factors that replace the code's own, by name, such as `{ phi = 0.7 }`. The report lists
    them."""

    @model_validator(mode="after")
    def _known_bars(self) -> Self:
        for key, name in (("tie_bar", self.tie_bar), ("web_bar", self.web_bar)):
            if name is not None and find_size(name) is None:
                raise InvalidValue(
                    f'{key} = "{name}" is not a bar size.',
                    'Write it like "#8", "Ø20" (or "20"), "N20", "Y20" or "D19".',
                )
        return self

    @model_validator(mode="after")
    def _known_factors(self) -> Self:
        standard = CODES[self.code].standard
        for name, value in self.factors.items():
            if name not in standard:
                known = ", ".join(standard)
                raise InvalidValue(f'{self.code} has no factor "{name}".', f"Use one of: {known}.")
            least, most = next(span for key, span in _FACTOR_RANGES.items() if name.startswith(key))
            if not least <= value <= most:
                raise InvalidValue(
                    f"The factor {name} = {value:g} is implausible.",
                    f"Give a value from {least:g} to {most:g}; that of {self.code} "
                    f"is {standard[name]:g}.",
                )
        return self
