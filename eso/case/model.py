"""A whole case, in N, mm and MPa."""

from typing import Literal

import numpy as np
import shapely
from numpy.typing import NDArray
from pydantic import Field, PrivateAttr

from eso import codes
from eso.case.faces import inward_normal, lies_on_face, region_of
from eso.case.fields import Force, Number, Table
from eso.case.issues import Origin
from eso.case.patterns import UNNAMED, Factors, Patterns, expand
from eso.case.tables.actions import Contact, Load, Support
from eso.case.tables.design import DesignOptions
from eso.case.tables.existing import Bar, OwnTruss, Web
from eso.case.tables.extract import ExtractOptions
from eso.case.tables.member import Concrete, Geometry, Steel
from eso.case.tables.optimise import Optimise
from eso.case.tables.project import Project
from eso.case.tables.simulate import SimulateOptions
from eso.case.thickness import volume_of
from eso.units import System, label, show


class Case(Table):
    """A member with its materials, supports and loads, and the settings of each command."""

    name: str = ""
    """A title for the results. The default is the file's name."""
    units: System = "SI"
    """`"SI"` is mm, kN, MPa and kN/m; `"US"` is in, kip, ksi and kip/ft. Results use the same."""
    test_load: Force | None = None
    """Total load at which a specimen of this member failed. It is only shown beside results."""
    project: Project = Project()
    """Text for title blocks."""
    geometry: Geometry
    """The member's shape."""
    concrete: Concrete
    """The concrete."""
    steel: Steel | None = None
    """The reinforcement. `optimise` does not need it."""
    supports: tuple[Support, ...] = Field((), alias="support")
    """One entry for each support. Loads that balance each other need none."""
    loads: tuple[Load, ...] = Field((), alias="load")
    """One entry for each load."""
    combinations: dict[str, dict[str, Number]] | Literal["code"] | None = None
    """The factor on each load case in each combination, as in
    `"1.2D+1.6L" = { dead = 1.2, live = 1.6 }`, or `"code"` for the design code's own combinations
    of `dead` and `live`. Without it, the loads are taken as already factored, and act together
    in one combination named `design`."""
    optimise: Optimise = Optimise.model_validate({})
    """Settings of the topology optimisation."""
    extract: ExtractOptions = ExtractOptions()
    """Settings of the search for a truss."""
    design: DesignOptions = DesignOptions()
    """The design code and the detailing."""
    simulate: SimulateOptions = SimulateOptions()
    """Settings of the nonlinear analysis."""
    truss: OwnTruss | None = None
    """Your own truss, for `check` and `assess`."""
    bars: tuple[Bar, ...] = Field((), alias="bar")
    """Bars that are already in the member or already decided. `run` adds what is missing."""
    web: Web | None = None
    """Distributed steel that is already in the member, for `assess` and `simulate`."""

    _origin: Origin = PrivateAttr(default_factory=Origin)

    def __repr__(self) -> str:
        if not (self.geometry and self.geometry.outline and self.geometry.thickness):
            return super().__repr__()
        left, bottom, right, top = self.geometry.outline.polygon.bounds
        sizes = (right - left, top - bottom, self.geometry.thickness)
        size = " x ".join(show(value, self.units, "length", unit=False) for value in sizes)
        return (
            f"<Case {self.name!r}: {size} {label(self.units, 'length')}, "
            f"supports: {len(self.supports)}, loads: {len(self.loads)}>"
        )

    @property
    def origin(self) -> Origin:
        """The file and lines that the case was read from, for messages."""
        return self._origin

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about how the case was read."""
        return self._origin.notes

    @property
    def region(self) -> shapely.Polygon:
        """The concrete: the outline less the openings."""
        return region_of(self.geometry)

    @property
    def elastic_modulus(self) -> float:
        if self.concrete.E is not None:
            return self.concrete.E
        return codes.elastic_modulus(self.design.code, self.concrete.fc or 0.0, self.units)

    @property
    def has_patterns(self) -> bool:
        return any(load.pattern for load in self.loads)

    @property
    def unpatterned_factors(self) -> Factors:
        """`combinations`, with the code's own, or the default one, written out."""
        if self.combinations is None:
            load_cases = [load.case or UNNAMED for load in self.loads]
            return {"design": dict.fromkeys([*load_cases, "dead"], 1.0)}
        if not isinstance(self.combinations, str):
            return self.combinations
        given = {load.case for load in self.loads} | {"dead" if self.concrete.unit_weight else ""}
        factors = {
            label: {name: factor for name, factor in standard.items() if name in given}
            for label, standard in codes.gravity_combinations(self.design.code).items()
        }
        return {label: acting for label, acting in factors.items() if acting}

    @property
    def load_factors(self) -> Factors | None:
        """Every combination, with each pattern as one. None if the loads are already factored."""
        if self.has_patterns:
            return self._patterns().factors
        return None if self.combinations is None else self.unpatterned_factors

    def written_out(self) -> "Case":
        """The same case without `pattern`. Its `combinations` can be changed one by one."""
        if not self.has_patterns:
            return self
        patterns = self._patterns()
        loads = tuple(
            load.model_copy(update={"case": load_case, "pattern": False})
            for load, load_case in zip(self.loads, patterns.load_cases, strict=True)
        )
        return self.model_copy(update={"loads": loads, "combinations": patterns.factors})

    def _patterns(self) -> Patterns:
        return expand(self.loads, self.unpatterned_factors, self.concrete.unit_weight > 0)

    def _load_case(self, load: Load) -> str | None:
        if not self.has_patterns:
            return load.case
        # By identity first: two patterned loads may be equal, and yet come and go apart.
        own = [i for i, other in enumerate(self.loads) if other is load]
        return self._patterns().load_cases[own[0] if own else self.loads.index(load)]

    @property
    def combination_names(self) -> tuple[str, ...]:
        return tuple(self.load_factors or ["design"])

    def factors(self, load_case: str | None) -> NDArray[np.float64]:
        """The load case's factor in each combination."""
        if (combinations := self.load_factors) is None:
            return np.ones(1)
        return np.array([f.get(load_case or "", 0.0) for f in combinations.values()])

    def factored(self, load: Load) -> NDArray[np.float64]:
        """The load's whole force in each combination: (combinations, 2)."""
        factors = self.factors(self._load_case(load))
        if load.force is not None:
            return np.outer(factors, load.force)
        start, end = self.contact(load)
        return np.outer(factors, np.array(load.intensity) * np.hypot(*(end - start)))

    def factored_moment(self, load: Load) -> NDArray[np.float64]:
        """The load's moment, anticlockwise about its centre, in each combination."""
        return self.factors(self._load_case(load)) * (load.moment or 0.0)

    @property
    def self_weight(self) -> NDArray[np.float64]:
        """The whole factored weight in each combination, positive downwards."""
        return self.concrete.unit_weight * volume_of(self.geometry) * self.factors("dead")

    def is_inside(self, entry: Contact) -> bool:
        """Whether a load acts within the concrete. One that lies along a face acts on that."""
        if not (isinstance(entry, Load) and entry.inside):
            return False
        return not lies_on_face(self.geometry, entry.level_ends)

    def normal(self, entry: Contact) -> NDArray[np.float64]:
        """The unit vector into the concrete from the face on which a load or support bears.

        For a load inside, it is square to the plate or the line, on the side that is pressed.
        """
        if isinstance(entry, Load) and self.is_inside(entry):
            return _pressed_side(entry)
        middle = entry.at if entry.at is not None else self.contact(entry).mean(axis=0)
        return inward_normal(self.geometry, np.asarray(middle, float))

    def contact(self, entry: Contact) -> NDArray[np.float64]:
        """The two ends of a plate or of a loaded or held stretch: (2, 2)."""
        if entry.at is None:
            return np.array([entry.start, entry.end], float)
        normal = self.normal(entry)
        half = np.array([normal[1], -normal[0]]) * entry.plate / 2
        return np.array([entry.at - half, entry.at + half])


def _pressed_side(load: Load) -> NDArray[np.float64]:
    """Downwards, or else to the right, for a load that runs along its own line."""
    run, rise = (1.0, 0.0) if load.at is not None else np.diff(load.level_ends, axis=0)[0]
    square = np.array([rise, -run]) / np.hypot(run, rise)
    force = np.array(load.force or load.intensity or (0.0, 0.0))
    pushes = (square @ force / max(np.hypot(*force), 1e-300), -square[1], square[0])
    return square * np.sign(next(push for push in pushes if abs(push) > 1e-9)) + 0.0
