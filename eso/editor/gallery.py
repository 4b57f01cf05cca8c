"""The templates, each with its main dimensions as fields.

A length is the distance between two stations of the template. Changing it stretches whatever
lies between them, and shifts whatever lies beyond.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from eso.case.bundled import summary, templates
from eso.case.issues import Faults
from eso.case.kinds import Kind
from eso.case.tidy import UNREADABLE, Tidier
from eso.editor import case_file
from eso.editor.reading import issues, read
from eso.editor.typed import Data, short, with_numbers
from eso.editor.workspace import Edited
from eso.errors import InputError, InputIssue
from eso.units import UNITS

X, Y = 0, 1
# A template in US units keeps round numbers: 25 mm becomes an inch, and 5 kN a kip.
TO_US = {
    "length": 1 / 25,
    "force": 1 / 5,
    "intensity": 12 * 25 / 5000,
    "moment": 1000 / (12 * 25 * 5),
}


@dataclass(frozen=True)
class Length:
    label: str
    axis: int
    spans: tuple[tuple[float, float], ...]  # of equal length, in the template's mm


@dataclass(frozen=True)
class Load:
    label: str
    entries: tuple[int, ...]  # scaled together; the first gives the size
    key: str = "force"


def _length(label: str, axis: int, start: float, end: float, about: float | None = None) -> Length:
    """With `about`, its mirror image about that station changes too."""
    image = () if about is None else ((2 * about - end, 2 * about - start),)
    return Length(label, axis, ((start, end), *image))


FIELDS: dict[str, tuple[Length | Load, ...]] = {
    "deep-beam": (
        _length("Span", X, 500, 4300),
        _length("Overhang", X, 0, 500, about=2400),
        _length("Depth", Y, 0, 2000),
        Load("Dead load", (0,)),
        Load("Live load", (1,)),
    ),
    "wall": (
        _length("Support to window", X, 300, 2400, about=3000),
        _length("Window width", X, 2400, 3600),
        _length("Below the window", Y, 0, 900),
        _length("Window height", Y, 900, 2000),
        _length("Above the window", Y, 2000, 3200),
        Load("Dead load", (0,), "intensity"),
        Load("Live load", (1,), "intensity"),
    ),
    "corbel": (
        _length("Column width", X, 0, 500),
        _length("Projection", X, 500, 900),
        _length("Depth at the column", Y, 600, 1200),
        Load("Load on the corbel", (0,)),
        Load("Load on the column", (1,)),
    ),
    "dapped-end": (
        _length("Between the notches", X, 400, 3600),
        _length("Nib length", X, 0, 400, about=2000),
        _length("Nib depth", Y, 500, 1000),
        _length("Notch depth", Y, 0, 500),
        Load("Each load", (0, 1, 2)),
    ),
    "continuous-beam": (
        _length("Each span", X, 250, 4200, about=4200),
        _length("Depth", Y, 0, 2000),
        Load("Dead load", (0, 1)),
        Load("Live load", (2, 3)),
    ),
    "pier-cap": (
        _length("Column width", X, -1000, 1000),
        _length("Cantilever", X, 1000, 4000, about=0),
        _length("Depth at the tip", Y, 3000, 4200),
        _length("Haunch depth", Y, 2000, 3000),
        Load("Each girder", (0, 1, 2, 3)),
    ),
    "bent-cap": (
        _length("Clear span", X, -2050, 2050),
        _length("Column width", X, 2050, 2950, about=0),
        _length("Cantilever", X, 2950, 4600, about=0),
        _length("Depth", Y, 900, 2400),
        Load("Dead load of a girder", (0, 1, 2, 3)),
        Load("Live load of a girder", (4, 5, 6, 7)),
    ),
    "pile-cap": (
        _length("Column width", X, -300, 300),
        _length("Column face to pile", X, 300, 900, about=0),
        _length("Pile to edge", X, 900, 1500, about=0),
        _length("Depth", Y, 0, 1100),
        Load("Dead load", (0,)),
        Load("Wind moment", (1,), "moment"),
    ),
    "transfer-wall": (
        _length("Column to door", X, 600, 3000, about=3600),
        _length("Door width", X, 3000, 4200),
        _length("Lower storey", Y, 150, 3250),
        _length("Door height", Y, 3400, 5500),
        _length("Above the door", Y, 5500, 6400),
        Load("Dead load of a floor", (0, 2), "intensity"),
        Load("Live load of a floor", (1, 3), "intensity"),
    ),
    "coupling-beam": (
        _length("Clear span", X, -750, 750),
        _length("Depth", Y, -450, 450),
        Load("Shear", (0,)),
    ),
    "knee-joint": (_length("Column depth", X, 0, 600), _length("Beam depth", Y, 1200, 1900)),
}
# The moment of each cut section about this point is kept, so that the loads still balance.
MOMENT_CENTRES = {"coupling-beam": (0, 0), "knee-joint": (300, 1550)}
THICKNESS = "Thickness"


def gallery() -> list[dict[str, Any]]:
    order = [*(name for name in FIELDS if name in templates()), *templates()]
    return [_entry(name) for name in dict.fromkeys(order)]


def _entry(name: str) -> dict[str, Any]:
    starts = {system: _template(name, system) for system in UNITS}
    return {
        "name": name,
        "title": starts["SI"].get("name", name),
        "summary": summary(templates()[name]),
        "dimensions": [{"label": k, "dimension": v} for k, v in _dimensions(name).items()],
        "start": {
            system: {"values": _values(name, data), "data": data, "problems": []}
            for system, data in starts.items()
        },
    }


def filled(name: str, system: str, typed: Data) -> dict[str, Any]:
    """The template with these values, by their labels. A problem's path is a label, or a key."""
    if name not in templates() or system not in UNITS:
        raise InputError("There is no such template.")
    data, faults = _template(name, system), Faults()
    before = _values(name, data)
    after = dict(before)
    for label, dimension in _dimensions(name).items():
        kind = Kind("number", dimension)
        value = Tidier(system, faults).value(typed.get(label, before[label]), kind, (label,))
        if value is not UNREADABLE and value <= 0:
            faults.add(InputIssue((label,), "Must be more than 0."))
        elif value is not UNREADABLE:
            after[label] = value
    data["geometry"]["thickness"] = after[THICKNESS]
    for field in FIELDS.get(name, ()):
        if isinstance(field, Load):
            _scale_loads(data, field, after[field.label] / before[field.label])
    _stretch(name, data, after)
    data = with_numbers(data, lambda number, _: short(number))
    problems = issues(faults.problems) or read(Edited(data, templates()[name].parent))["problems"]
    return {"values": before | typed, "data": data, "problems": problems}


