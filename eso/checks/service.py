"""The forces in the ties under the service loads, and the code's limits on cracking."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eso.checks.chords import Chord, beside_face, chord_of
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind, Topic
from eso.checks.sections import find_sections
from eso.codes.base import Provision, ServiceLimit
from eso.codes.service import TensionFace
from eso.member.model import Member
from eso.member.truss_forces import EquilibriumSystem
from extract.truss import SELF_WEIGHT, Floats

SERVICE = "service"  # the name of the combination
ASSUMED_LOAD_FACTOR = 1.35  # on loads that are given already factored: about that on dead load

ESTIMATED = (
    f"Loads that are given factored are taken as {ASSUMED_LOAD_FACTOR:g} times the service loads. "
    "Set design.service to give the real ones."
)
UNFACTORED = (
    "The service loads are the load cases in full, without their factors. Set design.service to "
    "give another combination."
)

_TOPICS = {
    "bar spacing": Topic.BAR_SPACING,
    "crack width": Topic.CRACK_WIDTH,
    "steel stress": Topic.STEEL_STRESS,
}


@dataclass(frozen=True)
class TieBars:
    """The bars of one tie, as far as cracking depends on them."""

    diameter: float
    area: float  # of them all
    spacing: float  # between centres across the thickness; infinite for one bar in a layer
    half_height: float  # from the tie's axis to the outside of its outermost layer
    side_cover: float  # clear, to these bars


def service_shares(member: Member) -> tuple[Floats, bool]:
    """Service load over design load, and whether that rests on an assumed load factor.

    The shares are (loads and then the self-weight, combinations). A load that is absent from a
    combination stays absent, so that patterns carry over.
    """
    case, given = member.case, member.case.design.service
    written = case.written_out()
    factors = np.abs([*(written.factors(x.case) for x in written.loads), written.factors("dead")])
    acting = factors > 0
    if isinstance(given, float | int):
        return np.where(acting, given, 0.0), False
    in_full = acting / np.where(acting, factors, 1.0)
    if given is not None:
        by_name = {name.casefold(): factor for name, factor in given.items()}
        names = [*(load.case or "" for load in case.loads), "dead"]
        return np.array([[by_name.get(name.casefold(), 0.0)] for name in names]) * in_full, False
    # A load that no combination multiplies has been given factored.
    factored = factors.max(axis=1) <= 1
    shares = np.where(factored[:, None], acting / ASSUMED_LOAD_FACTOR, in_full)
    return shares, bool(factored[:-1].any())


def mean_service_share(member: Member) -> float:
    """The largest total service load over the largest total design load."""
    sizes = np.vstack([np.linalg.norm(member.factored, axis=2), np.abs(member.self_weight)])
    if not sizes.any():
        return 0.0
    return float((service_shares(member)[0] * sizes).sum(axis=0).max() / sizes.sum(axis=0).max())


class Service:
    """A truss under the service loads."""

    def __init__(self, placed: PlacedTruss) -> None:
        self.placed, self.member = placed, placed.member
        self.shares, self.is_estimated = service_shares(self.member)
        self._chords: dict[int, Chord | None] = {}

    @property
    def assumptions(self) -> tuple[str, ...]:
        if self.member.case.design.service is not None:
            return ()
        return (ESTIMATED if self.is_estimated else UNFACTORED,)

    @cached_property
    def forces(self) -> Floats:
        """(combinations, members), with the loads of each combination at their service values."""
        return np.array(
            [self._forces(c, self.shares[:, c]) for c in range(len(self.placed.forces))]
        )

    @cached_property
    def tension(self) -> Floats:
        return np.maximum(self.forces.max(axis=0), 0.0)

    def _forces(self, combination: int, shares: Floats) -> Floats:
        """The forces that balance the service loads and are nearest to the design's pattern.

        A kinematic truss may have none. All its loads then take the largest of their shares.
        """
        truss, design = self.placed.truss, self.placed.forces[combination]
        sizes = np.array([np.hypot(*part.force[combination]) for part in truss.loads])
        if not sizes.any():
            return 0 * design
        own = shares[[-1 if part.source == SELF_WEIGHT else part.source for part in truss.loads]]
        mean, largest = float(np.average(own, weights=sizes)), float(own[sizes > 0].max())
        if largest - mean < 1e-9:
            return mean * design
        extra = np.zeros((len(truss.nodes), 2))
        for part, share in zip(truss.loads, own, strict=True):
            extra[part.node] += (share - mean) * part.force[combination]
        change = np.linalg.lstsq(self._statics, -extra.ravel(), rcond=1e-9)[0]
        if np.abs(self._statics @ change + extra.ravel()).max() > 1e-4 * sizes.sum():
            return largest * design
        return mean * design + change[: len(design)]

    @cached_property
    def _statics(self) -> Floats:
        """The forces on the nodes from a unit of each member's force, and of each reaction."""
        truss = self.placed.truss
        held = [
            2 * part.node + "xy".index(axis)
            for part in truss.reactions
            if 0 <= part.source < len(self.member.supports)
            for axis in self.member.supports[part.source].fix
        ]
        reactions = np.eye(truss.nodes.size)[:, held]
        return EquilibriumSystem(truss.nodes, truss.members, reactions[:, :0], reactions).matrix

    def minimum_area(self, tie: int) -> float:
        """The steel that keeps any tie, of stirrups too, within the code's stress in service."""
        limit = self.member.code.service_steel_stress()
        return float(self.tension[tie] / limit.value) if limit else 0.0

    def stress_checks(self, tie: int, area: float) -> list[Check]:
        limit = self.member.code.service_steel_stress()
        if limit is None or self.tension[tie] <= 0:
            return []
        numbers = f"{self.member.force(self.tension[tie])} / {self.member.text(area, 'area')}"
        stress = Provision(self.tension[tie] / max(area, 1e-9), limit.clause, "Fs / As", numbers)
        return [self._check(tie, ServiceLimit("steel stress", stress, limit))]

    def checks(self, tie: int, bars: TieBars) -> list[Check]:
        """The stress in the bars and, along a face, their spacing or the width of the cracks."""
        face = self._face(tie, bars)
        if face is None or self.tension[tie] <= 0:
            return self.stress_checks(tie, bars.area)
        stress = float(self.tension[tie] / bars.area)
        limits = self.member.code.service_limits(face, stress, self.is_estimated)
        return [*self.stress_checks(tie, bars.area), *(self._check(tie, x) for x in limits)]

    def face_bar_checks(self, tie: int, bars: TieBars) -> list[Check]:
        """The spacing of other bars, which lie between a deep tie and its face.

        They strain as the tie does, so `bars.area` is that of the tie.
        """
        face = self._face(tie, bars)
        if face is None or self.tension[tie] <= 0:
            return []
        stress = float(self.tension[tie] / bars.area)
        nearest = replace(face, cover=bars.side_cover)
        title = "spacing of the bars along its face in service"
        remedy = "Give that face more bars, across the thickness."
        return [
            replace(self._check(tie, limit), title=title, remedy=remedy)
            for limit in self.member.code.service_limits(nearest, stress, self.is_estimated)
            if limit.quantity == "bar spacing"
        ]

    def along_face(self, tie: int) -> Chord | None:
        """Where a tie runs along a face, whose cracks its bars must keep narrow."""
        if tie not in self._chords:
            self._chords[tie] = chord_of(self.placed, tie) or beside_face(self.placed, tie)
        return self._chords[tie]

    def _face(self, tie: int, bars: TieBars) -> TensionFace | None:
        if (chord := self.along_face(tie)) is None:
            return None
        # A deeper tie is nearer the sides than this face, which has bars of its own.
        deepest = bars.side_cover + self.member.code.clear_gap(bars.diameter)
        cover = min(max(chord.axis_depth - bars.half_height, 0.0), deepest)
        return TensionFace(
            diameter=bars.diameter,
            area=bars.area,
            spacing=min(bars.spacing, chord.thickness),
            cover=cover,
            axis_depth=cover + bars.half_height,
            thickness=chord.thickness,
            height=chord.height,
            is_bent=chord.is_bent,
        )

    def _check(self, tie: int, rule: ServiceLimit) -> Check:
        return Check(
            kind=CheckKind.SERVICE,
            topic=_TOPICS[rule.quantity],
            subject=f"tie {self.placed.ids[tie]}",
            title=f"{rule.quantity} in service",
            clause=rule.limit.clause,
            formula=f"{rule.demand.formula} ≤ {rule.limit.formula}",
            substituted=f"{rule.demand.substituted} ≤ {rule.limit.substituted}",
            demand=float(rule.demand.value),
            capacity=float(rule.limit.value),
            dimension=rule.dimension,
            combination=SERVICE,
            group="service",
            members=(tie,),
            remedy="It needs more bars, or smaller ones: leave it room for another layer, or set "
            "a smaller tie_bar.",
        )

    def cracking_advice(self) -> Iterator[str]:
        """Where the service shear is furthest above the code's estimate of diagonal cracking."""
        placed, member = self.placed, self.member
        if member.code.cracking_shear(1.0, 1.0, 1.0) is None:
            return
        found = []
        for section in find_sections(placed):
            axis, worst = section.cut.axis, int(section.stress.argmax())
            if (span := self._shear_span(axis, section.cut.station)) is None:
                continue
            crossing, _ = placed.crossing(section.cut)
            across = placed.axes[crossing, 1 - axis] * np.sign(placed.axes[crossing, axis])
            shear = min(np.abs(self.forces[:, crossing] @ across).max(), section.shear.max())
            limit = member.code.cracking_shear(section.thickness, section.depth[worst], span)
            if limit and shear > limit.value:
                found.append((round(shear / limit.value, 9), shear, limit, section))
        if found:
            _, shear, limit, section = max(found, key=lambda row: row[0])
            yield (
                f"Diagonal cracks are likely in service at {section.place(placed)}: the shear is "
                f"{member.force(shear)}, and {member.code.name} {limit.clause} puts cracking at "
                f"{member.force(limit.value)} ({limit.formula}: {limit.substituted}). This is "
                "advice, not a limit. A larger section or stronger concrete would avoid them."
            )

    def _shear_span(self, axis: int, station: float) -> float | None:
        """Between the nearest bearings on the two sides of a section."""
        places = np.array([plate.bearing.centre[axis] for plate in self.placed.plates])
        before, after = places[places < station], places[places > station]
        return float(after.min() - before.max()) if len(before) and len(after) else None
