"""Where a load or a support meets the concrete."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from eso.member.outline import left_of
from extract.truss import Floats

# A node stands for a bearing if it is within the larger of these. Any deeper, the concrete
# between them is a strut or needs a tie, and the truss must show it.
PLATE_REACH = 1.2  # plate lengths
MEMBER_REACH = 0.2  # share of the member's smaller side
# The longest strips into which a line load may be lumped, in the member's smaller sides.
LONGEST_CENTRED_STRIP = 1.25  # at their centres, which bends the member at least as much
LONGEST_ENDED_STRIP = 0.5  # at their ends, which leaves out the bending between them
ALONG_FACE = 0.5  # sine of the angle to the face below which a load runs along it


def subject_of(kind: str, index: int) -> str:
    """People count loads and supports from 1."""
    return f"{kind} {index + 1}"


def max_node_depth(plate_length: float, member_size: float) -> float:
    return max(PLATE_REACH * plate_length, MEMBER_REACH * member_size) * (1 + 1e-12)  # for rounding


@dataclass(frozen=True, eq=False)
class Bearing:
    """A plate, or a loaded or held stretch of a face."""

    kind: Literal["load", "support"]
    index: int  # among the case's loads, or its supports
    is_plate: bool
    centre: Floats
    ends: Floats  # (2, 2), in the direction of `along`
    normal: Floats  # into the concrete
    direction: Floats  # unit vector of the load as typed, or of the main part of the reaction
    length: float
    width: float  # across the member
    confinement: float  # the code's factor for the concrete around a narrow plate
    max_node_depth: float  # from a plate's centre, or from the nearest point of a stretch
    fix: str = ""  # the directions in which a support holds: "x", "y" or "xy"
    anchored: bool = False  # a support that is tied down
    stiffness: float | None = None  # of a spring, in N/mm: all of it, in each direction held
    # A load within the concrete. Its normal is square to it, on the side that it presses.
    inside: bool = False
    # A column's or a cut section's N, V and M. Its nodes may be pushed or pulled and, unless it is
    # inside, bars run on through it.
    is_section: bool = False

    @property
    def subject(self) -> str:
        return subject_of(self.kind, self.index)

    @property
    def is_held_edge(self) -> bool:
        return self.kind == "support" and not self.is_plate

    @property
    def is_pin(self) -> bool:
        return self.is_plate and self.fix == "xy"

    @property
    def is_along_face(self) -> bool:
        """Whether it is a load that drags the face more than it presses or pulls it."""
        if self.kind != "load" or self.inside or self.is_section:
            return False
        return bool(abs(self.direction @ self.normal) < ALONG_FACE)

    @property
    def along(self) -> Floats:
        return -left_of(self.normal)

    @property
    def thickness(self) -> float:
        """That of unconfined concrete which is as strong as the node on this bearing."""
        return self.width * self.confinement

    def nearest_points(self, points: Floats) -> Floats:
        """Where the depth of each node is measured from: (n, 2) gives (n, 2)."""
        half_length = 0.0 if self.is_plate else self.length / 2
        stations = np.clip((points - self.centre) @ self.along, -half_length, half_length)
        return self.centre + np.outer(stations, self.along)
