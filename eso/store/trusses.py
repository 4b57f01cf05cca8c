"""The parts of `result.json` that describe a truss, its checks and its steel."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from eso.store.measure import Measure
from eso.units import label
from extract.truss import SELF_WEIGHT, NodalForce, Truss

if TYPE_CHECKING:
    from eso.checks.model import Check, NodalZone
    from eso.design.model import Design
    from eso.reinforcement.model import Anchorage, Bar, BarRun, WebBars

Data = dict[str, Any]


def truss_data(truss: Truss, combinations: Sequence[str], unit: Measure) -> Data:
    ids = truss.node_ids

    def applied(parts: Sequence[NodalForce], key: str) -> Data:
        return {
            name: [
                {
                    "node": ids[part.node],
                    key: "self-weight" if part.source == SELF_WEIGHT else int(part.source),
                    "force": unit.force(part.force[row]),
                }
                for part in parts
            ]
            for row, name in enumerate(combinations)
        }

    return {
        "nodes": [
            {"id": name, "x": x, "y": y}
            for name, (x, y) in zip(ids, unit.length(truss.nodes), strict=True)
        ],
        "members": [
            {
                "id": name,
                "nodes": [ids[node] for node in ends],
                "force": dict(zip(combinations, unit.force(forces), strict=True)),
                "length": unit.length(length),
            }
            for name, ends, forces, length in zip(
                truss.member_ids, truss.members, truss.forces.T, truss.lengths, strict=True
            )
        ],
        "loads": applied(truss.loads, "load"),
        "reactions": applied(truss.reactions, "support"),
        "mechanism": bool(truss.mechanism),
        "tie_work": unit(truss.tie_work, "work"),
    }


def sized_truss_data(design: Design, combinations: Sequence[str], unit: Measure) -> Data:
    data = truss_data(design.truss, combinations, unit)
    for index, member in enumerate(data["members"]):
        member["width"] = unit.length(design.width(index))
        member["utilisation"] = unit(design.member_utilisation(index))
        if strut := design.strut(index):
            member["strut"] = {
                "kind": strut.kind,
                "design_stress": unit.stress(strut.stress),
                "room": unit.length(strut.room),
                "compression_steel": unit.area(strut.steel),
            }
        if tie := design.tie(index):
            member["steel"] = {
                "required": unit.area(tie.required),
                "provided": unit.area(tie.provided),
                "bars": tie.bars,
                "mark": design.runs[tie.run].mark,
            }
    for index, node in enumerate(data["nodes"]):
        node["utilisation"] = unit(design.node_utilisation(index))
    for zone in design.zones:
        data["nodes"][zone.node]["zone"] = _zone(zone, design.truss, unit)
    return data


def check_data(check: Check, unit: Measure) -> Data:
    return {
        "subject": check.subject,
        "title": check.title,
        "kind": check.kind and str(check.kind),
        "group": check.group,
        "clause": check.clause,
        "combination": check.combination,
        "formula": check.formula,
        "substituted": check.substituted,
        "demand": unit(check.demand, check.dimension),
        "capacity": unit(check.capacity, check.dimension),
        "unit": label(unit.system, check.dimension),
        "utilisation": unit(check.utilisation),
        "ok": check.ok,
        "remedy": check.remedy,
        "face": check.face
        and {
            "plate": unit.length(check.face.plate),
            "angle": unit(check.face.angle),
            "depth": unit.length(check.face.depth),
            "width": unit.length(check.face.width),
        },
    }


def design_data(design: Design, unit: Measure) -> Data:
    return {
        "code": design.code,
        "cover": unit.length(design.cover),
        "governing": check_data(design.governing, unit) if design.checks else None,
        "steel_mass": unit(design.mass, "mass"),
        "load_factor": unit(design.load_factor),
        "cage": [_bar(bar, unit) for bar in design.cage],
        "bars": [_run(run, design.truss, unit) for run in design.runs],
        "web": {
            "vertical": _web(design.web.vertical, unit),
            "horizontal": _web(design.web.horizontal, unit),
        },
        "secondary": [
            {
                "mark": bars.mark,
                "kind": bars.kind,
                "bars": bars.label,
                "lines": unit.length(bars.lines),
            }
            for bars in design.secondary
        ],
        "schedule": [
            {
                "mark": row.mark,
                "size": row.size,
                "shape": row.shape,
                "count": int(row.count),
                "length": unit.length(row.length),
                "mass": unit(row.mass, "mass"),
                "legs": unit.length(row.legs),
                "bend_diameter": unit.length(row.bend_diameter or None),
                "radii": unit.length(row.radii),
                "points": unit.length(row.points),
            }
            for row in design.schedule
        ],
        "remedies": list(design.remedies),
        "assumptions": list(design.assumptions),
        "overrides": [
            {"name": entry.name, "standard": unit(entry.standard), "value": unit(entry.value)}
            for entry in design.overrides
        ],
    }


def _zone(zone: NodalZone, truss: Truss, unit: Measure) -> Data:
    return {
        "kind": zone.kind,
        "combination": zone.combination,
        "design_stress": unit.stress(zone.limit),
        "points": unit.length(zone.polygon),
        "faces": [
            {
                "kind": face.kind,
                "ends": unit.length(face.ends),
                "force": unit.force(face.force),
                "stress": unit.stress(face.stress),
                "members": [truss.member_ids[member] for member in face.members],
            }
            for face in zone.faces
        ],
    }


def _bar(bar: Bar, unit: Measure) -> Data:
    return {
        "mark": bar.mark,
        "role": bar.role,
        "size": bar.size,
        "diameter": unit.length(bar.diameter),
        "count": bar.count,
        "points": unit.length(bar.points),
        "radii": unit.length(bar.radii),
        "across": unit.length(bar.across),
        "ends": [{"kind": end.kind, "lap": unit.length(end.lap or None)} for end in bar.ends],
        "given": bar.given,
    }


def _run(run: BarRun, truss: Truss, unit: Measure) -> Data:
    return {
        "mark": run.mark,
        "members": [truss.member_ids[member] for member in run.members],
        "size": run.size,
        "diameter": unit.length(run.diameter),
        "count": int(run.count),
        "layers": int(run.layers),
        "pitch": unit.length(run.pitch),
        "area": unit.area(run.area),
        "length": unit.length(run.length),
        "points": unit.length(run.points),
        "anchorages": [_anchorage(end, truss, unit) for end in run.anchorages],
        "bends": [
            {
                "node": truss.node_ids[bend.node],
                "angle": unit(bend.angle),
                "radius": unit.length(bend.radius),
            }
            for bend in run.bends
        ],
        "laps": [
            {"ends": unit.length(lap.ends), "length": unit.length(lap.length)} for lap in run.laps
        ],
    }


def _anchorage(end: Anchorage, truss: Truss, unit: Measure) -> Data:
    return {
        "node": truss.node_ids[end.node],
        "kind": end.kind,
        "required": unit.length(end.required),
        "available": unit.length(end.available),
        "hook": int(end.hook) or None,
        "radius": unit.length(end.radius or None),
        "plate": unit.length(end.plate),
    }


def _web(bars: WebBars, unit: Measure) -> Data:
    return {
        "mark": bars.mark,
        "size": bars.size,
        "diameter": unit.length(bars.diameter),
        "curtains": int(bars.curtains),
        "spacing": unit.length(bars.spacing),
        "ratio": unit(bars.ratio),
        "bars": bars.label,
    }
