"""Corbels and dapped ends: short cantilevers that carry a bearing beyond a re-entrant corner.

They are found from the geometry, whichever way they point and whichever face has the corner. A
corbel that is modelled without its column has a fixed edge for its root.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely

from eso.checks.joints import STEEP, PlacedTruss
from eso.checks.model import Check, CheckKind, Topic
from eso.checks.parts import SMALL, Cut, solid
from eso.codes.base import Provision
from eso.codes.corbels import (
    LONGEST,
    MINIMUM_PULL,
    RULES,
    SHORT,
    STIRRUP_SHARE,
    minimum_main_steel,
    minimum_tip_depth,
)
from eso.member.bearing import MEMBER_REACH
from eso.member.model import Bearing, Member
from eso.member.outline import Outline, band, cross
from extract.truss import Floats

DEPTH_RATIO = 0.9  # effective depth over depth, unless the main tie shows it to be less
SHARP = 0.25  # sine of the smallest turn of the outline that makes a root
LEVEL = 0.97  # cosine of the steepest bearing that friction and shrinkage pull on
STOCKY = 5.0  # thicknesses: a cantilever that is deeper at its fixed edge is a wall


@dataclass(frozen=True, eq=False)
class Corbel:
    bearing: Bearing  # the outermost
    root: Floats  # where the section at the re-entrant corner meets the loaded face
    outward: Floats  # from the root towards the tip
    height: float  # at the root
    thickness: float  # at the root
    body: shapely.Geometry  # the concrete beyond the root
    is_held: bool = False  # its root is a fixed edge, short of which the truss may stop

    @property
    def depth(self) -> float:
        return DEPTH_RATIO * self.height

    @property
    def span(self) -> float:
        """av, from the root to the centre of the bearing."""
        return float((self.bearing.centre - self.root) @ self.outward)

    def carries(self, bearing: Bearing) -> bool:
        inside = bearing.centre + 1e-4 * self.height * bearing.normal
        return bool(shapely.intersects_xy(self.body, *inside))

    def is_cut_by(self, cut: Cut) -> bool:
        """Whether that is one of its cross-sections."""
        across = abs(self.outward[cut.axis]) >= STEEP
        return across and bool(shapely.intersects_xy(self.body, *cut.point()))


@lru_cache(maxsize=8)
def find_corbels(member: Member) -> list[Corbel]:
    found: dict[tuple[float, ...], Corbel] = {}
    for bearing in (*member.loads, *member.supports):
        if bearing.is_held_edge or bearing.inside:
            continue
        for corbel in (*_cantilevers(member, bearing), *_on_fixed_edge(member, bearing)):
            key = tuple(np.round([*corbel.root / member.size, *corbel.outward], 4) + 0.0)
            if key not in found or corbel.span > found[key].span + member.tolerance:
                found[key] = corbel
    return [corbel for corbel in found.values() if _is_short(member, corbel)]


def _cantilevers(member: Member, bearing: Bearing) -> Iterator[Corbel]:
    """From each re-entrant corner at which the member steps down to the part under the bearing."""
    for corner, onward, step in _re_entrant_corners(solid(member), SMALL * member.size):
        outward = bearing.along * np.sign(onward @ bearing.along)
        if abs(onward @ bearing.along) > SHARP and abs(step @ bearing.normal) >= STEEP:
            inward = -bearing.normal * np.sign(step @ bearing.normal)
            if corbel := _cantilever(member, bearing, corner, outward, inward):
                yield corbel


def _re_entrant_corners(outline: Outline, short: float) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Each corner, the direction of one of its faces, and that of the other; and then the reverse.

    A fillet, whose sides are shorter than `short`, is a corner where it has turned enough.
    """
    count, directions = len(outline.sides), outline.directions
    lengths = np.hypot(*(outline.sides[:, 1] - outline.sides[:, 0]).T)
    for side, sense in itertools.product(range(count), (1, -1)):
        last = side
        while True:
            before, last = last, (last + sense) % count
            if sense * cross(directions[before], directions[last]) > -1e-9:
                break
            if sense * cross(directions[side], directions[last]) <= -SHARP:
                corner = outline.sides[last, int(sense < 0)]
                yield corner, sense * directions[last], -sense * directions[side]
                break
            if lengths[last] >= min(short, lengths[side] / 2):
                break


