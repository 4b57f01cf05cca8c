"""The bending schedule of a cage: one mark for each size and shape, with its cut length."""

import itertools
import math
import string
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from eso.codes.bar_sizes import DENSITY
from eso.member.model import Member
from eso.reinforcement import shapes
from eso.reinforcement.laps import stock_length
from eso.reinforcement.model import Bar, BarRun, ScheduleRow, Termination
from extract.truss import Floats

FAMILIES = ("T", "C", "G", "F", "E", "S", "L", "WV", "WH", "X")  # the order of the schedule
QUARTER = math.pi / 2
_FITTINGS = {"plate": ("P", "anchor plate"), "head": ("H", "head"), "coupler": ("K", "coupler")}


@dataclass(frozen=True)
class Shape:
    """A bar laid flat."""

    legs: tuple[float, ...]  # of the centre line, from corner to corner
    turns: tuple[float, ...]  # radians, to the left
    radii: tuple[float, ...]
    words: str

    @property
    def points(self) -> Floats:
        longest = int(np.argmax(self.legs))
        points = shapes.traced(self.legs, self.turns, -sum(self.turns[:longest]))
        return points - points.min(axis=0)

    def key(self) -> tuple[object, ...]:
        """The same for a shape that is turned over or end for end."""
        keys = []
        for order in (1, -1):
            turns = np.array(self.turns[::order])
            turns = turns * (np.sign(turns[0]) if len(turns) else 1)
            sizes = np.round([*self.legs[::order], *self.radii[::order]]) + 0.0
            keys.append((*sizes.tolist(), *(turns.round(3) + 0.0).tolist()))
        return min(keys), *sorted(self.words.split(", "))


def shape_of(member: Member, bar: Bar) -> Shape:
    if bar.ends[0].kind == "closed":
        return _stirrup(member, bar)
    if bar.role == "cross":
        shape = Shape((bar.width,), (), (), "")
    else:
        legs, turns = shapes.leg_lengths(bar.points), shapes.turns(bar.points)
        shape = Shape(tuple(legs.tolist()), tuple(turns.tolist()), bar.radii, "")
    words = [_end_words(member, bar, 0), *_bend_words(member, bar), _end_words(member, bar, 1)]
    for index, end in zip((0, -1), bar.ends, strict=True):
        shape = _reversed(shape)
        if end.kind == "hook" and end.radius:
            corners, shape = len(shape.turns), _hooked(member, bar, end, shape)
            words[index] = f"{90 * (len(shape.turns) - corners)}° hook"
    if loop := next((end for end in bar.ends if end.kind == "loop"), None):
        shape = _doubled(shape if loop is bar.ends[1] else _reversed(shape), bar, loop)
    text = "straight" if set(words) == {"straight"} else ", ".join(words)
    text = "U-bar" if sorted(words) == ["loop", "straight"] else text
    return replace(shape, words=f"given, {text}" if bar.given else text)


def likeness(member: Member, bars: Sequence[Bar]) -> frozenset[object]:
    """The same for two groups that have the same bars, wherever they lie."""
    kinds = Counter((bar.size, bar.count, shape_of(member, bar).key()) for bar in bars)
    return frozenset(kinds.items())


def _reversed(shape: Shape) -> Shape:
    turns = tuple(-turn for turn in shape.turns[::-1])
    return Shape(shape.legs[::-1], turns, shape.radii[::-1], shape.words)


def _hooked(member: Member, bar: Bar, end: Termination, shape: Shape) -> Shape:
    """Across the thickness: of 90° if two such tails have room there, and otherwise of 180°."""
    bend = end.radius + bar.diameter / 2
    square = bend + member.code.hook_tail(bar.diameter, 90)
    side = math.copysign(QUARTER, shape.turns[0]) if shape.turns else QUARTER
    if bar.role == "cross" or 2 * square <= bar.across[-1] - bar.across[0]:
        return Shape((*shape.legs, square), (*shape.turns, side), (*shape.radii, end.radius), "")
    legs = (*shape.legs, 2 * bend, bend + member.code.hook_tail(bar.diameter, 180))
    return Shape(legs, (*shape.turns, side, side), (*shape.radii, end.radius, end.radius), "")


def _doubled(shape: Shape, bar: Bar, loop: Termination) -> Shape:
    """A U whose two legs have this shape. Any bends in them lie in another plane."""
    width, back = bar.across[1] - bar.across[0], _reversed(shape)
    radius = min(loop.radius, (width - bar.diameter) / 2)
    return Shape(
        (*shape.legs, width, *back.legs),
        (*shape.turns, QUARTER, QUARTER, *(-turn for turn in back.turns)),
        (*shape.radii, radius, radius, *back.radii),
        "",
    )


