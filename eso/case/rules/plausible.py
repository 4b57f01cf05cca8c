"""Values that no real concrete member has, and the unit that they were probably meant in.

The ranges take in laboratory specimens and the largest walls. They apply only where a design code
does: `optimise` accepts any consistent numbers.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from eso.case.equilibrium import action_sizes, typed_actions
from eso.case.faces import longer_side, smaller_side
from eso.case.issues import Faults, InputIssue, KeyPath
from eso.case.model import Case
from eso.case.provisions import cover_of
from eso.case.quantity import unit_size
from eso.case.rules.contacts import sound_contacts
from eso.case.rules.formatting import length
from eso.case.rules.shapes import has_region, tolerance
from eso.case.tables.actions import Load
from eso.case.thickness import volume_of, zones_of
from eso.units import label, scale, show


@dataclass(frozen=True)
class Range:
    """In N, mm and MPa. `usual` decides which of `units` a value outside the range was meant in."""

    what: str
    dimension: str
    possible: tuple[float, float]
    usual: tuple[float, float]
    units: str


_LENGTHS, _STRESSES = "m mm in cm ft", "MPa psi ksi GPa kgf/cm2 kPa Pa"
SIZE = Range("a member's longer side", "length", (200, 200e3), (500, 50e3), _LENGTHS)
DEPTH = Range("a member's shorter side", "length", (50, np.inf), (200, 50e3), _LENGTHS)
OPENING = Range("an opening", "length", (10, np.inf), (50, 20e3), _LENGTHS)
THICKNESS = Range("a member's thickness", "length", (20, 6000), (80, 2000), _LENGTHS)
PLATE = Range("a plate", "length", (10, np.inf), (50, 2000), _LENGTHS)
COVER = Range("cover", "length", (5, 200), (12, 100), _LENGTHS)
SPACING = Range("a spacing of bars", "length", (25, 2000), (75, 600), _LENGTHS)
STOCK = Range("a stock length", "length", (1000, np.inf), (5e3, 25e3), _LENGTHS)
DIAMETER = Range("a bar's diameter", "length", (4, 100), (6, 60), "m cm mm in")
BAR = Range("a bar's area", "area", (3, 1e6), (25, 2e4), "in2 mm2 cm2 m2")
FC = Range("concrete", "stress", (8, 200), (15, 100), _STRESSES)
EC = Range("concrete", "stress", (5e3, 80e3), (12e3, 50e3), _STRESSES)
FY = Range("reinforcement", "stress", (150, 2100), (220, 830), _STRESSES)
ES = Range("reinforcement", "stress", (100e3, 250e3), (180e3, 220e3), _STRESSES)
WEIGHT = Range("concrete", "unit_weight", (8e-6, 60e-6), (14e-6, 28e-6), "kN/m3 kg/m3 pcf kcf t/m3")
SPRING = Range("a spring", "stiffness", (1.0, np.inf), (1e3, 1e8), "kN/mm MN/mm")
WEB = Range("web steel", "ratio", (0, 0.08), (5e-4, 0.03), "%")

# A bearing fails near fc. At this multiple of it, the force is in N or lb, not merely too large.
CRUSHING = 30
# A load that its plate could bear a thousand times over may be in MN, or be 1.200 for 1200.
FEATHER = 1e-3  # of fc
FEATHER_LINE = 0.5  # N/mm; a thousand times this is still a likely line load
SMALLEST_BAR = 6.0  # mm


def values(case: Case, faults: Faults) -> Iterator[InputIssue]:
    for path, value, allowed in _ranged(case, faults):
        low, high = allowed.possible
        if value and faults.sound(*path) and not low <= value <= high:
            yield InputIssue(
                path, _implausible(case, value, allowed), _likely_unit(case, value, allowed)
            )


def _ranged(case: Case, faults: Faults) -> Iterator[tuple[KeyPath, float | None, Range]]:
    if faults.sound("geometry", "outline"):
        yield ("geometry", "outline"), longer_side(case.geometry.outline.polygon), SIZE
        yield ("geometry", "outline"), smaller_side(case.geometry.outline.polygon), DEPTH
    for i, opening in enumerate(case.geometry.openings):
        if faults.sound("geometry", "outline") and faults.sound("geometry", "openings", i):
            yield ("geometry", "openings", i), longer_side(opening.polygon), OPENING
    yield ("geometry", "thickness"), case.geometry.thickness, THICKNESS
    for i, part in enumerate(case.geometry.regions):
        yield ("geometry", "region", i, "thickness"), part.thickness, THICKNESS
    for i, support in enumerate(case.supports):
        yield ("support", i, "stiffness"), support.stiffness, SPRING
    yield ("concrete", "fc"), case.concrete.fc, FC
    yield ("concrete", "E"), case.concrete.E, EC
    yield ("concrete", "unit_weight"), case.concrete.unit_weight, WEIGHT
    yield ("design", "cover"), case.design.cover, COVER
    yield ("design", "web_spacing"), case.design.web_spacing, SPACING
    yield ("design", "stock_length"), case.design.stock_length, STOCK
    if case.steel is not None:
        yield ("steel", "fy"), case.steel.fy, FY
        yield ("steel", "E"), case.steel.E, ES
    for path, entry in sound_contacts(case, faults):
        yield (*path, "plate"), entry.plate, PLATE
        yield (*path, "width"), entry.width, PLATE
    for i, bar in enumerate(case.bars):
        yield ("bar", i, "area"), bar.area, BAR
        yield ("bar", i, "diameter"), bar.diameter, DIAMETER
        yield ("bar", i, "fy"), bar.fy, FY
    if case.web is not None:
        yield ("web", "vertical"), case.web.vertical, WEB
        yield ("web", "horizontal"), case.web.horizontal, WEB
        yield ("web", "fy"), case.web.fy, FY


def _implausible(case: Case, value: float, allowed: Range) -> str:
    low, high = (show(limit, case.units, allowed.dimension) for limit in allowed.possible)
    bound = f"at least {low}" if value < allowed.possible[0] else f"at most {high}"
    text = f"{show(value, case.units, allowed.dimension)} is not plausible for {allowed.what}"
    return f"{text} ({bound})."


def _likely_unit(case: Case, value: float, allowed: Range) -> str:
    typed = value / scale(case.units, allowed.dimension)
    for unit in allowed.units.split():
        if allowed.usual[0] <= typed * unit_size(unit) <= allowed.usual[1]:
            meant = typed * unit_size(unit) / scale(case.units, allowed.dimension)
            text = f'If you mean {typed:g} {unit}, write "{typed:g} {unit}" or {meant:.6g}'
            other = {"SI": ("in", "ksi", "pcf", "in2"), "US": ("mm", "MPa", "kN/m3", "mm2")}
            if unit in other[case.units]:
                return f'{text}, or set units = "{"US" if case.units == "SI" else "SI"}".'
            is_shape = allowed in (SIZE, DEPTH, OPENING)
            return text + (", and likewise for the other lengths." if is_shape else ".")
    return "Check the value and its unit."


def forces(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if not (case.concrete.fc and faults.sound("concrete", "fc") and faults.sound("geometry")):
        return
    for i, load in enumerate(case.loads):
        if not faults.sound("load", i) or (load.at is not None and not load.plate):
            continue
        key, size = _size(load)
        thickness, span = zones_of(case.geometry)[-1].thickness, _loaded_length(load)
        pressure = size / (span if load.force else 1.0) / thickness
        bending = 6 * abs(load.moment or 0.0) / (thickness * span**2)
        if bending > CRUSHING * case.concrete.fc:
            yield _crushing_moment(case, i, bending / case.concrete.fc)
        if pressure > CRUSHING * case.concrete.fc:
            typed = size / scale(case.units, key)
            unit = ("N" if case.units == "SI" else "lb") + (
                "" if load.force else "/m" if case.units == "SI" else "/ft"
            )
            yield InputIssue(
                ("load", i, key),
                f"{show(size, case.units, key)} would press on the concrete at "
                f"{pressure / case.concrete.fc:.0f} times fc.",
                f'If you mean {typed:g} {unit}, write the unit with it, as in "{typed:g} {unit}", '
                "or divide by 1000.",
            )


def _crushing_moment(case: Case, index: int, times_fc: float) -> InputIssue:
    moment = case.loads[index].moment or 0.0
    typed = moment / scale(case.units, "moment")
    smaller = ("kN-mm", "N-mm") if case.units == "SI" else ("lb-ft", "lb-in")
    unit = smaller[times_fc > 1000 * CRUSHING]
    return InputIssue(
        ("load", index, "moment"),
        f"{show(moment, case.units, 'moment')} would stress the concrete to {times_fc:.0f} times "
        "fc.",
        f"A bare number is in {label(case.units, 'moment')}. If you mean {typed:g} {unit}, write "
        f'the unit with it, as in "{typed:g} {unit}".',
    )


def typed_cover(case: Case, faults: Faults) -> Iterator[InputIssue]:
    """Steel that is already there need not have the cover that the code would give to new steel."""
    if case.design.cover is not None:
        yield from cover(case, faults)


def cover(case: Case, faults: Faults) -> Iterator[InputIssue]:
    keys = (("design", "cover"), ("design", "code"), ("geometry",))
    if not all(faults.sound(*path) for path in keys):
        return
    clear, thickness = cover_of(case), zones_of(case.geometry)[0].thickness
    amount = length(case, clear)
    if case.design.cover is None:
        amount = f"The code's default of {amount}"
    if 2 * clear + SMALLEST_BAR > thickness:
        yield InputIssue(
            ("design", "cover"),
            f"{amount} on both faces leaves no room for a bar in a thickness of "
            f"{length(case, thickness)}.",
            "Use less cover, or a thicker member.",
        )
    elif case.region.buffer(-clear - SMALLEST_BAR / 2).is_empty:
        yield InputIssue(
            ("design", "cover"),
            f"{amount} from every edge leaves no room for a bar.",
            "Use less cover.",
        )


def oddities(case: Case, faults: Faults) -> Iterator[InputIssue]:
    """What is possible, but more often a slip."""
    if faults.problems or not has_region(faults):
        return
    upward = [case.factored(load)[:, 1] for load in case.loads]
    if case.supports and upward and np.min(upward) >= 0 and np.max(upward) > 0:
        text = "Every load acts upwards."
        remedy = "y runs up, so a downward load has a negative y."
        yield InputIssue(("load",), text, remedy, note=True)
    edge = case.region.exterior
    lines = [shapely.LineString(case.contact(e)) for e in (*case.supports, *case.loads)]
    any_inside = any(map(case.is_inside, case.loads))
    if not any_inside and (shapely.distance(edge, lines) > tolerance(case)).all():
        text = "Every load and support bears within an opening."
        remedy = "If the outline is a frame drawn round the member, remove it."
        yield InputIssue(("geometry",), text, remedy, note=True)
    for i, region in enumerate(case.optimise.regions):
        if case.concrete.unit_weight and (region.thickness or 0) > case.geometry.thickness:
            text = "Self-weight is that of [geometry], and leaves out this thicker part."
            remedy = "If it is really there, give it as a [[geometry.region]]."
            yield InputIssue(("optimise", "region", i, "thickness"), text, remedy, note=True)


def light_loads(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if faults.problems or not case.loads:
        return
    total = action_sizes(typed_actions(case), smaller_side(case.region)).sum(axis=0).max()
    weight = WEIGHT.usual[0] * volume_of(case.geometry)
    if total < weight / 4:
        yield InputIssue(
            ("load",),
            f"The loads come to {show(total, case.units, 'force')}, far less than the member "
            "weighs.",
            "Check their unit.",
            note=True,
        )
        return
    bearable = (case.concrete.fc or 0.0) * case.geometry.thickness
    for i, load in enumerate(case.loads):
        key, size = _size(load)
        slight = FEATHER * bearable * load.plate if load.force else FEATHER_LINE
        if size < slight and not load.is_section:
            yield InputIssue(
                ("load", i, key),
                f"Is only {show(size, case.units, key)}.",
                "Check its unit, and that no point parts thousands, as in 1.200 for 1200.",
                note=True,
            )


def _loaded_length(load: Load) -> float:
    return float(np.hypot(*np.diff(load.level_ends, axis=0)[0]))


def _size(load: Load) -> tuple[str, float]:
    key, parts = ("force", load.force) if load.force else ("intensity", load.intensity)
    return key, float(np.hypot(*np.array(parts)))
