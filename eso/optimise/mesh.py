"""The grid of a case."""

import numpy as np
import shapely

from eso.case.model import Case
from eso.errors import InputError
from eso.member.symmetry import find_symmetry
from eso.optimise.model import Floats, Image
from fem.grid import Grid, cells_within, grid_lines, straight_edges

# About as many as the published study's beams need to show their ties; a run takes under a second.
DEFAULT_ELEMENTS = 6000
# Elements across the member's mean width, 2 x area / perimeter, so that a slender or much
# pierced member has room for two chords and a web.
ELEMENTS_ACROSS = 24
# A default mesh is never finer than this, which keeps a run to a second or two.
MOST_DEFAULT_ELEMENTS = 12_000
# Cells in the bounding box. More would need over 16 GB, and is nearly always a slip of units.
MOST_CELLS = 4_500_000


def element_size(case: Case) -> float:
    """The case's own element size, or one that suits the member."""
    if case.optimise.element_size is not None:
        return case.optimise.element_size
    region = case.region
    by_area = np.sqrt(region.area / DEFAULT_ELEMENTS)
    by_width = 2 * region.area / region.length / ELEMENTS_ACROSS
    return float(max(min(by_area, by_width), np.sqrt(region.area / MOST_DEFAULT_ELEMENTS)))


def case_grid(case: Case, size: float | None = None) -> Grid:
    """The grid over the whole member, with every cell of concrete in its mask.

    Lines pass through the straight edges and the ends of plates. A symmetric case has a symmetric
    grid with a line on its axis.
    """
    size = size or element_size(case)
    region, symmetry = case.region, find_symmetry(case)
    left, bottom, right, top = region.bounds
    shapes = [*shapely.get_parts(region), *(r.shape.polygon for r in case.optimise.regions)]
    edges_x, edges_y = straight_edges(shapely.GeometryCollection(shapes), size)
    wishes_x, wishes_y = _contact_points(case).T
    fine_x, fine_y = _fine_stretches(case, size)
    _refuse_huge((right - left) * (top - bottom) / size**2, "element_size")
    ys = grid_lines(bottom, top, size, edges_y, wishes_y, fine_y)
    if symmetry is None:
        xs = grid_lines(left, right, size, edges_x, wishes_x, fine_x)
    else:
        axis = symmetry.axis
        edges_x, wishes_x = (axis - np.abs(x - axis) for x in (edges_x, wishes_x))
        half = grid_lines(left, axis, size, edges_x, wishes_x, fine_x)
        xs = np.concatenate([half, 2 * axis - half[-2::-1]])
    _refuse_huge(len(xs) * len(ys), "opening_element_size")
    mask = cells_within(xs, ys, region)
    return Grid(xs, ys, mask if symmetry is None else mask | mask[:, ::-1])


def region_images(case: Case, grid: Grid) -> tuple[Floats, Image]:
    """Each cell's thickness, which is zero outside the member, and the cells kept solid.

    Where regions overlap, the later one holds.
    """
    thickness = np.full(grid.mask.shape, case.geometry.thickness)
    solid, empty = np.zeros((2, *grid.mask.shape), bool)
    for number, region in enumerate(case.optimise.regions, 1):
        cells = cells_within(grid.xs, grid.ys, region.shape.polygon) & grid.mask
        if not cells.any():
            raise InputError(
                f"optimise.region {number} covers no element. Move it onto the member, or "
                "give a smaller optimise.element_size."
            )
        if region.thickness is not None:
            thickness[cells] = region.thickness
        if region.keep is not None:
            solid[cells], empty[cells] = region.keep == "solid", region.keep == "empty"
    return thickness * (grid.mask & ~empty), solid


def _contact_points(case: Case) -> Floats:
    ends = [case.contact(entry) for entry in (*case.supports, *case.loads)]
    return np.vstack([*ends, *(c.at for c in case.optimise.constraints)])


def _fine_stretches(case: Case, size: float) -> tuple[list, list]:
    fine = case.optimise.opening_element_size
    if fine is None or fine >= size:
        return [], []
    boxes = [shapely.bounds(shape.polygon) for shape in case.geometry.openings]
    for left, bottom, right, top in boxes:
        _refuse_huge((right - left) * (top - bottom) / fine**2, "opening_element_size")
    # One coarse element beyond the edge takes in the corners, where the stress peaks.
    along = [(left - size, right + size, fine) for left, _, right, _ in boxes]
    return along, [(bottom - size, top + size, fine) for _, bottom, _, top in boxes]


def _refuse_huge(cells: float, key: str) -> None:
    if cells > MOST_CELLS:
        raise InputError(
            f"optimise.{key} gives a grid of {cells:,.0f} cells, and the most is {MOST_CELLS:,}. "
            "Give a larger size, in the case's own units."
        )
