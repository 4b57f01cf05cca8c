"""The case's own bars, and what they give to the ties and struts that they lie along."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from eso.case.tables.existing import Bar as CaseBar
from eso.checks.bar_groups import LARGEST_TIE_BAR, BarSpace
from eso.checks.joints import PlacedTruss
from eso.checks.ties import Need
from eso.codes.base import Bond, Development, Provision
from eso.reinforcement import shapes
from eso.reinforcement.faces import PARALLEL
from eso.reinforcement.model import Bar, Termination
from eso.reinforcement.placing import alongside, legs_of, spread
from extract.truss import Floats

ON_AXIS = (25.0, 0.02)  # mm, or share of the member's size, by which their centroid may lie inside
BAND = 0.15  # share of the member's size, each side of a tie or a strut, in which they may lie

GIVEN = (
    "The case's own bars count where they lie along a tie, or along a strut if they are tied, and "
    "as far as they are developed past its nodes. Their spacing and side cover are not checked."
)


@dataclass(frozen=True)
class Credit:
    """One of the case's bars, as it serves one member of the truss."""

    number: int  # among the case's bars
    area: float  # of the design's steel that is as strong
    offset: float  # to the left of the member
    developed: tuple[
        tuple[Provision, float], ...
    ]  # needed and available, at ends that rely on bond


