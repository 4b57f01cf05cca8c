"""An independent audit of a truss's statics. It trusts nothing that the search has claimed."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from eso.checks.concrete import worst_or_failing
from eso.checks.joints import PlacedTruss, Plate
from eso.checks.model import Check, CheckKind, Topic
from eso.member.bearing import LONGEST_CENTRED_STRIP, LONGEST_ENDED_STRIP, MEMBER_REACH
from eso.member.model import NEGLIGIBLE, Bearing, subject_of
from eso.member.outline import angle_between, unit
from extract.truss import SELF_WEIGHT, Floats, NodalForce

OFF_LINE = 1e-3  # share of the member's size by which a force may miss its line of action
HUNG_DEPTH = 400.0  # mm from a face, within which the bars that a load hangs on may lie
SHORTEST_LEVER = 0.4  # share of a section's depth: its bars pull no harder than M over this,
FLATTEST_WEB = 2.5  # with V times this cotangent
SPRING_BAND, SPRING_FLOOR = 0.15, 0.02  # of a reaction and of the load: wider than the search keeps
SLACK = 1.02  # on the limits of spread and lumping, which are themselves approximate


@dataclass(frozen=True)
class AuditRule:
    """One audit, in which a quantity must stay within a limit in every combination."""

    topic: Topic
    title: str
    formula: str
    dimension: str
    remedy: str

    def check(
        self,
        placed: PlacedTruss,
        subject: str,
        values: Floats,
        limits: Floats,
        node: int | None = None,
    ) -> Check:
        values, limits = np.broadcast_arrays(np.nan_to_num(values, nan=np.inf), limits)
        worst = int((values - limits).argmax())
        demand, capacity = float(values[worst]), float(limits[worst])
        text = placed.member.text
        return Check(
            subject=subject,
            title=self.title,
            clause="audit",
            formula=self.formula,
            substituted=f"{text(demand, self.dimension)} ≤ {text(capacity, self.dimension)}",
            demand=demand,
            capacity=capacity,
            dimension=self.dimension,
            combination=placed.combinations[worst],
            group="audit",
            node=node,
            remedy=self.remedy,
            kind=CheckKind.AUDIT,
            topic=self.topic,
        )


BALANCE = AuditRule(
    Topic.BALANCE,
    "balance",
    "|Σ F| ≤ a millionth of the total load",
    "force",
    "Move the node or add a member, so that its forces can balance.",
)
IN_FULL = AuditRule(
    Topic.IN_FULL,
    "applied in full",
    "|load − Σ parts| + Σ |parts| − |Σ parts| ≤ a millionth of the total load",
    "force",
    "Give the truss a node for the whole of this load.",
)
ON_LINE = AuditRule(
    Topic.LINE_OF_ACTION,
    "line of action",
    "offset of the resultant ≤ a thousandth of the member's size",
    "length",
    "Move its node onto the line of action through the centre of the bearing.",
)
NEAR = AuditRule(
    Topic.NODE_DEPTH,
    "node at its bearing",
    "distance through concrete ≤ max(1.2 plates, a fifth of the member's size)",
    "length",
    "Put a node nearer the bearing, and join it to the truss.",
)
SPREAD = AuditRule(
    Topic.SPREAD,
    "spread over its plate",
    "max(2 × furthest node, √12 × spread of the nodes) ≤ length of the plate",
    "length",
    "Move its nodes to the centres of their strips of the plate.",
)
LUMPED = AuditRule(
    Topic.LUMPING,
    "lumping",
    "equivalent strip of the line load ≤ 1.25 member sizes, or 0.5 if lumped at its ends",
    "length",
    "Share the line load among more nodes.",
)
HELD = AuditRule(
    Topic.FREE_DIRECTION,
    "reacts only where held",
    "reaction in a free direction ≤ a millionth of the total load",
    "force",
    "Hold the support in that direction, or change the truss.",
)
THROUGH = AuditRule(
    Topic.THROUGH_EDGE,
    "reaction through the edge",
    "offset at which the line of a node's reaction meets the edge ≤ half the held length",
    "length",
    "Move the node onto the held edge, or further from its end: the moment there is larger.",
)
HANGER = AuditRule(
    Topic.HANGER,
    "node at or below the load",
    "distance of a node against the load's direction ≤ what the cover of its bars needs",
    "length",
    "Move the node to the load, and lift the load from there with a tie.",
)
WITHIN = AuditRule(
    Topic.SPREAD,
    "nodes within the section",
    "2 × offset of the furthest node along the section ≤ its length",
    "length",
    "Move its nodes in line with the section.",
)
ONE_SHEAR = AuditRule(
    Topic.SECTION_FORCES,
    "shear on the section",
    "Σ |shear at its nodes| − |V| ≤ a millionth of the total load",
    "force",
    "The section cannot hold its nodes together or apart: join them with a member.",
)
PLANE = AuditRule(
    Topic.SECTION_FORCES,
    "pull on the section",
    "Σ pull ≤ |M| / (0.4 h) + 2.5 |V| + axial tension",
    "force",
    "The member beyond the cut has no such bar force. Move the chords' nodes further apart.",
)
SPRING = AuditRule(
    Topic.SPRING,
    "reaction near the elastic one",
    "|R − elastic R| ≤ 0.15 elastic R + 0.02 of the total load",
    "force",
    "A member on springs cannot redistribute so far. Give the truss a path to each support.",
)


def audit(placed: PlacedTruss) -> list[Check]:
    """Each rule gives its failures or, if it has none, the case that came nearest to one."""
    by_rule: dict[Topic | None, list[Check]] = {}
    for check in (*_balance(placed), *_loads(placed), *_sections(placed), *_reactions(placed)):
        by_rule.setdefault(check.topic, []).append(check)
    return [check for checks in by_rule.values() for check in worst_or_failing(checks)]


def _sizes(vectors: Floats) -> Floats:
    return np.linalg.norm(vectors, axis=-1)


def _moments(placed: PlacedTruss, parts: list[NodalForce], centre: Floats) -> Floats:
    """Of the x and of the y components, about the centre: (combinations, 2)."""
    moments = np.zeros((len(placed.forces), 2))
    for part in parts:
        x, y = placed.truss.nodes[part.node] - centre
        moments += part.force * [-y, x]
    return moments


def _tolerance(placed: PlacedTruss) -> Floats:
    """From the case's loads, so that a truss cannot widen it."""
    total = placed.member.total_load
    return NEGLIGIBLE * np.where(total > 0, total, max(total.max(), 1.0))