def _on_fixed_edge(member: Member, bearing: Bearing) -> Iterator[Corbel]:
    """The whole member, if it is a short, stocky cantilever from its only support."""
    if len(member.supports) != 1 or not (edge := member.supports[0]).is_held_edge:
        return
    if not bearing.is_plate or bearing.is_section or abs(edge.along @ bearing.normal) < LEVEL:
        return
    outline = solid(member)
    reaches = (outline.sides[:, 0] - edge.centre) @ edge.normal
    is_cantilever = reaches.min() > -1e-3 * member.size and reaches.max() <= LONGEST * edge.length
    height = sum(outline.chord(edge.centre + 10 * member.tolerance * edge.normal, edge.along))
    if is_cantilever and 0 < height <= min(STOCKY * edge.width, edge.length / DEPTH_RATIO):
        root = edge.ends[(edge.ends @ bearing.normal).argmin()]
        corbel = Corbel(bearing, root, edge.normal, height, edge.width, outline.region, True)
        if 0 < corbel.span <= SHORT * corbel.depth:
            yield corbel


def _cantilever(
    member: Member, bearing: Bearing, corner: Floats, outward: Floats, inward: Floats
) -> Corbel | None:
    """`inward` runs from the corner across the root."""
    nudge = member.tolerance
    nearest = bearing.centre[None] if bearing.is_plate else bearing.ends
    if ((nearest - corner) @ outward).min() < (nudge if bearing.is_plate else -nudge):
        return None
    start = corner + nudge * (outward + 10 * inward)
    height = solid(member).reach(start, inward) + 10 * nudge
    on_loaded_face = inward @ bearing.normal > 0
    root = corner if on_loaded_face else corner + height * inward
    if abs((bearing.centre - root) @ bearing.normal) > height / 2:
        return None
    if bearing.kind == "support" and not on_loaded_face:
        # A beam that is notched on top has a nib. A pile cap under its column has none.
        behind = corner - 10 * nudge * (outward + inward)
        if solid(member).reach(behind, -outward) < sum(solid(member).chord(behind, inward)):
            return None
    slit = np.array([corner - 20 * nudge * inward, corner + (height + 20 * nudge) * inward])
    pieces = shapely.get_parts(solid(member).region - shapely.polygons(band(slit, 4 * nudge)))
    just_beyond = shapely.points(corner + height / 2 * inward + 10 * nudge * outward)
    body = pieces[shapely.distance(pieces, just_beyond).argmin()]
    section = slit.mean(axis=0) + np.outer([-0.49, 0.49], height * inward) + 10 * nudge * outward
    thickness = member.minimum_thickness(shapely.linestrings(section))
    corbel = Corbel(bearing, root, outward, height, thickness, body)
    return corbel if corbel.carries(bearing) and not _is_propped(member, corbel) else None


def _is_propped(member: Member, corbel: Corbel) -> bool:
    """Whether its force has another way to go than through the root."""
    own = corbel.bearing
    for other in (*member.loads, *member.supports):
        if other is own or not corbel.carries(other):
            continue
        apart = abs((other.centre - own.centre) @ corbel.outward)
        same_place = apart <= member.tolerance and other.normal @ own.normal > LEVEL
        if (other.kind == "support" or other.is_section) and not same_place:
            return True
        opposite = other.is_plate and other.normal @ own.normal < -LEVEL
        if opposite and apart <= own.length / 2:
            return True
    return False


def _is_short(member: Member, corbel: Corbel) -> bool:
    """A longer cantilever with several bearings is a cap beam."""
    plates = [b for b in member.loads if b.is_plate and b.normal @ corbel.bearing.normal > LEVEL]
    places = {tuple(b.centre.round(3)) for b in plates if corbel.carries(b)}
    return corbel.span <= (LONGEST if len(places) <= 1 else SHORT) * corbel.depth


