"""Symbols for supports, plates and loads."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eso import units
from eso.case.model import Case
from eso.case.tables.actions import Support
from eso.member.model import Bearing, Member
from eso.report.draw.lettering import shortened
from eso.report.draw.palette import INK, PAPER
from eso.report.draw.scene import Floats, Pen, Text, across, band, circle, unit, wash
from eso.report.figures.view import View
from eso.report.formatting import minus

# Sizes in pt, on a drawing of the full width.
PLATE = 2.6
ARROW = 22.0
LINE_ARROW = 11.0
ARROW_SPACING = 14.0
TRIANGLE = 8.0
HATCH = 4.0
THIN = Pen(INK, 0.5)
FLIP = np.array([1.0, -1.0])  # a direction in the member, as one on the page


@dataclass(frozen=True)
class Action:
    """An arrow at the place of a load."""

    bearing: Bearing
    direction: Floats
    label: str


@dataclass(frozen=True)
class Tag:
    """A label that waits until all the lines are drawn."""

    text: str
    point: Floats
    towards: Floats
    upright: bool = False  # written along an upright face, where there is little room beside it


def _amount(member: Member, bearing: Bearing, force: Floats) -> str:
    """The size of a load of that whole force: its intensity, if it is spread along a face."""
    size = float(np.hypot(*force))
    if member.case.loads[bearing.index].intensity is None:
        return member.force(size)
    return member.text(size / bearing.length, "intensity")


def given_loads(case: Case) -> list[Action]:
    """Each load as the case gives it."""
    actions = []
    for load, bearing in zip(case.loads, Member(case).loads, strict=True):
        vector = np.array(load.force or load.intensity)
        dimension = "intensity" if load.force is None else "force"
        amount = units.show(float(np.hypot(*vector)), case.units, dimension)
        name = f"{shortened(load.case, 70)}: " if load.case else ""
        if vector.any():
            actions.append(Action(bearing, unit(vector), name + amount))
    return actions


def factored_loads(case: Case, combination: int | None = None, factor: float = 1.0) -> list[Action]:
    """The whole load at each place in one combination, or its largest in each direction."""
    member = Member(case)
    places: dict[tuple, list[Bearing]] = {}
    for load, bearing in zip(case.loads, member.loads, strict=True):
        places.setdefault((load.at, load.start, load.end), []).append(bearing)
    actions = []
    for loads in places.values():
        forces = factor * member.factored[[load.index for load in loads]].sum(axis=0)
        forces = forces if combination is None else forces[[combination]]
        shown: list[Floats] = []
        for force in forces[np.argsort(-np.hypot(*forces.T), kind="stable")]:
            if force.any() and all(unit(force) @ other < 0.9 for other in shown):
                shown.append(unit(force))
                actions.append(Action(loads[0], unit(force), _amount(member, loads[0], force)))
    return actions


def _arrow(view: View, tail: Floats, tip: Floats, size: float) -> None:
    along = unit(tip - tail)
    neck, side = tip - along * 5 * size, across(along) * 1.8 * size
    view.scene.line([tail, neck], Pen(INK, 0.9 * size))
    view.scene.area([[tip, neck + side, neck - side]], wash(INK))
    view.labels.forbid(band(tail, tip, 3 * size))


def _plate(view: View, bearing: Bearing) -> tuple[Floats, Floats]:
    """Draws the plate. Returns the middle of its outer side, and the direction out of the face."""
    start, end = view.at(bearing.ends)
    out = -bearing.normal * FLIP
    if not (bearing.is_plate and bearing.length):
        return (start + end) / 2, out
    lift = out * PLATE * view.symbol
    ring = np.array([start, end, end + lift, start + lift])
    view.scene.area([ring], wash(INK))
    view.labels.forbid(ring)
    return (start + end) / 2 + lift, out


def _spaced(start: Floats, end: Floats, spacing: float) -> Floats:
    return np.linspace(start, end, max(2, round(float(np.hypot(*(end - start))) / spacing) + 1))


def _held_edge(view: View, support: Support, bearing: Bearing, out: Floats) -> float:
    start, end = view.at(bearing.ends)
    size = HATCH * view.symbol
    gap = out * size * (support.fix != "xy")
    if support.fix != "xy":
        rollers = [circle(point + gap / 2, size / 2) for point in _spaced(start, end, 2.5 * size)]
        view.scene.area(rollers, Pen(INK, 0.4, fill=PAPER))
    slant = (out + across(out) * 0.7) * size
    view.scene.lines([[p + gap, p + gap + slant] for p in _spaced(start, end, size)], THIN)
    view.scene.line([start + gap, end + gap], Pen(INK, 1.1 * view.symbol))
    view.labels.forbid(np.array([start, end, end + gap + out * size, start + gap + out * size]))
    return 2 * size


def _triangle(view: View, support: Support, apex: Floats, out: Floats) -> tuple[Floats, Floats]:
    """A triangle, with a gap under it if it rolls. Returns its foot and its direction."""
    if support.fix != "xy" or not support.plate:
        axis = np.array([1.0, 0.0] if support.fix == "x" else [0.0, 1.0])
        outwards = out @ axis if abs(out @ axis) > 1e-6 else (-1.0 if support.fix == "x" else 1.0)
        out = axis * np.sign(outwards)
    size = TRIANGLE * view.symbol
    base, side = apex + out * size, across(out) * 0.6 * size
    view.scene.area([[apex, base + side, base - side]], Pen(INK, 0.6, fill=PAPER))
    ground = base + out * 0.25 * size * (support.fix != "xy")
    view.scene.line([ground + 1.4 * side, ground - 1.4 * side], Pen(INK, 0.6))
    if support.fix == "xy":
        slant = (out + across(out) * 0.7) * 0.3 * size
        feet = np.linspace(ground + side, ground - 1.4 * side, 5)
        view.scene.lines([[foot, foot + slant] for foot in feet], Pen(INK, 0.4))
    foot = base + out * 0.3 * size
    view.labels.forbid(band(apex, foot, 1.7 * size))
    return foot, out


def support_name(support: Support) -> str:
    if support.at is None:
        return "fixed edge" if support.fix == "xy" else f"edge on rollers, fixed in {support.fix}"
    return {"xy": "pinned", "y": "roller", "x": "roller, fixed in x"}[support.fix]


def draw_supports(view: View, labels: Sequence[str] = ()) -> list[Tag]:
    tags = []
    for i, support in enumerate(view.case.supports):
        bearing = view.member.supports[i]
        point, out = _plate(view, bearing)
        if support.at is None:
            point = point + out * _held_edge(view, support, bearing, out)
        else:
            point, out = _triangle(view, support, point, out)
        if labels:
            tags.append(Tag(labels[i], point, out, abs(out[0]) > 0.9))
    return tags


def draw_loads(view: View, actions: Sequence[Action]) -> list[Tag]:
    tags = []
    for action in actions:
        point, out = _plate(view, action.bearing)
        along, spread = action.direction * FLIP, not action.bearing.is_plate
        length = (LINE_ARROW if spread else ARROW) * view.symbol
        lift = out * 2.5 * view.symbol * (abs(along @ out) < 0.2)  # clear of a face that it shears
        middle = (view.at(view.low) + view.at(view.high)) / 2
        pushes = along @ (out if not lift.any() else point - middle) < 0
        away = -along if pushes else along
        ends = view.at(action.bearing.ends)
        feet = (
            _spaced(ends[0], ends[1], ARROW_SPACING * view.symbol) if spread else point[None]
        ) + lift
        for foot in feet:
            tail, tip = (foot + away * length, foot)[:: 1 if pushes else -1]
            _arrow(view, tail, tip, view.symbol * (0.7 if spread else 1.0))
        if spread and not lift.any():
            view.scene.line(ends + away * length, THIN)
            view.labels.forbid(np.vstack([ends, ends[::-1] + away * length]))
        tags.append(Tag(action.label, point + lift + away * length, away))
    return tags


def write_tags(view: View, tags: Sequence[Tag]) -> None:
    for tag in tags:
        text = Text(0, 0, minus(tag.text))
        if tag.text and tag.upright:
            half = np.array([0.0, text.width / 2])
            view.labels.beside_line(text, tag.point - half, tag.point + half)
        elif tag.text:
            view.labels.beside_point(text, tag.point, tag.towards, 2.0)


def draw_actions(view: View, combination: int | None = None) -> None:
    """Supports and loads, without labels."""
    draw_supports(view)
    draw_loads(view, factored_loads(view.case, combination))
