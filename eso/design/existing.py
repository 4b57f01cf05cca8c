"""A design's reinforcement as the existing steel of a case, to be assessed or simulated."""

import numpy as np

from eso.case.model import Case
from eso.case.tables.existing import Bar, Web
from eso.checks.model import CheckKind
from eso.design.model import Design
from eso.reinforcement.model import Anchorage, BarRun
from extract.truss import Floats


def with_steel(case: Case, design: Design) -> Case:
    """Each run becomes one bar through its nodes, as far as its straight ends reach.

    A test load belongs to other steel, so it is dropped.
    """
    web = Web(vertical=design.web.vertical.ratio, horizontal=design.web.horizontal.ratio)
    bars = tuple(_bar(design, run) for run in design.runs)
    return case.model_copy(update={"bars": bars, "web": web, "test_load": None})


def _bar(design: Design, run: BarRun) -> Bar:
    nodes = design.truss.nodes[list(run.nodes)]
    first, last = (_extension(design, anchorage) for anchorage in run.anchorages)
    anchored = all(
        check.ok
        for check in design.checks
        if check.kind is CheckKind.ANCHORAGE and set(check.members) & set(run.members)
    )
    points = tuple((float(x), float(y)) for x, y in np.vstack([*first, nodes, *last]))
    return Bar(points=points, area=run.area, diameter=run.diameter, anchored=anchored)


def _extension(design: Design, anchorage: Anchorage) -> list[Floats]:
    """A starter bar stops at the held edge, where the member does."""
    end = anchorage.critical if anchorage.kind == "starter" else anchorage.end
    beyond = (end - design.truss.nodes[anchorage.node]) @ anchorage.direction
    return [end] if beyond > 1.0 else []
