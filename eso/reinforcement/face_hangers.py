"""The steel that carries a load along a face to the nodes that take it.

The line of a web's shear leaves a sloping face slowly, so the first node that has cover lies well
above the middle of the load. The truss then shows no hanger, though the load must still be lifted.
"""

from collections.abc import Iterator

import numpy as np

from eso.checks.joints import PlacedTruss, Plate
from eso.codes.base import Provision
from eso.reinforcement.demands import Demand
from eso.reinforcement.spacing import Want
from eso.reinforcement.web_ties import HUNG
from extract.truss import Floats

CUTS = np.linspace(0.0, 1.0, 1001)  # shares of the load's length at which the lift is found
LEAST_LIFT = 0.02  # share of the load's length by which its nodes may lie upstream of its middle


def _lifted(plate: Plate, nodes: Floats, axis: int) -> Floats:
    """The most by which the load downstream of a cut exceeds what the nodes there take.

    One value for each combination; zero where the nodes stand for the load at its own level.
    """
    forces = np.array(list(plate.forces.values()))[..., axis]
    total, ends = forces.sum(axis=0), plate.bearing.ends[:, axis]
    cuts = ends.min() + CUTS * np.ptp(ends)
    lifted = (nodes[:, axis] < cuts[:, None]) @ forces - np.outer(CUTS, total)
    return lifted.max(axis=0) * (lifted.mean(axis=0) > LEAST_LIFT * np.abs(total))


def face_hanger_demands(placed: PlacedTruss) -> Iterator[Demand]:
    """ρ = F / (b t fyd), in a band b beside the face, with F the load that crosses a cut unseen.

    The band is a third of the member's smaller side (EN 1992-1-1 Figure 9.7). Bars that a sloping
    face cuts short continue the same spacing, and are not counted.
    """
    member, stress = placed.member, placed.member.code.transverse_stress()
    band = HUNG * member.size
    for plate in placed.plates:
        line = plate.bearing
        if line.is_plate or not line.is_along_face:
            continue
        axis = int(np.abs(line.along).argmax())
        lifted = _lifted(plate, placed.truss.nodes[list(plate.forces)], axis)
        worst = int(lifted.argmax())
        force = lifted[worst]
        if force <= placed.zero[worst]:
            continue
        minimum = Provision(
            force / (band * line.width * stress.value),
            stress.clause,
            f"F / (b t {stress.formula})",
            f"{member.force(force)} / ({member.length(band)} × {member.length(line.width)} × "
            f"{stress.substituted})",
            stress.unconfirmed,
        )
        face = line.ends[:, 1 - axis]
        edges = np.r_[face, face + band * np.sign(line.normal[1 - axis])]
        near, far = float(edges.min()), float(edges.max())
        low, high = sorted(float(end) for end in line.ends[:, axis])
        hangers = Want(axis, (near, far), (low, high), ratio=minimum.value)
        others = Want(1 - axis, (low, high), (near, far))
        wants = (others, hangers) if axis else (hangers, others)
        slope, name = 0.0 if axis else 90.0, placed.combinations[worst]
        yield Demand(line.subject, "steel that hangs it", minimum, slope, 2, name, wants)
