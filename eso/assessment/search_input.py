"""From a member with given steel to the plain numbers that the search for a truss takes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eso.assessment.steel import Line, Piece, tie_lines
from eso.assessment.strengths import Strengths
from eso.codes.base import StrutState
from eso.design.search_input import problem_of
from eso.member.model import NEGLIGIBLE, Member
from extract.given_steel import GivenSteel, SteelLine, SteelStrip
from extract.limits import Limits
from extract.plane import cross
from extract.problem import Problem
from extract.truss import Floats

SLOPES = np.linspace(0.0, 90.0, 46)
ANGLES = np.linspace(0.0, 90.0, 37)
DEVELOPED = 0.95  # share of its strength from which a bar of a zone counts
BAR_DEPTH = 0.025  # of the member's size: stands in for the bars' own depth, in the search's scales


def rating_problem(
    member: Member, strengths: Strengths, pieces: tuple[Piece, ...], grouped: bool
) -> Problem:
    """Of a member that has one combination. If `grouped`, bars side by side act together."""
    code, web = strengths.code, strengths.web_steel
    by_slope = np.array([code.strut_stress(StrutState(slope=s), web).value for s in SLOPES])
    lines, zones = tie_lines(member, pieces, grouped)
    steel = GivenSteel(
        lines=tuple(map(_tabulated, lines)),
        strips=tuple(strip for zone in zones for strip in _strips(zone)),
        web=strengths.web,
        # Web steel earns its factor in a step, so each interval takes the lower of its two ends.
        strut_shares=np.minimum(by_slope[1:], by_slope[:-1]) / by_slope.max(),
        anchors_from_plate=code.anchors_from_plate,
    )
    limits = _limits(member, strengths, by_slope.max())
    problem = problem_of(member.case, _reactions(member), limits)
    return replace(problem, region=member.region, ties="practical", bars=(), steel=steel)


def _limits(member: Member, strengths: Strengths, strut_stress: float) -> Limits:
    code, web = strengths.code, strengths.web_steel
    by_angle = np.array([code.strut_stress(StrutState(angle=a), web).value for a in ANGLES])
    ccc, cct, ctt = (code.node_stress(ties, web).value for ties in range(3))
    return Limits(
        thickness=member.thickness,
        least_angle=code.minimum_angle,
        node_stress=(ccc, cct, ctt),
        boundary_strut_stress=strengths.boundary,
        strut_angles=ANGLES,
        strut_stress=strut_stress * by_angle / by_angle[-1],
        tie_forces=np.array([0.0, ccc * member.thickness * member.size]),
        tie_depths=np.full(2, BAR_DEPTH * member.size),
        tie_stress=0.0,
        least_tie_force=0.0,
    )


def _tabulated(line: Line) -> SteelLine:
    """With a station just to each side of every place where a bar ends or is fully developed."""
    step = min(1.5 * line.tolerance, line.length / 2)
    stations = np.r_[line.changes - step, line.changes + step].clip(step, line.length - step)
    stations = np.unique(stations)
    return SteelLine(line.start, line.end, stations, line.yield_force(stations))


def _strips(zone: list[Line]) -> Iterator[SteelStrip]:
    """Each bar where it is fully developed, spread halfway to its neighbours."""
    across = 1j * zone[0].way
    offsets = cross(zone[0].way, np.array([line.start for line in zone]))
    padded = np.r_[2 * offsets[0] - offsets[1], offsets, 2 * offsets[-1] - offsets[-2]]
    edges = (padded[1:] + padded[:-1]) / 2
    shifts = across * ((edges[1:] + edges[:-1]) / 2 - offsets)
    for line, shift, width in zip(zone, shifts, abs(np.diff(edges)), strict=True):
        stations = np.linspace(0, line.length, 41)
        developed = stations[line.yield_force(stations) > DEVELOPED * line.strength]
        start, end = line.start + shift + line.way * developed[[0, -1]]
        yield SteelStrip(start, end, float(width), line.strength)


def _reactions(member: Member) -> Floats:
    """The search aims the node of a pinned plate by its elastic reaction, if that can lean."""
    stops = [support for support in member.supports if "x" in support.fix]
    thrust = abs(member.factored[..., 0].sum()) > NEGLIGIBLE * member.total_load[0]
    if any(stop.is_plate and stop.fix == "xy" for stop in stops) and (thrust or len(stops) > 1):
        from eso.member.elastic import elastic_reactions

        return elastic_reactions(member)
    return np.zeros((1, len(member.supports), 3))