class GivenBars:
    def __init__(self, placed: PlacedTruss) -> None:
        self.placed, self.member = placed, placed.member
        self.entries = self.member.case.bars
        self.bars = [self._bar(number, entry) for number, entry in enumerate(self.entries, 1)]

    def _bar(self, number: int, entry: CaseBar) -> Bar:
        points = np.array(entry.points, float)
        points = points[np.append(True, shapes.leg_lengths(points) > self.member.tolerance)]
        space = BarSpace(self.member, self.member.minimum_thickness(shapely.linestrings(points)))
        diameter = entry.diameter or min(math.sqrt(4 * entry.area / math.pi), LARGEST_TIE_BAR)
        count = max(round(entry.area / (math.pi * diameter**2 / 4)), 1)
        size = min(space.table, key=lambda size: abs(size.diameter - diameter))
        is_listed = abs(size.diameter - diameter) < 0.02 * diameter
        name = size.name if is_listed else f"Ø{self.member.length(diameter).split()[0]}"
        turns = np.maximum(np.tan(np.abs(shapes.turns(points)) / 2), 1e-9)
        legs = shapes.leg_lengths(points)
        room = np.minimum(legs[:-1], legs[1:]) / 2 / turns - diameter / 2
        radii = np.clip(room, 0.0, self.member.code.bend_radius(diameter))
        across = spread(count, max(space.width - diameter, (count - 1) * diameter) / 2)
        ends = (Termination(), Termination())
        area = entry.area / count
        return Bar(
            f"G{number}",
            "main",
            name,
            diameter,
            area,
            points,
            tuple(radii.tolist()),
            ends,
            across,
            True,
        )

    def _along(self, index: int, half: float, kind: Development) -> Iterator[Credit]:
        """Those beside the whole of a member, each for as much as its bond develops."""
        ends, length = self.placed.ends[index], float(self.placed.lengths[index])
        for number, (entry, bar) in enumerate(zip(self.entries, self.bars, strict=True)):
            legs = legs_of(bar.points)
            sides, shared = alongside(ends, legs)
            beside = (np.abs(sides) <= half) & (shared > 0)
            turned = np.abs(alongside(ends, legs[:, [0, 0]])[0] - sides) > 2 * PARALLEL * length
            covered = shared[beside & ~turned].sum()
            if covered < max(length - 2 * self.member.cover - bar.diameter, length / 2):
                continue
            line = shapely.linestrings(bar.points)
            stations = np.sort(shapely.line_locate_point(line, shapely.points(ends)))
            developed = []
            for tip, beyond in zip(
                bar.points[[0, -1]], (stations[0], line.length - stations[1]), strict=True
            ):
                if not entry.anchored and not self._runs_on(tip):
                    developed.append((self._development(entry, bar, kind), float(beyond)))
            share = min([1.0, *(beyond / needed.value for needed, beyond in developed)])
            offset = float(np.average(sides[beside], weights=shared[beside]))
            yield Credit(number, share * entry.area, offset, tuple(developed))

    def _runs_on(self, tip: Floats) -> bool:
        """Whether a bar ends on a held edge or a cut section, and so goes on beyond it."""
        member = self.member
        cuts = [b for b in (*member.supports, *member.loads) if b.is_held_edge or b.is_section]
        near = 2 * member.tolerance + 1.0
        return any(shapely.linestrings(cut.ends).dwithin(shapely.points(tip), near) for cut in cuts)

    def _development(self, entry: CaseBar, bar: Bar, kind: Development) -> Provision:
        member = self.member
        spacing = bar.across[1] - bar.across[0] if bar.count > 1 else math.inf
        is_level = np.ptp(bar.points[:, 0]) > np.ptp(bar.points[:, 1])
        below = bar.points[:, 1].max() - member.region.bounds[1] if is_level else 0.0
        bond = Bond(bar.diameter, member.cover, member.cover, spacing, below)
        length = member.code.development(kind, bond) or member.code.development("straight", bond)
        assert length is not None
        return length

    def in_tension(self, needs: dict[int, Need]) -> dict[int, list[Credit]]:
        """A bar serves the nearest of the ties that pull together at one section."""
        found: dict[int, list[Credit]] = {}
        for index, need in needs.items() if self.entries else ():
            half = min(need.beside, BAND * self.member.size)
            credits = [self._weighted(c, need) for c in self._along(index, half, "straight")]
            found[index] = self._centred(index, [credit for credit in credits if credit.area > 0])
        pulling = self.placed.forces > 0
        for index, credits in found.items():
            for other, others in found.items():
                shared = alongside(self.placed.ends[index], self.placed.ends[[other]])[1][0]
                if (
                    other != index
                    and shared > 1.0
                    and (pulling[:, index] & pulling[:, other]).any()
                ):
                    nearer = {c.number: (abs(c.offset), other) for c in others}
                    credits[:] = [
                        c
                        for c in credits
                        if nearer.get(c.number, (math.inf, 0)) > (abs(c.offset), index)
                    ]
        return {index: self._centred(index, credits) for index, credits in found.items()}

    def _weighted(self, credit: Credit, need: Need) -> Credit:
        """Weaker steel counts for less, and stronger steel for no more."""
        code, fy = self.member.code, self.entries[credit.number].fy
        share = min(code.tie_stress(fy).value / need.stress.value, 1.0)
        return Credit(credit.number, share * credit.area, credit.offset, credit.developed)

    def _centred(self, index: int, credits: list[Credit]) -> list[Credit]:
        """Without the furthest, until their centroid is on the member or nearer its face."""
        placed, tolerance = self.placed, max(ON_AXIS[0], ON_AXIS[1] * self.member.size)
        left = np.array([-placed.axes[index, 1], placed.axes[index, 0]])
        rooms = self.member.concrete.chord(placed.ends[index].mean(axis=0), left)
        outward = np.sign(rooms[1] - rooms[0]) * (min(rooms) < BAND * sum(rooms) * 2)
        credits = sorted(credits, key=lambda credit: abs(credit.offset))
        while credits:
            centroid = np.average([c.offset for c in credits], weights=[c.area for c in credits])
            if abs(centroid) <= tolerance or centroid * outward > 0:
                break
            credits.pop()
        return credits

    def in_compression(self) -> tuple[Floats, Floats]:
        """The area of tied bars along each member that is a strut, and the force that they take."""
        placed, stress = self.placed, self.member.code.compression_steel_stress()
        areas, forces = np.zeros((2, len(placed.lengths)))
        if stress is None or not any(entry.tied for entry in self.entries):
            return areas, forces
        taken: dict[int, list[int]] = {}
        for index in np.argsort(-placed.compression, kind="stable").tolist():
            force = float(placed.compression[index])
            if force <= 0:
                break
            thickness = self.member.minimum_thickness(shapely.linestrings(placed.ends[index]))
            half = min(force / (thickness * self.member.code.fc), BAND * self.member.size)
            for credit in self._along(index, max(half, ON_AXIS[0]), "compression"):
                entry, rivals = self.entries[credit.number], taken.setdefault(credit.number, [])
                is_free = (
                    not rivals or alongside(placed.ends[index], placed.ends[rivals])[1].max() < 1.0
                )
                if entry.tied and is_free:
                    share = min((entry.fy or math.inf) / self.member.code.fy, 1.0)
                    areas[index] += credit.area
                    forces[index] += credit.area * share * stress.value
                    rivals.append(index)
        return areas, np.minimum(forces, placed.compression / 2)
