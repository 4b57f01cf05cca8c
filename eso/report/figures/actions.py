"""Symbols for supports, plates and loads."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eso import units
from eso.case.model import Case
from eso.case.tables.actions import Support
from eso.member.model import NEGLIGIBLE, Bearing, Member
from eso.report.draw.lettering import shortened
from eso.report.draw.palette import DASH_DOT, DASHED, INK, PAPER
from eso.report.draw.scene import Floats, Pen, Text, across, band, circle, unit, wash
from eso.report.figures.view import View
from eso.report.formatting import minus

# Sizes in pt, on a drawing of the full width.
PLATE = 2.6
ARROW = 22.0
LINE_ARROW = 11.0
ARROW_SPACING = 14.0
TRIANGLE = 8.0
MOMENT = 13.0  # the radius of its arrow
SPRING = 12.0
CUT = Pen(INK, 0.6, DASH_DOT)
HATCH = 4.0
THIN = Pen(INK, 0.5)
FLIP = np.array([1.0, -1.0])  # a direction in the member, as one on the page


@dataclass(frozen=True)
class Action:
    """An arrow at the place of a load: a straight one, or a curved one for a moment."""

    bearing: Bearing
    direction: Floats
    label: str
    turn: int = 0  # of a moment: 1 is anticlockwise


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


def _components(bearing: Bearing, forces: Floats) -> list[Floats]:
    """On a section, N and V have an arrow each. `forces` is (n, 2), as is each result."""
    if not bearing.is_section:
        return [forces]
    parts = [np.outer(forces @ axis, axis) for axis in (bearing.normal, bearing.along)]
    return [np.where(abs(part) > 1e-9 * abs(forces).max(), part, 0.0) for part in parts]


def _moment(member: Member, bearing: Bearing, moment: float, name: str = "") -> Action:
    label = name + member.text(abs(moment), "moment")
    return Action(bearing, bearing.normal, label, 1 if moment > 0 else -1)


def given_loads(case: Case) -> list[Action]:
    """Each load as the case gives it."""
    member, actions = Member(case), []
    for load, bearing in zip(case.loads, member.loads, strict=True):
        dimension = "intensity" if load.force is None else "force"
        words = [shortened(load.case or "", 70), "patterned" if load.pattern else ""]
        name = f"{', '.join(filter(None, words))}: " if any(words) else ""
        for (vector,) in _components(bearing, np.array([load.force or load.intensity], float)):
            if vector.any():
                amount = member.text(float(np.hypot(*vector)), dimension)
                actions.append(Action(bearing, unit(vector), name + amount))
        if load.moment:
            actions.append(_moment(member, bearing, load.moment, name))
    return actions


def factored_loads(case: Case, combination: int | None = None, factor: float = 1.0) -> list[Action]:
    """The whole load at each place in one combination, or its largest in each direction."""
    member = Member(case)
    places: dict[tuple, list[Bearing]] = {}
    for load, bearing in zip(case.loads, member.loads, strict=True):
        places.setdefault((load.at, load.start, load.end), []).append(bearing)
    actions = []
    for loads in places.values():
        bearing = next((load for load in loads if load.is_section), loads[0])
        totals = factor * member.actions[[load.index for load in loads]].sum(axis=0)
        totals = totals if combination is None else totals[[combination]]
        for forces in _components(bearing, totals[:, :2]):
            shown: list[Floats] = []
            for force in forces[np.argsort(-np.hypot(*forces.T), kind="stable")]:
                if force.any() and all(unit(force) @ other < 0.9 for other in shown):
                    shown.append(unit(force))
                    actions.append(Action(bearing, unit(force), _amount(member, bearing, force)))
        extremes = (totals[:, 2].max(initial=0.0), totals[:, 2].min(initial=0.0))
        least = NEGLIGIBLE * member.total_load.max() * member.size
        actions += [_moment(member, bearing, moment) for moment in extremes if abs(moment) > least]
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
    if bearing.is_section and not (bearing.is_plate or bearing.inside):
        beyond = unit(end - start) * 7 * view.symbol
        view.scene.line([start - beyond + out * 1.5, end + beyond + out * 1.5], CUT)
    elif bearing.inside and not bearing.is_plate:
        view.scene.line([start, end], Pen(INK, 0.7, DASHED))
    if not (bearing.is_plate and bearing.length):
        return (start + end) / 2, out
    lift = out * PLATE * view.symbol
    ring = np.array([start, end, end + lift, start + lift])
    view.scene.area([ring], Pen(INK, 0.6, fill=PAPER) if bearing.inside else wash(INK))
    view.labels.forbid(ring)
    return (start + end) / 2 + lift, out


def _spaced(start: Floats, end: Floats, spacing: float) -> Floats:
    return np.linspace(start, end, max(2, round(float(np.hypot(*(end - start))) / spacing) + 1))


def _spring(view: View, start: Floats, end: Floats) -> None:
    sways = np.array([0, 0, 1, -1, 1, -1, 1, -1, 0, 0])[:, None] * 2.4 * view.symbol
    view.scene.line(np.linspace(start, end, len(sways)) + sways * across(unit(end - start)), THIN)
    view.labels.forbid(band(start, end, 5 * view.symbol))


def _held_edge(view: View, support: Support, bearing: Bearing, out: Floats) -> float:
    start, end = view.at(bearing.ends)
    size = HATCH * view.symbol
    gap = out * size * (support.fix != "xy")
    if support.stiffness:
        gap = out * SPRING * view.symbol
        for foot in _spaced(start, end, 3 * size):
            _spring(view, foot, foot + gap)
    elif support.fix != "xy":
        rollers = [circle(point + gap / 2, size / 2) for point in _spaced(start, end, 2.5 * size)]
        view.scene.area(rollers, Pen(INK, 0.4, fill=PAPER))
    slant = (out + across(out) * 0.7) * size
    view.scene.lines([[p + gap, p + gap + slant] for p in _spaced(start, end, size)], THIN)
    view.scene.line([start + gap, end + gap], Pen(INK, 1.1 * view.symbol))
    view.labels.forbid(np.array([start, end, end + gap + out * size, start + gap + out * size]))
    return max(float(np.hypot(*gap)), size) + size


def _triangle(view: View, support: Support, apex: Floats, out: Floats) -> tuple[Floats, Floats]:
    """A triangle, with a gap under it if it rolls. Returns its foot and its direction."""
    if support.fix != "xy" or not support.plate:
        axis = np.array([1.0, 0.0] if support.fix == "x" else [0.0, 1.0])
        outwards = out @ axis if abs(out @ axis) > 1e-6 else (-1.0 if support.fix == "x" else 1.0)
        out = axis * np.sign(outwards)
    size = TRIANGLE * view.symbol
    if support.stiffness:
        _spring(view, apex, apex + out * SPRING * view.symbol)
        apex = apex + out * SPRING * view.symbol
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


def support_name(support: Support, system: str) -> str:
    if support.stiffness:
        stiffness = units.show(support.stiffness, system, "stiffness")
        return f"spring in {' and '.join(support.fix)}, {stiffness}"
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


def _curved_arrow(view: View, action: Action, point: Floats, out: Floats) -> Tag:
    """An arc outside the face. The two senses have arcs of their own, so that both can show."""
    radius = MOMENT * view.symbol * (1.0 if action.turn > 0 else 1.4)
    angles = np.arctan2(out[1], out[0]) - action.turn * np.linspace(-1.15, 1.15, 16)  # y runs down
    arc = point + radius * np.column_stack([np.cos(angles), np.sin(angles)])
    view.scene.line(arc[:-2], Pen(INK, 0.9 * view.symbol))
    _arrow(view, arc[-1] + unit(arc[-4] - arc[-1]) * 5.5 * view.symbol, arc[-1], view.symbol)
    view.labels.avoid([arc])
    return Tag(action.label, arc[-3], unit(arc[-3] - point))


def draw_loads(view: View, actions: Sequence[Action]) -> list[Tag]:
    tags = []
    lanes = Counter[tuple]()  # the loads so far that shear each face
    for action in actions:
        point, out = _plate(view, action.bearing)
        if action.turn:
            tags.append(_curved_arrow(view, action, point, out))
            continue
        along = action.direction * FLIP
        spread = not (action.bearing.is_plate or action.bearing.is_section)
        length = (LINE_ARROW if spread else ARROW) * view.symbol
        shears = abs(along @ out) < 0.3 and not action.bearing.inside
        lanes[*point.round(1)] += shears
        lift = out * (5 * lanes[*point.round(1)] - 1.5) * view.symbol * shears  # clear of the face
        from_middle = point - view.at((view.low + view.high) / 2)
        pushes = along @ (from_middle if shears else out) < 0
        away = -along if pushes else along
        if shears and action.bearing.is_section:  # about the middle of the cut
            point = point - away * length / 2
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
        if spread and shears:
            tags.append(Tag(action.label, point + lift, out, abs(out[0]) > 0.9))
        else:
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
