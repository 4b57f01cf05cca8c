"""What a tie is to the part that it lies in: a chord along a face, a stirrup, or neither."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from eso.checks.joints import STEEP, PlacedTruss, is_cut
from eso.checks.parts import Cut, cuts_at, framed, parts_at, solid
from eso.codes.base import Provision
from eso.member.outline import Outline, left_of
from extract.truss import Floats

CHORD_SLOPE = 30.0  # degrees from a part's axis, up to which a tie is flexural steel
LONGITUDINAL = 5.0  # degrees from that axis or from its face, up to which it is longitudinal
CHORD_ZONE = 0.25  # share of the depth, from a face, in which any such tie is a chord,
OUTERMOST_ZONE = 0.45  # and in which the outermost one is
CROSS_TIE = 0.5  # share of a column's width, from its end, beyond which a tie across it is no chord
STATIONS = (0.5, 0.1, 0.9)  # shares of a tie's length: a corbel's is a chord only near one end


@dataclass(frozen=True)
class Chord:
    """Where a tie runs along the tension face of a section."""

    axis_depth: float  # from that face
    depth: float  # from the other face: the effective depth d
    thickness: float
    is_longitudinal: bool
    foot: Floats  # where that section meets the tension face
    is_bent: bool = False  # a strut runs along the other face of that section

    @property
    def height(self) -> float:
        return self.axis_depth + self.depth


def chord_of(placed: PlacedTruss, tie: int) -> Chord | None:
    """In its own beam or column or, failing that, in the member as a whole."""
    member, (start, end) = placed.member, placed.ends[tie]
    for outline in dict.fromkeys([framed(member), solid(member)]):
        for share in STATIONS:
            point = start + share * (end - start)
            own = {part.axis for part in parts_at(member, point)}
            for axis in sorted({placed.span_axis, *own}):
                chord = _chord_at(placed, outline, tie, point, axis)
                if chord and (
                    axis in own or not own or _is_at_free_end(placed, chord, point, axis)
                ):
                    return chord
    return None


def _is_at_free_end(placed: PlacedTruss, chord: Chord, point: Floats, axis: int) -> bool:
    """A tie across a tall part is a chord only there, as at the foot of a wall that spans."""
    member, foot = placed.member, shapely.points(chord.foot)
    cuts = [shapely.linestrings(b.ends) for b in (*member.supports, *member.loads) if is_cut(b)]
    width = sum(solid(member).chord(point, np.eye(2)[axis]))
    is_free = not shapely.dwithin(cuts, foot, 1e-3 * member.size).any()
    return is_free and chord.axis_depth <= CROSS_TIE * width


def _chord_at(
    placed: PlacedTruss, outline: Outline, tie: int, point: Floats, axis: int
) -> Chord | None:
    along, across = placed.axes[tie, axis], placed.axes[tie, 1 - axis]
    if abs(along) < math.cos(math.radians(CHORD_SLOPE)):
        return None
    level = point[1 - axis]
    cut = next((c for c in cuts_at(outline, axis, point[axis]) if c.low <= level <= c.high), None)
    if cut is None:
        return None
    near, side = min((level - cut.low, 0), (cut.high - level, 1))
    zone = OUTERMOST_ZONE if _is_outermost(placed, cut, near, side) else CHORD_ZONE
    if near > zone * cut.height * (1 + 1e-9):
        return None
    slope = math.atan(across / along)
    turn = min(abs(slope), abs(slope - math.atan(cut.slopes[side])))
    thickness = float(placed.member.thickness_at(point))
    is_longitudinal = math.degrees(turn) <= LONGITUDINAL
    is_bent = _has_compression_chord(placed, tie, cut, side)
    return Chord(near, cut.height - near, thickness, is_longitudinal, cut.point(side), is_bent)


def _has_compression_chord(placed: PlacedTruss, tie: int, cut: Cut, side: int) -> bool:
    """In the further half of the section, whenever the tie pulls."""
    members, levels = placed.crossing(cut)
    depths = cut.high - levels if side else levels - cut.low
    is_along = np.abs(placed.axes[members, cut.axis]) >= math.cos(math.radians(CHORD_SLOPE))
    pulling = placed.forces[placed.forces[:, tie] > 0]
    return bool((pulling[:, members[is_along & (depths > cut.height / 2)]] < 0).any(axis=1).all())


def _is_outermost(placed: PlacedTruss, cut: Cut, near: float, side: int) -> bool:
    members, levels = placed.crossing(cut)
    depths = cut.high - levels if side else levels - cut.low
    return not (depths[placed.tension[members] > 0] < near - placed.member.tolerance).any()


def beside_face(placed: PlacedTruss, tie: int) -> Chord | None:
    """A tie that is no chord may still run along a face: a steep one, or that of a joint."""
    member, (start, end) = placed.member, placed.ends[tie]
    left, points = left_of(placed.axes[tie]), start + np.outer([0.25, 0.5, 0.75], end - start)
    rooms = np.array([framed(member).chord(point, left) for point in points])
    side = int(rooms[1].argmin())
    near, far = float(rooms[1, side]), float(rooms[1, 1 - side])
    turn = math.atan2(np.ptp(rooms[:, side]), placed.lengths[tie] / 2)
    is_parallel = math.degrees(turn) <= LONGITUDINAL
    if not is_parallel or not 0 < near <= CHORD_ZONE * min(near + far, member.size):
        return None
    foot = points[1] + (-near if side else near) * left
    return Chord(near, far, float(member.thickness_at(points[1])), False, foot)


def tie_steel_stress(placed: PlacedTruss, tie: int) -> Provision:
    """ACI allows its strongest steel in longitudinal ties alone."""
    code = placed.member.code
    longitudinal, other = code.tie_stress(), code.transverse_stress()
    if longitudinal.value == other.value:
        return longitudinal
    chord = chord_of(placed, tie)
    return longitudinal if chord and chord.is_longitudinal else other


def flexural_minimum(placed: PlacedTruss, tie: int) -> Provision | None:
    chord = chord_of(placed, tie)
    if chord is None:
        return None
    return placed.member.code.minimum_flexural_steel(chord.thickness, chord.depth)


def can_be_stirrups(placed: PlacedTruss, tie: int) -> bool:
    """Whether it crosses a web, so that the rule for the hooks of stirrups may anchor it.

    The bars along a column are no stirrups, and nor are they where they run on into a joint.
    """
    member, middle = placed.member, placed.ends[tie].mean(axis=0)
    axes = [part.axis for part in parts_at(member, middle)]
    if chord_of(placed, tie):
        return False
    if not axes:
        own_axis = int(np.abs(placed.axes[tie]).argmax())
        return _chord_at(placed, framed(member), tie, middle, own_axis) is None
    return any(abs(placed.axes[tie, 1 - axis]) >= STEEP for axis in (placed.span_axis, *axes))
