"""From a case and its optimisation to the plain numbers that the search for a truss takes."""

import numpy as np
import shapely

from eso.case.model import Case
from eso.case.tables.actions import Contact as Entry
from eso.checks.limits import common_limits, plate_share
from eso.optimise.model import Evolution
from eso.optimise.run import fields_at
from extract.problem import Footprint, Picture, Problem
from extract.truss import Floats

# Shares of the member's volume. A topology is a clear truss by about the first, and one that is a
# step earlier still has the load paths that went last.
THIN, STEP = 0.3, 0.1


def _allowed(case: Case) -> shapely.Polygon:
    """The concrete, less the regions that the optimisation keeps empty."""
    empty = [region.shape.polygon for region in case.optimise.regions if region.keep == "empty"]
    rest = case.region.difference(shapely.union_all(empty)) if empty else case.region
    return max(shapely.get_parts(rest), key=shapely.area)


def problem_of(case: Case, reactions: Floats) -> Problem:
    """`reactions`, (combinations, supports, 2), are the elastic ones."""

    def contact(entry: Entry, force: Floats, fix: str = "") -> Footprint:
        is_plate = entry.at is not None
        share = plate_share(case, entry) if is_plate else 1.0
        return Footprint(case.contact(entry), case.normal(entry), is_plate, share, force, fix)

    return Problem(
        concrete=case.region,
        region=_allowed(case),
        loads=tuple(contact(load, case.factored(load)) for load in case.loads),
        supports=tuple(contact(s, reactions[:, i], s.fix) for i, s in enumerate(case.supports)),
        self_weight=np.asarray(case.self_weight),
        limits=common_limits(case),
        orthogonal=case.extract.ties == "orthogonal",
    )


def picture_of(evolution: Evolution) -> Picture:
    return Picture(evolution.xs, evolution.ys, evolution.topology(), evolution.optimal.stress)


def other_pictures(case: Case, evolution: Evolution) -> dict[str, Picture]:
    """A later and an earlier topology, by name."""
    kept = evolution.volume_fraction[evolution.optimum]
    wanted = (THIN + STEP, THIN) if kept > THIN + 2 * STEP else (kept + STEP, kept - STEP / 2)
    found = (evolution.iteration_at(volume) for volume in wanted)
    distinct = dict.fromkeys(evolution.iterations if i is None else i for i in found)
    iterations = [i for i in distinct if i != evolution.optimum]
    return {
        f"at {100 * evolution.volume_fraction[i]:.0f} % of the volume": Picture(
            evolution.xs, evolution.ys, evolution.topology(i), field.stress
        )
        for i, field in zip(iterations, fields_at(case, evolution, *iterations), strict=True)
    }