def _balance(placed: PlacedTruss) -> Iterator[Check]:
    truss = placed.truss
    net = np.zeros((len(truss.nodes), len(truss.forces), 2))
    for part in (*truss.loads, *truss.reactions):
        net[part.node] += part.force
    for (start, end), axis, forces in zip(truss.members, placed.axes, truss.forces.T, strict=True):
        net[start] += np.outer(forces, axis)
        net[end] -= np.outer(forces, axis)
    limit = _tolerance(placed)
    for node, forces in enumerate(net):
        yield BALANCE.check(placed, placed.node_name(node), _sizes(forces), limit, node)


def _loads(placed: PlacedTruss) -> Iterator[Check]:
    member, limit = placed.member, _tolerance(placed)
    known = range(SELF_WEIGHT, len(member.loads))
    nothing = np.zeros((len(placed.forces), 2))
    for source in sorted({*known, *(part.source for part in placed.truss.loads)}):
        parts = [part for part in placed.truss.loads if part.source == source]
        force = member.force_of(source) if source in known else nothing
        bearing = member.loads[source] if source in known[1:] else None
        couple = member.moments[source] if bearing else nothing[:, 0]
        if not parts and not force.any() and not couple.any():
            continue
        subject = "self-weight" if source == SELF_WEIGHT else subject_of("load", source)
        missing = _sizes(force - sum((part.force for part in parts), nothing))
        if not parts:
            yield IN_FULL.check(placed, subject, missing + np.abs(couple) / member.size, limit)
            continue
        yield IN_FULL.check(placed, subject, missing + _opposed(placed, bearing, parts), limit)
        if source not in known:
            continue
        moment = _moments(placed, parts, bearing.centre if bearing else member.centroid).sum(axis=1)
        offset = np.abs(moment - couple) / (_sizes(force) + np.abs(couple) / member.size + limit)
        yield ON_LINE.check(placed, subject, offset, np.array(OFF_LINE * member.size))
        if bearing is None:
            continue
        yield from _at_bearing(placed, bearing, parts)
        if bearing.inside and not bearing.is_section:
            yield _hanger(placed, bearing, parts)
        if not bearing.is_plate and not bearing.is_section and force.any():
            yield _lumping(placed, bearing, parts, force)


