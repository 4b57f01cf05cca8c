"""The forces on the nodes of the mesh, and the order in which they are put on.

`shares` is an array with a multiple of each load, and last of the self-weight.
"""

import numpy as np

from eso.case.equilibrium import ROUNDED, residual
from eso.case.issues import refusal
from eso.case.spelling import listed, recognise
from eso.member.meshed_loads import unit_loads
from eso.member.model import Member
from eso.simulation.mesh import Mesh
from eso.simulation.model import Floats
from fem.boundary import footprint

WEIGHT_CASE = "dead"  # the load case of the self-weight


def nodal_loads(member: Member, mesh: Mesh, combination: int, shares: Floats) -> Floats:
    """(unknowns,), on the whole grid."""
    grid = mesh.grid
    forces = np.zeros(grid.unknowns)
    for load in unit_loads(member, grid, mesh.size):
        assert load.source is not None
        forces += shares[load.source] * load.multiples[combination] * load.nodal
    volumes = np.zeros(grid.mask.shape)
    volumes[grid.mask] = grid.areas[grid.mask] * mesh.thickness
    weights = grid.round_nodes(volumes).ravel() / (4 * volumes.sum())
    forces[1::2] -= shares[-1] * member.self_weight[combination] * weights
    return forces


def load_sizes(member: Member, combination: int) -> Floats:
    """Of each load and of the self-weight. They add up to the member's total load."""
    forces = np.linalg.norm(member.factored[:, combination], axis=-1)
    moments = np.abs(member.moments[:, combination]) / member.size
    return np.append(forces + moments, abs(member.self_weight[combination]))


def balance(member: Member, combination: int, shares: Floats) -> bool:
    """Whether those shares of the loads can act alone, which is in doubt if nothing holds them."""
    if member.is_held:
        return True
    case, actions = member.case, member.actions
    # The residual always counts the whole weight, so take out the share that does not act.
    left = residual(case, shares[:-1, None, None] * actions)
    left -= (1 - shares[-1]) * residual(case, 0 * actions)
    return bool(np.linalg.norm(left[combination]) <= ROUNDED * member.total_load[combination])


def permanent_shares(member: Member, combination: int) -> Floats:
    """1 for what is held and 0 for what is raised. If that would be all of it, all is raised."""
    case = member.case
    load_cases = [*(load.case for load in case.loads), WEIGHT_CASE]
    known = sorted({name for name in load_cases if name})
    held = [recognise(name, known) for name in case.simulate.permanent]
    if None in held:
        raise refusal(
            case,
            ("simulate", "permanent"),
            f'No load has the case "{case.simulate.permanent[held.index(None)]}".',
            f"Name {listed(known)}, or give the permanent loads that case.",
        )
    shares = np.array([name is not None and name in held for name in load_cases], float)
    if not load_sizes(member, combination) @ (1 - shares):
        return 0 * shares
    if not balance(member, combination, shares):
        raise refusal(
            case,
            ("simulate", "permanent"),
            f"The permanent loads of {member.combinations[combination]!r} do not balance alone, "
            "and no support holds them.",
            "Give the section forces of each load case apart, or leave this key out.",
        )
    return shares


def settlement(member: Member, mesh: Mesh) -> Floats:
    """(unknowns,): the movement of the ground under each support."""
    case, movement = member.case, np.zeros(mesh.grid.unknowns)
    supports = {str(s.index + 1): s for s in member.supports if "y" in s.fix}
    for number, amount in case.simulate.settlement.items():
        if number not in supports:
            raise refusal(
                case,
                ("simulate", "settlement", number),
                f'No support "{number}" holds the member in y.',
                f"Give the number of one that does: {listed(supports)}."
                if supports
                else "Leave this key out.",
            )
        movement[2 * footprint(mesh.grid, *supports[number].ends).nodes + 1] = -amount
    return movement
