"""From a case and its optimisation to the plain numbers that the search for a truss takes."""

import itertools

import numpy as np
import shapely

from eso.case.model import Case
from eso.checks.limits import common_limits
from eso.member.model import Bearing, Member
from eso.member.self_weight import weight_samples
from eso.member.symmetry import has_lone_stop
from eso.optimise.model import Evolution
from extract.limits import Limits
from extract.problem import Footprint, GivenBar, Picture, Problem
from extract.truss import Floats, Ints

# Shares of the member's volume. A topology is a clear truss by about the first, and one that is a
# step earlier still has the load paths that went last.
THIN, STEP = 0.3, 0.1
SEARCH_MARGIN = 0.975  # share of a node's greatest depth that the search may use


def _allowed(case: Case) -> shapely.Polygon:
    """The concrete, less the regions that the optimisation keeps empty."""
    empty = [region.shape.polygon for region in case.optimise.regions if region.keep == "empty"]
    rest = case.region.difference(shapely.union_all(empty)) if empty else case.region
    return max(shapely.get_parts(rest), key=shapely.area)


def _footprint(member: Member, bearing: Bearing, actions: Floats) -> Footprint:
    """`actions` is (combinations, 3): the force, and the moment about the bearing's centre."""
    is_section = bearing.is_section or bearing.is_held_edge
    return Footprint(
        ends=bearing.ends,
        normal=bearing.normal,
        is_plate=bearing.is_plate,
        width_share=bearing.thickness / member.thickness,
        force=actions[:, :2],
        moment=actions[:, 2] * is_section,
        reach=SEARCH_MARGIN * bearing.max_node_depth,
        fix=bearing.fix,
        is_section=is_section,
        inside=bearing.inside,
        anchored=bearing.anchored,
    )


def _given_bars(member: Member) -> tuple[GivenBar, ...]:
    stress = member.code.tie_stress().value
    return tuple(
        GivenBar(np.array(ends, float), bar.area * stress)
        for bar in member.case.bars
        for ends in itertools.pairwise(bar.points)
        if ends[0] != ends[1]
    )


def _images(member: Member, region: shapely.Polygon) -> Ints | None:
    """The mirror image of each combination, if one half of the truss can stand for both."""
    symmetry = member.symmetry
    if symmetry is None or not (symmetry.of_envelope and symmetry.mirror.keeps(region)):
        return None
    bars = [(bar.area, np.array(bar.points, float)) for bar in member.case.bars]
    if not symmetry.mirror.pairs_off(bars):
        return None
    thrust = np.abs(member.factored[..., 0].sum(axis=0)).max()
    stop_reacts = has_lone_stop(member.supports) and thrust > 1e-9 * member.total_load.max()
    return np.array(symmetry.images) if symmetry.plates_alike and not stop_reacts else None


def problem_of(case: Case, reactions: Floats, limits: Limits | None = None) -> Problem:
    """`reactions`, (combinations, supports, 3), are the elastic ones with their moments."""
    member, region = Member(case), _allowed(case)
    zones = [(zone.shape, zone.thickness / member.thickness) for zone in member.zones]
    return Problem(
        concrete=member.region,
        region=region,
        loads=tuple(_footprint(member, b, member.actions[b.index]) for b in member.loads),
        supports=tuple(_footprint(member, b, reactions[:, b.index]) for b in member.supports),
        self_weight=np.asarray(member.self_weight),
        limits=limits or common_limits(case),
        weight_samples=weight_samples(member),
        centroid=member.centroid,
        images=_images(member, region),
        ties=case.extract.ties,
        zones=tuple(zones) if any(share != 1 for _, share in zones) else (),
        bars=_given_bars(member),
        load_axis=member.load_axis,
    )


def reactions_of(evolution: Evolution) -> Floats:
    elastic = evolution.elastic
    assert elastic.moments is not None
    return np.dstack([elastic.reactions, elastic.moments])


def picture_of(evolution: Evolution) -> Picture:
    return Picture(evolution.xs, evolution.ys, evolution.topology(), evolution.optimal.stress)


def other_pictures(case: Case, evolution: Evolution) -> dict[str, Picture]:
    """A later and an earlier topology, by name."""
    from eso.optimise.run import fields_at  # no other part of the search needs numba

    kept = evolution.volume_fraction[evolution.optimum]
    wanted = (THIN + STEP, THIN) if kept > THIN + 2 * STEP else (kept + STEP, kept - STEP / 2)
    found = (evolution.iteration_at(volume) for volume in wanted)
    distinct = dict.fromkeys(evolution.iterations if i is None else i for i in found)
    iterations = [i for i in distinct if i != evolution.optimum]
    return {
        f"at {100 * evolution.volume_fraction[i]:.0f} % of the volume": Picture(
            evolution.xs, evolution.ys, evolution.topology(i), field.stress
        )
        for i, field in zip(iterations, fields_at(case, evolution, *iterations), strict=True)
    }
