"""From a point of the curve to what is drawn, for the whole member."""

import numpy as np

from eso.simulation.mesh import Mesh
from eso.simulation.model import Fields, Floats, Ints
from eso.simulation.structure import MeshedMember
from eso.simulation.symmetry import Part
from fem.nonlinear.concrete import COS_2, CRACK_BAND, SIN_2, STRAIN_1, STRESS_1, STRESS_2
from fem.nonlinear.structure import Structure
from fem.nonlinear.trace import Point

# mm. What EN 1992-1-1, 7.3.4, gives for ordinary bars and cover is 150 to 300.
CRACK_SPACING = 200.0
# Samples in each element's length along a gauge, enough to measure a band to about a tenth.
SAMPLES = 8


def used_nodes(mesh: Mesh) -> tuple[Ints, Ints]:
    """The grid's nodes that elements touch, and the elements' corners as positions among them."""
    nodes, corners = np.unique(
        mesh.grid.corners(np.flatnonzero(mesh.grid.mask)), return_inverse=True
    )
    return nodes, corners.reshape(-1, 4)


def fields_at(
    model: MeshedMember,
    part: Part,
    structure: Structure,
    point: Point,
    spacing: float | None = None,
) -> Fields:
    """`spacing` is that of the cracks, if it is not the case's or the default."""
    mesh, source, state = model.mesh, part.element_source, point.state
    mirror = part.mirrored(part.elements, source)
    # Weighted by strain, so that the point that has cracked most sets the direction.
    weight = state[..., STRAIN_1] - state[..., STRAIN_1 + 1]
    cos, sin = ((weight * state[..., column]).sum(axis=1)[source] for column in (COS_2, SIN_2))
    across = 0.5 * np.arctan2(mirror * sin, cos)
    opening = state[..., STRAIN_1] - state[..., STRESS_1] / structure.concrete.E
    opening *= state[..., STRAIN_1] > (1 + 1e-6) * structure.concrete.cracking_strain
    own_width = (opening * point.memory.history[..., CRACK_BAND]).mean(axis=1)[source]
    spacing = spacing or model.member.case.simulate.crack_spacing or CRACK_SPACING

    stress = point.steel_stress.reshape(-1, 2).mean(axis=1)
    axes = np.flatnonzero(model.steel.web_ratios)
    web = np.zeros((len(part.elements), 2))
    web[:, axes] = stress[len(part.pieces) :][: len(axes) * len(web)].reshape(len(axes), len(web)).T
    displacement = point.u.reshape(-1, 2)[part.node_source]
    displacement[:, 0] *= part.mirrored(part.nodes, part.node_source)
    return Fields(
        load_factor=point.load_factor,
        displacement=displacement[used_nodes(mesh)[0]],
        crack_width=_crack_widths(mesh, opening.mean(axis=1)[source], own_width, across, spacing),
        crack_angle=(across + np.pi / 2) % np.pi,
        compression=np.maximum(-state[..., STRESS_2], 0).mean(axis=1)[source],
        crushing=point.crushing.mean(axis=1)[source],
        bar_stress=stress[part.piece_source[mesh.pieces.central]],
        web_stress=web[source],
    )


def _crack_widths(
    mesh: Mesh, strain: Floats, own: Floats, across: Floats, spacing: float
) -> Floats:
    """The opening of all the smeared cracks within one spacing, given to the most open of them.

    With perfect bond, a crack at a bar smears over many elements, while one in plain concrete
    keeps to a single band. Summing the opening across the crack measures both alike.
    """
    grid, cracked = mesh.grid, np.flatnonzero(strain > 0)
    image = np.zeros((len(grid.ys) + 1, len(grid.xs) + 1))
    image[1:-1, 1:-1][grid.mask] = strain
    count = 2 * int(np.ceil(SAMPLES * spacing / mesh.size / 2)) + 1
    centres = mesh.boxes[cracked].mean(axis=1)
    normals = np.column_stack([np.cos(across[cracked]), np.sin(across[cracked])])
    total, most = np.zeros(len(cracked)), strain[cracked]
    for offset in (np.arange(count) - count // 2) * spacing / count:
        x, y = (centres + offset * normals).T
        sample = image[np.searchsorted(grid.ys, y), np.searchsorted(grid.xs, x)]
        total, most = total + sample * spacing / count, np.maximum(most, sample)
    widths = own.copy()
    widths[cracked] = np.maximum(own[cracked], total * strain[cracked] / most)
    return widths
