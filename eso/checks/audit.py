"""An independent audit of a truss's statics. It trusts nothing that the search has claimed."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from eso.checks.concrete import worst_or_failing
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind, Topic
from eso.member.model import NEGLIGIBLE, Bearing, subject_of
from eso.member.outline import angle_between
from extract.truss import SELF_WEIGHT, Floats, NodalForce

OFF_LINE = 1e-3  # share of the member's size by which a force may miss its line of action
SAFE_STRIP = 1.25  # member sizes: the longest strip of a line load lumped at its centre,
UNSAFE_STRIP = 0.5  # and the longest lumped at its ends, which hides some bending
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


def audit(placed: PlacedTruss) -> list[Check]:
    """Each rule gives its failures or, if it has none, the case that came nearest to one."""
    by_rule: dict[Topic | None, list[Check]] = {}
    for check in (*_balance(placed), *_loads(placed), *_reactions(placed)):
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
    total = _sizes(placed.member.factored).sum(axis=0) + np.abs(placed.member.case.self_weight)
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
    weight = np.outer(member.case.self_weight, [0.0, -1.0])
    wanted = {SELF_WEIGHT: weight, **dict(enumerate(member.factored))}
    for source in sorted(wanted.keys() | {part.source for part in placed.truss.loads}):
        parts = [part for part in placed.truss.loads if part.source == source]
        force = wanted.get(source, 0 * weight)
        if not parts and not force.any():
            continue
        subject = "self-weight" if source == SELF_WEIGHT else subject_of("load", source)
        applied = sum((part.force for part in parts), 0 * weight)
        opposed = sum(_sizes(part.force) for part in parts) - _sizes(applied)
        yield IN_FULL.check(placed, subject, _sizes(force - applied) + opposed, limit)
        if source not in wanted or not parts:
            continue
        bearing = None if source == SELF_WEIGHT else member.loads[source]
        centroid = shapely.get_coordinates(member.concrete.region.centroid)[0]
        moment = _moments(placed, parts, bearing.centre if bearing else centroid).sum(axis=1)
        offset = np.abs(moment) / (_sizes(force) + limit)
        yield ON_LINE.check(placed, subject, offset, np.array(OFF_LINE * member.size))
        if bearing:
            yield from _at_bearing(placed, bearing, parts)
        if bearing and not bearing.is_plate and force.any():
            yield _lumping(placed, bearing, parts, force)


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
    if bearing.is_plate:
        forces = np.array([part.force for part in parts])
        total, sizes, arms = forces.sum(axis=0), _sizes(forces), nodes - bearing.centre
        acting = _sizes(total) > placed.zero
        line = total / np.where(acting, _sizes(total), np.inf)[:, None]
        aside = np.outer(arms[:, 0], line[:, 1]) - np.outer(arms[:, 1], line[:, 0])
        # Even pressure has a spread of plate / √12, and lumping can only lessen it.
        spread = np.sqrt(12 * (sizes * aside**2).sum(0) / np.where(acting, sizes.sum(0), np.inf))
        needed = np.maximum(2 * np.abs(aside).max(axis=0), spread / SLACK)
        yield SPREAD.check(
            placed, bearing.subject, needed, np.array(bearing.length + member.tolerance)
        )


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
    safe, unsafe = (np.sqrt(8 * np.maximum(e.max(axis=1), 0) / SLACK) for e in (excess, -excess))
    strip = np.maximum(safe, unsafe * SAFE_STRIP / UNSAFE_STRIP) * (squares > 0)
    return LUMPED.check(placed, bearing.subject, strip, np.array(SAFE_STRIP * placed.member.size))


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
        if edge.kind == "support" and not edge.is_plate:
            axes = np.column_stack([edge.normal, edge.along])
            depth, place = ((placed.truss.nodes[list(plate.forces)] - edge.centre) @ axes).T
            push, shear = (np.array(list(plate.forces.values())) @ axes).T
            moment = np.abs(place * push - depth * shear)
            offset = (moment / (np.abs(push) + _tolerance(placed)[:, None])).max(axis=1)
            limit = np.array(edge.length / 2 + OFF_LINE * placed.member.size)
            yield THROUGH.check(placed, edge.subject, offset, limit)


def lift_off(placed: PlacedTruss) -> tuple[list[Check], list[str]]:
    """The checks of bearings that must stay in contact, and warnings of those that pull."""
    member, checks, warnings = placed.member, [], []
    for plate in placed.plates:
        bearing = plate.bearing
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