def _opposed(placed: PlacedTruss, bearing: Bearing | None, parts: list[NodalForce]) -> Floats:
    """By how much the parts of a load work against one another, as an unseen member would.

    A load along a face reaches nodes below that face with a couple, which is allowed for.
    """
    forces = np.array([part.force for part in parts])
    opposed = _sizes(forces).sum(axis=0) - _sizes(forces.sum(axis=0))
    if bearing is None:
        return opposed
    if bearing.is_section:
        return 0 * opposed
    along, across = forces @ bearing.along, forces @ bearing.normal
    depths = (placed.truss.nodes[[part.node for part in parts]] - bearing.centre) @ bearing.normal
    lever = max(bearing.length / 4, placed.member.tolerance)
    couple = 2 * np.abs(depths @ along) / lever
    return np.minimum(opposed, _cancelled(along) + np.maximum(_cancelled(across) - couple, 0.0))


def _cancelled(forces: Floats) -> Floats:
    """Σ |F| − |Σ F|, of (nodes, combinations)."""
    return np.abs(forces).sum(axis=0) - np.abs(forces.sum(axis=0))


def _hanger(placed: PlacedTruss, bearing: Bearing, parts: list[NodalForce]) -> Check:
    """A node that is upstream of a load inside the concrete would hide the hanger that lifts it."""
    member, found = placed.member, [(0.0, 0.0, parts[0].node)]
    deepest = min(MEMBER_REACH * member.size, HUNG_DEPTH)
    for part in parts:
        node = placed.truss.nodes[part.node]
        at_load = bearing.nearest_points(node[None])[0]
        for force in part.force[_sizes(part.force) > placed.zero]:
            sense = unit(force) @ bearing.normal
            if abs(sense) > 1e-6:
                onward = np.sign(sense) * bearing.normal
                upstream = float((at_load - node) @ onward)
                allowed = max(deepest - member.concrete.reach(node, onward) + upstream, 0.0)
                found.append((upstream, allowed, part.node))
    upstream, allowed, node = max(found, key=lambda row: row[0] - row[1])
    limit = np.array([allowed + 10 * OFF_LINE * member.size])
    return HANGER.check(placed, bearing.subject, np.array([max(upstream, 0.0)]), limit, node)


def _sections(placed: PlacedTruss) -> Iterator[Check]:
    """The forces on a cut section must be such as the member beyond it can have."""
    limit = _tolerance(placed)
    for plate in (plate for plate in placed.plates if plate.bearing.is_section):
        section = plate.bearing
        depth, place, push, shear = _on_edge(placed, plate)
        yield WITHIN.check(
            placed,
            section.subject,
            2 * np.abs(place).max(keepdims=True),
            np.array(section.length + OFF_LINE * placed.member.size),
        )
        yield ONE_SHEAR.check(placed, section.subject, _cancelled(shear), limit)
        bending = np.abs(place @ push - depth @ shear) / (SHORTEST_LEVER * section.length)
        web = FLATTEST_WEB * np.abs(shear.sum(axis=0))
        allowed = bending + web + np.maximum(-push.sum(axis=0), 0.0) + limit
        yield PLANE.check(placed, section.subject, np.maximum(-push, 0.0).sum(axis=0), allowed)


def _on_edge(placed: PlacedTruss, plate: Plate) -> tuple[Floats, Floats, Floats, Floats]:
    """Its nodes' depths and places along it, and their pushes and shears: (nodes, combinations)."""
    edge = plate.bearing
    offsets = placed.truss.nodes[list(plate.forces)] - edge.centre
    forces = np.array(list(plate.forces.values()))
    return offsets @ edge.normal, offsets @ edge.along, forces @ edge.normal, forces @ edge.along


def _reactions(placed: PlacedTruss) -> Iterator[Check]:
    member, limit = placed.member, _tolerance(placed)
    for source in sorted({part.source for part in placed.truss.reactions}):
        parts = [part for part in placed.truss.reactions if part.source == source]
        known = 0 <= source < len(member.supports)
        free = [not known or axis not in member.case.supports[source].fix for axis in "xy"]
        loose = np.abs([part.force * free for part in parts]).max(axis=(0, 2))
        yield HELD.check(placed, subject_of("support", source), loose, limit)
        if not known:
            continue
        bearing = member.supports[source]
        yield from _at_bearing(placed, bearing, parts)
        if bearing.is_plate:
            total = np.abs(np.sum([part.force for part in parts], axis=0))
            moments = _moments(placed, parts, bearing.centre)
            # The lesser component, a plate's small shear, may act at the depth of the node.
            main = moments[np.arange(len(total)), total.argmax(axis=1)]
            moment = np.minimum(np.abs(moments.sum(axis=1)), np.abs(main))
            offset = moment / (total.max(axis=1) + limit)
            yield ON_LINE.check(placed, bearing.subject, offset, np.array(OFF_LINE * member.size))