def _stirrup(member: Member, bar: Bar) -> Shape:
    """Closed by two hooks of 135° round one corner bar."""
    code, height = member.code, float(shapes.leg_lengths(bar.points)[0])
    width = bar.across[bar.count // 2] - bar.across[0]
    radius = min(code.link_radius(bar.diameter), max(min(height, width) - bar.diameter, 0.0) / 2)
    bend = radius + bar.diameter / 2
    # The legs of a 135° bend meet beyond the corner of the stirrup.
    tangent = bend * math.tan(math.radians(67.5))
    tail, beyond = tangent + code.link_tail(bar.diameter), tangent - bend
    legs = (tail, width + beyond, height, width, height + beyond, tail)
    turns = (1.5 * QUARTER, QUARTER, QUARTER, QUARTER, 1.5 * QUARTER)
    return Shape(legs, turns, (radius,) * 5, f"closed {code.stirrup_word}")


def _end_words(member: Member, bar: Bar, end: int) -> str:
    kind, lap = bar.ends[end].kind, bar.ends[end].lap
    turns = np.degrees(np.abs(shapes.turns(bar.points if end else bar.points[::-1])))[::-1]
    if kind == "hook" and not bar.ends[end].radius:
        return f"{180 if _is_half_circle(bar, end) else 90}° hook"
    if kind == "bend":
        return f"{turns[0]:.0f}° bend of radius {member.length(bar.radii[-end])}"
    if kind in ("lap", "starter"):
        return f"{kind} {member.length(lap)}"
    return {"plate": "anchor plate", "cross bar": "welded cross bar"}.get(kind, kind)


def _is_half_circle(bar: Bar, end: int) -> bool:
    legs = shapes.leg_lengths(bar.points if end else bar.points[::-1])
    return len(legs) > 2 and abs(legs[-2] - 2 * bar.radii[-end] - bar.diameter) < 0.01


def _bend_words(member: Member, bar: Bar) -> list[str]:
    """Of the bends that are no part of an end."""
    own = [
        (1 + _is_half_circle(bar, k)) * (end.kind in ("hook", "bend") and not end.radius)
        for k, end in enumerate(bar.ends)
    ]
    bends = list(zip(np.degrees(np.abs(shapes.turns(bar.points))), bar.radii, strict=True))
    inner = bends[own[0] : len(bends) - own[1]]
    return [f"{turn:.0f}° bend of radius {member.length(radius)}" for turn, radius in inner]


def _rounded_up(member: Member, length: float) -> float:
    step = member.code.either(5.0, 0.25)
    return min(step * math.ceil(length / step - 1e-6), max(stock_length(member), length))


def _letters() -> Iterator[str]:
    for size in itertools.count(1):
        yield from map("".join, itertools.product(string.ascii_lowercase, repeat=size))


def _order(family: str) -> tuple[int, int]:
    letters = family.rstrip(string.digits)
    return FAMILIES.index(letters), int(family[len(letters) :] or 0)


def scheduled(
    member: Member, bars: Sequence[Bar], runs: Sequence[BarRun]
) -> tuple[list[Bar], list[ScheduleRow]]:
    """The same bars with their marks, and the rows.

    A bar comes with its family as its mark. The shapes of a family such as "S" are numbered, and
    those of one group of main bars, such as "T1", are lettered.
    """
    found = [shape_of(member, bar) for bar in bars]
    families: dict[str, dict[tuple[object, ...], list[int]]] = {}
    for index, (bar, shape) in enumerate(zip(bars, found, strict=True)):
        families.setdefault(bar.mark, {}).setdefault((bar.size, shape.key()), []).append(index)
    marked, rows = list(bars), []
    for family in sorted(families, key=_order):
        alike = list(families[family].values())
        suffixes: Iterator[str] = map(str, itertools.count(1))
        if family[-1].isdigit():
            suffixes = _letters() if len(alike) > 1 else iter([""])
        for suffix, indices in zip(suffixes, alike, strict=False):
            count = sum(bars[index].pieces for index in indices)
            rows.append(_row(member, family + suffix, bars[indices[0]], found[indices[0]], count))
            for index in indices:
                marked[index] = replace(bars[index], mark=family + suffix)
    return _with_fittings(member, marked, rows, runs)


def _row(member: Member, mark: str, bar: Bar, shape: Shape, count: int) -> ScheduleRow:
    """Bars are bent to round dimensions, and cut long enough for those."""
    points, step = shape.points, member.code.either(5.0, 0.25)
    exact = shapes.outside_legs(points, shape.radii, bar.diameter)
    gained = max(float((rounded := step * np.round(exact / step)).sum() - exact.sum()), 0.0)
    length = _rounded_up(member, shapes.curved_length(points, shape.radii, bar.diameter) + gained)
    legs = tuple(rounded.tolist()) if shape.radii else (length,)
    mass = count * length * bar.area * DENSITY
    return ScheduleRow(mark, bar.size, shape.words, count, length, mass, points, legs, shape.radii)


def _with_fittings(
    member: Member, bars: list[Bar], rows: list[ScheduleRow], runs: Sequence[BarRun]
) -> tuple[list[Bar], list[ScheduleRow]]:
    """An anchor plate serves a whole group, and a coupler the ends of two pieces."""
    counts = Counter[tuple[str, str, tuple[float, float, float]]]()
    for bar in bars:
        for end in bar.ends:
            if end.plate and end.kind != "plate":
                counts[end.kind, bar.size, end.plate] += bar.count
    counts.update(("plate", r.size, end.plate) for r in runs for end in r.anchorages if end.plate)
    marks, numbers = {}, Counter[str]()
    for (kind, size, plate), count in counts.items():
        (letter, words), mass = _FITTINGS[kind], math.prod(plate) * DENSITY
        numbers[letter] += 1
        marks[kind, size, plate] = mark = f"{letter}{numbers[letter]}"
        count //= 2 if kind == "coupler" else 1
        sides = " × ".join(member.length(side).split()[0] for side in plate[:2])
        name = f"{sides} × {member.length(plate[2])}" if kind == "plate" else f"for {size}"
        rows.append(ScheduleRow(mark, name, words, count, 0.0, count * mass))

    def marked(bar: Bar, end: Termination) -> Termination:
        return replace(end, mark=marks[end.kind, bar.size, end.plate]) if end.plate else end

    return [replace(b, ends=(marked(b, b.ends[0]), marked(b, b.ends[1]))) for b in bars], rows
