"""The CSV tables, in the case's own units and at full precision."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from string import ascii_uppercase

import numpy as np

from eso import units
from eso.report.sized import SizedTruss, kinds, sized_trusses
from eso.report.spreadsheet import write_csv
from eso.result import ResultData

Table = tuple[Sequence[str], Iterable[Sequence[object]]]


def _column(name: str, system: str, dimension: str) -> str:
    """A column's name with its unit, in ASCII."""
    return f"{name}_{units.label(system, dimension).replace('²', '2')}"


def history_columns(result: ResultData) -> dict[str, np.ndarray]:
    """The columns of history.csv."""
    evolution = result.evolution
    assert evolution is not None
    count, ratio = evolution.iterations + 1, evolution.rejection_ratio
    if ratio is None:  # only ESO has one, and early results did not keep it
        ratio = np.full(count, np.nan if evolution.method == "eso" else 0.0)
    removed, added = evolution.exchanged()
    return {
        "iteration": np.arange(count),
        "volume_fraction": evolution.volume_fraction.copy(),
        "pi_d": evolution.pi_d.copy(),
        "pi_vm": evolution.pi_vm.copy(),
        "compliance": evolution.compliance / units.scale(result.case.units, "work"),
        "rejection_ratio": ratio.round(12),
        "elements_removed": removed,
        "elements_added": added,
    }


def _history(result: ResultData) -> Table:
    columns = history_columns(result)
    return list(columns), zip(*(column.tolist() for column in columns.values()), strict=True)


def _members(result: ResultData, sized: SizedTruss) -> Table:
    system, truss = result.case.units, sized.truss
    length, force, area = (units.scale(system, d) for d in ("length", "force", "area"))
    header = ["member", "kind", "from", "to"]
    header += [_column(name, system, "length") for name in ("x1", "y1", "x2", "y2", "length")]
    header += [f"{_column('force', system, 'force')} {name}" for name in sized.combinations]
    header += [_column("width", system, "length")]
    header += [_column(name, system, "area") for name in ("steel_required", "steel_provided")]
    header += ["bars", "utilisation", "ok"]

    def steel(m: int) -> list[object]:
        if sized.rating is not None and sized.rating.steel[m]:
            return [None, sized.rating.areas[m] / area, sized.rating.steel[m]]
        tie = sized.design.tie(m) if sized.design else None
        return [tie.required / area, tie.provided / area, tie.bars] if tie else [None] * 3

    rows = [
        [
            name,
            kind,
            *(truss.node_ids[node] for node in truss.members[m]),
            *(truss.nodes[truss.members[m]].ravel() / length),
            truss.lengths[m] / length,
            *(truss.forces[:, m] / force),
            sized.widths[m] / length,
            *steel(m),
            sized.utilisation(sized.of_member(m)),
            all(check.ok for check in sized.of_member(m)),
        ]
        for m, (name, kind) in enumerate(zip(truss.member_ids, kinds(truss.forces), strict=True))
    ]
    return header, rows


def _checks(result: ResultData, sized: SizedTruss) -> Table:
    system = result.case.units
    header = ["subject", "check", "group", "clause", "combination", "formula", "numbers"]
    header += ["demand", "capacity", "unit", "utilisation", "ok", "remedy", "kind"]
    rows = [
        [
            *(c.subject, c.title, c.group, c.clause, c.combination, c.formula, c.substituted),
            *(value / units.scale(system, c.dimension) for value in (c.demand, c.capacity)),
            *(units.label(system, c.dimension), c.utilisation, c.ok, c.remedy, c.kind),
        ]
        for c in sized.checks
    ]
    return header, rows


def _bars(result: ResultData) -> Table:
    assert result.design is not None
    system = result.case.units
    length, mass = units.scale(system, "length"), units.scale(system, "mass")
    header = ["mark", "size", "shape", "count"]
    header += [_column("length", system, "length"), _column("mass", system, "mass")]
    most = max((len(row.legs) for row in result.design.schedule), default=0)
    header.append(_column("bend_diameter", system, "length"))
    header += [_column(f"leg_{name}", system, "length") for name in ascii_uppercase[:most]]
    return header, [
        [row.mark, row.size, row.shape, row.count, row.length / length or None, row.mass / mass]
        + [size / length or None for size in (row.bend_diameter, *row.legs)]
        + [None] * (most - len(row.legs))
        for row in result.design.schedule
    ]


def _response(result: ResultData) -> Table:
    assert result.simulation is not None
    system = result.case.units
    length, force = units.scale(system, "length"), units.scale(system, "force")
    header = ["combination", "load_factor"]
    header += [_column("load", system, "force"), _column("deflection", system, "length")]
    return header, [
        [response.combination, level, response.load_at(level) / force, deflection / length]
        for response in result.simulation.responses
        for level, deflection in zip(response.load_factors, response.deflections, strict=True)
    ]


def _tables(result: ResultData) -> Iterator[tuple[str, Table]]:
    if result.evolution is not None:
        yield "history", _history(result)
    if trusses := sized_trusses(result):
        yield "members", _members(result, trusses[0])
        yield "checks", _checks(result, trusses[0])
    if result.design is not None:
        yield "bars", _bars(result)
    if result.simulation is not None:
        yield "response", _response(result)


def write_tables(result: ResultData, folder: Path) -> list[Path]:
    paths = []
    for name, table in _tables(result):
        paths.append(folder / f"{name}.csv")
        write_csv(paths[-1], *table)
    return paths
