"""The frame of a sheet, and its title block."""

from eso.report.draw.lettering import LETTERING, shortened, text_width, wrapped
from eso.report.draw.palette import FAILED, INK, MUTED
from eso.report.draw.scene import START, Floats, Text, rectangle
from eso.report.formatting import NOT_PASSED
from eso.report.options import POINTS_PER_MM
from eso.report.project import member_name, project_facts
from eso.report.sheets.layers import FRAME
from eso.report.sheets.panel import TITLE, Panel
from eso.result import ResultData

WIDTH = 170 * POINTS_PER_MM
ROW_HEIGHT = 25.0  # pt
# The fields of each row, with their shares of the width.
ROWS = (
    (("Project", 0.75), ("Job", 0.25)),
    (("Member", 0.5), ("Title", 0.5)),
    (("Designed by", 0.25), ("Checked by", 0.25), ("Date", 0.25), ("Revision", 0.25)),
    (("Input file", 0.25), ("Program", 0.25), ("Scale", 0.3), ("Sheet", 0.2)),
)
STATUS_HEIGHT = 13.0  # pt
HEIGHT = len(ROWS) * ROW_HEIGHT + STATUS_HEIGHT
PROMINENT = ("Project", "Member", "Title", "Sheet")
HEADING = 5.5  # pt
TO_BE_CHECKED = "For checking. Not for construction until it is signed."


def _field(panel: Panel, heading: str, value: str, left: float, top: float, width: float) -> None:
    """A long value goes on two lines of small type, and only then loses its middle."""
    panel.line(FRAME, rectangle(left, top, left + width, top + ROW_HEIGHT), closed=True)
    panel.write(FRAME, Text(left + 3, top + 4.5, heading, START, HEADING, MUTED))
    room, bold = width - 5, heading in PROMINENT
    size = TITLE if bold else LETTERING + 1
    if text_width(value, size, bold) <= room:
        panel.write(FRAME, Text(left + 3, top + 16, value, START, size, bold=bold))
        return
    first, *rest = wrapped(value, room, LETTERING) or [""]
    if not value.startswith(first):  # one long word, as a file's name or Chinese text is
        count = max(
            i for i in range(min(len(value), 200)) if text_width(value[:i], LETTERING) <= room
        )
        first, rest = value[:count], [value[count:]]
    for i, line in enumerate([first, shortened(" ".join(rest), room, LETTERING)]):
        panel.write(FRAME, Text(left + 3, top + 12 + 7.8 * i, line, START, LETTERING))


def frame_panel(frame: Floats, strip: float) -> Panel:
    """`frame` is its bounds, and `strip` the top of the notes and the title block."""
    panel = Panel(1.0)
    panel.line(FRAME, rectangle(*frame), closed=True)
    panel.line(FRAME, [(frame[0], strip), (frame[2], strip)])
    return panel


def title_block(result: ResultData, right: float, bottom: float, own: dict[str, str]) -> Panel:
    """In that corner of the sheet. `own` holds the fields that differ from sheet to sheet."""
    panel = Panel(1.0)
    values = project_facts(result.case) | own
    values |= {"Member": member_name(result.case), "Program": f"eso-stm {result.version}"}

    y = bottom - HEIGHT
    panel.line(FRAME, rectangle(right - WIDTH, y, right, y + STATUS_HEIGHT), closed=True)
    status, colour = (TO_BE_CHECKED, INK) if result.status == "pass" else (NOT_PASSED, FAILED)
    middle = (right - WIDTH / 2, y + STATUS_HEIGHT / 2)
    panel.write(FRAME, Text(*middle, status, size=LETTERING + 1, colour=colour, bold=True))
    for i, row in enumerate(ROWS):
        x = right - WIDTH
        for heading, share in row:
            top = y + STATUS_HEIGHT + i * ROW_HEIGHT
            _field(panel, heading, values[heading], x, top, share * WIDTH)
            x += share * WIDTH
    return panel
