"""The parameters `pair.x`, `pair.width`, `pair.k2` and so on, which keep two openings mirrored."""

import re
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from eso import units
from eso.assessment.opening_factors import clear_shear_span, opening_bounds, opening_factors
from eso.case.read import build_case
from eso.errors import InputError
from eso.member.symmetry import TOLERANCE

# Of the left opening: its centre, and its size about that centre.
LENGTHS = ("x", "y", "width", "height")
FACTORS = ("a1", "a2", "k1", "k2")
DECIMALS = 9  # so that a case holds 217.5, not 217.50000000000003
_KEY = re.compile(r"pair(?:\[(\d{1,4})\]|\.(\d{1,4}))?(?:\.(.*))?", re.IGNORECASE)

Data = dict[str, Any]
Box = np.ndarray  # (2, 2): the lower left and upper right corners, in the case's units


def pair_parameter(key: str) -> tuple[int, str] | None:
    """Which pair and which parameter a key names, or None if it is a key of the case."""
    if not (match := _KEY.fullmatch(key.strip())):
        return None
    name = (match[3] or "").lower()
    if name not in LENGTHS + FACTORS:
        choices = ", ".join(f"pair.{name}" for name in LENGTHS + FACTORS)
        raise InputError(f"{key} is not a parameter of a pair of openings. Choose from {choices}.")
    return int(match[1] or match[2] or 0), name


def with_pair(data: Data, key: str, change: Callable[[float], float]) -> Data:
    """A copy of clean data, with one parameter of a pair changed from its present value."""
    parameter = pair_parameter(key)
    assert parameter is not None
    number, name = parameter
    openings = list(data["geometry"].get("openings", ()))
    outline = _box(data["geometry"]["outline"])
    pairs = _pairs([_box(opening) for opening in openings], outline)
    if number >= len(pairs):
        raise InputError(
            f"{key}: the case has {len(pairs) or 'no'} mirrored pair{'s' * (len(pairs) != 1)} of "
            "openings, counted from 0. Vary a single one as geometry.openings[0].x."
        )
    left, right = pairs[number]
    old = _box(openings[left])
    new = _by_length(old, name, change) if name in LENGTHS else _by_factor(old, name, change, data)
    if not (new[1] > new[0]).all():
        raise InputError(f"{key}: the openings would have no size. Give a value above zero.")
    openings[left] = _fitted(openings[left], old, new)
    openings[right] = _mirrored(openings[left], outline[:, 0].mean())
    return data | {"geometry": data["geometry"] | {"openings": openings}}


def _box(shape: Data) -> Box:
    if "centre" in shape:
        return np.add(shape["centre"], np.array([[-0.5], [0.5]]) * shape["diameter"])
    points = np.array(shape.get("points") or list(zip(shape["x"], shape["y"], strict=True)), float)
    return np.array([points.min(axis=0), points.max(axis=0)])


def _pairs(boxes: list[Box], outline: Box) -> list[tuple[int, int]]:
    """The left and the right opening of each pair, in the order of the left ones in the case."""
    axis, near = outline[:, 0].mean(), TOLERANCE * np.ptp(outline, axis=0).max()
    images = [np.column_stack([2 * axis - box[::-1, 0], box[:, 1]]) for box in boxes]
    return [
        (left, right)
        for left, image in enumerate(images)
        for right, box in enumerate(boxes)
        if left != right and box[:, 0].mean() > axis and np.abs(image - box).max() <= near
    ]


def _by_length(box: Box, name: str, change: Callable[[float], float]) -> Box:
    values = np.concatenate([box.mean(axis=0), box[1] - box[0]])
    values[LENGTHS.index(name)] = change(float(values[LENGTHS.index(name)]))
    return np.array([values[:2] - values[2:] / 2, values[:2] + values[2:] / 2])


def _by_factor(box: Box, name: str, change: Callable[[float], float], data: Data) -> Box:
    # Without its openings, which may stand anywhere until every parameter has been set.
    plain = {key: value for key, value in data.items() if key not in ("truss", "bar", "optimise")}
    case = build_case(plain | {"geometry": data["geometry"] | {"openings": []}}, command="optimise")
    if (span := clear_shear_span(case)) is None:
        raise InputError(
            f"pair.{name} needs a rectangular, simply supported deep beam that is loaded on top. "
            "Use pair.x, pair.y, pair.width or pair.height."
        )
    unit = units.scale(case.units, "length")
    factors = opening_factors(tuple(box.ravel() * unit), span)
    changed = replace(factors, **{name: change(asdict(factors)[name])})
    return np.reshape(opening_bounds(changed, span), (2, 2)) / unit


def _fitted(shape: Data, old: Box, new: Box) -> Data:
    """The shape, moved and stretched from one box to another. A circle stays round."""
    stretch = np.ptp(new, axis=0) / np.ptp(old, axis=0)
    if "centre" in shape:
        diameter = shape["diameter"] * stretch[np.abs(stretch - 1).argmax()]
        return {"centre": _plain(new.mean(axis=0)), "diameter": _plain(diameter)}
    if "points" in shape:
        return {"points": _plain(new[0] + (shape["points"] - old[0]) * stretch)}
    return {"x": _plain(new[:, 0]), "y": _plain(new[:, 1])}


def _mirrored(shape: Data, axis: float) -> Data:
    if "x" in shape:
        return shape | {"x": _plain(2 * axis - np.array(shape["x"][::-1]))}
    key = "centre" if "centre" in shape else "points"
    return shape | {key: _plain(np.multiply(shape[key], [-1, 1]) + [2 * axis, 0])}


def _plain(values: Any) -> Any:
    return np.round(values, DECIMALS).tolist()
