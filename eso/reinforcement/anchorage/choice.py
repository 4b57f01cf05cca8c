"""The simplest anchorage that has room, and its checks."""

import numpy as np

from eso.checks.bar_groups import BarGroup
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind
from eso.reinforcement.anchorage.base import AnchorageSpace, Approach, BarEnd, End
from eso.reinforcement.anchorage.bends import bend
from eso.reinforcement.anchorage.hooks import hook, stirrup
from eso.reinforcement.anchorage.plates import plate
from eso.reinforcement.anchorage.starters import starter


def ending(anchors: AnchorageSpace, end: End, layout: BarGroup) -> BarEnd:
    bars = Approach(anchors, end, layout)
    if end.force < 0:
        return bars.developed("compression", bars.reach)[0]
    return (
        starter(bars)
        or next(iter(bars.developed("straight", bars.reach)), None)
        or hook(bars)
        or stirrup(bars)
        or bend(bars)
        or next(iter(bars.developed("head", bars.reach - bars.diameter)), None)
        or plate(bars)
    )


def anchorage_check(frame: PlacedTruss, found: BarEnd, member: int) -> Check:
    anchorage, proof = found.anchorage, found.proof
    forces = frame.forces[:, member] * np.sign(found.force)
    kind = f"{anchorage.hook}° {anchorage.kind}" if anchorage.hook else anchorage.kind
    place = frame.member.place(frame.truss.nodes[anchorage.node])
    return Check(
        kind=CheckKind.ANCHORAGE,
        subject=f"{'tie' if found.force > 0 else 'strut'} {frame.ids[member]}",
        title=f"anchorage at {frame.node_name(anchorage.node)} "
        f"({kind}{' in links' * bool(found.links)})",
        clause=proof.clause,
        formula=proof.formula,
        substituted=proof.substituted(),
        demand=float(proof.demand),
        capacity=float(proof.capacity),
        dimension=proof.dimension,
        combination=frame.combinations[int(forces.argmax())],
        group="detailing",
        members=(member,),
        node=anchorage.node,
        remedy=f"Its bars cannot be anchored at {place}: "
        "move the node further from the face, or extend the member.",
    )
