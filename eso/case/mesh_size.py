"""The spacing of the optimiser's mesh."""

import numpy as np

from eso.case.model import Case

# About as many as the published study's beams need to show their ties; a run takes under a second.
DEFAULT_ELEMENTS = 6000
# Elements across the member's mean width, 2 x area / perimeter, so that a slender or much
# pierced member has room for two chords and a web.
ELEMENTS_ACROSS = 24
# A default mesh is never finer than this, which keeps a run to a second or two.
MOST_DEFAULT_ELEMENTS = 12_000


def element_size(case: Case) -> float:
    """The case's own element size, or one that suits the member."""
    if case.optimise.element_size is not None:
        return case.optimise.element_size
    region = case.region
    by_area = np.sqrt(region.area / DEFAULT_ELEMENTS)
    by_width = 2 * region.area / region.length / ELEMENTS_ACROSS
    return float(max(min(by_area, by_width), np.sqrt(region.area / MOST_DEFAULT_ELEMENTS)))
