"""What the search for a truss is given, in N, mm and MPa."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from numpy.typing import NDArray

from extract.given_steel import GivenSteel
from extract.limits import Limits
from extract.truss import Floats, Ints

Ties = Literal["practical", "orthogonal", "any"]


@dataclass(frozen=True)
class Footprint:
    """Where a load or a support acts: a plate, or a stretch of a face or of a line inside."""

    ends: Floats  # (2, 2)
    normal: Floats  # (2,), into the concrete that it presses
    is_plate: bool
    width_share: float  # of the member's thickness that it bears on
    force: Floats  # (combinations, 2): the whole load, or a support's elastic reaction
    moment: Floats  # (combinations,): the same, anticlockwise about its centre
    reach: float  # the greatest depth of its nodes
    fix: str = ""  # of a support: "x", "y" or "xy"
    is_section: bool = False  # a held edge or a cut, through which bars run on
    inside: bool = False
    anchored: bool = False  # a support that is tied down


@dataclass(frozen=True)
class GivenBar:
    """A straight length of steel that is there whatever the truss."""

    ends: Floats  # (2, 2)
    capacity: float  # its design tension


@dataclass(frozen=True)
class Problem:
    concrete: shapely.Polygon
    region: shapely.Polygon  # the part of it where the truss may go
    loads: tuple[Footprint, ...]
    supports: tuple[Footprint, ...]
    self_weight: Floats  # (combinations,), positive downwards
    limits: Limits
    weight_samples: tuple[Floats, Floats]  # points, (n, 2), and the share of the weight at each
    centroid: Floats  # (2,), where the weight acts
    images: Ints | None = None  # if all is symmetric: the mirror image of each combination
    ties: Ties = "any"
    # Where the thickness varies: shapes that tile the concrete, with their shares of its own.
    zones: tuple[tuple[shapely.Geometry, float], ...] = ()
    bars: tuple[GivenBar, ...] = ()
    load_axis: int = 1  # 0 if the loads are mostly horizontal
    steel: GivenSteel | None = None  # in an assessment: all the steel that there is


@dataclass(frozen=True)
class Picture:
    """A topology on a grid. Element [j, i] spans `xs[i:i + 2]` and `ys[j:j + 2]`."""

    xs: Floats
    ys: Floats
    solid: NDArray[np.bool_]  # (ny, nx)
    stress: Floats  # (combinations, ny, nx, 3): sx, sy, txy

    def cells(self, x: Floats, y: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The row and the column of the element at each point, or of the nearest one."""
        return np.searchsorted(self.ys[1:-1], y), np.searchsorted(self.xs[1:-1], x)