def _at_bearing(placed: PlacedTruss, bearing: Bearing, parts: list[NodalForce]) -> Iterator[Check]:
    member, nodes = placed.member, placed.truss.nodes[[part.node for part in parts]]
    paths = np.stack([bearing.nearest_points(nodes), nodes], axis=1)
    lengths = _sizes(paths[:, 1] - paths[:, 0])
    clear = shapely.covers(member.inside, shapely.linestrings(paths)) | (lengths < member.tolerance)
    worst = int(np.where(clear, lengths, np.inf).argmax())
    limit = np.array([bearing.max_node_depth * clear[worst]])
    yield NEAR.check(placed, bearing.subject, lengths[[worst]], limit, parts[worst].node)
    if bearing.is_plate and not bearing.is_section:
        forces = np.array([part.force for part in parts])
        total, sizes, arms = forces.sum(axis=0), _sizes(forces), nodes - bearing.centre
        acting = _sizes(total) > placed.zero
        line = total / np.where(acting, _sizes(total), np.inf)[:, None]
        shares = sizes / np.where(acting, sizes.sum(axis=0), np.inf)
        beside_line = np.outer(arms[:, 0], line[:, 1]) - np.outer(arms[:, 1], line[:, 0])
        needed = _plate_needed(beside_line, shares)
        # A force that is mostly along the plate has its nodes under the plate, not on its line.
        under_plate = _plate_needed(np.outer(arms @ bearing.along, acting), shares)
        sliding = np.abs(line @ bearing.along) > np.abs(line @ bearing.normal)
        needed = np.where(sliding, np.minimum(needed, under_plate), needed)
        yield SPREAD.check(
            placed, bearing.subject, needed, np.array(bearing.length + member.tolerance)
        )


def _plate_needed(offsets: Floats, shares: Floats) -> Floats:
    """Even pressure has a spread of plate / √12, and lumping can only lessen it."""
    spread = np.sqrt(12 * (shares * offsets**2).sum(axis=0))
    return np.maximum(2 * np.abs(offsets).max(axis=0), spread / SLACK)


def _lumping(
    placed: PlacedTruss, bearing: Bearing, parts: list[NodalForce], force: Floats
) -> Check:
    """How far the lumps bend the loaded line differently from the even load."""
    along = np.linspace(0, bearing.length, 200)
    nodes = placed.truss.nodes[[part.node for part in parts]]
    places = np.clip((nodes - bearing.ends[0]) @ bearing.along, 0, bearing.length)
    squares = (force * force).sum(axis=1)
    shares = np.array([(part.force * force).sum(axis=1) for part in parts])
    strips = bearing.length * shares / np.where(squares > 0, squares, np.inf)
    excess = along**2 / 2 - strips.T @ np.maximum(along - places[:, None], 0)
    excess -= excess[:, -1:] * along / bearing.length  # so that it is the same from either end
    bending = np.abs(force @ bearing.normal) / np.sqrt(np.where(squares > 0, squares, np.inf))
    excess *= bending[:, None]  # a load along the line does not bend it
    safe, unsafe = (np.sqrt(8 * np.maximum(e.max(axis=1), 0) / SLACK) for e in (excess, -excess))
    strip = np.maximum(safe, unsafe * LONGEST_CENTRED_STRIP / LONGEST_ENDED_STRIP) * (squares > 0)
    return LUMPED.check(
        placed, bearing.subject, strip, np.array(LONGEST_CENTRED_STRIP * placed.member.size)
    )


def angles(placed: PlacedTruss) -> list[Check]:
    """At each node, the minimum angle between a strut and a tie as they leave it."""
    code, checks = placed.member.code, []
    for node in range(len(placed.truss.nodes)):
        pairs = [
            (angle_between(strut.direction, tie.direction), strut.member, tie.member, combination)
            for combination, joints in enumerate(placed.joints)
            for strut in joints[node].struts
            for tie in joints[node].ties
        ]
        if pairs:
            angle, strut, tie, combination = min(pairs)
            checks.append(
                Check(
                    subject=placed.node_name(node),
                    title=f"angle of strut {placed.ids[strut]} to tie {placed.ids[tie]}",
                    clause=code.angle_clause,
                    formula=f"{code.minimum_angle:g}° ≤ θ",
                    substituted=f"{code.minimum_angle:g}° ≤ {angle:.2f}°",
                    demand=code.minimum_angle,
                    capacity=round(angle, 2),
                    dimension="angle",
                    combination=placed.combinations[combination],
                    group="detailing",
                    members=(strut, tie),
                    node=node,
                    remedy="Steepen the strut, or split it in two with a tie between.",
                    kind=CheckKind.DETAILING,
                    topic=Topic.ANGLE,
                )
            )
    return checks


