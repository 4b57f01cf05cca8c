"""The notes that stand on every sheet."""

import math

from eso import units
from eso.design.model import Design
from eso.member.model import Member
from eso.reinforcement.model import EndKind
from eso.report.bars import mark_list
from eso.report.draw.lettering import LETTERING, shortened, wrapped
from eso.report.draw.palette import FAILED, INK
from eso.report.draw.scene import START, Text
from eso.report.formatting import NOT_PASSED, site_length
from eso.report.project import member_name
from eso.report.schedule import MEASURING
from eso.report.sheets.layers import NOTES
from eso.report.sheets.panel import Panel
from eso.result import ResultData

LINE_PITCH = 8.6  # pt
INDENT = 14.0  # pt
COLUMNS = 2
MAX_LAPS = 8  # lengths that are listed; the longest stands for any more
FITTING_NOTES: dict[EndKind, str] = {
    "plate": "Weld {} to anchor plates. Use weldable bars. The welds are not designed here.",
    "cross bar": "Weld {} to cross bars. Use weldable bars. The welds are not designed here.",
    "head": "The heads of {} need a net bearing area of four times that of the bar.",
    "coupler": "The couplers of {} must be full-strength mechanical splices.",
}
READING = (
    "2×12 is 12 places at the spacing given, with two pieces at each. Arrows mark the first and "
    "last bar of a zone. An oblique tick marks the end of a straight bar."
)


def _laps(design: Design, kind: EndKind, system: str) -> str:
    """The lengths that bars with this kind of end lap by, with their marks."""
    marks: dict[float, list[str]] = {}
    for bar in design.cage:
        for end in bar.ends:
            if end.kind == kind and end.lap:
                marks.setdefault(round(end.lap, 1), []).append(bar.mark)
    order = [row.mark for row in design.schedule]
    longest = sorted(marks, reverse=True)
    laps = [
        f"{site_length(lap, system)} for {mark_list([m for m in order if m in marks[lap]])}"
        for lap in longest[:MAX_LAPS]
    ]
    if others := longest[MAX_LAPS:]:
        laps.append(f"{site_length(others[0], system)} for the others")
    return "; ".join(laps)


def _bar_notes(design: Design, system: str) -> list[str]:
    laps, starters = _laps(design, "lap", system), _laps(design, "starter", system)
    notes = [
        f"Cover {site_length(design.cover, system)} to the outermost bars, at every face.",
        f"Minimum laps: {laps}. Lap only where shown."
        if laps
        else "Lap no bar unless it is shown.",
    ]
    if starters:
        notes.append(
            "Bars run on through the fixed edges and cut sections, and lap with bars of at least "
            f"their area in the adjoining member: {starters}."
        )
    for kind, words in FITTING_NOTES.items():
        fitted = {bar.mark for bar in design.cage if kind in (end.kind for end in bar.ends)}
        if marks := [row.mark for row in design.schedule if row.mark in fitted]:
            notes.append(words.format(mark_list(marks)))
    return [
        *notes,
        f"Bars are dimensioned to their centres. {MEASURING}",
        READING,
    ]


def note_lines(result: ResultData, member: Member) -> list[str]:
    case, system = result.case, result.case.units
    unit = "millimetres" if system == "SI" else "feet and inches"
    thicknesses = ", ".join(site_length(zone.thickness, system) for zone in member.zones)
    notes = [f"Dimensions in {unit}; do not scale. Thickness {thicknesses}."]
    grades = []
    if case.concrete.fc:
        grades.append(f"Concrete strength {units.show(case.concrete.fc, system, 'stress')}.")
    if case.steel is not None:
        grades.append(f"Steel yield strength {units.show(case.steel.fy, system, 'stress')}.")
    if result.design is not None:
        grades.append(f"Designed to {result.design.code}.")
    notes += [" ".join(grades)] if grades else []
    if result.design is not None:
        notes += _bar_notes(result.design, system)
    return notes


def notes_panel(result: ResultData, member: Member, width: float) -> Panel:
    panel, column = Panel(1.0), width / COLUMNS
    name = shortened(member_name(result.case), width, LETTERING, bold=True)
    panel.write(NOTES, Text(0.0, -1.3 * LINE_PITCH, name, START, LETTERING, bold=True))
    lines = []
    if result.status != "pass":
        lines.append(("", NOT_PASSED, FAILED))
    for number, note in enumerate(note_lines(result, member), 1):
        for i, line in enumerate(wrapped(note, column - INDENT, LETTERING)):
            lines.append(("" if i else f"{number}.", line, INK))
    rows = math.ceil(len(lines) / COLUMNS)
    while rows < len(lines) and not lines[rows][0]:  # a note stays in one column
        rows += 1
    for i, (number_text, line, colour) in enumerate(lines):
        x, y = i // rows * column, i % rows * LINE_PITCH
        panel.write(NOTES, Text(x, y, number_text, START, LETTERING))
        panel.write(NOTES, Text(x + INDENT, y, line, START, LETTERING, colour))
    return panel
