"""From a case and one of its combinations to the structure that is analysed."""

import numpy as np
from numpy.typing import NDArray

from eso.case.model import Case
from eso.member.model import Member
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


def build_structure(member: Member, mesh: Mesh, part: Part, combination: int) -> Structure:
    held, bearings, lifting = _restraints(member, mesh, part)
    return Structure(
        grid=part.grid,
        thickness=mesh.thickness[part.elements],
        concrete=concrete_of(member.case),
        bearing_strength=bearing_strength(member, mesh)[part.elements],
        gauge=GAUGE * mean_width(member),
        fibres=_fibres(member, mesh, part, combination),
        loads=_on_part(part, _loads(member, mesh, combination)),
        held=held,
        bearings=bearings,
        lifting=lifting,
    )


def _fibres(member: Member, mesh: Mesh, part: Part, combination: int) -> steel.Fibres:
    """Two for each piece of bar; two for each element and direction of web steel; then anchors."""
    boxes, thickness = mesh.boxes[part.elements], mesh.thickness[part.elements]
    case, pieces, kept = member.case, mesh.pieces, part.pieces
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
    held = np.flatnonzero(anchor_zones(member, mesh, combination)[part.elements])
    # About as stiff as the concrete, so that it need not crack much for them to take over.
    area = thickness[held] * mesh.size / 2
    return steel.joined(*groups, steel.bracing(boxes, held, area, case.elastic_modulus))


def web_ratios(case: Case) -> tuple[float, float]:
    return (case.web.horizontal, case.web.vertical) if case.web else (0.0, 0.0)


def _loads(member: Member, mesh: Mesh, combination: int) -> Floats:
    """(nodes, 2), on the whole grid."""
    grid = mesh.grid
    forces = np.zeros((grid.unknowns // 2, 2))
    for load in member.loads:
        pressed = footprint(grid, *load.ends)
        forces[pressed.nodes] += np.outer(pressed.shares, member.factored[load.index, combination])
    volumes = np.zeros(grid.mask.shape)
    volumes[grid.mask] = grid.areas[grid.mask] * mesh.thickness
    shares = grid.round_nodes(volumes).ravel() / (4 * volumes.sum())
    forces[:, 1] -= member.self_weight[combination] * shares
    return forces


def _on_part(part: Part, forces: Floats) -> Floats:
    """(unknowns,): the part's share of forces on the whole grid."""
    own = forces[part.nodes].reshape(len(part.grid.ys), -1, 2)
    if part.halved:
        own[:, -1] *= [0, 0.5]
    return own.ravel()


def _restraints(
    member: Member, mesh: Mesh, part: Part
) -> tuple[NDArray[np.bool_], Floats, NDArray[np.bool_]]:
    held = np.zeros((mesh.grid.unknowns // 2, 2), bool)
    bearings, lifting = [], []
    lone_stop = sum("x" in support.fix for support in member.supports) == 1
    for support in member.supports:
        ends, normal = support.ends, support.normal
        for axis in ("xy".index(direction) for direction in support.fix):
            if not support.is_plate:
                held[edge_nodes(mesh.grid, *ends), axis] = True
                continue
            offset = (support.centre[0] - part.grid.xs[-1]) / mesh.size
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