def minimum_steel(member: Member, corbel: Corbel) -> Provision:
    return minimum_main_steel(member.code, corbel.thickness, corbel.depth)


def _root_levels(corbel: Corbel, ends: Floats, tension: Floats) -> Floats:
    """How far below the loaded face each tie crosses the root: infinite if it does not."""
    out = (ends - corbel.root) @ corbel.outward
    if corbel.is_held:
        out -= min(MEMBER_REACH * corbel.height, 0.9 * corbel.span)
    down = (ends - corbel.root) @ corbel.bearing.normal
    nudge = 1e-6 * corbel.height
    crosses = (out.max(axis=1) > nudge) & (out.min(axis=1) <= nudge) & (tension > 0)
    run = np.where(crosses, out[:, 1] - out[:, 0], 1.0)
    level = down[:, 0] - out[:, 0] * (down[:, 1] - down[:, 0]) / run
    return np.where(crosses & (level > 0), level, np.inf)


def main_tie(corbel: Corbel, ends: Floats, tension: Floats) -> int | None:
    """The strongest tie that crosses the root in the half nearer the bearing.

    `ends` is (members, 2, 2).
    """
    near = np.flatnonzero(_root_levels(corbel, ends, tension) < corbel.height / 2)
    return int(near[tension[near].argmax()]) if len(near) else None


def effective_depth(placed: PlacedTruss, corbel: Corbel) -> float:
    """At the root, to the centroid of the ties in the half nearer the bearing."""
    levels = _root_levels(corbel, placed.ends, placed.tension)
    near = levels < corbel.height / 2
    if not near.any():
        return corbel.depth
    level = float(np.average(levels[near], weights=placed.tension[near]))
    return min(corbel.height - level, corbel.depth)


def force_on(placed: PlacedTruss, corbel: Corbel) -> Floats:
    """Of the bearings beyond its root: (combinations, 2). A line load behind it is no relief."""
    totals = [
        plate.total
        for plate in placed.plates
        if corbel.carries(plate.bearing)
        and not (corbel.is_held and plate.bearing.is_held_edge)
        and (plate.bearing.is_plate or plate.bearing.normal @ corbel.bearing.normal > 0)
    ]
    return sum(totals, np.zeros((len(placed.forces), 2)))


def minimum_stirrups(placed: PlacedTruss, corbel: Corbel, main: float, areas: Floats) -> Provision:
    """Half the main steel, or what shear friction at the root needs beyond all the ties there.

    `areas` has the steel of each member.
    """
    member = placed.member
    numbers = f"{STIRRUP_SHARE:g} × {member.text(main, 'area')}"
    half = Provision(STIRRUP_SHARE * main, "ACI 318-19 16.5.5.2", "0.5 Asc", numbers, (RULES,))
    forces = force_on(placed, corbel) @ np.array([corbel.bearing.normal, corbel.outward]).T
    ties = float(areas[_root_levels(corbel, placed.ends, placed.tension) < corbel.height].sum())
    rules = [half]
    for shear, pull in forces.tolist() if corbel.span <= SHORT * corbel.depth else ():
        if rule := member.code.shear_friction_steel(abs(shear), max(pull, 0.0)):
            numbers = f"{rule.substituted} − {member.text(ties, 'area')}"
            formula = f"{rule.formula} − Σ As"
            rules.append(
                replace(rule, value=rule.value - ties, formula=formula, substituted=numbers)
            )
    return max(rules, key=lambda rule: rule.value)


