"""The rules that codes state for a section: the limit on its shear, and the depth for its mesh.

The member is cut both ways, between every two of its nodes and corners. Each stretch of concrete on
a cut is a section, whose shear is that of the struts and ties that cross it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from eso.checks.corbels import find_corbels
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind, Topic
from eso.checks.parts import Cut, Part, corners, cuts_at, find_parts, framed, intervals, solid
from eso.codes.corbels import SHORT
from eso.member.model import Member
from eso.member.outline import Outline
from extract.truss import Floats

DEPTH_RATIO = 0.9  # effective depth over depth, unless the ties show it to be less
UNTIED_DEPTH_RATIO = 0.8  # where no tie crosses, as codes allow for walls
JOINT_DEPTH_RATIO = 0.5  # the minimum, on a cut that is no cross-section of a beam or a column
SLIGHT_TIE = 0.1  # share of a section's shear, below which a tension does not set its depth
SLIGHT_SHEAR = 0.01  # share of the total load, below which a beam is no more than a tie or a strut
DIRECT = math.sin(math.radians(10))  # a strut so nearly along a cut is a column, and no shear
COLUMN_SHEAR = 0.125  # × √f'c in MPa: up to this stress, a column needs no steel for shear

SECTIONS = (
    "The limit on shear is applied as if ducts, and openings under 600 mm (24 in), were solid, "
    "with d up to 0.9 of the depth. The concrete beside them is checked as struts."
)


@dataclass(frozen=True)
class Section:
    cut: Cut
    part: Part | None  # of which it is a cross-section
    thickness: float
    shear: Floats  # its size, (combinations,)
    depth: Floats  # effective, (combinations,)

    @property
    def stress(self) -> Floats:
        return self.shear / (self.thickness * self.depth)

    def place(self, placed: PlacedTruss) -> str:
        return f"{'xy'[self.cut.axis]} = {placed.member.length(self.cut.station)}"


@lru_cache(maxsize=4)
def find_sections(placed: PlacedTruss) -> tuple[Section, ...]:
    """Those that carry shear: of the gross member, and of the parts beside its large openings."""
    member = placed.member
    outlines = dict.fromkeys([solid(member), member.gross])
    sections = [section for outline in outlines for section in _sections(placed, outline)]
    if framed(member) is not solid(member):
        sections += [section for section in _sections(placed, framed(member)) if section.part]
    return tuple(sections)


def _sections(placed: PlacedTruss, outline: Outline) -> Iterator[Section]:
    member = placed.member
    places = np.concatenate(
        [placed.truss.nodes, corners(outline, member.size), _region_corners(placed)]
    )
    for axis in (0, 1):
        for station in intervals(places[:, axis], 10 * member.tolerance).mean(axis=1).tolist():
            for cut in cuts_at(outline, axis, station):
                if section := _section(placed, cut):
                    yield section


def _region_corners(placed: PlacedTruss) -> Floats:
    shapes = [outline.sides[:, 0] for _, outline in placed.layers[1:]]
    return np.concatenate([np.empty((0, 2)), *shapes])


def _section(placed: PlacedTruss, cut: Cut) -> Section | None:
    members, levels = placed.crossing(cut)
    # Where both faces lean the same way, so does the part, and its axial force is no shear.
    lean = min(cut.slopes, key=abs) if cut.slopes[0] * cut.slopes[1] > 0 else 0.0
    if not len(members) or cut.is_glancing:
        return None
    cosine = 1 / math.hypot(1, lean)
    along, across = placed.axes[members, cut.axis], placed.axes[members, 1 - cut.axis]
    axial = placed.forces[:, members] * np.abs(along)
    shears = (placed.forces[:, members] * across * np.sign(along) - lean * axial) * cosine
    shear = np.minimum(np.abs(shears.sum(axis=1)), np.abs(shears @ (np.abs(along) > DIRECT)))
    if (shear <= 10 * placed.zero).all():
        return None
    part = _part_of(placed, cut)
    shallowest = 0.01 if part else JOINT_DEPTH_RATIO
    ratio = _depth_ratio(axial, (levels - cut.low) / cut.height, shear)
    depth = np.clip(ratio, shallowest, DEPTH_RATIO) * cut.height * cosine
    line = shapely.linestrings([cut.point(1e-3), cut.point(1 - 1e-3)])
    return Section(cut, part, placed.member.minimum_thickness(line), shear, depth)


def _part_of(placed: PlacedTruss, cut: Cut) -> Part | None:
    ends = cut.point(0.02), cut.point(0.98)
    parts = (part for part in find_parts(placed.member) if part.axis == cut.axis)
    part = next((part for part in parts if all(map(part.holds, ends))), None)
    return None if part is None or _runs_on_sideways(placed.member, part, cut) else part


def _runs_on_sideways(member: Member, part: Part, cut: Cut) -> bool:
    """Whether all of it lies along a fixed edge or a cut, as a door's sill does. It is no beam."""
    first, last = np.reshape(part.polygon.bounds, (2, 2))[:, part.axis]
    faces, near = shapely.multipoints([cut.point(0.0), cut.point(1.0)]), 10 * member.tolerance
    fixed = [s for s in member.supports if s.is_held_edge and s.stiffness is None]
    for edge in (*fixed, *(load for load in member.loads if load.is_section and not load.inside)):
        low, high = np.sort(edge.ends[:, part.axis])
        is_along = low <= first + near and last - near <= high
        if is_along and shapely.linestrings(edge.ends).dwithin(faces, near):
            return True
    return False


