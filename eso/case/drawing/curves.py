"""Curves and the boundaries of hatches as chains of points, in their own block's coordinates.

`ezdxf.path` would turn every curve into Béziers, from which a circle could not be recovered.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from ezdxf.entities import ArcEdge, LineEdge, PolylinePath, SplineEdge
from ezdxf.lldxf.const import BOUNDARY_PATH_TEXTBOX
from ezdxf.math import Vec3, fit_points_to_cad_cv
from ezdxf.path import make_path
from numpy.typing import NDArray

from eso.case import limits
from eso.case.tables.member import CIRCLE_SIDES

SAG = 3e-4  # of a spline's size: as close as the polygon of a circle
MOST_POINTS = 100 * limits.VERTICES  # before straight runs are joined and duplicates dropped
ROUNDED_OVER = 0.01  # of a turn: 6.3 radians is a whole turn to two figures
ROUNDED_UNDER = 1e-4  # of a turn: 6.283 radians. A wider gap is closed like any other

Points = list[Any]  # of anything that `Vec3` takes


def curve_points(entity: Any) -> Points:
    """A closed curve ends where it began. ezdxf undoes a mirrored entity's own axes."""
    kind, data = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [data.start, data.end]
    if kind == "CIRCLE":
        return list(entity.vertices(_steps(0, 360, 360)))
    if kind == "ARC":
        return list(entity.vertices(_steps(data.start_angle, data.end_angle, 360)))
    if kind == "ELLIPSE":
        return list(entity.vertices(_steps(data.start_param, data.end_param, math.tau)))
    if kind == "SPLINE":
        return _spline_entity(entity)
    if kind in ("LWPOLYLINE", "POLYLINE"):
        return _polyline_entity(entity)
    return list(make_path(entity).control_vertices())  # a solid or a wipeout has straight sides


def boundary_points(entity: Any) -> list[list[Points]]:
    """The edges of each boundary of a hatch. A box that keeps a label clear is no boundary."""
    if entity.dxftype() == "WIPEOUT":
        return [[curve_points(entity)]]
    ocs, shift = entity.ocs(), Vec3(0, 0, Vec3(entity.dxf.elevation).z)
    if entity.dxftype() == "MPOLYGON":
        shift += Vec3(entity.dxf.get("offset_vector", (0, 0)))
    return [
        [[ocs.to_wcs(Vec3(point) + shift) for point in edge] for edge in _edges(path)]
        for path in entity.paths
        if not path.path_type_flags & BOUNDARY_PATH_TEXTBOX
    ]


def radius(entity: Any) -> float:
    """Of the whole circle or ellipse of which an arc is part; 0 for any other entity."""
    if entity.dxftype() == "ELLIPSE":
        return float(Vec3(entity.dxf.major_axis).magnitude)
    return abs(entity.dxf.radius) if entity.dxftype() == "ARC" else 0.0


def _edges(path: Any) -> list[Points]:
    if isinstance(path, PolylinePath):
        return [_polyline(list(path.vertices), closed=True)]
    return [_edge(edge) for edge in path.edges]


def _edge(edge: Any) -> Points:
    if isinstance(edge, LineEdge):
        return [edge.start, edge.end]
    if isinstance(edge, ArcEdge):
        return list(
            edge.construction_tool().vertices(_steps(edge.start_angle, edge.end_angle, 360))
        )
    if isinstance(edge, SplineEdge):
        if not edge.control_points:
            tangents = [edge.start_tangent, edge.end_tangent]
            return _through(edge.fit_points, tangents, closed=bool(edge.periodic))
        return _spline(
            edge.control_points, edge.degree, edge.knot_values, edge.weights, bool(edge.periodic)
        )
    # An ellipse's edge gives true angles, whose parameters do not tell a whole turn from none.
    whole = _span(edge.start_angle, edge.end_angle, 360) == 360
    end = edge.start_param + math.tau if whole else edge.end_param
    return list(edge.construction_tool().vertices(_steps(edge.start_param, end, math.tau)))


def _polyline_entity(entity: Any) -> Points:
    if entity.dxftype() == "LWPOLYLINE":
        vertices, closed = entity.get_points("xyb"), entity.closed
        height = entity.dxf.elevation
    else:
        # A smoothed polyline also keeps its frame, which is not part of the curve.
        drawn = [v.dxf for v in entity.vertices if not v.dxf.flags & 16]
        closed, height = entity.is_closed, Vec3(entity.dxf.elevation).z
        if entity.is_3d_polyline:
            return [v.location for v in drawn + drawn[:closed]]
        vertices = [(v.location.x, v.location.y, v.bulge) for v in drawn]
    points = _polyline(vertices, closed)
    return list(entity.ocs().points_to_wcs(Vec3(x, y, height) for x, y in points))


def _polyline(vertices: list[Any], closed: bool) -> Points:
    """Each vertex is (x, y, the bulge of the side that it starts)."""
    vertices = vertices + vertices[:closed]
    points = [complex(x, y) for x, y, _ in vertices[:1]]
    for (x0, y0, bulge), (x1, y1, _) in itertools.pairwise(vertices):
        points += _bulged(complex(x0, y0), complex(x1, y1), bulge)
        if len(points) > MOST_POINTS:
            raise ValueError("it has too many points")
    return [(point.real, point.imag) for point in points]


