"""The plain numbers within which the search must keep, so that the design passes."""

from dataclasses import replace

import numpy as np

from eso.case.model import Case
from eso.case.tables.actions import Contact
from eso.checks.bar_groups import CLOSEST_STIRRUPS, BarSpace
from eso.checks.corbels import find_corbels, minimum_steel
from eso.checks.service import ASSUMED_LOAD_FACTOR, mean_service_share
from eso.codes.base import AMPLE, Code, StrutState, WebSteel
from eso.codes.eurocode import Eurocode
from eso.member.model import Member
from extract.limits import Limits
from extract.truss import Floats

CRACK_WIDTH = 1.25  # steel that a limit on crack width may need, over that for strength
MOST_LAYERS = 2000  # the table of tie depths goes no further, however deep the member
CHORD_ERROR = 1e-3  # share by which a curve of strut stress may sag below its table


def search_limits(case: Case, code: Code | None = None, web: WebSteel | None = None) -> Limits:
    """For the case's code and the mesh that its design will have, unless others are given.

    With uneven web steel, a strut's slope is taken to be its angle to the tie.
    """
    member = Member(case, code)
    code, cage = member.code, _usual_space(member)
    web = web or code.minimum_web(member.thickness)
    angles = np.linspace(0.0, 90.0, 91)
    stress = np.array([code.strut_stress(StrutState(False, a, a), web).value for a in angles])
    curved = len(np.unique(stress)) > 2
    forces, depths = _tie_depths(member, cage) if code.fy else (np.array([0.0, 1.0]), np.zeros(2))
    stirrup_stress = code.transverse_stress().value / _service_share(member) if code.fy else 1.0
    ccc, cct, ctt = (code.node_stress(ties, web).value for ties in range(3))
    return Limits(
        thickness=member.thickness,
        least_angle=code.minimum_angle,
        node_stress=(ccc, cct, ctt),
        boundary_strut_stress=code.strut_stress(StrutState(boundary=True), web).value,
        strut_angles=angles,
        strut_stress=stress * (1 - CHORD_ERROR * curved),
        tie_forces=forces,
        tie_depths=depths,
        stirrup_depths=np.maximum(depths, _stirrup_depths(cage, forces / stirrup_stress)),
        mesh_force=min(web.vertical, web.horizontal) * cage.thickness * stirrup_stress,
        tie_stress=code.tie_stress().value,
        least_tie_force=min(x.area for x in cage.layouts(0.0)) * code.tie_stress().value,
    )


def common_limits(case: Case) -> Limits:
    """With room for the bars of either system of units, so that the truss does not depend on it."""
    both = [search_limits(case.model_copy(update={"units": units})) for units in ("SI", "US")]
    forces = np.union1d(*(limits.tie_forces for limits in both))
    forces = forces[forces <= min(limits.tie_forces[-1] for limits in both)]
    depths = np.max([np.interp(forces, x.tie_forces, x.tie_depths) for x in both], axis=0)
    tables = [(x.tie_forces, x.stirrup_depths) for x in both if x.stirrup_depths is not None]
    stirrups = np.max([np.interp(forces, *table) for table in tables], axis=0)
    return replace(
        both[case.units == "US"],
        stirrup_depths=stirrups,
        tie_forces=forces,
        tie_depths=depths,
        least_tie_force=min(limits.least_tie_force for limits in both),
    )


def plate_share(case: Case, entry: Contact) -> float:
    """The strength of a node on this plate, as a share of that on a plate of full width."""
    if entry.width is None:
        return 1.0
    member = Member(case)
    return member.bearing("load", 0, entry).thickness / member.thickness


def _usual_space(member: Member) -> BarSpace:
    """Inside the usual stirrups, and the side bars too if that leaves room for two main bars."""
    space = BarSpace(member)
    stirrup = space.usual_stirrup.diameter
    inner, outer = space.within(stirrup, space.web_size.diameter), space.within(stirrup)
    return next((s for s in (inner, outer) if s.most_per_layer(s.usual_sizes[-1]) >= 2), space)


def _service_share(member: Member) -> float:
    """The steel that a tie may need against cracking, over that for its strength."""
    code, limit = member.code, member.code.service_steel_stress()
    share = max(mean_service_share(member), 1 / ASSUMED_LOAD_FACTOR)
    by_stress = code.tie_stress().value * share / limit.value if limit else 1.0
    return max(by_stress, CRACK_WIDTH if isinstance(code, Eurocode) else 1.0)


def _stirrup_depths(space: BarSpace, areas: Floats) -> Floats:
    """From a face to the middle of a bundle of the usual stirrups, with the usual legs."""
    if space.curtains == 1:
        return 0 * areas
    size = space.usual_stirrup
    legs = space.leg_counts(size.diameter)[:2][-1]
    spacing = max(CLOSEST_STIRRUPS, space.rounded_up(space.closest(size.diameter), 2))
    sets = areas / (legs * size.area)
    return space.member.cover + size.diameter / 2 + space.step + sets * spacing / 2


def _tie_depths(member: Member, cage: BarSpace) -> tuple[Floats, Floats]:
    """A concave bound on the room for a tie's bars, whatever least steel it is given.

    For large forces it gives way to the room for an anchor plate at the stress of a CCC node.
    """
    code = member.code
    areas, depths = _steps(cage, member.extent.max() / 2)
    flexural = code.minimum_flexural_steel(member.thickness, member.extent[member.load_axis])
    floor = max(
        (minimum_steel(member, corbel).value for corbel in find_corbels(member)), default=0.0
    )

    stress = code.tie_stress().value / _service_share(member)

    # Each depth holds from just past the area before it.
    begins = np.concatenate([[0.0], areas[:-1]])
    begins = np.where(begins < floor, 0.0, begins)
    if flexural:
        begins = np.where(begins < flexural.value, begins / AMPLE, begins)
    forces, depths = _upper_hull(
        np.append(begins, areas[-1]) * stress, np.append(depths, depths[-1])
    )
    bearing = code.node_stress(0, code.minimum_web(member.thickness), "bearing").value
    slope = 1 / (2 * bearing * member.thickness)
    lacking = slope * forces - depths
    if lacking[-1] <= 0:
        return forces, depths
    last = int((lacking > 0).argmax())
    meeting = np.interp(0.0, lacking[last - 1 : last + 1], forces[last - 1 : last + 1])
    beyond = np.array([meeting, forces[-1]])
    return np.append(forces[:last], beyond), np.append(depths[:last], slope * beyond)


def _steps(cage: BarSpace, deepest: float) -> tuple[Floats, Floats]:
    """The areas that fit within each depth, both rising."""
    found = []
    for size in cage.usual_sizes:
        for layers in range(1, MOST_LAYERS):
            layout = cage.layout(size, max(cage.most_per_layer(size), 1), layers)
            found.append((cage.depth(layout), layout.area))
            if found[-1][0] > deepest:
                break
    depths, areas = np.array(sorted(found)).T
    better = areas > np.concatenate([[0.0], np.maximum.accumulate(areas)[:-1]])
    return areas[better], depths[better]


def _upper_hull(xs: Floats, ys: Floats) -> tuple[Floats, Floats]:
    hull: list[tuple[float, float]] = []
    for x, y in zip(xs, ys, strict=True):
        if hull and hull[-1][0] == x:
            hull.pop()
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) > (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    forces, depths = np.array(hull).T
    return forces, depths
