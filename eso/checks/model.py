"""Checks, and the struts, ties and nodal zones that they are about, in N, mm and MPa.

Members and nodes are named by their positions in the truss. Text is in the case's own units.
"""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from extract.truss import Floats

ROUNDING = 1e-6  # share by which a demand may pass its capacity, for floating-point error alone
EVERY_COMBINATION = "all"

Group = Literal["strength", "detailing", "service", "audit"]


class CheckKind(StrEnum):
    """What a check is about. Logic reads this, and never a check's wording."""

    BEARING = "bearing"
    NODE = "node"
    STRUT = "strut"
    TIE = "tie"
    SECTION = "section"
    ANCHORAGE = "anchorage"
    DETAILING = "detailing"
    SERVICE = "service"
    AUDIT = "audit"


class Topic(StrEnum):
    """Tells checks of one kind apart, where logic needs to."""

    # Struts
    STRUT_BODY = "strut body"
    STRUT_END = "strut end"
    SPLITTING = "splitting"
    # Nodes
    STRUT_FACE = "strut face"  # of several struts together
    BACK_FACE = "back face"
    INNER_FACE = "inner face"
    EDGE_FACE = "edge face"  # on a held edge
    NECK = "neck"
    # Ties
    TIE_BARS = "tie bars"
    TIE_WEB = "tie web"
    # Sections
    SHEAR = "shear"
    CORBEL_SHEAR = "corbel shear"
    # Service
    BAR_SPACING = "bar spacing"
    CRACK_WIDTH = "crack width"
    STEEL_STRESS = "steel stress"
    # Detailing
    ANGLE = "angle"
    COVER = "cover"
    CORBEL_TIP = "corbel tip"
    CORBEL_TIE = "corbel tie"
    CROSS_STEEL = "cross steel"  # across the thickness, under a narrow plate
    CONTINUITY = "continuity"  # of the bottom steel into a support
    MATERIAL = "material"
    WEB = "web"  # the amount and the spacing of the stirrups and the mesh
    STARTERS = "starters"  # through a held edge or a cut section
    # The audit
    BALANCE = "balance"
    IN_FULL = "applied in full"
    LINE_OF_ACTION = "line of action"
    NODE_DEPTH = "node depth"
    SPREAD = "spread"
    LUMPING = "lumping"
    FREE_DIRECTION = "free direction"
    THROUGH_EDGE = "through edge"
    HANGER = "hanger"
    SECTION_FORCES = "section forces"
    SPRING = "spring"
    LIFT_OFF = "lift-off"
    BAR_ROOM = "bar room"  # between a tie and the faces
    ROOM_ACROSS = "room across"  # the thickness
    OVERLAP = "overlap"
    OPENING_CLEARANCE = "opening clearance"


@dataclass(frozen=True)
class FaceWidth:
    """How wide a strut's face is at a bearing, or at a zone of stirrups."""

    plate: float  # lb, the length of the bearing that is this strut's
    angle: float  # θ, between the strut and the bearing, in degrees
    depth: float  # d, of the node below the bearing

    @property
    def width(self) -> float:
        """lb sin θ + 2 d cos θ."""
        turn = math.radians(self.angle)
        return self.plate * math.sin(turn) + 2 * self.depth * math.cos(turn)


@dataclass(frozen=True)
class Check:
    """One demand against one capacity, in the combination that is worst for it.

    For a minimum, such as an angle or a cover, the demand is what is needed and the capacity
    is what there is.
    """

    subject: str  # "strut 1-2", "tie 1-3", "node 4", "load 1" (the first), "web", "member"
    title: str  # what is checked, such as "end at node 1"
    clause: str
    formula: str  # "Fu ≤ φ As fy"
    substituted: str  # the formula with its numbers
    demand: float
    capacity: float
    dimension: str  # of the demand and the capacity: a key of `eso.case.units.UNITS`
    combination: str = EVERY_COMBINATION
    group: Group = "strength"
    members: tuple[int, ...] = ()
    node: int | None = None
    remedy: str = ""  # empty if it passes
    kind: CheckKind | None = None  # None only in a result that release 0.1.0 saved
    topic: Topic | None = None
    steel: float = 0.0  # the part of the capacity that compression bars give
    face: FaceWidth | None = None

    @property
    def ok(self) -> bool:
        return bool(self.demand <= self.capacity + ROUNDING * abs(self.capacity))

    @property
    def utilisation(self) -> float:
        """Demand over capacity. It is infinite where there is a demand and no capacity."""
        if self.capacity > 0:
            return self.demand / self.capacity
        return 0.0 if self.ok else math.inf

    @property
    def name(self) -> str:
        return f"{self.subject}, {self.title}"


@dataclass(frozen=True)
class Strut:
    """A member that is in compression in some combination."""

    member: int
    kind: Literal["boundary", "interior"]
    force: float  # the size of the compression that sets the width
    stress: float  # the least of its own design stress and those of its two nodes
    width: float  # of the prism that is reserved for it
    room: float  # the widest prism that would fit in the concrete
    polygon: Floats  # (4, 2), the prism from node to node
    steel: float = 0.0  # area of compression bars
    run: int | None = None  # position in `Design.runs` of those bars


@dataclass(frozen=True)
class Tie:
    """A member that is in tension in some combination."""

    member: int
    force: float  # its largest tension
    required: float  # area of steel for that force
    provided: float
    bars: str  # "4 Ø16"
    width: float  # height of the bars with their cover on both sides
    run: int  # position in `Design.runs`


@dataclass(frozen=True)
class Face:
    """One side of a nodal zone, and the force on it."""

    kind: Literal["bearing", "strut", "back", "inner"]  # "inner" divides a split node
    ends: Floats  # (2, 2)
    force: float
    stress: float  # force over the area of the face
    members: tuple[int, ...] = ()


@dataclass(frozen=True)
class NodalZone:
    """A node's concrete, in the combination that loads it most."""

    node: int
    kind: Literal["CCC", "CCT", "CTT"]
    combination: str
    limit: float  # design stress
    polygon: Floats  # (corners, 2)
    faces: tuple[Face, ...]
    parts: tuple[Floats, ...]  # the polygons into which it is split, each with three forces
    extended: Floats | None  # (corners, 2), with the stretch where struts overlap its ties
