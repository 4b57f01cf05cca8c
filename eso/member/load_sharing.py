"""Which nodes of a given truss take each load and reaction, and in what shares."""

import numpy as np
import shapely

from eso.case.issues import refusal
from eso.case.model import Case
from eso.case.tables.actions import Contact, Load, Support
from eso.errors import InputError
from eso.units import scale, show
from extract.truss import Floats

# As shares of the member's smaller side:
ON_LINE = 1e-3  # a node this near a line of action is on it, since coordinates are typed rounded
REACH = 0.25  # a node deeper than this, and than PLATE_REACH plates, needs a member to the plate
PLATE_REACH = 1.25
LONGEST_CENTRED_STRIP = 2.0  # of a line load lumped at the centres of strips, which is safe
LONGEST_ENDED_STRIP = 1.0  # lumped at their ends, which leaves out the bending between
WEIGHT_SAMPLES = 60  # points along each side, for tributary areas


def smaller_side(case: Case) -> float:
    left, bottom, right, top = case.region.bounds
    return float(min(right - left, top - bottom))


def across(arms: Floats, direction: Floats) -> Floats:
    """The signed distance of each point from the line through the origin in that direction."""
    return arms[..., 0] * direction[..., 1] - arms[..., 1] * direction[..., 0]


def recentred(shares: Floats, offsets: Floats) -> Floats:
    """The shares, tilted in a straight line so that they add up to 1 and have no moment."""
    shares = shares / shares.sum(-1, keepdims=True)
    mean = (shares * offsets).sum(-1, keepdims=True)
    spread = (shares * (offsets - mean) ** 2).sum(-1, keepdims=True)
    return shares * (1 - mean * (offsets - mean) / np.where(spread > 1e-12, spread, np.inf))


def lever_shares(stations: Floats, places: Floats, weights: Floats) -> Floats:
    """Weights at `places`, passed to the rising `stations` on either side by the lever rule."""
    return np.array([weights @ np.interp(places, stations, row) for row in np.eye(len(stations))])


def direction_of(case: Case, entry: Contact) -> Floats:
    """The unit vector along which a load, or the main part of a reaction, acts."""
    normal = case.normal(entry)
    vector = normal
    if isinstance(entry, Load):
        vector = np.array(entry.force if entry.force is not None else entry.intensity, float)
    elif isinstance(entry, Support) and entry.fix != "xy":
        vector = np.eye(2)["xy".index(entry.fix)]
    return vector / np.hypot(*vector) if vector.any() else normal


def concrete_samples(case: Case) -> Floats:
    """Points spread evenly over the concrete: (points, 2)."""
    low, high = np.reshape(case.region.bounds, (2, 2))
    steps = (np.arange(WEIGHT_SAMPLES) + 0.5) / WEIGHT_SAMPLES
    points = low + np.stack(np.meshgrid(steps, steps), -1).reshape(-1, 2) * (high - low)
    return points[shapely.contains_xy(case.region, *points.T)]


