"""The design codes, by name. Nothing here imports a heavy library."""

from eso.codes.aashto import Aashto
from eso.codes.aci import Aci05, Aci11, Aci14, Aci19, Aci25, Sni13
from eso.codes.australian import As3600
from eso.codes.base import EXPOSED_COVERS, Code
from eso.codes.eurocode import Eurocode
from eso.codes.fip import Fip

CODES: dict[str, type[Code]] = {
    "ACI 318-19": Aci19,
    "ACI 318-25": Aci25,
    "ACI 318-14": Aci14,
    "ACI 318-11": Aci11,
    "ACI 318-05": Aci05,
    "SNI 2847:2013": Sni13,
    "EN 1992-1-1": Eurocode,
    "AASHTO LRFD": Aashto,
    "AS 3600": As3600,
    "FIP 1996": Fip,
}


def elastic_modulus(name: str, fc: float, units: str = "SI") -> float:
    """Of normal-weight concrete, in MPa."""
    return CODES[name](name, fc, 0.0, units).elastic_modulus


def default_cover(name: str, units: str = "SI", exposed: bool = False) -> float:
    """In mm."""
    sheltered = CODES[name].covers[units == "US"]
    return max(sheltered, EXPOSED_COVERS[units == "US"]) if exposed else sheltered


def gravity_combinations(name: str) -> dict[str, dict[str, float]]:
    """The code's strength combinations of the load cases `dead` and `live`."""
    return {label: dict(factors) for label, factors in CODES[name].gravity.items()}