def _depth_ratio(axial: Floats, levels: Floats, shear: Floats) -> Floats:
    """From the compression face to the centroid of the ties on the tension side, over the height.

    `axial` is (combinations, members), and `levels` are shares of the height.
    """
    tension, compression = np.maximum(axial, 0), np.maximum(-axial, 0)
    pushed = compression.sum(axis=1)
    thrust_level = np.where(pushed > 0, compression @ levels / np.maximum(pushed, 1e-300), 0.5)
    arms = levels - thrust_level[:, None]
    side = np.where((tension * arms).sum(axis=1) > 0, 1.0, -1.0)
    pulling = tension * (arms * side[:, None] > 0)
    pulled = pulling.sum(axis=1)
    centroid = pulling @ levels / np.maximum(pulled, 1e-300)
    ratio = np.where(side > 0, centroid, 1 - centroid)
    return np.where(pulled > SLIGHT_TIE * shear, ratio, UNTIED_DEPTH_RATIO)


def _outside_corbels(placed: PlacedTruss, longest: float) -> list[Section]:
    """Without the cross-sections of corbels whose av / d is at most `longest`."""
    corbels = [c for c in find_corbels(placed.member) if c.span <= longest * c.depth]
    return [
        section
        for section in find_sections(placed)
        if not any(corbel.is_cut_by(section.cut) for corbel in corbels)
    ]


def governing_sections(placed: PlacedTruss) -> list[Section]:
    """The most stressed section of each beam and column, and of the rest of the member."""
    by_part: dict[Part | None, Section] = {}
    for section in _outside_corbels(placed, SHORT):
        worst = by_part.setdefault(section.part, section)
        if section.stress.max() > worst.stress.max() * (1 + 1e-9):
            by_part[section.part] = section
    return sorted(by_part.values(), key=lambda section: -round(section.stress.max(), 9))


def shear_checks(placed: PlacedTruss) -> list[Check]:
    """The worst first. A short corbel has its own limit, in `corbel_checks`."""
    if placed.member.code.shear_limit(1.0, 1.0) is None:
        return []
    return [_shear_check(placed, section) for section in governing_sections(placed)]


def _shear_check(placed: PlacedTruss, section: Section) -> Check:
    member, combination = placed.member, int(section.stress.argmax())
    shear = float(section.shear[combination])
    limit = member.code.shear_limit(section.thickness, float(section.depth[combination]))
    assert limit is not None
    return Check(
        kind=CheckKind.SECTION,
        topic=Topic.SHEAR,
        subject="member",
        title=f"shear at {section.place(placed)}",
        clause=limit.clause,
        formula=f"Vu ≤ {limit.formula}",
        substituted=f"{member.force(shear)} ≤ {limit.substituted}",
        demand=shear,
        capacity=limit.value,
        dimension="force",
        combination=placed.combinations[combination],
        remedy=f"The section through {member.place(section.cut.point())} is too small for its "
        "shear, whatever its steel: deepen or thicken it, or move its tie nearer the face.",
    )


def mesh_depths(placed: PlacedTruss) -> dict[Part, float]:
    """The effective depth that sets the spacing of the mesh, for each part that works in shear.

    A corbel has rules of its own, and so has a column whose concrete can carry its shear.
    """
    depths: dict[Part, float] = {}
    column_stress = COLUMN_SHEAR * math.sqrt(placed.member.code.fc)
    for section in _outside_corbels(placed, math.inf):
        if section.part is None:
            continue
        working = section.shear > SLIGHT_SHEAR * placed.total
        if section.part.axis == 1:
            working &= section.stress > column_stress
        if working.any():
            depth = float(section.depth[working].max())
            depths[section.part] = max(depths.get(section.part, 0.0), depth)
    return depths


def member_depth(placed: PlacedTruss) -> float:
    """The effective depth for a mesh that is the same everywhere."""
    return min([DEPTH_RATIO * placed.member.size, *mesh_depths(placed).values()])
