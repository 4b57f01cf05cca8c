"""The bending schedule and its totals as text, for the sheets and the report."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from eso import units
from eso.case.model import Case
from eso.design.model import Design
from eso.member.model import Member
from eso.reinforcement.model import ScheduleRow
from eso.reinforcement.shapes import turns
from eso.report.figures.bar_shapes import LEG_NAMES
from eso.report.formatting import capital, site_length

CUBIC_METRE = 1e9  # mm³
CUBIC_YARD = (36 * units.INCH) ** 3
FITTINGS = "Fittings"
SCHEDULE_ALIGN = "kkllrrrr"
VARYING = 4  # marks in a row, of one size and shape, from which they share a sketch
MEASURING = (
    "In the schedule, legs are outside dimensions, bend diameters are inside ones, and cut lengths "
    "follow the centre line."
)

TextTable = tuple[list[str], str, list[list[str]]]  # header, alignment of each column, and rows


@dataclass
class SizeTotal:
    count: int = 0
    length: float = 0.0  # mm
    mass: float = 0.0  # kg


def totals_by_size(design: Design) -> dict[str, SizeTotal]:
    """The smallest bars first, and last any heads, plates and couplers."""
    diameters = {bar.size: bar.diameter for bar in design.cage}
    totals: dict[str, SizeTotal] = defaultdict(SizeTotal)
    for row in sorted(design.schedule, key=lambda r: (not r.length, diameters.get(r.size, 1e3))):
        total = totals[row.size if row.length else FITTINGS]
        total.count += row.count
        total.length += row.count * row.length
        total.mass += row.mass
    return dict(totals)


def concrete_volume(case: Case) -> float:
    return sum(zone.shape.area * zone.thickness for zone in Member(case).zones)


def steel_density(case: Case, design: Design) -> str:
    """The mass of steel in a unit volume of concrete."""
    density = design.mass / concrete_volume(case)
    metric = f"{density * CUBIC_METRE:.0f} kg/m³"
    if case.units == "SI":
        return metric
    return f"{density * CUBIC_YARD / units.POUND:.0f} lb/yd³ ({metric})"


def steel_total(case: Case, design: Design) -> str:
    return f"{units.show(design.mass, case.units, 'mass')}, {steel_density(case, design)}"


def _mass(mass: float, system: str) -> str:
    return f"{mass / units.scale(system, 'mass'):.1f}"


def _shape(row: ScheduleRow, fittings: set[str], system: str) -> str:
    """On lines of their own: what it is, its legs, and its bends unless all are square."""
    name = row.shape if row.length else f"{row.shape} {row.size}"
    first, _, last = name.partition(", ")
    lines = [capital(f"{first} at each end" if first == last else name)]
    if fittings:
        lines[0] += f" ({', '.join(sorted(fittings))})"
    if len(row.legs) > 1:
        legs = zip(LEG_NAMES, row.legs, strict=False)
        lines.append(", ".join(f"{name}={site_length(leg, system)}" for name, leg in legs))
    if row.points is not None and len(row.points) > 2:
        angles = np.degrees(abs(turns(row.points))).round()
        odd = [
            f"{LEG_NAMES[i]}{LEG_NAMES[i + 1]}={angle:.0f}°"
            for i, angle in enumerate(angles)
            if angle != 90
        ]
        lines += [f"Bends {', '.join(odd)}"] if odd else []
    return "\n".join(lines)


def _form(row: ScheduleRow) -> tuple[object, ...]:
    """Equal for bent bars that differ only in their legs."""
    if row.points is None or len(row.points) < 3:
        return (row.mark,)
    return (row.size, row.shape, *np.round([*row.radii, *turns(row.points)], 2).tolist())


def patterns(design: Design) -> dict[str, ScheduleRow]:
    """For each bar of a varying set but its first, as under a sloping face, that first bar."""
    found: dict[str, ScheduleRow] = {}
    for _, alike in groupby(design.schedule, _form):
        first, *others = alike
        if len(others) + 1 >= VARYING:
            found |= {row.mark: first for row in others}
    return found


def _variation(row: ScheduleRow, pattern: ScheduleRow, system: str) -> str:
    """As "As S2, but C=E=640"."""
    changed: dict[str, list[str]] = defaultdict(list)
    for name, own, usual in zip(LEG_NAMES, row.legs, pattern.legs, strict=False):
        if (length := site_length(own, system)) != site_length(usual, system):
            changed[length].append(name)
    legs = ", ".join("=".join([*names, length]) for length, names in changed.items())
    return f"As {pattern.mark}, but {legs}" if legs else f"As {pattern.mark}"


def schedule_table(case: Case, design: Design) -> TextTable:
    """The column for the sketch is empty."""
    system = case.units
    header = ["Mark", "Size", "Shape", "Legs, and bends not of 90°", "No.", "Bend dia."]
    header += ["Cut length", f"Mass ({units.label(system, 'mass')})"]
    fittings: dict[str, set[str]] = defaultdict(set)
    for bar in design.cage:
        fittings[bar.mark] |= {end.mark for end in bar.ends if end.mark}
    rows, varied = [], patterns(design)
    for row in design.schedule:
        shape = _shape(row, fittings[row.mark], system)
        if row.mark in varied:
            shape = _variation(row, varied[row.mark], system)
        diameters = [site_length(2 * radius, system, feet=False) for radius in row.radii]
        bends = ", ".join(diameters if len(set(diameters)) > 1 else diameters[:1])
        size, length = (row.size, site_length(row.length, system)) if row.length else ("", "")
        amounts = [str(row.count), bends, length, _mass(row.mass, system)]
        rows.append([row.mark, size, "", shape, *amounts])
    return header, SCHEDULE_ALIGN, rows


def totals_table(case: Case, design: Design) -> TextTable:
    system = case.units
    name, unit = ("m", 1000.0) if system == "SI" else ("ft", 12 * units.INCH)
    header = ["Size", "No.", f"Length ({name})", f"Mass ({units.label(system, 'mass')})"]
    rows = [
        [size, str(total.count), f"{total.length / unit:.1f}" if total.length else ""]
        + [_mass(total.mass, system)]
        for size, total in totals_by_size(design).items()
    ]
    rows.append(["All steel", "", "", _mass(design.mass, system)])
    rows.append(["In the concrete", "", "", steel_density(case, design)])
    return header, "krrr", rows
