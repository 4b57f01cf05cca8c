"""Whether the supports hold the member or, where they do not, whether its loads balance."""

from collections.abc import Iterator

import numpy as np

from eso.case.equilibrium import free_motions, out_of_balance, resultant, typed_actions
from eso.case.issues import Faults, InputIssue, excerpt
from eso.case.model import Case
from eso.case.rules.contacts import has_actions
from eso.case.rules.formatting import place
from eso.case.rules.shapes import has_region, tolerance
from eso.case.thickness import centroid_of
from eso.units import scale, show

WORTH_A_NOTE = 1e-6  # residual, as a share of the loads


def held(case: Case, faults: Faults) -> Iterator[InputIssue]:
    """Only a piece with a cut section, or with no support at all, may rely on its balance."""
    if not (has_region(faults) and faults.sound("support") and case.supports):
        return
    if any(load.is_section for load in case.loads):
        return
    points: dict[str, list[tuple[float, float]]] = {"x": [], "y": []}
    for support in case.supports:
        for axis in support.fix:
            points[axis] += [p for p in (support.at, support.start, support.end) if p is not None]
    if not (points["x"] and points["y"]):
        axis = "y" if points["x"] else "x"
        yield InputIssue(
            ("support",),
            f"No support holds the member in {axis}, so it can slide as a rigid body.",
            'Give one of them fix = "xy".',
        )
    elif max(np.ptp(points["x"], 0)[1], np.ptp(points["y"], 0)[0]) <= tolerance(case):
        pivot = place(case, (points["y"][0][0], points["x"][0][1]))
        yield InputIssue(
            ("support",),
            f"The supports let the member rotate as a rigid body about {pivot}.",
            "Add a support away from that point, or hold a whole edge with from and to.",
        )


def balanced(case: Case, faults: Faults) -> Iterator[InputIssue]:
    if not (has_actions(faults) and faults.sound("geometry") and len(free_motions(case))):
        return
    share, allowed = out_of_balance(case, typed_actions(case))
    worst = int((share / allowed).argmax())
    if share[worst] > allowed[worst]:
        yield _unbalanced(case, worst)
    elif share[worst] > WORTH_A_NOTE:
        yield InputIssue(
            ("load",),
            f"The loads are out of balance by {100 * share[worst]:.2g} % of their sum, which is "
            "taken for rounding. The forces on the sections are changed by that much.",
            note=True,
        )
    if case.optimise.constraints:
        yield InputIssue(
            ("optimise", "constraint"),
            "The supports do not hold the member, so its displacements have no datum.",
            "Remove the constraints, or hold one section as a [[support]] with from and to.",
        )


def _unbalanced(case: Case, combination: int) -> InputIssue:
    """The residual is given about a section's centre, where the user can correct it."""
    sections = [i for i, load in enumerate(case.loads) if load.is_section]
    about = centroid_of(case.geometry)
    if sections:
        about = case.contact(case.loads[sections[-1]]).mean(axis=0)
    turning = free_motions(case)
    if case.supports and np.abs(turning[:, 2]).max() > 0.1 * np.abs(turning).max():
        about = case.contact(case.supports[0]).mean(axis=0)
    net = resultant(case, typed_actions(case), about)[combination]
    held = "".join(support.fix for support in case.supports)
    parts = [
        f"{_rounded(case, value, 'force')} in {axis}"
        for axis, value in zip("xy", net[:2], strict=True)
        if axis not in held
    ]
    if np.abs(turning[:, 2]).max() > 1e-6:
        parts.append(f"{_rounded(case, net[2], 'moment')} anticlockwise about {place(case, about)}")
    name = case.combination_names[combination]
    under = f" under {excerpt(name, 80)}" if case.load_factors else ""
    weight = ", with the self-weight," if case.self_weight[combination] else ""
    opening = "The supports let the member move" if case.supports else "There are none"
    remedy = "Add a [[support]] for each, or give the forces on each cut section as a [[load]]."
    if sections:
        remedy = (
            "Give each section the forces that act on this piece: x to the right, y up, and the "
            "moment anticlockwise about the section's centre. Or add a [[support]]."
        )
    return InputIssue(
        ("support",),
        f"{opening}, and the loads{weight} do not balance{under}. They leave {', '.join(parts)}.",
        remedy,
    )


def _rounded(case: Case, value: float, dimension: str) -> str:
    """Without the noise of floats where the sum is zero."""
    unit = scale(case.units, dimension)
    return show(round(value / unit, 6) * unit, case.units, dimension)
