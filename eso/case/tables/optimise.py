"""Settings of the topology optimisation."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from eso.case.fields import Count, Fraction, Length, LengthOrZero, Point, Table
from eso.case.tables.member import Shape
from eso.errors import InvalidValue

Share = Annotated[float, Field(gt=0, lt=1)]


class Constraint(Table):
    """A displacement that the optimisation keeps small, in place of those at the loads."""

    at: Point
    """Where the displacement is measured."""
    direction: Literal["x", "y"] = "y"
    """Which displacement."""
    limit: Length
    """The run stops before the displacement exceeds this in any combination."""


class Region(Table):
    """A part of the member that the optimisation treats differently."""

    shape: Shape
    """Where it is."""
    keep: Literal["solid", "empty"] | None = None
    """`"solid"` is never removed. `"empty"` holds no material from the start."""
    thickness: Length | None = None
    """Its thickness in the optimisation, if not the member's."""

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if self.keep is None and self.thickness is None:
            raise InvalidValue('Give keep = "solid", keep = "empty" or a thickness.')
        if self.keep == "empty" and self.thickness is not None:
            raise InvalidValue("An empty region has no thickness.", "Remove one of the two keys.")
        return self


class Optimise(Table):
    """The topology optimisation. Every key has a default that suits the member."""

    method: Literal["eso", "beso"] = "eso"
    """ESO only removes material; BESO also puts it back."""
    element_size: Length | None = None
    """Spacing of the mesh. The default gives about 6,000 elements, and more in a slender member."""
    opening_element_size: Length | None = None
    """A finer spacing across the openings, from which the mesh grades to `element_size`."""
    volume: Share | None = None
    """Stop at this fraction of the volume. By default the run stops at the optimum of `index`."""
    evolution_rate: Share | None = None
    """ESO: the step of the rejection ratio (0.001). BESO: the share removed in a step (0.02)."""
    filter_radius: LengthOrZero | None = None
    """Radius of the filter: 1.5 elements for ESO and 3 for BESO by default. 0 turns it off."""
    max_iterations: Count | None = None
    """Give up after this many steps. By default ESO has no limit and BESO has one to suit."""
    index: Literal["pi_d", "pi_vm"] = "pi_d"
    """The performance index whose peak is the optimum: of displacement or of von Mises stress."""
    fall: Share = 0.05
    """The optimum is the peak before a fall of this share, or a later one this much higher."""
    fall_below_volume: Fraction = 0.5
    """A fall counts only once the volume fraction is this or less."""
    first_peak: bool = False
    """`true` keeps the peak before the first fall, however high the index climbs afterwards."""
    displacement_limit: Length | None = None
    """Stop before the mean displacement under any load exceeds this."""
    symmetric: bool | None = None
    """`true` forces a symmetric topology and `false` ignores symmetry. By default it is found."""
    ranking: Literal["displacement", "stress"] = "displacement"
    """ESO: rank the candidates by displacement sensitivity, or delete by von Mises stress alone."""
    rejection_ratio: Share | None = None
    """ESO: the first rejection ratio (0.001)."""
    elements_per_step: Count | None = None
    """ESO: the most elements removed in a step: 10, or 1 in 500 on a fine mesh."""
    kill: Literal["soft", "hard"] = "soft"
    """BESO: void elements keep a trace of stiffness, or leave the analysis."""
    addition_limit: Fraction = 0.05
    """BESO: the largest share of the full volume that may come back in a step."""
    constraints: tuple[Constraint, ...] = Field((), alias="constraint")
    """Displacements to keep small, each with its limit. By default one sits at each load."""
    regions: tuple[Region, ...] = Field((), alias="region")
    """Regions kept solid, kept empty or of another thickness."""
