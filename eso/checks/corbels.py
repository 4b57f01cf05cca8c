"""Corbels and dapped ends: short cantilevers that carry a bearing beside a re-entrant corner.

Every code is given ACI's rules for them.
"""

from dataclasses import dataclass

import numpy as np

from eso.checks.bar_groups import DEPTH_RATIO
from eso.codes.base import Provision
from eso.member.model import Bearing, Member
from eso.member.outline import cross
from extract.truss import Floats

LONGEST = 2.0  # distance from the bearing to the root, over the effective depth there
MINIMUM_PULL = 0.2  # horizontal force over vertical, for shrinkage and friction
LINK_SHARE = 0.5  # horizontal links over main steel
MINIMUM_TIP = 0.5  # depth at the outer edge of the bearing, over the effective depth at the root
SHARP = 0.5  # sine of the least turn of the outline that makes a root
LEVEL = 0.97  # cosine of the steepest bearing face of a corbel

RULES = "Corbels and dapped ends follow ACI 318-19 16.5 and 23.2.10 under every code."


@dataclass(frozen=True)
class Corbel:
    bearing: Bearing
    root: Floats  # the re-entrant corner
    outward: Floats  # from the root towards the tip
    height: float  # at the root

    @property
    def depth(self) -> float:
        return DEPTH_RATIO * self.height


def find_corbels(member: Member) -> list[Corbel]:
    plates = [b for b in (*member.loads, *member.supports) if b.is_plate]
    found: dict[bytes, Corbel] = {}
    for plate in plates:
        corbel = _corbel(member, plate) if abs(plate.normal[1]) > LEVEL else None
        if corbel and not _is_propped(member, corbel):
            found.setdefault(corbel.root.tobytes(), corbel)
    return list(found.values())


def _corbel(member: Member, plate: Bearing) -> Corbel | None:
    outline = member.gross
    distances = outline.distances(plate.centre)
    side = int(distances.argmin())
    before, here, after = (outline.directions[(side + k) % len(distances)] for k in (-1, 0, 1))
    re_entrant = (cross(before, here) < -SHARP, cross(here, after) < -SHARP)
    if distances[side] > 1e-3 * member.size or sum(re_entrant) != 1:
        return None
    root, outward = outline.sides[side, int(re_entrant[1])], here if re_entrant[0] else -here
    start = root + (outward + plate.normal) * 10 * member.tolerance
    corbel = Corbel(
        plate, root, outward, outline.reach(start, plate.normal) + 10 * member.tolerance
    )
    return corbel if (plate.centre - root) @ outward <= LONGEST * corbel.depth else None


def _is_propped(member: Member, corbel: Corbel) -> bool:
    """Whether its force can go straight across, as on the lower step of a wall."""
    others = member.supports if corbel.bearing.kind == "load" else member.loads
    tip = member.gross.reach(
        corbel.root + corbel.bearing.normal * 10 * member.tolerance, corbel.outward
    )
    for other in others:
        if corbel.bearing.kind == "support" and not other.is_plate:
            continue  # a line load over a dapped end is a small part of its reaction
        out = (other.ends - corbel.root) @ corbel.outward
        down = (other.centre - corbel.root) @ corbel.bearing.normal
        if (
            out.max() > 20 * member.tolerance
            and out.min() < tip
            and 0 < down <= 1.01 * corbel.height
        ):
            return True
    return False


def minimum_steel(member: Member, corbel: Corbel) -> Provision:
    fc, fy = member.code.fc, member.code.fy
    return Provision(
        0.04 * fc / fy * member.thickness * corbel.depth,
        "ACI 318-19 23.2.10",
        "0.04 (f'c / fy) bw d",
        f"0.04 × {member.code.stress(fc)} / {member.code.stress(fy)} × "
        f"{member.length(member.thickness)} "
        f"× {member.length(corbel.depth)}",
        (RULES,),
    )


def main_tie(corbel: Corbel, ends: Floats, tension: Floats) -> int | None:
    """The strongest tie that crosses the root in the half nearer the bearing.

    `ends` is (members, 2, 2).
    """
    out = (ends - corbel.root) @ corbel.outward
    down = (ends - corbel.root) @ corbel.bearing.normal
    run = out[:, 1] - out[:, 0]
    crosses = (out.max(axis=1) > 0) & (out.min(axis=1) <= 0) & (tension > 0)
    level = down[:, 0] - out[:, 0] * (down[:, 1] - down[:, 0]) / np.where(crosses, run, 1.0)
    near = np.flatnonzero(crosses & (level > 0) & (level < corbel.height / 2))
    return int(near[tension[near].argmax()]) if len(near) else None


def shape_warning(member: Member, corbel: Corbel) -> str | None:
    plate = corbel.bearing
    outer = plate.centre + corbel.outward * (plate.length / 2 - 10 * member.tolerance)
    depth = member.gross.reach(outer + plate.normal * 10 * member.tolerance, plate.normal)
    if depth >= MINIMUM_TIP * corbel.depth * 0.999:
        return None
    return (
        f"The corbel at {plate.subject} is {member.length(depth)} deep at the outer edge of its "
        f"plate. ACI 318 16.5.2 asks for {member.length(MINIMUM_TIP * corbel.depth)}."
    )


def pull_warning(member: Member, corbel: Corbel, force: Floats) -> str | None:
    """`force` is all that acts on its plate: (combinations, 2)."""
    push, pull = force @ corbel.bearing.normal, force @ corbel.outward
    worst = int((MINIMUM_PULL * push - pull).argmax())
    if push[worst] <= 0 or pull[worst] >= 0.99 * MINIMUM_PULL * push[worst]:
        return None
    has = f"only {member.force(pull[worst])} of" if pull[worst] > 1e-3 * push[worst] else "no"
    return (
        f"The corbel or dapped end at {corbel.bearing.subject} has {has} horizontal pull. Unless "
        f"the bearing slides freely, ACI 318 16.5.3 asks for {MINIMUM_PULL:g} of the vertical "
        f"force: add an outward load of {member.force(MINIMUM_PULL * push[worst])} on that plate."
    )
