"""Warnings for results that lean on the least certain parts of the model."""

from eso.simulation.failure import CRACKING, TIE_YIELDING
from eso.simulation.mesh import ELEMENTS_UNDER_PLATE, default_size, plates
from eso.simulation.model import Fields, Response
from eso.simulation.structure import MeshedMember

# Multiple of the default size beyond which elements are too large to hold a compression zone.
COARSE = 1.5
# Plane stress gives at most about this multiple of fc; more is owed to a plate's confinement.
UNCONFINED = 1.27
# Minimum ratio of web steel for which the codes count on controlled cracks.
MINIMUM_WEB = 0.002
# mm. Ordinary steel breaks at about 5 % of the 200 mm that stretch at a crack.
BREAKING_WIDTH = 10.0
# About one laboratory test in thirty fails below the simulated load divided by this.
SCATTER = 1.3


def warnings_for(model: MeshedMember, response: Response, peak: Fields) -> tuple[str, ...]:
    member, mesh, case, found = model.member, model.mesh, model.member.case, []
    if mesh.size > COARSE * default_size(member):
        found.append(
            "The elements are coarse for this member, and may overstate its failure load. "
            "Remove simulate.element_size, or give a smaller one."
        )
    elif any(plate.length / ELEMENTS_UNDER_PLATE < mesh.size for plate in plates(member)):
        found.append(
            "A plate is short beside the elements, so its bearing strength may be overstated. "
            "Check the bearing by the code, or give a smaller simulate.element_size."
        )
    if response.failure is None:
        return tuple(found)
    if 1 <= response.margin < SCATTER and not case.simulate.verdict:
        found.append(
            "The margin over the loads is within the scatter of the analysis, which estimates a "
            "mean strength with no safety factor. It does not show that the member is safe."
        )
    if peak.compression.max() > UNCONFINED * (case.concrete.fc or 0.0):
        found.append(
            "The peak relies on the confinement of the concrete under a plate. Check the bearing "
            "by the code, and the steel against splitting across the thickness."
        )
    if peak.crack_width.max() > BREAKING_WIDTH:
        found.append(
            "Cracks are very wide at the peak. Steel across them might break first, which the "
            "analysis does not model: read the curve at a smaller deflection."
        )
    mode = response.failure.mode
    if mode == CRACKING:
        found.append(
            "The failure load rests on the tensile strength of the concrete, which scatters widely "
            "and which shrinkage can use up. Do not design for it."
        )
    elif mode != TIE_YIELDING and not _has_web_steel(model):
        found.append(
            "With little or no web steel this failure is brittle, and its load is sensitive to the "
            "mesh. Compare it with a run at half the simulate.element_size."
        )
    return tuple(found)


def _has_web_steel(model: MeshedMember) -> bool:
    steel = model.steel
    return max(steel.web_ratios) >= MINIMUM_WEB or not all(line.is_main for line in steel.lines)