def corbel_size_checks(placed: PlacedTruss) -> list[Check]:
    """The limit on the shear at the root of each corbel and nib."""
    member, checks = placed.member, []
    for corbel in find_corbels(member):
        shears = np.abs(force_on(placed, corbel) @ corbel.bearing.normal)
        worst = int(shears.argmax())
        if shears[worst] <= placed.zero[worst]:
            continue
        depth = effective_depth(placed, corbel)
        limit = member.code.corbel_shear_limit(corbel.thickness, depth, corbel.span)
        checks.append(
            Check(
                kind=CheckKind.SECTION,
                topic=Topic.CORBEL_SHEAR,
                subject=corbel.bearing.subject,
                title="shear at the root of its corbel or nib",
                clause=limit.clause,
                formula=f"Vu ≤ {limit.formula}",
                substituted=f"{member.force(shears[worst])} ≤ {limit.substituted}",
                demand=float(shears[worst]),
                capacity=limit.value,
                dimension="force",
                combination=placed.combinations[worst],
                remedy=f"The corbel or nib at {member.place(corbel.root)} is too small for its "
                "shear, whatever its steel: deepen or thicken it.",
            )
        )
    return checks


def corbel_shape_checks(placed: PlacedTruss) -> list[Check]:
    """The depth under the bearing of each corbel, and that it has a main tie."""
    checks = []
    for corbel in find_corbels(placed.member):
        if (force_on(placed, corbel) @ corbel.bearing.normal > placed.zero).any():
            checks.append(_tip_check(placed, corbel))
            if main_tie(corbel, placed.ends, placed.tension) is None:
                checks.append(_missing_tie(placed, corbel))
    return checks


def _tip_check(placed: PlacedTruss, corbel: Corbel) -> Check:
    member, plate = placed.member, corbel.bearing
    nudge = 10 * member.tolerance
    outer = plate.centre + corbel.outward * (plate.length / 2 - nudge) + plate.normal * nudge
    depth = member.gross.reach(outer, plate.normal) + nudge
    needed = minimum_tip_depth(member.code, effective_depth(placed, corbel))
    return Check(
        kind=CheckKind.DETAILING,
        topic=Topic.CORBEL_TIP,
        subject=plate.subject,
        title="depth of its corbel at the outer edge of the bearing",
        clause=needed.clause,
        formula=f"{needed.formula} ≤ depth there",
        substituted=f"{needed.substituted} ≤ {member.length(depth)}",
        demand=needed.value,
        capacity=depth,
        dimension="length",
        group="detailing",
        remedy=f"Make the corbel {member.length(needed.value)} deep at {member.place(outer)}, or "
        "move the bearing towards the root.",
    )


def _missing_tie(placed: PlacedTruss, corbel: Corbel) -> Check:
    member = placed.member
    needed = minimum_steel(member, corbel)
    return Check(
        kind=CheckKind.DETAILING,
        topic=Topic.CORBEL_TIE,
        subject=corbel.bearing.subject,
        title="main tie of its corbel or nib",
        clause=needed.clause,
        formula=f"{needed.formula} ≤ Asc",
        substituted=f"{needed.substituted} ≤ 0",
        demand=needed.value,
        capacity=0.0,
        dimension="area",
        group="detailing",
        remedy=f"No tie crosses the root at {member.place(corbel.root)} in the half nearer the "
        "bearing. Give the truss one, along the loaded face.",
    )


def pull_warnings(placed: PlacedTruss) -> Iterator[str]:
    member = placed.member
    for corbel in find_corbels(member):
        force = force_on(placed, corbel)
        push, pull = force @ corbel.bearing.normal, force @ corbel.outward
        worst = int((MINIMUM_PULL * push - pull).argmax())
        needed = MINIMUM_PULL * push[worst]
        if abs(corbel.bearing.normal[1]) < LEVEL or needed <= 0 or pull[worst] >= 0.99 * needed:
            continue
        has = f"only {member.force(pull[worst])} of" if pull[worst] > 1e-3 * push[worst] else "no"
        yield (
            f"The corbel or dapped end at {corbel.bearing.subject} has {has} horizontal pull. "
            f"Unless the bearing slides freely, ACI 318 16.5.3 asks for {MINIMUM_PULL:g} of the "
            f"vertical force: add an outward load of {member.force(needed)} on that plate."
        )
