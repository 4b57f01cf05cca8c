"""The lines of the reinforcement in elevation, in mm, for the figure and for the DXF drawing."""

import numpy as np
import shapely

from eso.design.model import Design
from eso.reinforcement.model import Anchorage, BarRun
from eso.report.draw.scene import Floats, across, band

HEAD_DIAMETERS = 2.3  # a head of four times the bar's area beyond the bar itself
HEAD_THICKNESS = 0.7  # bar diameters


def layer_offsets(run: BarRun) -> Floats:
    return (np.arange(run.layers) - (run.layers - 1) / 2) * run.pitch


def layer_lines(run: BarRun) -> list[Floats]:
    """The centre line of each layer."""
    axis = shapely.LineString(run.points)
    curves = [axis.offset_curve(offset) if offset else axis for offset in layer_offsets(run)]
    parts = shapely.get_parts(curves)
    return [shapely.get_coordinates(part) for part in parts if not part.is_empty]


def end_pieces(run: BarRun, anchorage: Anchorage) -> list[Floats]:
    """The outlines of the anchor plate or of the heads at one end."""
    end, direction = anchorage.end, anchorage.direction
    if anchorage.plate is not None:
        height, _, thickness = anchorage.plate
        return [band(end, end + direction * thickness, height)]
    if anchorage.kind != "head":
        return []
    centres = end + layer_offsets(run)[:, None] * across(direction)
    back = direction * HEAD_THICKNESS * run.diameter
    return [band(centre - back, centre, HEAD_DIAMETERS * run.diameter) for centre in centres]


def longest_leg(points: Floats) -> Floats:
    """The two ends of a polyline's longest straight piece, beside which its label goes."""
    i = int(np.hypot(*np.diff(points, axis=0).T).round(3).argmax())
    return points[i : i + 2]


def run_label(run: BarRun) -> str:
    return f"{run.mark}: {run.bars}"


def light_steel(design: Design) -> list[str]:
    """A sentence for each set of bars that is drawn without a label."""
    web = {"vertical": design.web.vertical, "horizontal": design.web.horizontal}
    lines = [f"{bars.mark}, {name}: {bars.label}." for name, bars in web.items() if bars.ratio]
    return lines + [f"{bars.mark}: {bars.label}." for bars in design.secondary]