def _template(name: str, system: str) -> Data:
    data = case_file.read(templates()[name]).data
    if system == "SI":
        return data

    def in_us_units(number: float, dimension: str) -> float:
        if dimension == "stress":  # to the nearest usual grade
            return short(round(number / 3.5) / 2) if number < 100 else 60
        return 150 if dimension == "unit_weight" else short(number * TO_US.get(dimension, 1))

    data = with_numbers(data, in_us_units) | {"units": system}
    if "cover" in data.get("design", {}):
        data["design"]["cover"] = short(round(4 * data["design"]["cover"]) / 4)
    return data


def _dimensions(name: str) -> dict[str, str]:
    fields = FIELDS.get(name, ())
    lengths = {field.label: "length" for field in fields if isinstance(field, Length)}
    loads = {field.label: field.key for field in fields if isinstance(field, Load)}
    return lengths | {THICKNESS: "length"} | loads


def _unit(data: Data) -> float:
    return TO_US["length"] if data.get("units") == "US" else 1.0


def _values(name: str, data: Data) -> dict[str, float]:
    values = {THICKNESS: data["geometry"]["thickness"]}
    for field in FIELDS.get(name, ()):
        if isinstance(field, Length):
            values[field.label] = short(np.ptp(field.spans[0]) * _unit(data))
        else:
            values[field.label] = short(np.abs(data["load"][field.entries[0]][field.key]).max())
    return values


def _scale_loads(data: Data, field: Load, factor: float) -> None:
    for load in (data["load"][entry] for entry in field.entries):
        for key in load.keys() & {"force", "intensity", "moment"}:
            load[key] = (np.array(load[key]) * factor).tolist()


def _stretch(name: str, data: Data, values: dict[str, float]) -> None:
    unit = _unit(data)
    spans = [
        (field.axis, start * unit, end * unit, values[field.label])
        for field in FIELDS.get(name, ())
        if isinstance(field, Length)
        for start, end in field.spans
    ]

    def moved(station: float, axis: int) -> float:
        """The origin stays where it is."""
        gains = (
            (length / (end - start) - 1) * (np.clip(station, start, end) - np.clip(0, start, end))
            for along, start, end, length in spans
            if along == axis
        )
        return round(float(station + sum(gains)), 2 if unit < 1 else 1)

    def placed(point: Any) -> list[float]:
        return [moved(point[X], X), moved(point[Y], Y)]

    geometry = data["geometry"]
    regions = [region["shape"] for region in geometry.get("region", [])]
    for shape in (geometry["outline"], *geometry.get("openings", []), *regions):
        if "points" in shape:
            shape["points"] = [placed(point) for point in shape["points"]]
        elif "centre" in shape:
            shape["centre"] = placed(shape["centre"])
        else:
            shape["x"], shape["y"] = (
                [moved(v, axis) for v in shape["xy"[axis]]] for axis in (X, Y)
            )
    for entry in (*data.get("support", []), *data.get("load", [])):
        if "at" in entry:  # a plate that is as wide as its column stays so
            ends = entry["at"][X] + np.array([-0.5, 0.5]) * entry["plate"]
            widths = (new for axis, *old, new in spans if axis == X and np.allclose(old, ends))
            entry["plate"] = next(widths, entry["plate"])
        before = {key: entry[key] for key in ("at", "from", "to") if key in entry}
        entry |= {key: placed(point) for key, point in before.items()}
        if "moment" in entry and name in MOMENT_CENTRES:
            centre = np.array(MOMENT_CENTRES[name]) * unit
            arm = np.mean(list(before.values()), axis=0) - centre
            gain = np.mean([entry[key] for key in before], axis=0) - placed(centre) - arm
            sizes = UNITS[data.get("units", "SI")]
            per_moment = sizes["force"][1] * sizes["length"][1] / sizes["moment"][1]
            force = entry["force"]
            entry["moment"] -= float(gain[X] * force[Y] - gain[Y] * force[X]) * per_moment
