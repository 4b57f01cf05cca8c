"""The changes to a member that may cure a failure, and the smallest of each that does."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import shapely

from eso.case.model import Case
from eso.case.tables.actions import Contact
from eso.case.tables.member import Shape
from eso.member.model import Member
from eso.units import scale

# Beyond these factors on the present value, the member is the wrong one.
THICKEST, STRONGEST, LONGEST_PLATE, DEEPEST = 4.0, 2.5, 2.0, 1.6
STRONGEST_CONCRETE = 100.0  # MPa
STEPS = {"SI": (10.0, 1.0, 5.0), "US": (0.5, 0.25, 0.25)}  # of length, strength and cover
USUAL_STIRRUP = 12.0  # mm, for the minimum cover

Placed = TypeVar("Placed", bound=Contact)


@dataclass(frozen=True)
class Change:
    """Of one quantity, from its present value towards `furthest`, in round steps."""

    now: float
    furthest: float
    step: float
    applied: Callable[[float], Case]
    words: Callable[[float], str]

    def values(self) -> list[float]:
        """From the nearest to the furthest."""
        sign = 1 if self.furthest > self.now else -1
        first, last = (math.floor(sign * v / self.step + 1e-9) for v in (self.now, self.furthest))
        return [sign * count * self.step for count in range(first + 1, last + 1)]


def smallest(
    change: Change,
    suffices: Callable[[Case], bool],
    within: float = 0.0,
    may_go_on: Callable[[], bool] = lambda: True,
) -> float | None:
    """The nearest value that suffices, by bisection, to within a share or while it may go on."""
    values, low = change.values(), -1
    for high in dict.fromkeys((len(values) // 3, len(values) - 1) if values else ()):
        if suffices(change.applied(values[high])):
            break
        low = high
    else:
        return None
    while high - low > 1 and abs(values[high] / values[low + 1] - 1) >= within and may_go_on():
        middle = low + max((high - low) // (3 if low < 0 else 2), 1)  # most misses are slight
        low, high = (low, middle) if suffices(change.applied(values[middle])) else (middle, high)
    return values[high]


def _with(case: Case, table: str, **values: object) -> Case:
    return case.model_copy(update={table: getattr(case, table).model_copy(update=values)})


def _step(case: Case, which: int, dimension: str = "length") -> float:
    return STEPS[case.units][which] * scale(case.units, dimension)


def thicker(member: Member) -> Change:
    """Regions of another thickness grow in proportion."""
    case, now = member.case, member.thickness

    def applied(thickness: float) -> Case:
        regions = tuple(
            region.model_copy(update={"thickness": region.thickness * thickness / now})
            for region in case.geometry.regions
        )
        return _with(case, "geometry", thickness=thickness, regions=regions)

    def words(thickness: float) -> str:
        regions = ", with its regions in proportion" if case.geometry.regions else ""
        return f"a thickness of {member.length(thickness)} (now {member.length(now)}{regions})"

    return Change(now, THICKEST * now, _step(case, 0), applied, words)


def stronger(member: Member) -> Change:
    case, code = member.case, member.code
    furthest = max(min(STRONGEST * code.fc, code.strengths[1], STRONGEST_CONCRETE), code.fc)
    return Change(
        code.fc,
        furthest,
        _step(case, 1, "stress"),
        lambda fc: _with(case, "concrete", fc=fc),
        lambda fc: f"fc = {code.stress(fc)} (now {code.stress(code.fc)})",
    )


def less_cover(member: Member) -> Change:
    """Down to the code's minimum. Whether durability and fire allow it is for the engineer."""
    case, now = member.case, member.cover
    furthest = min(member.code.minimum_cover(USUAL_STIRRUP).value, now)
    return Change(
        now,
        furthest,
        _step(case, 2),
        lambda cover: _with(case, "design", cover=cover),
        lambda cover: f"a cover of {member.length(cover)} (now {member.length(now)})",
    )


def longer_plates(member: Member) -> Change:
    """Each plate grows by the same factor, as far as its face allows."""
    case = member.case

    def grown(entries: tuple[Placed, ...], kind: str, factor: float) -> tuple[Placed, ...]:
        bearings = member.loads if kind == "load" else member.supports
        found = []
        for entry, bearing in zip(entries, bearings, strict=True):
            ends = bearing.centre + factor * (bearing.ends - bearing.centre)
            has_face = member.concrete.region.boundary.buffer(member.tolerance * 100)
            fits = bearing.is_plate and has_face.covers(shapely.linestrings(ends))
            found.append(
                entry.model_copy(update={"plate": entry.plate * factor}) if fits else entry
            )
        return tuple(found)

    def applied(factor: float) -> Case:
        loads, supports = grown(case.loads, "load", factor), grown(case.supports, "support", factor)
        return case.model_copy(update={"loads": loads, "supports": supports})

    def words(factor: float) -> str:
        return f"plates {100 * (factor - 1):.0f} % longer, where their faces have room"

    has_plates = any(bearing.is_plate for bearing in (*member.loads, *member.supports))
    return Change(1.0, LONGEST_PLATE if has_plates else 1.0, 0.05, applied, words)


def deeper(member: Member) -> Change:
    """The top face rises with all that bears on it. It must be level, and most of the length."""
    case, now = member.case, float(member.extent[1])
    left, _, right, top = member.region.bounds
    top_face = member.region.boundary.intersection(shapely.LineString([(left, top), (right, top)]))
    is_beam = top_face.length > 0.6 * (right - left) and not (case.bars or case.geometry.regions)
    is_beam &= not any(bearing.is_section for bearing in member.loads)

    def applied(depth: float) -> Case:
        def raised(point: tuple[float, float]) -> tuple[float, float]:
            return point[0], point[1] + (depth - now) * (point[1] > top - member.tolerance)

        def moved(entry: Placed) -> Placed:
            places = {key: getattr(entry, key) for key in ("at", "start", "end")}
            return entry.model_copy(update={key: raised(p) for key, p in places.items() if p})

        corners = case.geometry.outline.polygon.exterior.coords[:-1]
        taller = _with(case, "geometry", outline=Shape(points=tuple(map(raised, corners))))
        loads, supports = tuple(map(moved, case.loads)), tuple(map(moved, case.supports))
        return taller.model_copy(update={"loads": loads, "supports": supports})

    def words(depth: float) -> str:
        return f"a depth of {member.length(depth)} (now {member.length(now)}), added at the top"

    return Change(now, DEEPEST * now if is_beam else now, _step(case, 0), applied, words)
