"""From a case and one of its combinations to the structure that is analysed."""

import numpy as np
from numpy.typing import NDArray

from eso.case.model import Case
from eso.simulation.bars import yield_strength
from eso.simulation.mesh import Mesh, mean_width
from eso.simulation.model import Floats
from eso.simulation.plates import anchor_zones, bearing_strength
from eso.simulation.symmetry import Part
from fem.boundary import edge_nodes, footprint
from fem.nonlinear import material, steel
from fem.nonlinear.structure import Structure

# Standard deviation of the weights that average the strain for softening, as a share of the
# member's mean width. It is about a default element, and does not change as they are refined.
GAUGE = 0.07
STEEL_MODULUS = 200_000.0


def concrete_of(case: Case) -> material.ConcreteLaw:
    options, fc, lightweight = case.simulate, case.concrete.fc, case.concrete.lightweight_factor
    assert fc is not None
    fracture_energy = options.fracture_energy or lightweight * material.fracture_energy(fc)
    return material.ConcreteLaw(
        E=case.elastic_modulus,
        poisson=case.concrete.poisson,
        fc=fc,
        ft=options.tensile_strength or lightweight * material.tensile_strength(fc),
        fracture_energy=fracture_energy,
        crushing_energy=options.crushing_energy or material.crushing_energy(fracture_energy),
    )


def total_loads(case: Case) -> Floats:
    """(combinations,): the sum of the sizes of the loads."""
    return sum((np.hypot(*case.factored(load).T) for load in case.loads), np.abs(case.self_weight))


def build_structure(case: Case, mesh: Mesh, part: Part, combination: int) -> Structure:
    held, bearings, lifting = _restraints(case, mesh, part)
    return Structure(
        grid=part.grid,
        thickness=mesh.thickness[part.elements],
        concrete=concrete_of(case),
        bearing_strength=bearing_strength(case, mesh)[part.elements],
        gauge=GAUGE * mean_width(case),
        fibres=_fibres(case, mesh, part, combination),
        loads=_on_part(part, _loads(case, mesh, combination)),
        held=held,
        bearings=bearings,
        lifting=lifting,
    )


def _fibres(case: Case, mesh: Mesh, part: Part, combination: int) -> steel.Fibres:
    """Two for each piece of bar; two for each element and way of web steel; then anchors."""
    boxes, thickness = mesh.boxes[part.elements], mesh.thickness[part.elements]
    pieces, kept = mesh.pieces, part.pieces
    modulus = case.steel.E if case.steel else STEEL_MODULUS
    groups = [
        steel.fibres_along(
            boxes,
            part.element_source[pieces.element[kept]],
            pieces.ends[kept],
            pieces.area[kept] * part.piece_share,
            modulus,
            pieces.strength[kept],
        )
    ]
    for axis, ratio in enumerate(web_ratios(case)):
        if ratio and case.web:
            fy = yield_strength(case, case.web.fy, "web")
            groups.append(steel.smeared_fibres(boxes, thickness, axis, ratio, modulus, fy))
    held = np.flatnonzero(anchor_zones(case, mesh, combination)[part.elements])
    # About as stiff as the concrete, so that it need not crack much for them to take over.
    area = thickness[held] * mesh.size / 2
    return steel.joined(*groups, steel.bracing(boxes, held, area, case.elastic_modulus))


def web_ratios(case: Case) -> tuple[float, float]:
    return (case.web.horizontal, case.web.vertical) if case.web else (0.0, 0.0)


def _loads(case: Case, mesh: Mesh, combination: int) -> Floats:
    """(nodes, 2), on the whole grid."""
    grid = mesh.grid
    forces = np.zeros((grid.unknowns // 2, 2))
    for load in case.loads:
        pressed = footprint(grid, *case.contact(load))
        forces[pressed.nodes] += np.outer(pressed.shares, case.factored(load)[combination])
    volumes = np.zeros(grid.mask.shape)
    volumes[grid.mask] = grid.areas[grid.mask] * mesh.thickness
    shares = grid.round_nodes(volumes).ravel() / (4 * volumes.sum())
    forces[:, 1] -= case.self_weight[combination] * shares
    return forces


def _on_part(part: Part, forces: Floats) -> Floats:
    """(unknowns,): the part's share of forces on the whole grid."""
    own = forces[part.nodes].reshape(len(part.grid.ys), -1, 2)
    if part.halved:
        own[:, -1] *= [0, 0.5]
    return own.ravel()


def _restraints(
    case: Case, mesh: Mesh, part: Part
) -> tuple[NDArray[np.bool_], Floats, NDArray[np.bool_]]:
    held = np.zeros((mesh.grid.unknowns // 2, 2), bool)
    bearings, lifting = [], []
    lone_stop = sum("x" in support.fix for support in case.supports) == 1
    for support in case.supports:
        ends, normal = case.contact(support), case.normal(support)
        for axis in ("xy".index(way) for way in support.fix):
            if support.at is None:
                held[edge_nodes(mesh.grid, *ends), axis] = True
                continue
            offset = (support.at[0] - part.grid.xs[-1]) / mesh.size
            # Symmetric loads give no horizontal reaction to a lone stop, or to one on the axis.
            if part.halved and (offset > 1e-3 or (axis == 0 and (lone_stop or offset > -1e-3))):
                continue
            pressed, weights = footprint(mesh.grid, *ends), np.zeros(held.shape)
            weights[pressed.nodes, axis] = np.copysign(1, normal[axis]) * pressed.shares
            bearings.append(_on_part(part, weights))
            lifting.append(not support.anchored and abs(normal[axis]) > np.sqrt(0.5))
    own = held[part.nodes].reshape(len(part.grid.ys), -1, 2)
    own[:, -1, 0] |= part.halved
    return own.ravel(), np.reshape(bearings, (-1, own.size)), np.array(lifting, bool)
