"""Each check's printed arithmetic is worked out again, as a reader with a calculator would."""

import math
import re

import pytest

from eso.codes import CODES

KIP, INCH = 4448.2216152605, 25.4
UNITS = {
    "mm²": 1.0,
    "in²": INCH**2,
    "mm": 1.0,
    "in": INCH,
    "kN": 1e3,
    "kip": KIP,
    "MPa": 1.0,
    "ksi": KIP / INCH**2,
    "psi": KIP / INCH**2 / 1e3,
}
NUMBER = r"\d[\d.]*(?:e[-+]?\d+)?"


def value(text):
    """In N, mm and MPa."""
    text = re.sub(r" \(σs = .*?\)", "", text)  # where the figures before it came from
    text = text.replace("×", "*").replace("−", "-").replace("^", "**")
    text = re.sub(rf"sin² ({NUMBER})°", r"sin(radians(\1))**2", text)
    text = re.sub(rf"(sin|cos) ({NUMBER})°", r"\1(radians(\2))", text).replace("°", "")
    text = re.sub(rf"√({NUMBER})", r"(\1**0.5)", text)
    units = "|".join(UNITS)
    text = re.sub(
        rf"({NUMBER}|\({NUMBER}\*\*0\.5\)) ({units})", lambda m: _with_unit(*m.groups()), text
    )
    text = re.sub(r"\) (in|mm)\b", lambda match: f") * {UNITS[match[1]]}", text)
    return eval(text, vars(math) | {"max": max, "min": min})


def _with_unit(number, unit):
    return f"({number} * {UNITS[unit]})"


def slips(result):
    """The checks whose two sides, as printed, are not their demand and their capacity."""
    for check in result.checks:
        if check.group == "audit" and "≤" not in check.substituted:
            continue
        printed = [value(side) for side in check.substituted.split(" ≤ ")]
        slack = 1e-3 if check.dimension == "force" else 1e-5 + 0.02 * (check.dimension == "length")
        if printed != pytest.approx([check.demand, check.capacity], rel=0.01, abs=slack):
            yield check.name, check.substituted, printed, (check.demand, check.capacity)


def in_us_units(scale=25.0):
    """The beam with an inch for each 25 mm, under 200 kip."""

    def at(*point):
        return [part / scale for part in point]

    return {
        "units": "US",
        "geometry": {"thickness": 12, "outline": {"x": at(150, 3450), "y": at(0, 1600)}},
        "concrete": {"fc": 4.5},
        "steel": {"fy": 60},
        "support": [{"at": at(x, 0), "plate": 16, "fix": f} for x, f in ((400, "xy"), (3200, "y"))],
        "load": [{"at": at(1800, 1600), "plate": 20, "force": [0, -200]}],
        "truss": {"nodes": {"A": at(400, 120), "B": at(3200, 120), "C": at(1800, 1500)}},
        "design": {"cover": 1.25},
    }


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("us", [False, True])
def test_the_printed_arithmetic_gives_the_demand_and_the_capacity(caged, code, us):
    changes = in_us_units() if us else {"design": {}}
    result = caged(**changes | {"design": changes["design"] | {"code": code}})
    assert result.ok
    assert not list(slips(result))
