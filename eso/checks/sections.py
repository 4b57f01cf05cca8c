"""The rules that codes state for a section of the member: its shear and its minimum main steel."""

import math

import numpy as np
import shapely

from eso.checks.bar_groups import DEPTH_RATIO
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind, Topic
from eso.codes.base import Provision
from eso.member.model import Member

MINIMUM_DEPTH_RATIO = 0.8  # effective depth over depth, as codes allow for walls
CHORD_SLOPE = 30.0  # degrees from the span, up to which a tie is flexural steel
CHORD_ZONE = 0.25  # share of the depth, from a face, in which such a tie lies

SECTIONS = (
    "The limit on shear is applied to the gross section, as if it had no openings, with d from 0.8 "
    "to 0.9 of its depth. The concrete beside an opening is checked as struts."
)


def effective_depth(
    placed: PlacedTruss, low: float, high: float, station: float | None = None
) -> float:
    """Of a section between two levels, to the outermost tie there or, by default, anywhere."""
    across = placed.member.load_axis
    ends = placed.ends[placed.tension > 0]
    if station is not None:
        spans = ends[..., 1 - across]
        ends = ends[(spans.min(axis=1) <= station) & (station <= spans.max(axis=1))]
    levels = ends[..., across].mean(axis=1)
    deepest = np.maximum(high - levels, levels - low).max(initial=0.0)
    return float(np.clip(deepest, MINIMUM_DEPTH_RATIO * (high - low), DEPTH_RATIO * (high - low)))


def member_depth(placed: PlacedTruss) -> float:
    """The effective depth that sets the spacing of the mesh."""
    member = placed.member
    low, high = np.reshape(member.concrete.region.bounds, (2, 2))[:, member.load_axis]
    return min(effective_depth(placed, low, high), DEPTH_RATIO * member.size)


def shear_checks(placed: PlacedTruss) -> list[Check]:
    """The worst of the gross sections midway between neighbouring nodes."""
    member, truss, across = placed.member, placed.truss, placed.member.load_axis
    places = np.unique(truss.nodes[:, 1 - across].round(3))
    if member.code.shear_limit(1.0, 1.0) is None or len(places) < 2:
        return []
    stations = (places[1:] + places[:-1]) / 2
    outside = np.array([[joint.outside[across] for joint in row] for row in placed.joints])
    shears = np.abs(outside @ (truss.nodes[:, 1 - across, None] < stations))
    lines = np.tile(np.reshape(member.concrete.region.bounds, (2, 2)), (len(stations), 1, 1))
    lines[..., 1 - across] = stations[:, None]
    cuts = shapely.intersection(shapely.linestrings(lines), member.gross.region)
    sections = []
    for k, cut in enumerate(cuts):
        if cut.length > 0:
            low, high = cut.bounds[across], cut.bounds[across + 2]
            depth = effective_depth(placed, low, high, stations[k]) * cut.length / (high - low)
            sections.append((round(shears[:, k].max() / depth, 6), -k, depth))
    if not sections:
        return []
    _, k, depth = max(sections)
    limit, combination = member.code.shear_limit(member.thickness, depth), shears[:, -k].argmax()
    assert limit is not None
    shear = float(shears[combination, -k])
    return [
        Check(
            subject="member",
            title=f"shear at {'yx'[across]} = {member.length(stations[-k])}",
            clause=limit.clause,
            formula=f"Vu ≤ {limit.formula}",
            substituted=f"{member.force(shear)} ≤ {limit.substituted}",
            demand=shear,
            capacity=limit.value,
            dimension="force",
            combination=placed.combinations[combination],
            remedy="The section is too small for its shear, whatever its steel: deepen it.",
            kind=CheckKind.SECTION,
            topic=Topic.SHEAR,
        )
    ]


def flexural_minimum(member: Member, ends: np.ndarray) -> Provision | None:
    """For a tie that runs along the span near the top or the bottom of the member."""
    across, step = member.load_axis, ends[1] - ends[0]
    if abs(step[across]) > math.tan(math.radians(CHORD_SLOPE)) * abs(step[1 - across]):
        return None
    near, far = sorted(member.gross.chord(ends.mean(axis=0), np.eye(2)[across]))
    if near > CHORD_ZONE * (near + far):
        return None
    return member.code.minimum_flexural_steel(member.thickness, far)
