"""The grid of elements over a member, and the symmetry that its topology keeps."""

from dataclasses import dataclass

import numpy as np
import shapely

from eso.case.mesh_size import element_size
from eso.case.model import Case
from eso.case.rules.mesh import doubtful_ligament, too_thin
from eso.errors import InputError
from eso.member.model import Member
from eso.member.symmetry import Mirror
from fem.grid import Floats, Grid, Image, cells_within, grid_lines, straight_edges

# Cells in the bounding box. More would need over 16 GB, and is nearly always a slip of units.
MOST_CELLS = 4_500_000


@dataclass(frozen=True)
class TopologySymmetry:
    axis: float  # x of the line about which the topology is symmetric
    halved: bool  # so is the response to each combination, and half the member is analysed


def topology_symmetry(member: Member) -> TopologySymmetry | None:
    """The member's symmetry, as far as the regions and constraints of `[optimise]` keep it."""
    options = member.case.optimise
    if options.symmetric is False:
        return None
    mirror = Mirror.through(member.region)
    if not _same_shape(member, mirror):
        if options.symmetric:
            raise InputError(
                "optimise.symmetric: the outline, openings and regions are not symmetric about an "
                "upright line, so no topology can be. Remove the key, or make them symmetric."
            )
        return None
    symmetry = member.symmetry
    constraints = [((c.direction, c.limit), np.array([c.at])) for c in options.constraints]
    if symmetry is not None and symmetry.of_envelope and mirror.pairs_off(constraints):
        each = all(map(symmetry.of_combination, range(len(member.combinations))))
        return TopologySymmetry(
            mirror.axis, halved=each and member.is_held and not _limits_x(member)
        )
    return TopologySymmetry(mirror.axis, halved=False) if options.symmetric else None


def optimiser_grid(member: Member) -> Grid:
    """The member's grid, or `InputError` if that loses a ligament."""
    grid = member_grid(member, element_size(member.case))
    neck = doubtful_ligament(member.case)
    if neck is not None and not _keeps_ligaments(member.region, grid):
        raise member.case.origin.error([too_thin(member.case, *neck)])
    return grid


def member_grid(member: Member, size: float) -> Grid:
    """The grid over the whole member, with every cell of concrete in its mask.

    Lines pass through the straight edges and the ends of plates. A symmetric case has a symmetric
    grid with a line on its axis.
    """
    case, region, symmetry = member.case, member.region, topology_symmetry(member)
    left, bottom, right, top = region.bounds
    shapes = [*shapely.get_parts([zone.shape for zone in member.zones])]
    shapes += [r.shape.polygon for r in case.optimise.regions]
    edges_x, edges_y = straight_edges(shapely.GeometryCollection(shapes), size)
    wishes_x, wishes_y = _contact_points(member).T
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


def region_images(member: Member, grid: Grid) -> tuple[Floats, Image]:
    """Each cell's thickness, which is zero outside the member, and the cells kept solid.

    Where regions overlap, the later one's thickness holds.
    """
    thickness = member.thickness_at(np.stack(np.meshgrid(*grid.centres), axis=-1))
    solid, empty = np.zeros((2, *grid.mask.shape), bool)
    for number, region in enumerate(member.case.optimise.regions, 1):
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


def _same_shape(member: Member, mirror: Mirror) -> bool:
    regions = member.case.optimise.regions
    alike = [
        shapely.union_all([r.shape.polygon for r in regions if (r.keep, r.thickness) == kind])
        for kind in {(r.keep, r.thickness) for r in regions}
    ]
    return all(
        map(mirror.keeps, [member.region, *(zone.shape for zone in member.zones[1:]), *alike])
    )


def _limits_x(member: Member) -> bool:
    """Whether a horizontal displacement is limited. A half would measure it from the axis."""
    options = member.case.optimise
    if any(constraint.direction == "x" for constraint in options.constraints):
        return True
    return bool(options.displacement_limit and member.factored[..., 0].any())


def _contact_points(member: Member) -> Floats:
    ends = [bearing.ends for bearing in (*member.supports, *member.loads)]
    return np.vstack([*ends, *(c.at for c in member.case.optimise.constraints)])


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


def _keeps_ligaments(region: shapely.Polygon, grid: Grid) -> bool:
    """Whether the mesh is in one piece, and joins no two voids that the concrete parts."""
    from scipy import ndimage

    voids = ndimage.label(np.pad(~grid.mask, 1, constant_values=True), np.ones((3, 3)))[0]
    xs, ys = grid.centres
    seen = {voids[0, 0]}
    for hole in map(shapely.Polygon, region.interiors):
        left, bottom, right, top = hole.bounds
        i, j = (
            np.flatnonzero((xs > left) & (xs < right)),
            np.flatnonzero((ys > bottom) & (ys < top)),
        )
        inside = shapely.contains_xy(hole, xs[i], ys[j, None])
        labels = set(voids[np.ix_(j + 1, i + 1)][inside].tolist()) - {0}
        if labels & seen:
            return False
        seen |= labels
    # The tip of a sharp corner may leave a loose cell or two, which the analysis drops.
    pieces = np.bincount(ndimage.label(grid.mask)[0].ravel())[1:]
    return bool((pieces > 4).sum() <= 1)
