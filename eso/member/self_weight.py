"""How the member's own weight is shared among nodes. Shares add up to 1."""

import numpy as np
import shapely

from eso.member.model import Member
from extract.truss import Floats

SAMPLES = 60  # points along each side of the member, for tributary areas


def weight_samples(member: Member) -> tuple[Floats, Floats]:
    """Points spread evenly over the concrete, (points, 2), and the share of the weight at each."""
    region = member.concrete.region
    low, high = np.reshape(region.bounds, (2, 2))
    steps = (np.arange(SAMPLES) + 0.5) / SAMPLES
    points = low + np.stack(np.meshgrid(steps, steps), -1).reshape(-1, 2) * (high - low)
    points = points[shapely.contains_xy(region, *points.T)]
    thickness = member.thickness_at(points)
    return points, thickness / thickness.sum()


def tributary_shares(member: Member, nodes: Floats) -> Floats:
    """Each node takes the concrete that is nearest to it. The resultant may miss the centroid."""
    points, weights = weight_samples(member)
    gaps = np.linalg.norm(points[:, None] - nodes, axis=-1)
    nearest = gaps <= gaps.min(axis=1, keepdims=True) * (1 + 1e-9)
    return weights @ (nearest / nearest.sum(axis=1, keepdims=True))


def lever_rule_shares(member: Member, stations: Floats) -> Floats:
    """Each piece of concrete goes to the stations (rising x) on either side of it.

    The resultant is at the centroid. A share is negative if the stations are all to one side.
    """
    points, weights = weight_samples(member)
    rows = np.eye(len(stations))
    shares = np.array([weights @ np.interp(points[:, 0], stations, row) for row in rows])
    return recentred(shares, stations - member.centroid[0])


def recentred(shares: Floats, offsets: Floats) -> Floats:
    """The shares, tilted in a straight line so that they add up to 1 and have no moment."""
    shares = shares / shares.sum(-1, keepdims=True)
    mean = (shares * offsets).sum(-1, keepdims=True)
    spread = (shares * (offsets - mean) ** 2).sum(-1, keepdims=True)
    return shares * (1 - mean * (offsets - mean) / np.where(spread > 1e-12, spread, np.inf))
