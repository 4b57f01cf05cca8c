"""Thin concrete under a line load, which must bend to bring that load to the truss's nodes."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from eso.checks.bar_groups import BarSpace
from eso.checks.joints import PlacedTruss, Plate
from eso.checks.model import Check, CheckKind
from eso.reinforcement.face_bars import face_bar_size
from eso.reinforcement.model import WebMesh
from extract.truss import Floats

SLENDER = 3.0  # span over depth, up to which the load arches to the nodes
SAMPLES = 120  # places along a line load at which the depth under it is found


@dataclass(frozen=True)
class Lintel:
    middle: Floats
    span: float  # a cantilever counts as a simple span of twice its length
    depth: float
    cantilever: bool


def lintel_checks(placed: PlacedTruss, space: BarSpace, web: WebMesh) -> Iterator[Check]:
    """For each line load, the worst bending and the worst shear."""
    for plate in placed.plates:
        line = plate.bearing
        if line.kind == "load" and not (line.is_plate or line.is_section or line.inside):
            pairs = [
                _checks(placed, space, web, plate, found)
                for found in slender_stretches(placed, plate)
            ]
            for checks in zip(*pairs, strict=True):
                yield max(checks, key=lambda check: check.utilisation)


def slender_stretches(placed: PlacedTruss, plate: Plate) -> Iterator[Lintel]:
    """Between neighbouring nodes, every slender stretch that is no deeper than some depth."""
    member, face = placed.member, plate.bearing
    step = face.length / SAMPLES
    places = (np.arange(SAMPLES) + 0.5) * step
    points = face.ends[0] + np.outer(places, face.along) + 10 * member.tolerance * face.normal
    nodes = np.sort((placed.truss.nodes[list(plate.forces)] - face.ends[0]) @ face.along)
    depths = np.array([member.concrete.reach(point, face.normal) for point in points]).round(1)
    for first, last in itertools.pairwise([-math.inf, *nodes, math.inf]):
        between = (first < places) & (places < last)
        for depth in np.unique(depths[between & (SLENDER * depths < 2 * face.length)]).tolist():
            thin = np.flatnonzero(between & (depths <= depth))
            for run in np.split(thin, np.flatnonzero(np.diff(thin) > 1) + 1):
                free = run[0] == 0 and math.isinf(first)
                free |= run[-1] == SAMPLES - 1 and math.isinf(last)
                span = len(run) * step * (1 + free)
                if span > SLENDER * depth:
                    yield Lintel(points[run].mean(axis=0), span, depth, bool(free))


def _checks(
    placed: PlacedTruss, space: BarSpace, web: WebMesh, plate: Plate, lintel: Lintel
) -> tuple[Check, Check]:
    """Bending has hinges at both ends and at midspan, with a bar of each curtain along each
    face. Shear is on the mesh alone, across a crack at 45°.
    """
    member, face, stress = placed.member, plate.bearing, placed.member.code.transverse_stress()
    loads = np.abs(plate.total @ face.normal) * lintel.span / face.length
    force = float(loads.max())
    lever = max(lintel.depth - 2 * space.cover - face_bar_size(space).diameter, member.tolerance)
    area = (
        (2 - lintel.cantilever)
        * space.curtains
        * max(space.web_size.area, face_bar_size(space).area)
    )
    ratio = float(face.normal**2 @ [web.horizontal.ratio, web.vertical.ratio])
    bending = Check(
        kind=CheckKind.AUDIT,
        subject=face.subject,
        title="bending of the concrete under it",
        clause="audit",
        formula=f"q l × l / (8 z) ≤ {stress.formula} × As",
        substituted=f"{member.force(force)} × {member.length(lintel.span)} / "
        f"(8 × {member.length(lever)}) ≤ {stress.substituted} × {member.text(area, 'area')}",
        demand=force * lintel.span / (8 * lever),
        capacity=stress.value * area,
        dimension="force",
        combination=placed.combinations[int(loads.argmax())],
        group="audit",
        remedy=f"Near {member.place(lintel.middle)} the load crosses concrete only "
        f"{member.length(lintel.depth)} deep to reach a node. Give the load a node "
        f"there, or deepen "
        "that concrete.",
    )
    return bending, replace(
        bending,
        title="shear of the concrete under it",
        formula=f"q l / 2 ≤ {stress.formula} × ρ t z",
        substituted=f"{member.force(force)} / 2 ≤ {stress.substituted} × {ratio:.3g} × "
        f"{member.length(face.width)} × {member.length(lever)}",
        demand=force / 2,
        capacity=stress.value * ratio * face.width * lever,
    )
