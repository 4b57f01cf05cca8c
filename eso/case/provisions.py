"""The design code that a case chooses, set up with its materials."""

from eso.case.model import Case
from eso.codes import CODES, default_cover
from eso.codes.base import Code


def code_of(case: Case, nominal: bool = False) -> Code:
    """The case's code, materials and overrides. With `nominal`, every safety factor is 1."""
    name, concrete = case.design.code, case.concrete
    assert concrete.fc is not None
    fy = case.steel.fy if case.steel else 0.0  # existing bars may each bring their own
    overrides = case.design.factors
    return CODES[name](
        name,
        concrete.fc,
        fy,
        case.units,
        concrete.lightweight_factor,
        overrides,
        nominal,
        exposed=case.design.exposure == "exposed",
        tension_zone=case.design.transverse_tension,
    )


def cover_of(case: Case) -> float:
    return case.design.cover or default_cover(
        case.design.code, case.units, case.design.exposure == "exposed"
    )
