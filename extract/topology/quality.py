"""Indices of the quality of a strut-and-tie model, after Xia, Langelaar and Hendriks (2020)."""

import numpy as np
from scipy import ndimage
from skimage.metrics import structural_similarity

from extract.problem import Picture
from extract.truss import Floats, Truss

SLENDERNESS = 100  # the frame's members are this many times longer, on average, than deep
PIXELS = 64  # across the member's smaller side, in the pictures that TRS compares
SMOOTHING = 3.0  # pixels


def _frame_stiffness(length: float, depth: float) -> Floats:
    """Of a member of unit area and modulus, in its own axes: u, v and rotation at each end."""
    stiffness = np.zeros((6, 6))
    stiffness[0::3, 0::3] = np.array([[1, -1], [-1, 1]]) / length
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    scales = np.array([1, length, 1, length])
    across = np.ix_([1, 2, 4, 5], [1, 2, 4, 5])
    stiffness[across] = bending * np.outer(scales, scales) * depth**2 / (12 * length**3)
    return stiffness


def sts(truss: Truss) -> float:
    """The mean of |N| / (|N| + |V|) over the loaded members, with the joints made rigid."""
    nodes, count = truss.nodes / truss.lengths.mean(), 3 * len(truss.nodes)
    stiffness, recovery = np.zeros((count, count)), np.zeros((len(truss.members), 2, count))
    for member, ends in enumerate(truss.members):
        span = nodes[ends[1]] - nodes[ends[0]]
        length = float(np.hypot(*span))
        c, s = span / length
        turn = np.kron(np.eye(2), [[c, s, 0], [-s, c, 0], [0, 0, 1]])
        local = _frame_stiffness(length, 1 / SLENDERNESS) @ turn
        freedoms = (3 * ends[:, None] + np.arange(3)).ravel()
        stiffness[np.ix_(freedoms, freedoms)] += turn.T @ local
        recovery[member][:, freedoms] = local[:2]
    applied = np.zeros((len(truss.forces), len(nodes), 3))
    for part in (*truss.loads, *truss.reactions):
        applied[:, part.node, :2] += part.force
    displacements = np.linalg.lstsq(stiffness, applied.reshape(-1, count).T, rcond=1e-13)[0]
    axial, shear = np.moveaxis(abs(recovery @ displacements), 1, 0)
    loaded = truss.forces.T != 0
    return float((axial[loaded] / (axial + shear)[loaded]).mean())


def _tension(picture: Picture) -> Floats:
    """The largest principal tension, on square pixels, smoothed and scaled to a peak of 1."""
    sx, sy, txy = np.moveaxis(picture.stress, -1, 0)
    tension = ((sx + sy) / 2 + np.hypot((sx - sy) / 2, txy)).max(axis=0).clip(0)
    pixel = min(np.ptp(picture.xs), np.ptp(picture.ys)) / PIXELS
    x, y = (np.arange(v[0] + pixel / 2, v[-1], pixel) for v in (picture.xs, picture.ys))
    row, column = picture.cells(x, y)
    smooth = ndimage.gaussian_filter(tension[np.ix_(row, column)], SMOOTHING)
    return smooth / (smooth.max() or 1.0)


def trs(full: Picture, topology: Picture) -> float:
    """The structural similarity of the tension in the topology to that in the full member."""
    return float(structural_similarity(_tension(full), _tension(topology), data_range=1.0))
