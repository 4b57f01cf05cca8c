"""Choose the scales, and arrange the views on sheets."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import islice, pairwise

import numpy as np
import shapely

from eso.design.model import Design
from eso.member.model import Member
from eso.report.bars import MAIN, BarZone, bar_zones
from eso.report.draw.lettering import LETTERING, wrapped
from eso.report.draw.rows import even_cuts, window
from eso.report.draw.scene import START, Floats, Scene, Text
from eso.report.draw.spacing import Span
from eso.report.options import POINTS_PER_MM
from eso.report.sheets import layers, title_block
from eso.report.sheets.cuts import Cut, section_cuts
from eso.report.sheets.elevation import elevation
from eso.report.sheets.notes import notes_panel
from eso.report.sheets.panel import Panel
from eso.report.sheets.paper import PAPERS, Paper, write_title
from eso.report.sheets.schedule import schedule_panels, schedule_rows
from eso.report.sheets.section import drawn_size, section, section_scales
from eso.report.sheets.truss import tie_tables, truss_panels
from eso.report.sized import SizedTruss, sized_trusses
from eso.result import ResultData

# On the paper, in points.
MARGIN = 10 * POINTS_PER_MM
BINDING = 15 * POINTS_PER_MM  # the left margin
PADDING = 8.0  # inside the frame
GUTTER = 14.0  # between views
ANNOTATION = np.array([150.0, 190.0])  # about what callouts and dimensions add to an elevation
TRUSS_ANNOTATION = np.array([150.0, 140.0])
SHALLOWEST = 62.0  # the depth of an elevation in which its bars can still be told apart
MAX_ROWS = 12
MAX_TRIES = 3  # scales at which an elevation is drawn before one fits
MAX_CALLOUTS = 36  # in one row, beyond which the light steel has an elevation of its own
LEGIBLE = 50  # the reduction beyond which the layers of bars run together
FEW_CALLOUTS = 16  # a cage with no more is plain enough for any scale
MAX_TIERS = 6
HEAVY, LIGHT = ("main", "stirrup", "cross"), ("mesh", "trim")
AMPLE = (150.0, 300.0)  # the sides of an elevation that needs no scale above `USUAL_REDUCTION`
USUAL_REDUCTION = 20
TABLE_HEIGHT = 260.0  # of the list of ties, unless it needs more to fit across the sheet


@dataclass(frozen=True)
class Piece:
    """What a sheet shows of a panel: all of it, or one row."""

    panel: Panel
    bounds: Floats
    is_to_scale: bool = True

    @property
    def size(self) -> Floats:
        return self.bounds[2:] - self.bounds[:2]


@dataclass(frozen=True)
class Viewport:
    piece: Piece
    corner: Floats  # its top left, on the sheet


@dataclass
class Sheet:
    paper: Paper
    title: str
    viewports: list[Viewport] = field(default_factory=list)


@dataclass(frozen=True)
class SheetSet:
    sheets: list[Sheet]
    in_place: list[Panel]  # in the case's own coordinates: the elevation, and the truss over it
    zones: list[BarZone]
    sections: list[Panel]

    def pages(self) -> list[Scene]:
        """Each sheet as it is printed."""
        scenes: dict[int, Scene] = {}
        pages = []
        for sheet in self.sheets:
            page = Scene(sheet.paper.width, sheet.paper.height)
            for viewport in sheet.viewports:
                panel, bounds = viewport.piece.panel, viewport.piece.bounds
                if id(panel) not in scenes:
                    scenes[id(panel)] = panel.scene()
                shown = scenes[id(panel)]
                if panel.is_in_rows:
                    shown = window(shown, bounds[0], bounds[2])
                page.place(shown, *(viewport.corner - bounds[:2]).tolist())
            page.height = sheet.paper.height
            pages.append(page)
        return pages


def _whole(panel: Panel, is_to_scale: bool = True) -> Piece:
    return Piece(panel, panel.bounds() + [-1, -1, 1, 1], is_to_scale)


def _rows(panel: Panel, match_lines: Sequence[float], title: str, remark: str) -> list[Piece]:
    """Gives each row its title, and cuts the panel at the match lines, which are in mm."""
    left, top, right, bottom = panel.bounds()
    edges = [left - 1, *(x * panel.scale for x in match_lines), right + 1]
    for i, edge in enumerate(edges[:-1], 1):
        part = f", part {i} of {len(edges) - 1}" if match_lines else ""
        write_title(panel, edge + 1, top - 13, title + part, remark)
    edges[-1] = max(edges[-1], *(text.corners()[:, 0].max() + 1 for text in panel.texts))
    panel.is_in_rows = bool(match_lines)
    return [Piece(panel, np.array([a, top - 19, b, bottom + 1])) for a, b in pairwise(edges)]


def _extent(member: Member, zones: Sequence[BarZone]) -> Floats:
    """The lower left and the upper right corner of the concrete and the bars."""
    points = [bar.points for zone in zones for bar in zone.bars]
    every = np.vstack([np.reshape(member.region.bounds, (2, 2)), *points])
    return np.array([every.min(axis=0), every.max(axis=0)])


def _scales(
    member: Member, zones: Sequence[BarZone], paper: Paper, room: Floats
) -> Iterator[tuple[int, list[float]]]:
    """Scales that may fit, largest first, each with its match lines.

    A member is split into rows only at the smallest scale at which it is still deep enough to read.
    """
    every = _extent(member, zones)
    extent, usable = np.ptp(every, axis=0), room - ANNOTATION
    depth = member.extent[1] * POINTS_PER_MM
    splits = [r for r in paper.reductions if depth / r >= SHALLOWEST] or [paper.reductions[0]]
    sides = np.sort(member.extent) * POINTS_PER_MM
    ample = (r for r in paper.reductions if r <= USUAL_REDUCTION and (sides / r >= AMPLE).all())
    largest = max(ample, default=0)  # so that the sections have room beside it
    for reduction in paper.reductions:
        size = extent * POINTS_PER_MM / reduction
        if size[1] > usable[1] or reduction < largest:
            continue
        if size[0] <= usable[0]:
            yield reduction, []
        elif zones and reduction >= splits[-1]:
            rows = math.ceil(size[0] / (0.94 * usable[0]))
            if rows <= MAX_ROWS:
                features = np.array([bearing.centre[0] for bearing in member.supports])
                low, high = every[:, 0].min(), every[:, 0].max()
                yield reduction, even_cuts(low, high, rows, features, 0.03 * extent[0] / rows)


def _by_elevation(zones: Sequence[BarZone], rows: float) -> list[tuple[str, list[BarZone]]]:
    """The zones that each elevation calls out, with its title. Most members need only one."""
    most = MAX_CALLOUTS * rows
    if len(zones) <= most:
        return [("Elevation", list(zones))]
    views = []
    for title, roles in (("main bars and stirrups", HEAVY), ("mesh and trim bars", LIGHT)):
        own = [zone for zone in zones if zone.role in roles]
        own.sort(key=lambda zone: bool(zone.role != "cross" and abs(zone.direction[0]) < 0.5))
        count = math.ceil(len(own) / (1.5 * most))
        for i in range(count):
            part = own[i * len(own) // count : (i + 1) * len(own) // count]
            views.append((f"Elevation: {title}{f' ({i + 1})' if count > 1 else ''}", part))
    return views


def _reaches(zone: BarZone, tier: Span) -> bool:
    levels = np.concatenate([bar.points[:, 1] for bar in zone.bars])
    return bool(levels.max() >= tier[0] and levels.min() < tier[1])


def _in_tiers(
    member: Member, zones: Sequence[BarZone], paper: Paper, room: Floats
) -> list[Piece] | None:
    """A tall member at a legible scale, cut along level match lines, from the bottom up."""
    reduction = max(r for r in paper.reductions if r <= LEGIBLE)
    every = _extent(member, zones)
    size, usable = np.ptp(every, axis=0) * POINTS_PER_MM / reduction, room - ANNOTATION
    least = math.ceil(size[1] / usable[1])
    if size[0] > usable[0]:
        return None
    heavy = [bar.points[:, 1] for zone in zones if zone.role in MAIN for bar in zone.bars]
    features = np.concatenate([shapely.get_coordinates(member.region)[:, 1], *heavy])
    for count in range(max(least, 2), MAX_TIERS + 1):
        low, high = every[:, 1]
        levels = even_cuts(low, high, count, features, 0.1 * (high - low) / count)
        pieces = []
        for number, tier in enumerate(pairwise([-np.inf, *levels, np.inf]), 1):
            shown = [zone for zone in zones if _reaches(zone, tier)]
            for title, own in _by_elevation(shown, 1.5):
                panel = elevation(member, shown, own, (), reduction, [], usable[0], tier)
                panel.move_to(layers.SECOND_ELEVATION)
                part = f"{title}, part {number} of {count} from the bottom"
                pieces += _rows(panel, [], part, paper.scale_name(reduction))
        if all((piece.size <= room).all() for piece in pieces):
            return pieces
    return None


def _elevations(
    member: Member, zones: Sequence[BarZone], cuts: Sequence[Cut], paper: Paper, room: Floats
) -> tuple[list[Piece], list[float], list[Piece]]:
    """Their rows at the largest scale that fits, the match lines, and any enlarged parts.

    The first has every bar. If its scale is too small for a tall member, it is only a key.
    """
    width, tried = room[0] - ANNOTATION[0], []
    enlarged = cache(lambda: _in_tiers(member, zones, paper, room))
    for reduction, match_lines in islice(_scales(member, zones, paper, room), MAX_TRIES):
        is_crowded = reduction > LEGIBLE and len(zones) > FEW_CALLOUTS and not match_lines
        if is_crowded and (tiers := enlarged()):
            key = elevation(member, zones, [], cuts, reduction, [], width)
            return _rows(key, [], "Key elevation", paper.scale_name(reduction)), [], tiers
        pieces: list[Piece] = []
        for title, own in _by_elevation(zones, len(match_lines) + 1):
            drawn, marked = (own, ()) if pieces else (zones, cuts)
            panel = elevation(member, drawn, own, marked, reduction, match_lines, width)
            if pieces:
                panel.move_to(layers.SECOND_ELEVATION)
            pieces += _rows(panel, match_lines, title, paper.scale_name(reduction))
        tried.append((max((piece.size / room).max() for piece in pieces), pieces, match_lines))
        if tried[-1][0] <= 1:
            break
    _, pieces, match_lines = min(tried, key=lambda each: each[0])  # else the nearest to fitting
    return pieces, match_lines, []


def _sections(
    design: Design, cuts: Sequence[Cut], system: str, last: Sheet, room: Floats
) -> list[Panel]:
    """At the largest of their scales that takes the fewest sheets, from the `last` one on.

    They are drawn at one scale, from which their sizes at the others follow.
    """

    def drawn(reductions: Sequence[int]) -> list[Panel]:
        pairs = zip(cuts, reductions, strict=True)
        return [section(cut, r, design.schedule, system, last.paper) for cut, r in pairs]

    def sheets_taken(reductions: Sequence[int]) -> int:
        trial = [Sheet(last.paper, "", list(last.viewports))]
        for cut, piece, reduction in zip(cuts, pieces, reductions, strict=True):
            growth = drawn_size(cut) * (POINTS_PER_MM / reduction - piece.panel.scale)
            _pack(trial, [Piece(piece.panel, piece.bounds + [0, 0, *growth])], "", room)
        return len(trial)

    choices = section_scales(cuts, last.paper)
    panels = drawn(choices[0])
    pieces = [*map(_whole, panels)]
    best = min(choices, key=sheets_taken)
    return panels if best is choices[0] else drawn(best)


def _truss(
    result: ResultData, sized: SizedTruss, like: Panel, match_lines: Sequence[float], room: Floats
) -> tuple[list[Piece], Panel]:
    """In the rows of the elevation. Returns too the copy that lies over that in CAD."""
    case, paper = result.case, PAPERS[result.case.units]
    extent = np.ptp(np.reshape(case.region.bounds, (2, 2)), axis=0) * POINTS_PER_MM
    fitting = (r for r in paper.reductions if (extent / r <= room - TRUSS_ANNOTATION).all())
    reduction = like.reduction if match_lines else next(fitting, like.reduction)
    panel, overlay, remark = truss_panels(case, sized, reduction, match_lines)
    left, _, right, bottom = panel.bounds()
    width = (match_lines[0] * panel.scale if match_lines else max(right, left + 300)) - left
    lines = wrapped(f"Ties are solid and struts dashed. {remark}", width, LETTERING)
    for i, line in enumerate(lines):
        panel.write(layers.TRUSS_VIEW, Text(left, bottom + 10 + 9 * i, line, START, LETTERING))
    pieces = _rows(panel, match_lines, "Strut-and-tie model", paper.scale_name(reduction))
    below = room[1] - sum(piece.size[1] + GUTTER for piece in pieces)
    height = below if below > room[1] / 4 else room[1]
    height = min(height, max(TABLE_HEIGHT, 1.4 * len(sized.widths)))
    if result.design is not None:
        pieces += [_whole(table, False) for table in tie_tables(case, sized, height - 2)]
    return pieces, overlay


def _free_corner(viewports: Sequence[Viewport], size: Floats, room: Floats) -> Floats | None:
    """The highest place, and of those the leftmost, where a view of this size fits."""
    starts = np.reshape([viewport.corner for viewport in viewports], (-1, 2))
    ends = starts + np.reshape([viewport.piece.size for viewport in viewports], (-1, 2)) + GUTTER
    for y in sorted({0.0, *ends[:, 1]}):
        for x in sorted({0.0, *ends[:, 0]}):
            corner = np.array([x, y])
            collides = ((corner < ends - 1e-6) & (starts + 1e-6 < corner + size + GUTTER)).all(1)
            if (corner + size <= room).all() and not collides.any():
                return corner
    return None


def _pack(sheets: list[Sheet], pieces: Sequence[Piece], title: str, room: Floats) -> None:
    """Onto the last sheet while they fit, and then onto new ones with this title."""
    for piece in pieces:
        corner = _free_corner(sheets[-1].viewports, piece.size, room)
        if corner is None and sheets[-1].viewports:
            sheets.append(Sheet(sheets[-1].paper, title))
        sheets[-1].viewports.append(Viewport(piece, np.zeros(2) if corner is None else corner))


def _add_schedule(sheets: list[Sheet], result: ResultData, design: Design, room: Floats) -> None:
    """Beside or below the bars if all of it fits there, and else on sheets of its own."""
    rows, last = schedule_rows(result.case, design), sheets[-1]

    def pieces(height: float) -> list[Piece]:
        panels = schedule_panels(result.case, design, rows, height - 2)
        return [_whole(panel, False) for panel in panels]

    whole = pieces(room[1])
    feet = {view.corner[1] + view.piece.size[1] + GUTTER for view in last.viewports}
    width, length = whole[0].size[0], sum(row.height for row in rows)
    for height in (room[1] - foot for foot in sorted({0.0, *feet})):
        corner = _free_corner(last.viewports, np.array([width, min(height, length)]), room)
        if corner is None or length > 2 * height:  # two pieces fit across a sheet
            continue
        trial = [Sheet(last.paper, "Reinforcement and bending schedule", list(last.viewports))]
        _pack(trial, whole if height == room[1] else pieces(height), "", room)
        if len(trial) == 1:
            sheets[-1] = trial[0]
            return
    sheets.append(Sheet(last.paper, "Bending schedule"))
    _pack(sheets, whole, "Bending schedule", room)


def _scale_field(sheet: Sheet) -> str:
    reductions = {v.piece.panel.reduction for v in sheet.viewports if v.piece.is_to_scale}
    if not reductions:
        return "Not to scale"
    scale = sheet.paper.scale_name(min(reductions)) if len(reductions) == 1 else "As shown"
    return f"{scale} on {sheet.paper.name}"


def drawing_sheets(result: ResultData) -> SheetSet:
    member, design, system = Member(result.case), result.design, result.case.units
    paper = PAPERS[system]
    frame = np.array([BINDING, MARGIN, paper.width - MARGIN, paper.height - MARGIN])
    notes_width = frame[2] - frame[0] - title_block.WIDTH - 2 * PADDING
    notes = _whole(notes_panel(result, member, notes_width), False)
    strip = frame[3] - max(title_block.HEIGHT, notes.size[1] + PADDING)
    room = np.array([frame[2], strip]) - frame[:2] - 2 * PADDING

    zones = bar_zones(design.cage) if design else []
    cuts = section_cuts(member, zones) if zones else []
    rows, match_lines, parts = _elevations(member, zones, cuts, paper, room)
    title = "Reinforcement" if zones or result.case.bars else "General arrangement"
    sheets, in_place = [Sheet(paper, title)], [rows[0].panel]
    _pack(sheets, rows, title, room)
    sections = _sections(design, cuts, system, sheets[-1], room) if design and cuts else []
    _pack(sheets, [*map(_whole, sections), *parts], title, room)
    if design is not None:
        _add_schedule(sheets, result, design, room)
    if trusses := sized_trusses(result):
        pieces, overlay = _truss(result, trusses[0], rows[0].panel, match_lines, room)
        sheets.append(Sheet(paper, "Strut-and-tie model"))
        _pack(sheets, pieces, "Strut-and-tie model", room)
        in_place.append(overlay)

    border = _whole(title_block.frame_panel(frame, strip), False)
    for number, sheet in enumerate(sheets, 1):
        used = np.max([view.corner + view.piece.size for view in sheet.viewports], axis=0)
        shift = frame[:2] + PADDING + np.maximum(room - used, 0.0) * (0.5, 0.35)
        sheet.viewports = [Viewport(view.piece, view.corner + shift) for view in sheet.viewports]
        own = {"Title": sheet.title, "Scale": _scale_field(sheet)}
        own["Sheet"] = f"{number} of {len(sheets)}"
        block = _whole(title_block.title_block(result, frame[2], frame[3], own), False)
        sheet.viewports = [
            Viewport(border, border.bounds[:2]),
            *sheet.viewports,
            Viewport(notes, np.array([frame[0] + PADDING, strip + PADDING / 2])),
            Viewport(block, block.bounds[:2]),
        ]
    return SheetSet(sheets, in_place, zones, sections)
