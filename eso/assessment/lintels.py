"""Thin concrete under a line load, which brings that load to the truss with the steel it has."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eso.assessment.steel import Piece
from eso.assessment.strengths import Strengths
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind
from eso.member.model import Bearing
from eso.reinforcement.lintels import Lintel, slender_stretches
from extract.given_steel import TOUCHING
from extract.plane import dot, points

ALONG = 0.995  # cosine from which a bar runs along the loaded face


class Lintels:
    """Those of one truss, checked at a load factor of 1. Their checks are linear in the load."""

    def __init__(
        self, placed: PlacedTruss, strengths: Strengths, pieces: tuple[Piece, ...]
    ) -> None:
        self.placed, self.strengths, self.pieces = placed, strengths, pieces
        self.found = [
            (plate.bearing, abs(float(plate.total[0] @ plate.bearing.normal)), lintel)
            for plate in placed.plates
            if plate.bearing.kind == "load" and not plate.bearing.is_plate
            if not (plate.bearing.is_section or plate.bearing.inside)
            for lintel in slender_stretches(placed, plate)
        ]

    def checks(self, factor: float) -> list[Check]:
        """For each line load, the worst bending and the worst shear."""
        every = [
            ((face.index, number), check)
            for face, load, lintel in self.found
            for number, check in enumerate(
                self._checks(face, factor * load * lintel.span / face.length, lintel)
            )
        ]
        return list(dict(sorted(every, key=lambda pair: pair[1].utilisation)).values())

    def _web(self, way: complex, lintel: Lintel) -> float:
        """The force of the web steel in that direction, on a unit of width."""
        share = self.placed.member.thickness_at(lintel.middle) / self.strengths.thickness
        return float(share * np.dot(self.strengths.web, [way.real**2, way.imag**2]))

    def _bars(self, face: Bearing, lintel: Lintel) -> float:
        """The force of the bars that run through it. Those of a cantilever need only its root."""
        along, normal, middle = (points(v) for v in (face.along, face.normal, lintel.middle))
        ends = middle + along * np.array([-0.5, 0.5]) * lintel.span / (1 + lintel.cantilever)
        if lintel.cantilever:
            ends = ends[[np.abs(ends - points(face.centre)).argmin()]]
        tolerance = TOUCHING * self.placed.member.size
        return sum(
            p.area * p.stress * min(p.developed(dot(p.way, ends - p.start), tolerance))
            for p in self.pieces
            if abs(dot(p.way, along)) > ALONG
            and 0 < dot(normal, p.start - middle) < lintel.depth / (1 + lintel.cantilever)
        )

    def _checks(self, face: Bearing, force: float, lintel: Lintel) -> Iterator[Check]:
        """Any bar's arms in the hinges at the ends and at midspan add up to the lever."""
        member = self.placed.member
        lever = max(lintel.depth - 2 * member.cover, member.tolerance)
        steel = self._web(points(face.along), lintel) * lever + self._bars(face, lintel)
        steel /= 1 + lintel.cantilever
        bending = Check(
            subject=face.subject,
            title="bending of the concrete under it",
            kind=CheckKind.SECTION,
            clause="audit",
            formula="q l × l / (8 z) ≤ force of the steel along it, halved in a cantilever",
            substituted=f"{member.force(force)} × {member.length(lintel.span)} / "
            f"(8 × {member.length(lever)}) ≤ {member.force(steel)}",
            demand=force * lintel.span / (8 * lever),
            capacity=float(steel),
            dimension="force",
            combination=self.placed.combinations[0],
            remedy=f"Near {member.place(lintel.middle)} the load crosses concrete only "
            f"{member.length(lintel.depth)} deep to reach a node, which needs web steel both ways.",
        )
        yield bending
        across = self._web(points(face.normal), lintel) * lever
        yield replace(
            bending,
            title="shear of the concrete under it",
            formula="q l / 2 ≤ force of the web steel across it, over a length z",
            substituted=f"{member.force(force)} / 2 ≤ {member.force(across)}",
            demand=force / 2,
            capacity=across,
        )
