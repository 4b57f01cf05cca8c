"""The layers of the drawing: how each looks in CAD, and on paper."""

from dataclasses import dataclass

from eso.report.draw.palette import DASH_DOT, DASHED, INK, MESH, MUTED, STIRRUP, TENSION, TRIM
from eso.report.draw.scene import Pen


@dataclass(frozen=True)
class Layer:
    name: str
    colour: int  # AutoCAD colour index
    weight: int  # in CAD, in hundredths of a millimetre
    pen: Pen  # on paper
    linetype: str = "Continuous"
    is_frozen: bool = False


# The member and its bars, in the case's own coordinates.
OUTLINE = Layer("OUTLINE", 7, 50, Pen(INK, 0.8))
OPENINGS = Layer("OPENINGS", 7, 35, Pen(INK, 0.8))
REGIONS = Layer("REGIONS", 8, 25, Pen(INK, 0.5, DASHED), "DASHED")
PLATES = Layer("PLATES", 8, 35, Pen(INK, 0.4, fill="#c9cdd2"))
BARS = Layer("BARS", 3, 50, Pen(TENSION, 1.4))
STIRRUPS = Layer("STIRRUPS", 150, 35, Pen(STIRRUP, 0.65))
WEB = Layer("WEB", 9, 13, Pen(MESH, 0.4))
SECONDARY = Layer("SECONDARY", 30, 25, Pen(TRIM, 0.9))
ANCHORS = Layer("ANCHORS", 6, 35, Pen(INK, 0.5, fill=INK))
BAR_LABELS = Layer("BAR-LABELS", 3, 18, Pen(INK, 0.35))
DIMENSIONS = Layer("DIMENSIONS", 7, 18, Pen(INK, 0.35))
GUIDES = Layer("GUIDES", 8, 9, Pen("#aab0b8", 0.25))
SECTION_MARKS = Layer("SECTION-MARKS", 7, 18, Pen(MUTED, 0.35, DASH_DOT), "DASHDOT")

# The truss lies over the bars, in the same coordinates, so its layers start frozen.
STRUTS = Layer("STRUTS", 5, 35, Pen(), "DASHED", is_frozen=True)
TIES = Layer("TIES", 1, 35, Pen(), is_frozen=True)
STRUT_WIDTHS = Layer("STRUT-WIDTHS", 151, 13, Pen(), is_frozen=True)
NODAL_ZONES = Layer("NODAL-ZONES", 4, 18, Pen(), is_frozen=True)
TRUSS_LABELS = Layer("TRUSS-LABELS", 7, 18, Pen(), is_frozen=True)

# The other views, which stand apart from the elevation.
SECOND_ELEVATION = Layer("SECOND-ELEVATION", 9, 18, Pen())  # of a cage too dense for one
SECTION_OUTLINE = Layer("SECTION-OUTLINE", 7, 50, Pen(INK, 0.8))
SECTION_BARS = Layer("SECTION-BARS", 3, 35, Pen(TENSION, 0.9))
TRUSS_VIEW = Layer("TRUSS-VIEW", 7, 25, Pen())
TRUSS_VIEW_STRUTS = Layer("TRUSS-VIEW-STRUTS", 5, 35, Pen(), "DASHED")
TRUSS_VIEW_TIES = Layer("TRUSS-VIEW-TIES", 1, 35, Pen())
SCHEDULE = Layer("SCHEDULE", 7, 18, Pen(INK, 0.35))
NOTES = Layer("NOTES", 7, 18, Pen(INK, 0.35))
TITLES = Layer("TITLES", 7, 25, Pen(INK, 0.6))
FRAME = Layer("FRAME", 7, 35, Pen(INK, 0.6))

LAYERS = tuple(value for value in list(globals().values()) if isinstance(value, Layer))
OF_ROLE = {"main": BARS, "stirrup": STIRRUPS, "mesh": WEB, "trim": SECONDARY, "cross": SECONDARY}
