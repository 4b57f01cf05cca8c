"""Every check of the case's own truss, with its struts, nodal zones and bars, for the page."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from eso.case.model import Case
from eso.checks.model import Check
from eso.design.model import Design
from eso.reinforcement.model import Bar
from eso.report.bars import (
    BarZone,
    bar_zones,
    centre_line,
    fitting_outlines,
    longest_leg,
    mesh_sentences,
)
from eso.report.formatting import minus, ratio
from eso.report.page.symbols import typeset
from eso.store.measure import Measure
from eso.store.trusses import check_data, design_data, sized_truss_data
from eso.units import show

Answer = dict[str, Any]


def verdict(case: Case, design: Design) -> Answer:
    """The same data as `result.json`, with the text that the report would show for it."""
    unit = Measure(case.units)
    truss = sized_truss_data(design, case.combination_names, unit)
    details = design_data(design, unit)
    for m, member in enumerate(truss["members"]):
        own = (check for check in design.checks if m in check.members)
        member |= _usage(design.member_utilisation(m), own)
    for n, node in enumerate(truss["nodes"]):
        own = (check for check in design.checks if check.node == n)
        node |= _usage(design.node_utilisation(n), own)
    governing, zones = design.governing, bar_zones(design.cage)
    return {
        "ok": design.ok,
        "code": design.code,
        "checks": [_check(check, design, unit) for check in design.checks],
        "governing": next(i for i, check in enumerate(design.checks) if check is governing),
        "members": truss["members"],
        "nodes": truss["nodes"],
        "cage": [_zone(zone, unit) for zone in zones],
        "extent": _extent(design.cage, unit),
        "mesh": mesh_sentences(zones, case.units),
        "schedule": details["schedule"],
        "mass": details["steel_mass"],
        "warnings": list(design.warnings),
        "assumptions": list(design.assumptions),
    }


def _extent(cage: Sequence[Bar], unit: Measure) -> Any:
    """The lower left and the upper right corner of the bars, if there are any."""
    if not cage:
        return None
    points = np.vstack([bar.points for bar in cage])
    return unit.length(np.array([points.min(axis=0), points.max(axis=0)]))


def _zone(zone: BarZone, unit: Measure) -> Answer:
    """Bars that the drawing names with one callout, which goes along `across` or a bar."""
    middle = zone.bars[len(zone.bars) // 2]
    bars = [
        {
            "mark": bar.mark,
            "diameter": unit.length(bar.diameter),
            "points": unit.length(centre_line(bar)),
            "fittings": [unit.length(outline) for _, outline in fitting_outlines(bar)],
        }
        for bar in zone.bars
    ]
    return {
        "role": zone.role,
        "marks": zone.marks,
        "label": zone.label(unit.system),
        "leg": unit.length(longest_leg(middle.points)) if len(middle.points) > 1 else None,
        "across": unit.length(zone.range_line(0.5)) if zone.is_spread else None,
        "bars": bars,
    }


def _usage(utilisation: float, checks: Iterable[Check]) -> Answer:
    ok = all(check.ok for check in checks)
    return {"ok": ok, "shown": ratio(utilisation, ok)}


@lru_cache(maxsize=1000)
def _symbols(formula: str) -> str:
    """Most checks share a few formulas, and setting one is slow."""
    return str(typeset(formula))


def _check(check: Check, design: Design, unit: Measure) -> Answer:
    truss = design.truss
    demand, capacity = (
        show(v, unit.system, check.dimension) for v in (check.demand, check.capacity)
    )
    return check_data(check, unit) | {
        "name": check.name,
        "symbols": _symbols(check.formula),
        "members": [truss.member_ids[member] for member in check.members],
        "node": None if check.node is None else truss.node_ids[check.node],
        "shown": {
            "demand": minus(demand),
            "capacity": minus(capacity),
            "utilisation": ratio(check.utilisation, check.ok),
        },
    }