def through_edges(placed: PlacedTruss) -> Iterator[Check]:
    """A node inside a held edge stands for the edge only if its reaction can get there."""
    for plate in placed.plates:
        edge = plate.bearing
        if edge.is_held_edge:
            depth, place, push, shear = _on_edge(placed, plate)
            moment = np.abs(place[:, None] * push - depth[:, None] * shear)
            offset = (moment / (np.abs(push) + _tolerance(placed))).max(axis=0)
            limit = np.array(edge.length / 2 + OFF_LINE * placed.member.size)
            yield THROUGH.check(placed, edge.subject, offset, limit)


def on_springs(placed: PlacedTruss) -> list[Check]:
    """With a spring among the supports, the truss must keep near the elastic reactions."""
    member = placed.member
    if all(support.stiffness is None for support in member.supports):
        return []
    from eso.member.elastic import elastic_reactions

    elastic, checks = elastic_reactions(member)[..., :2], []
    for support in member.supports:
        own = elastic[:, support.index]
        parts = (part.force for part in placed.truss.reactions if part.source == support.index)
        limit = SPRING_BAND * _sizes(own) + SPRING_FLOOR * member.total_load
        checks.append(SPRING.check(placed, support.subject, _sizes(sum(parts, -own)), limit))
    return worst_or_failing(checks)


def lift_off(placed: PlacedTruss) -> tuple[list[Check], list[str]]:
    """The checks of bearings that must stay in contact, and warnings of those that pull."""
    member, checks, warnings = placed.member, [], []
    for plate in placed.plates:
        bearing = plate.bearing
        if bearing.inside or bearing.is_section:
            continue  # the cage has the hangers, and the bars that run on through a section
        if bearing.is_plate:
            pull = -(plate.total @ bearing.normal)
        else:
            pull = np.maximum(-np.array(list(plate.forces.values())) @ bearing.normal, 0).sum(0)
        worst = int((pull - placed.zero).argmax())
        if pull[worst] <= placed.zero[worst]:
            continue
        size = member.force(pull[worst])
        what = (
            f"{bearing.subject.capitalize()} at {member.place(bearing.centre)} pulls on the member "
            f"with {size} in combination {placed.combinations[worst]}."
        )
        if bearing.kind == "load":
            warnings.append(f"{what} Its fixing must reach behind the node that carries it.")
        elif not bearing.is_plate:
            warnings.append(f"{what} Bars must cross that edge and be anchored in the support.")
        elif member.case.supports[bearing.index].anchored:
            warnings.append(f"{what} Its holding-down bolts are not designed here.")
        else:
            remedy = (
                f"The bearing at {member.place(bearing.centre)} lifts off. Tie it down for {size} "
                "and set anchored = true, or add weight over it."
            )
            rule = AuditRule(
                Topic.LIFT_OFF,
                "lift-off",
                "pull on a bearing that is not anchored ≤ 0",
                "force",
                remedy,
            )
            checks.append(rule.check(placed, bearing.subject, pull, np.zeros(1)))
    return checks, warnings


def eccentric_reactions(placed: PlacedTruss) -> Iterator[str]:
    """Where a plate's shear is taken at the depth of its node, and not on the face."""
    member = placed.member
    for index, bearing in enumerate(member.supports):
        parts = [part for part in placed.truss.reactions if part.source == index]
        if not (bearing.is_plate and parts):
            continue
        total = sum(part.force for part in parts)
        moments = np.abs(_moments(placed, parts, bearing.centre).sum(axis=1))
        offsets = moments / (_sizes(np.asarray(total)) + _tolerance(placed))
        if offsets.max() > OFF_LINE * member.size:
            yield (
                f"The reaction of {bearing.subject} passes {member.length(offsets.max())} from the "
                "centre of its plate, because its part along the plate acts at the depth of the "
                "node. The reactions differ slightly from those of a pin at that centre. For the "
                "same ones, put the node on the reaction's line."
            )
