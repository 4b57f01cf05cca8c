"""The balance of a member that its supports do not hold in every direction.

An action is (Fx, Fy, M). To compare the three, moments and rotations are scaled by the member's
smaller side.
"""

import numpy as np
from numpy.typing import NDArray

from eso.case.faces import smaller_side
from eso.case.model import Case
from eso.case.thickness import centroid_of

Floats = NDArray[np.float64]

# As shares of the sum of the loads' sizes:
ROUNDED = 2e-3  # what section forces copied to three figures may leave; the sections take it up
EXACT = 1e-9  # what is allowed where no section acts
# Of the member's smaller side. Supports nearer together than this do not stop it from turning.
SAME_POINT = 1e-3
# A residual goes to the sections' moments this much more readily than to their forces.
MOMENT_PREFERENCE = 1e3


def typed_actions(case: Case) -> Floats:
    """Each load's force, and moment about its own centre: (loads, combinations, 3)."""
    actions = np.zeros((len(case.loads), len(case.combination_names), 3))
    for action, load in zip(actions, case.loads, strict=True):
        action[:, :2], action[:, 2] = case.factored(load), case.factored_moment(load)
    return actions


def action_sizes(actions: Floats, member_size: float) -> Floats:
    """|F| + |M| / size: (..., 3) gives (...)."""
    return np.linalg.norm(actions[..., :2], axis=-1) + np.abs(actions[..., 2]) / member_size


def rigid_motions(points: Floats, centre: Floats, member_size: float) -> Floats:
    """The x and y that a slide in x, a slide in y and a scaled turn give: (points, 2, 3)."""
    motions = np.tile(np.eye(2, 3), (len(points), 1, 1))
    motions[:, :, 2] = (points - centre)[:, ::-1] * [-1, 1] / member_size
    return motions


def free_motions(case: Case) -> Floats:
    """A basis of the rigid motions about the centroid that no support stops: (motions, 3)."""
    centre, size = centroid_of(case.geometry), smaller_side(case.region)
    stopped = [np.zeros((3, 3))]
    for support in case.supports:
        points = np.array([support.at] if support.at is not None else [support.start, support.end])
        motions = rigid_motions(points, centre, size)
        stopped += [motions[:, "xy".index(axis)] for axis in support.fix]
    rows = np.vstack(stopped)
    _, strengths, basis = np.linalg.svd(rows, full_matrices=False)
    lever = max(np.abs(rows[:, 2]).max(), 1.0)
    return basis[strengths < 0.1 * SAME_POINT / lever]


def resultant(case: Case, actions: Floats, about: Floats) -> Floats:
    """Of the loads and the weight: (combinations, 3)."""
    total = actions.sum(axis=0)
    for load, action in zip(case.loads, actions, strict=True):
        x, y = case.contact(load).mean(axis=0) - about
        total[:, 2] += x * action[:, 1] - y * action[:, 0]
    total[:, 1] -= case.self_weight
    total[:, 2] -= case.self_weight * (centroid_of(case.geometry)[0] - about[0])
    return total


def residual(case: Case, actions: Floats) -> Floats:
    """The force that drives each free motion: (combinations, motions)."""
    scale = np.array([1, 1, 1 / smaller_side(case.region)])
    return resultant(case, actions, centroid_of(case.geometry)) * scale @ free_motions(case).T


def out_of_balance(case: Case, actions: Floats) -> tuple[Floats, Floats]:
    """The residual as a share of the loads, and the share that is allowed: (combinations,) each."""
    sizes = action_sizes(actions, smaller_side(case.region))
    total = sizes.sum(axis=0) + np.abs(case.self_weight)
    share = np.linalg.norm(residual(case, actions), axis=1) / np.where(total > 0, total, 1.0)
    has_section = sizes[[load.is_section for load in case.loads]].any(axis=0)
    return share, np.where(has_section, ROUNDED, EXACT)


def balanced_actions(case: Case) -> Floats:
    """The typed actions, with what rounding leaves out of balance given to the sections."""
    actions = typed_actions(case)
    sections = [i for i, load in enumerate(case.loads) if load.is_section]
    if not sections or not len(motions := free_motions(case)):
        return actions
    size = smaller_side(case.region)
    centres = np.array([case.contact(case.loads[i]).mean(axis=0) for i in sections])
    moves = rigid_motions(centres, centroid_of(case.geometry), size)
    turns = np.tile([0.0, 0.0, 1.0], (len(sections), 1, 1))
    # The force on each free motion from a unit of each section's Fx, Fy and M / size.
    effects = np.concatenate([moves, turns], axis=1) @ motions.T
    share, allowed = out_of_balance(case, actions)
    for c, left_over in enumerate(residual(case, actions)):
        if EXACT / 1e3 < share[c] <= allowed[c]:
            sizes = action_sizes(actions[sections, c], size)
            ease = np.outer(np.sqrt(sizes), [1, 1, MOMENT_PREFERENCE])
            matrix = (effects * ease[..., None]).reshape(-1, len(motions)).T
            change = np.linalg.lstsq(matrix, -left_over)[0].reshape(-1, 3) * ease
            actions[sections, c] += change * [1, 1, size]
    return actions
