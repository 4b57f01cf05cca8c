"""Meshes with their fields for ParaView and the like, in the case's own units."""

import re
from collections.abc import Sequence
from pathlib import Path

import meshio
import numpy as np
from numpy.typing import NDArray

from eso import units
from eso.case.model import Case
from eso.optimise.model import Evolution, Field
from eso.report.figures.stress import field_at, steel_demand
from eso.report.sized import SizedTruss, sized_trusses
from eso.result import ResultData
from eso.simulation.model import Simulation

Data = dict[str, NDArray]


def _suffixes(combinations: Sequence[str]) -> list[str]:
    """meshio writes names into XML as they are, so they are reduced to safe characters."""
    if len(combinations) == 1:
        return [""]
    safe = (re.sub(r"[^A-Za-z0-9.+-]+", "_", name).strip("_") for name in combinations)
    return [f"_{number}_{name}".rstrip("_") for number, name in enumerate(safe, 1)]


def _in_space(vectors: NDArray, case: Case, dimension: str = "length") -> NDArray:
    return np.pad(vectors / units.scale(case.units, dimension), ((0, 0), (0, 1)))


def _mesh(
    points: NDArray, kind: str, cells: NDArray, on_points: Data, on_cells: Data
) -> meshio.Mesh:
    blocks = {name: [np.ascontiguousarray(values)] for name, values in on_cells.items()}
    return meshio.Mesh(points, [(kind, cells)], on_points, blocks)


def _elastic(case: Case, evolution: Evolution, iteration: int | None) -> meshio.Mesh:
    solid, stride = evolution.initial, len(evolution.xs)
    if len(evolution.changed):  # BESO may put material into cells that start empty
        solid = solid | (evolution.removed_at > 0)
    rows, columns = np.nonzero(solid)
    corners = (rows * stride + columns)[:, None] + np.array([0, 1, stride + 1, stride])
    used, quads = np.unique(corners, return_inverse=True)
    points = np.stack([evolution.xs[used % stride], evolution.ys[used // stride]], axis=1)

    stress = units.scale(case.units, "stress")
    on_points: Data = {}
    on_cells: Data = {
        "removed_at": evolution.removed_at[solid].astype(np.int32),
        "optimum": evolution.topology()[solid].astype(np.uint8),
        "steel_demand": steel_demand(evolution.elastic.stress[:, solid]).max(axis=0) / stress,
    }
    fields: dict[str, Field] = {"": evolution.elastic, "optimum_": evolution.optimal}
    if iteration is not None:
        on_cells["iteration"] = evolution.topology(iteration)[solid].astype(np.uint8)
        fields["iteration_"] = field_at(case, evolution, iteration)
    for prefix, field in fields.items():
        von_mises, principal = field.von_mises, np.stack(field.principal[:2], axis=-1)
        for i, suffix in enumerate(_suffixes(case.combination_names)):
            moved = field.displacement[i].reshape(-1, 2)[used]
            on_points[f"{prefix}displacement{suffix}"] = _in_space(moved, case)
            on_cells[f"{prefix}stress{suffix}"] = field.stress[i][solid] / stress
            on_cells[f"{prefix}principal{suffix}"] = principal[i][solid] / stress
            on_cells[f"{prefix}von_mises{suffix}"] = von_mises[i][solid] / stress
    return _mesh(_in_space(points, case), "quad", quads.reshape(-1, 4), on_points, on_cells)


def _truss(case: Case, sized: SizedTruss) -> meshio.Mesh:
    truss, members = sized.truss, range(len(sized.truss.members))
    if sized.rating is not None:
        steel = sized.rating.areas
    else:
        provided = {tie.member: tie.provided for tie in sized.design.ties} if sized.design else {}
        steel = np.array([provided.get(m, 0.0) for m in members])
    on_points: Data = {}
    on_cells: Data = {
        "width": sized.widths / units.scale(case.units, "length"),
        "steel": steel / units.scale(case.units, "area"),
        "utilisation": np.array([sized.utilisation(sized.of_member(m)) for m in members]),
    }
    for i, suffix in enumerate(_suffixes(sized.combinations)):
        on_cells[f"force{suffix}"] = truss.forces[i] / units.scale(case.units, "force")
        for name, applied in (("load", truss.loads), ("reaction", truss.reactions)):
            total = np.zeros_like(truss.nodes, float)
            for part in applied:
                total[part.node] += part.force[i]
            on_points[f"{name}{suffix}"] = _in_space(total, case, "force")
    return _mesh(_in_space(truss.nodes, case), "line", truss.members, on_points, on_cells)


def _nonlinear(case: Case, simulation: Simulation) -> dict[str, meshio.Mesh]:
    length, stress = units.scale(case.units, "length"), units.scale(case.units, "stress")
    on_points: Data = {}
    on_cells: Data = {}
    on_bars: Data = {"bar": simulation.segment_bar, "fy": simulation.segment_fy / stress}
    for state, fields in (("peak", simulation.peak), ("service", simulation.service)):
        if fields is None:
            continue
        line = np.stack([np.cos(fields.crack_angle), np.sin(fields.crack_angle)], axis=1)
        on_points[f"{state}_displacement"] = _in_space(fields.displacement, case)
        on_bars[f"{state}_stress"] = fields.bar_stress / stress
        on_cells |= {
            f"{state}_crack_width": fields.crack_width / length,
            f"{state}_direction": _in_space(line, case, "ratio"),
            f"{state}_compression": fields.compression / stress,
            f"{state}_crushing": fields.crushing,
            f"{state}_web_stress": fields.web_stress / stress,
        }
    nodes = _in_space(simulation.nodes, case)
    meshes = {"nonlinear": _mesh(nodes, "quad", simulation.elements, on_points, on_cells)}
    if len(simulation.segments):
        ends = _in_space(simulation.segments.reshape(-1, 2), case)
        meshes["bars"] = _mesh(ends, "line", np.arange(len(ends)).reshape(-1, 2), {}, on_bars)
    return meshes


def write_vtu(result: ResultData, folder: Path, iteration: int | None = None) -> list[Path]:
    meshes = {}
    if result.evolution is not None:
        name = "mesh" if iteration is None else f"mesh-{iteration}"
        meshes[name] = _elastic(result.case, result.evolution, iteration)
    if trusses := sized_trusses(result):
        meshes["truss"] = _truss(result.case, trusses[0])
    if result.simulation is not None:
        meshes |= _nonlinear(result.case, result.simulation)
    paths = [folder / f"{name}.vtu" for name in meshes]
    for path, mesh in zip(paths, meshes.values(), strict=True):
        meshio.vtu.write(path, mesh)
    return paths
