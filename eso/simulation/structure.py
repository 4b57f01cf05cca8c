"""From a member, its materials and its loading to the structure that is analysed."""

from dataclasses import dataclass

import numpy as np

from eso.member.meshed_supports import mesh_supports
from eso.member.model import Member
from eso.simulation.loading import nodal_loads, settlement
from eso.simulation.materials import Reinforcement
from eso.simulation.mesh import Mesh, build_mesh, mean_width, plates
from eso.simulation.model import Floats
from eso.simulation.plates import anchor_stiffness, bearing_strength, connectors, plate_fibres
from eso.simulation.symmetry import Part, analysed_part
from fem.nonlinear import steel
from fem.nonlinear.material import ConcreteLaw
from fem.nonlinear.structure import Loading, Structure, Supports

# Standard deviation of the weights that average the strain for softening, as a share of the
# member's mean width. It is about a default element, and does not change as they are refined.
GAUGE = 0.07


@dataclass(frozen=True)
class MeshedMember:
    member: Member
    concrete: ConcreteLaw
    steel: Reinforcement
    mesh: Mesh


def meshed(member: Member, concrete: ConcreteLaw, steel: Reinforcement) -> MeshedMember:
    return MeshedMember(member, concrete, steel, build_mesh(member, concrete, steel))


def build_structure(
    model: MeshedMember, combination: int, rising: Floats, steady: Floats
) -> tuple[Part, Structure]:
    """`rising` and `steady` are the shares of the combination's loads that act so."""
    member, mesh = model.member, model.mesh
    whole = Loading(
        rising=nodal_loads(member, mesh, combination, rising),
        steady=nodal_loads(member, mesh, combination, steady),
        settlement=settlement(member, mesh),
    )
    part = analysed_part(member, mesh, whole)
    return part, Structure(
        grid=part.grid,
        thickness=mesh.thickness[part.elements],
        concrete=model.concrete,
        bearing_strength=bearing_strength(member, mesh)[part.elements],
        gauge=GAUGE * mean_width(member),
        fibres=_fibres(model, part, combination),
        supports=_supports(member, mesh, part),
        loading=Loading(
            rising=part.share_of(whole.rising),
            steady=part.share_of(whole.steady),
            settlement=part.values_of(whole.settlement),
        ),
    )


def _fibres(model: MeshedMember, part: Part, combination: int) -> steel.Fibres:
    """Two for each piece of bar, then for each element and direction of web steel; then plates."""
    mesh, bars = model.mesh, model.steel
    boxes, thickness = mesh.boxes[part.elements], mesh.thickness[part.elements]
    pieces, kept = mesh.pieces, part.pieces
    groups = [
        steel.fibres_along(
            boxes,
            part.element_source[pieces.element[kept]],
            pieces.ends[kept],
            pieces.area[kept] * part.piece_share,
            bars.modulus,
            pieces.strength[kept],
            pieces.ultimate[kept],
        )
    ]
    web = bars.modulus, bars.web_fy, bars.hardening * bars.web_fy
    for axis, ratio in enumerate(bars.web_ratios):
        groups.append(steel.smeared_fibres(boxes, thickness, axis, ratio, *web))
    groups += [plate_fibres(plate, mesh, part) for plate in plates(model.member)]
    groups += connectors(model.member, mesh, part, combination)
    stiffness = anchor_stiffness(model.member, mesh, bars, combination)[part.elements]
    held = np.flatnonzero(stiffness)
    area = stiffness[held] * thickness[held] * mesh.size / 2
    return steel.joined(*groups, steel.bracing(boxes, held, area, model.concrete.E))


def _supports(member: Member, mesh: Mesh, part: Part) -> Supports:
    supports = mesh_supports(member, mesh.grid, mesh.size)
    restraints = supports.restraints
    lone_stop = sum("x" in support.fix for support in member.supports) == 1
    rows, lifting, stiffnesses = [], [], []
    for number, (unknowns, weights) in enumerate(restraints.bearings):
        row, lifts = np.zeros(mesh.grid.unknowns), False
        row[unknowns] = weights
        row = part.share_of(row)
        if (share := row.sum()) < 0.25:  # it is in the other half
            continue
        if number < len(supports.bearing_of):  # the rest only stop a member that nothing holds
            index, axis = supports.bearing_of[number]
            support = member.supports[index]
            # Symmetric loads give no horizontal reaction to a lone stop, or to one on the axis.
            on_axis = abs(support.centre[0] - part.grid.xs[-1]) < 1e-3 * mesh.size
            if part.halved and axis == 0 and support.is_plate and (lone_stop or on_axis):
                continue
            square = abs(support.normal[axis]) > np.sqrt(0.5)
            lifts = support.is_plate and square and not support.anchored
            row *= np.copysign(1, support.normal[axis])
        rows.append(row / share)
        lifting.append(lifts)
        stiffnesses.append(share * restraints.stiffnesses[number])
    held = part.values_of(restraints.held)
    held.reshape(len(part.grid.ys), -1, 2)[:, -1, 0] |= part.halved
    bearings = np.reshape(rows, (-1, held.size))
    return Supports(held, bearings, np.array(lifting, bool), np.array(stiffnesses))
