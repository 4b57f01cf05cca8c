"""The bars of a design, in mm and kg."""

from dataclasses import dataclass
from typing import Literal

from extract.truss import Floats

AnchorKind = Literal[
    "straight", "hook", "bend", "loop", "stirrup", "head", "cross bar", "plate", "starter"
]
Role = Literal["main", "stirrup", "mesh", "trim", "cross"]
EndKind = Literal[
    "straight",
    "hook",  # in the elevation for main and trim bars; across the thickness for the mesh
    "bend",  # a wide bend with a long leg
    "loop",  # neighbouring bars are the two legs of a U that lies across the thickness
    "closed",  # of a stirrup
    "head",
    "cross bar",  # welded to a bar across the thickness
    "plate",
    "starter",  # runs on through a held edge or a cut section
    "lap",
    "coupler",
]


@dataclass(frozen=True)
class Termination:
    """How a bar ends."""

    kind: EndKind = "straight"
    lap: float = 0.0  # of a lap, or that which a starter needs beyond the member
    aside: float = (
        0.0  # from the bar to the centre of a plate that several layers share, to its left
    )
    radius: float = 0.0  # inside a loop, or a hook that lies across the thickness
    mark: str = ""  # in the schedule, of a plate, a head, a coupler or a cross bar
    plate: tuple[float, float, float] | None = None  # or head: height, width across, thickness


@dataclass(frozen=True)
class Bar:
    """Equal bars, or legs of stirrups, that stand side by side on one line of the elevation.

    Each layer, each set of stirrups and each lapped piece is one of these. A set of 2 n legs is n
    equal closed stirrups, which overlap: leg k is joined to leg k + n.
    """

    mark: str  # of its row in the schedule
    role: Role
    size: str  # "Ø16", "#8"
    diameter: float
    area: float  # of one bar
    points: Floats  # (corners + 2, 2): where the legs of the centre line meet; (1, 2) if "cross"
    radii: tuple[float, ...]  # inside each corner
    ends: tuple[Termination, Termination]
    across: tuple[float, ...]  # each bar's or leg's distance from the mid-plane, rising
    given: bool = False  # one of the case's own bars
    width: float = 0.0  # of a "cross" bar: from end to end of its centre line, across the thickness

    @property
    def count(self) -> int:
        return len(self.across)

    @property
    def pieces(self) -> int:
        """In the schedule: a closed stirrup or a U has two legs."""
        paired = any(end.kind in ("closed", "loop") for end in self.ends)
        return self.count // 2 if paired else self.count


@dataclass(frozen=True)
class Anchorage:
    """One end of a run.

    A "bend" has a long leg, and is developed along its curve. A "stirrup" is hooked, across the
    member's thickness, round a bar at a face. A "starter" carries on through a held edge.
    """

    node: int
    kind: AnchorKind
    required: float  # development length; zero for a plate or a stirrup
    available: float  # from `critical` to the furthest point that the bars can reach
    critical: Floats  # (2,), where the tie's axis leaves the extended nodal zone
    end: Floats  # (2,), where the straight part of the bars stops
    direction: Floats  # (2,), unit vector in which the bars point at this end
    hook: int = 0  # degrees turned by a hook or a bend
    plate: tuple[float, float, float] | None = None  # height, width across the member, thickness
    radius: float = 0.0  # inside a bend


@dataclass(frozen=True)
class Bend:
    node: int
    angle: float  # degrees turned
    radius: float  # inside


@dataclass(frozen=True)
class Lap:
    ends: Floats  # (2, 2), on the run's axis
    length: float


@dataclass(frozen=True)
class BarRun:
    """A group of equal, continuous bars, whose centroid follows one or more members."""

    mark: str  # "T1" for ties, "C1" for compression bars
    members: tuple[int, ...]  # in order along the run
    nodes: tuple[int, ...]
    size: str  # "Ø16", "#8"
    diameter: float
    per_layer: int  # side by side across the thickness
    layers: int  # in the plane of the member, placed evenly about the axis
    pitch: float  # between the centres of the layers
    area: float  # of all the bars
    points: Floats  # (points, 2), the axis as built: hooks, extensions and bends as short chords
    anchorages: tuple[Anchorage, Anchorage]  # at the first and the last node
    bends: tuple[Bend, ...]
    laps: tuple[Lap, ...]
    length: float  # of one bar from end to end, without laps

    @property
    def count(self) -> int:
        return self.per_layer * self.layers

    @property
    def bars(self) -> str:
        return f"{self.count} {self.size}"


@dataclass(frozen=True)
class WebBars:
    """The web steel in one direction."""

    mark: str
    size: str
    diameter: float
    curtains: int  # bars across the thickness: 1 is central, 2 is one at each face
    spacing: float
    ratio: float  # steel over concrete, all curtains together
    label: str  # "Ø10 at 200 mm, each face"
    lines: Floats  # (bars, 2, 2), the two ends of each bar of one curtain


@dataclass(frozen=True)
class WebMesh:
    vertical: WebBars
    horizontal: WebBars


@dataclass(frozen=True)
class SecondaryBars:
    """Edge bars along faces and round openings, or the links round hooks or compression bars."""

    mark: str  # "E", "T1L"
    kind: Literal["edge", "links"]
    label: str  # "Ø12 along faces and round openings, each face"
    lines: Floats  # (bars, 2, 2), in elevation


@dataclass(frozen=True)
class ScheduleRow:
    """All the pieces of one size and shape, or all the fittings of one kind."""

    mark: str
    size: str  # a bar size, or an anchor plate's dimensions
    shape: str  # "straight", "90° hook, head", "anchor plate", ...
    count: int
    length: float  # cut length of one; zero for a plate
    mass: float  # of all of them
    points: Floats | None = None  # (corners + 2, 2): the centre line, laid flat, with its hooks
    legs: tuple[float, ...] = ()  # between those points, to the outside of the bends
    radii: tuple[float, ...] = ()  # inside each bend

    @property
    def bend_diameter(self) -> float:
        """Inside its tightest bend; zero if it is straight."""
        return 2 * min(self.radii, default=0.0)