def _bulged(start: complex, end: complex, bulge: float) -> list[complex]:
    """A polyline's side, after its start. The bulge is the tangent of a quarter of its turn."""
    turn = 4 * math.atan(bulge)
    if abs(turn) < 1e-6:
        return [end]
    count = _sides(abs(turn) / math.tau)
    along = np.expm1(1j * turn * np.arange(1, count) / count) / np.expm1(1j * turn)
    return [*(start + (end - start) * along), end]


def _span(start: float, end: float, turn: float) -> float:
    """The angle from start to end, anticlockwise. A whole turn stays whole when it is rounded."""
    span = (end - start) % turn
    is_just_past = end - start >= turn and span < ROUNDED_OVER * turn
    is_just_short = span > (1 - ROUNDED_UNDER) * turn
    is_noise = start != end and span < 1e-9 * turn
    return turn if is_just_past or is_just_short or is_noise else span


def _steps(start: float, end: float, turn: float) -> NDArray[np.float64]:
    span = _span(start, end, turn)
    return np.linspace(start, start + span, _sides(span / turn) + 1)


def _sides(turns: float) -> int:
    """An even number, so that the crown of an arch is a vertex."""
    return 2 * max(1, math.ceil(CIRCLE_SIDES * turns / 2 - 1e-6))


def _spline_entity(entity: Any) -> Points:
    data = entity.dxf
    closed = bool(data.flags & (entity.CLOSED | entity.PERIODIC))
    if entity.control_point_count():
        return _spline(entity.control_points, data.degree, entity.knots, entity.weights, closed)
    return _through(entity.fit_points, [data.get("start_tangent"), data.get("end_tangent")], closed)


def _through(fit_points: Sequence[Any], tangents: list[Any], closed: bool) -> Points:
    """The cubic that CAD programs draw through fit points, with chord lengths as its parameter."""
    from scipy.interpolate import CubicSpline

    points = [point for point, _ in itertools.groupby(Vec3.list(fit_points))]
    if closed and points[0] != points[-1]:
        points.append(points[0])
    has_tangents = all(tangent is not None and any(tangent) for tangent in tangents)
    if len(points) < 3 and not has_tangents:
        return list(points)
    if has_tangents or not closed:
        curve = fit_points_to_cad_cv(points, Vec3.list(tangents) if has_tangents else None)
        return _spline(curve.control_points, curve.degree, curve.knots(), (), closed=False)
    array = np.array([point.xyz for point in points])
    along = np.r_[0, np.linalg.norm(np.diff(array, axis=0), axis=1).cumsum()]
    return _flattened(CubicSpline(along, array, bc_type="periodic"), along)


def _spline(control: Sequence[Any], degree: int, knots: Any, weights: Any, closed: bool) -> Points:
    """A NURBS curve. It is defined only between knots[degree] and knots[-degree - 1]."""
    from scipy.interpolate import BSpline

    points = np.array([(*Vec3(point).xyz, 1.0) for point in control])
    if len(weights):
        points *= np.array(weights)[:, None]
    if closed:
        points, knots = _wrapped(points, degree, np.array(knots))
    elif not len(knots):
        knots = np.clip(np.arange(len(points) + degree + 1), degree, len(points))
    if len(knots) != len(points) + degree + 1:
        raise ValueError("it has the wrong number of knots")
    weighted = BSpline(np.array(knots, float), points, degree)

    def curve(parameters: Any) -> Any:
        values = weighted(parameters)
        return values[:, :3] / values[:, 3:]

    return _flattened(curve, np.unique(knots[degree:-degree]))


def _wrapped(points: Any, degree: int, knots: Any) -> tuple[Any, Any]:
    """A closed spline's points and knots in full. Programs leave out those that repeat."""
    count = len(points)
    repeats = np.allclose(points[:degree], points[-degree:], rtol=0, atol=1e-9 * np.ptp(points))
    if len(knots) == count + degree + 1 and (repeats or knots[0] == knots[degree]):
        return points, knots
    if not repeats:
        points = np.vstack([points, points[:degree]])
    if len(knots) == len(points) + degree + 1:
        return points, knots
    period = len(points) - degree
    steps = np.diff(knots)[:period] if len(knots) > period else np.ones(period)
    return points, np.r_[0, np.resize(np.roll(steps, degree), period + 2 * degree).cumsum()]


def _flattened(curve: Any, knots: Any) -> Points:
    """Halve each step between knots until its chord lies within `SAG` of the curve."""
    steps = np.interp(np.arange(4 * len(knots) - 3) / 4, np.arange(len(knots)), knots)
    while len(steps) <= MOST_POINTS:
        points, halves = curve(steps), (steps[:-1] + steps[1:]) / 2
        chords, offsets = np.diff(points, axis=0), curve(halves) - points[:-1]
        lengths = np.linalg.norm(chords, axis=1)
        areas = np.linalg.norm(np.cross(chords, offsets), axis=1)
        is_coarse = areas > SAG * np.ptp(points, axis=0).max() * lengths
        if not is_coarse.any():
            return list(points)
        steps = np.sort(np.r_[steps, halves[is_coarse]])
    raise ValueError("it has too many points")
