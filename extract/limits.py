"""What the concrete and the steel allow, as plain numbers in N, mm and MPa."""

from dataclasses import dataclass

from extract.truss import Floats


@dataclass(frozen=True)
class Limits:
    """Design stresses, with every safety factor applied, and the room that bars need.

    Tables are read by linear interpolation.
    """

    thickness: float
    least_angle: float  # degrees, between a strut and a tie as they leave a node
    node_stress: tuple[float, float, float]  # anchoring ties in no, one and more directions
    boundary_strut_stress: float  # a strut that runs along a face
    strut_angles: Floats  # degrees, rising from 0 to 90: a strut's least angle to a tie it meets
    strut_stress: Floats  # any other strut, at each of `strut_angles`, with the web steel in place
    tie_forces: Floats  # rising from 0
    tie_depths: Floats  # least distance from the axis of such a tie to a face; never falls
    tie_stress: float
    least_tie_force: float  # what the smallest practical group of bars carries
    # From the axis of a group of stirrups with each of `tie_forces` to a face that runs beside it.
    stirrup_depths: Floats | None = None
    mesh_force: float = 0.0  # what the minimum mesh carries, for each unit width of a band