class Sharing:
    """Shares are arrays with one value for each node, and add up to 1."""

    def __init__(self, case: Case, nodes: Floats, names: tuple[str, ...]) -> None:
        self.case, self.nodes, self.names = case, nodes, names
        self.size = smaller_side(case)
        self.inside = case.region.buffer(1e-6 * self.size)

    def of(self, entry: Contact, title: str, wanted: Floats | None) -> Floats:
        """The shares of a load or support: as near to `wanted` as statics allows, if given."""
        near = self._reached(entry)
        if wanted is not None and (far := np.flatnonzero((wanted > 0) & ~near)).size:
            raise self._refusal(
                f"Node {self.names[far[0]]} is too far from {title} to take it. "
                f"Move it to within {self._length(self._reach(entry))} of where that bears, "
                "or name another node."
            )
        if not near.any():
            raise self._refusal(
                f"No node is near enough to take {title}. "
                f"Add one within {self._length(self._reach(entry))} of {self._place(entry)}."
            )
        if entry.at is not None:
            return self._of_plate(entry, title, near, wanted)
        if isinstance(entry, Support):
            held = self._first_row(entry, near, self.case.normal(entry))
            held = held if wanted is None else wanted > 0
            return held / held.sum()
        return self._of_line(entry, title, near, wanted)

    def of_weight(self, wanted: Floats | None) -> Floats:
        if wanted is None:
            gaps = np.linalg.norm(concrete_samples(self.case)[:, None] - self.nodes, axis=-1)
            nearest = gaps <= gaps.min(1, keepdims=True) * (1 + 1e-9)
            wanted = (nearest / nearest.sum(1, keepdims=True)).sum(0)
        shares = self._centred(wanted, self.nodes[:, 0] - self.case.region.centroid.x)
        if shares is None:
            raise self._refusal(
                "The self-weight needs nodes on both sides of the member's centroid. "
                "Add a node, or leave out [concrete] unit_weight and give the weight as a load."
            )
        return shares

    def _centred(self, wanted: Floats, offsets: Floats) -> Floats | None:
        shares = wanted / wanted.sum()
        if np.abs(offsets[shares > 0]).max() <= ON_LINE * self.size:
            return shares
        shares = recentred(shares, offsets)
        while shares.min() < -1e-12:
            shares = recentred(np.maximum(shares, 0.0), offsets)
        return np.maximum(shares, 0.0) if abs(shares @ offsets) <= ON_LINE * self.size else None

    def _reach(self, entry: Contact) -> float:
        return max(PLATE_REACH * entry.plate, REACH * self.size)

    def _reached(self, entry: Contact) -> np.ndarray:
        ends = self.case.contact(entry)
        contact = shapely.Point(entry.at) if entry.at is not None else shapely.LineString(ends)
        paths = shapely.shortest_line(contact, shapely.points(self.nodes))
        lengths = shapely.length(paths)
        return (lengths <= self._reach(entry)) & (
            shapely.covers(self.inside, paths) | (lengths == 0)
        )

    def _of_plate(
        self, entry: Contact, title: str, near: np.ndarray, wanted: Floats | None
    ) -> Floats:
        arms, direction = self.nodes - np.array(entry.at), direction_of(self.case, entry)
        offsets, distances = across(arms, direction), np.hypot(*arms.T)
        tolerance = ON_LINE * self.size
        under = near & (np.abs(offsets) <= entry.plate / 2 + tolerance)
        if wanted is None:
            wanted = self._nearest(under, offsets, np.abs(arms @ direction))
        shares = (
            self._centred(wanted, offsets) if wanted.any() and under[wanted > 0].all() else None
        )
        if shares is not None:
            return shares
        suspects = np.flatnonzero(wanted) if wanted.any() else [distances.argmin()]
        node = max(suspects, key=lambda n: abs(offsets[n]))
        onto = entry.at + direction * (arms[node] @ direction)
        raise self._refusal(
            f"Node {self.names[node]} is {self._length(abs(offsets[node]))} off the line "
            f"of action of {title}. Move it to {self.point(onto)}, or share the plate between "
            "two nodes under it, one on each side of that line."
        )

    def _nearest(self, under: np.ndarray, offsets: Floats, depths: Floats) -> Floats:
        """The node on the line of action, or the pair astride it, whichever is shallower."""
        on_line = np.abs(offsets) <= ON_LINE * self.size
        groups = (on_line, ~on_line & (offsets < 0), ~on_line & (offsets > 0))
        ranked = [np.where(under & group, depths, np.inf) for group in groups]
        centre, left, right = (group.min() for group in ranked)
        chosen = np.zeros(len(offsets))
        if max(left, right) + ON_LINE * self.size < centre:
            chosen[[ranked[1].argmin(), ranked[2].argmin()]] = 1.0
        elif np.isfinite(centre):
            chosen[ranked[0].argmin()] = 1.0
        return chosen

    def _along(self, entry: Contact, direction: Floats) -> tuple[Floats, float]:
        """Where each node's line in that direction cuts the stretch, and the stretch's length."""
        start, end = self.case.contact(entry)
        length = float(np.hypot(*(end - start)))
        tangent = (end - start) / length
        slant = across(tangent, direction)
        if abs(slant) < 1e-6:
            return (self.nodes - start) @ tangent, length
        return across(self.nodes - start, direction) / slant, length

    def _first_row(self, entry: Contact, near: np.ndarray, direction: Floats) -> np.ndarray:
        """The nodes opposite a stretch, less those that lie behind another."""
        along, length = self._along(entry, direction)
        depths = (self.nodes - np.array(entry.start)) @ self.case.normal(entry)
        opposite = near & (np.abs(along - length / 2) <= length / 2 + ON_LINE * self.size)
        near = opposite if opposite.any() else near
        behind = depths[:, None] - depths > np.abs(along[:, None] - along)
        return near & ~(behind & near).any(1)

    def _of_line(
        self, entry: Contact, title: str, near: np.ndarray, wanted: Floats | None
    ) -> Floats:
        direction = direction_of(self.case, entry)
        along, length = self._along(entry, direction)
        if wanted is None:
            row = np.flatnonzero(self._first_row(entry, near, direction))
            row = row[np.argsort(along[row])]
            wanted = np.zeros(len(along))
            wanted[row] = _strips(along[row], length, ON_LINE * self.size)
        shares = self._centred(wanted, along - length / 2)
        if shares is None or not self._spread_well(shares, along, length):
            names = ", ".join(self.names[n] for n in np.flatnonzero(wanted))
            raise self._refusal(
                f"The nodes that take {title} ({names}) cannot stand for a load spread "
                f"along {self._length(length)}. Put nodes along all of it, no more than "
                f"{self._length(LONGEST_ENDED_STRIP * self.size)} apart and within "
                f"{self._length(self._reach(entry))} of the face."
            )
        return shares

    def _spread_well(self, shares: Floats, along: Floats, length: float) -> bool:
        """Whether the lumps bend the loaded line much as the even load does."""
        cuts = np.linspace(0, length, 200)
        excess = cuts**2 / 2 - length * np.maximum(cuts[:, None] - along, 0) @ shares
        excess *= 8 / (1.02 * self.size**2)
        return bool(
            -(LONGEST_ENDED_STRIP**2) <= excess.min() <= excess.max() <= LONGEST_CENTRED_STRIP**2
        )

    def _refusal(self, text: str) -> InputError:
        return refusal(self.case, ("truss", "nodes"), text)

    def _length(self, value: float) -> str:
        return show(value, self.case.units, "length")

    def _place(self, entry: Contact) -> str:
        if entry.at is not None:
            return self.point(np.array(entry.at))
        return "the line from {} to {}".format(*map(self.point, self.case.contact(entry)))

    def point(self, point: Floats) -> str:
        """A point as it is typed in the case file."""
        x, y = np.round(point / scale(self.case.units, "length"), 3) + 0.0
        return f"[{x:.10g}, {y:.10g}]"


def _strips(along: Floats, length: float, tolerance: float) -> Floats:
    """The strips whose centres the nodes are, if there are such; otherwise tributary lengths."""
    edges = [0.0]
    for centre in along:
        edges.append(2 * centre - edges[-1])
    if abs(edges[-1] - length) <= tolerance and (np.diff(edges) > 0).all():
        return np.diff(edges)
    return np.diff(np.clip([0.0, *(along[1:] + along[:-1]) / 2, length], 0, length))
