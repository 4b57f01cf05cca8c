"""Settings of the nonlinear analysis."""

from typing import Annotated

from pydantic import Field

from eso.case.fields import Intensity, Length, LengthOrZero, Number, Positive, Stress, Table


class SimulateOptions(Table):
    """The nonlinear analysis to failure. Every key has a default."""

    element_size: Length | None = None
    """Size of the elements. The default suits the member: about a sixteenth of a beam's depth."""
    tensile_strength: Stress | None = None
    """Mean strength of the concrete in direct tension. The default follows from `fc`."""
    fracture_energy: Annotated[Intensity, Field(gt=0)] | None = None
    """Work to open a unit area of crack, as a force per length. The default follows from `fc`."""
    crushing_energy: Annotated[Intensity, Field(gt=0)] | None = None
    """Work to crush a unit area past the peak. The default is 250 times the fracture energy."""
    steel_hardening: Annotated[Number, Field(ge=1, le=2)] | None = None
    """Tensile over yield strength of all the steel; 1 is no hardening. The default is 1.25, or 1.08
    for the verdict."""
    permanent: tuple[str, ...] = ()
    """Load cases that are put on first and held while the rest are raised, as in `["dead"]`, which
    includes the self-weight. The default raises all the loads together."""
    settlement: dict[str, LengthOrZero] = {}
    """How far supports sink before the loads are raised, by their numbers from 1, as in
    `{ 2 = 5 }`."""
    verdict: bool = False
    """Also find the design resistance by the safety format of fib Model Code 2010, and fail the
    member if that is below its loads. `fc` and `fy` are then characteristic values."""
    creep_factor: Annotated[Number, Field(ge=0, le=8)] = 2.0
    """The creep coefficient φ, for the long-term deflection and crack width."""
    service_factor: Positive | None = None
    """The service load, as a multiple of each combination. The default is the service load of the
    design's checks: see `design.service`."""
    crack_spacing: Length | None = None
    """Mean distance between cracks, for their width. The default is 200 mm (8 in) or, for the
    characteristic width, that which EN 1992-1-1 gives for the bars."""
