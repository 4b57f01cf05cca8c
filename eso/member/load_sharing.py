"""Which nodes of a given truss take each load and reaction, and in what shares."""

import math
from contextlib import suppress

import numpy as np
import shapely
from numpy.typing import NDArray

from eso.case.issues import refusal
from eso.errors import InputError
from eso.member.bearing import LONGEST_ENDED_STRIP
from eso.member.model import Bearing, Member
from eso.member.self_weight import recentred, tributary_shares
from eso.units import scale
from extract.truss import Floats

Mask = NDArray[np.bool_]

# As shares of the member's smaller side:
ON_LINE = 1e-3  # a node this near a line of action is on it, since coordinates are typed rounded
# A line load that is lumped more coarsely than the audit allows still gives a truss to look at.
# One with strips longer than these, lumped at their centres or at their ends, gives none.
REFUSED_CENTRED_STRIP = 2.0
REFUSED_ENDED_STRIP = 1.0
SUGGESTED_DEPTH = 0.9  # of a bearing's maximum: where a node that is too deep is told to go
DECIMALS = 3  # of a suggested coordinate, in the case's units


def across(arms: Floats, direction: Floats) -> Floats:
    """The signed distance of each point from the line through the origin in that direction."""
    return arms[..., 0] * direction[..., 1] - arms[..., 1] * direction[..., 0]


def within_reach(member: Member, bearing: Bearing, points: Floats) -> Mask:
    """Whether a node at each point is near enough, through concrete, to stand for the bearing."""
    starts = bearing.nearest_points(points)
    depths = np.hypot(*(points - starts).T)
    clear = shapely.covers(member.inside, shapely.linestrings(np.stack([starts, points], axis=1)))
    return (depths <= bearing.max_node_depth) & (clear | (depths < member.tolerance))


class Sharing:
    """Shares are arrays with one value for each node, and add up to 1."""

    def __init__(self, member: Member, nodes: Floats, names: tuple[str, ...]) -> None:
        self.member, self.nodes, self.names = member, nodes, names
        self.tolerance = ON_LINE * member.size

    def of(self, bearing: Bearing, wanted: Floats | None) -> Floats:
        """The shares of a load or support: as near to `wanted` as statics allows, if given."""
        near = within_reach(self.member, bearing, self.nodes)
        if wanted is not None and (far := np.flatnonzero((wanted > 0) & ~near)).size:
            raise self._refusal(
                f"Node {self.names[far[0]]} is too far from {bearing.subject} to take it.",
                f"Move it to within {self._reach(bearing)} of where that bears, "
                "or name another node.",
                far[0],
            )
        if not near.any():
            raise self._refusal(
                f"No node is near enough to take {bearing.subject}.",
                f"Add one within {self._reach(bearing)} of {self._place(bearing)}.",
            )
        if bearing.is_section or bearing.is_held_edge:
            row = self._first_row(bearing, near, bearing.normal) if wanted is None else wanted > 0
            if bearing.is_section:
                self._require_lever_arm(bearing, row)
            return row / row.sum()
        if bearing.is_along_face:
            return self._along_face(bearing, near, wanted)
        return self._on_line_of_action(bearing, near, wanted)

    def of_leaning_pin(self, support: Bearing, wanted: Floats | None) -> Floats | None:
        """The shares of a pinned plate whose nodes are off its normal, or None if they are on it.

        They hold only if statics then puts the reaction's line through the plate's centre.
        """
        if not support.is_pin:
            return None
        near, arms = within_reach(self.member, support, self.nodes), self.nodes - support.centre
        if wanted is None:
            with suppress(InputError):
                self.of(support, None)
                return None
            wanted = np.eye(len(arms))[np.where(near, np.hypot(*arms.T), np.inf).argmin()]
        shares = wanted / wanted.sum()
        leans = abs(shares @ across(arms, support.direction)) > self.tolerance
        return shares if leans and near[shares > 0].all() else None

    def of_weight(self, wanted: Floats | None) -> Floats:
        if wanted is None:
            wanted = tributary_shares(self.member, self.nodes)
        shares = self._centred(wanted, self.nodes[:, 0] - self.member.centroid[0])
        if shares is None:
            raise self._refusal(
                "The self-weight needs nodes on both sides of the member's centroid.",
                "Add a node, or leave out [concrete] unit_weight and give the weight as a load.",
            )
        return shares

    def point(self, point: Floats) -> str:
        """A point as it is typed in the case file."""
        x, y = np.round(point / scale(self.member.case.units, "length"), DECIMALS) + 0.0
        return f"[{x:.10g}, {y:.10g}]"

    def _centred(self, wanted: Floats, offsets: Floats) -> Floats | None:
        shares = wanted / wanted.sum()
        if np.abs(offsets[shares > 0]).max() <= self.tolerance:
            return shares
        shares = recentred(shares, offsets)
        while shares.min() < -1e-12:
            shares = recentred(np.maximum(shares, 0.0), offsets)
        return np.maximum(shares, 0.0) if abs(shares @ offsets) <= self.tolerance else None

    def _on_line_of_action(self, bearing: Bearing, near: Mask, wanted: Floats | None) -> Floats:
        share_out = self._of_plate if bearing.is_plate else self._of_line
        return share_out(bearing, near, wanted)

    def _require_lever_arm(self, section: Bearing, row: Mask) -> None:
        """One node will do only if the section's resultant passes through it."""
        arms = self.nodes[row] - section.centre
        if np.ptp(arms @ section.along) > self.tolerance:
            return
        actions = self.member.actions[section.index]
        missing = np.abs(across(arms.mean(axis=0), actions[:, :2]) - actions[:, 2])
        if (missing > self.tolerance * np.hypot(*actions[:, :2].T)).any():
            node = int(row.argmax())
            raise self._refusal(
                f"Node {self.names[node]} alone cannot take {section.subject}, which has a moment "
                f"of {self.member.text(missing.max(), 'moment')} about it.",
                "Give the section two nodes or more, one for each chord, within "
                f"{self._reach(section)} of {self._place(section)}.",
                node,
            )

    def _along_face(self, load: Bearing, near: Mask, wanted: Floats | None) -> Floats:
        """On its line of action if it can be. Otherwise two nodes or more, at the depth of the
        bars, take it together with the couple that moving it there makes."""
        row = self._first_row(load, near, load.normal) if wanted is None else wanted > 0
        stations = self._stations(load, load.normal)
        has_lever_arm = np.ptp(stations[row]) > self.tolerance
        if wanted is not None and has_lever_arm:
            return wanted / wanted.sum()
        try:
            shares = self._on_line_of_action(load, near, wanted)
            if abs(shares @ across(self.nodes - load.centre, load.direction)) <= self.tolerance:
                return shares
        except InputError:
            pass
        if not has_lever_arm:
            node = int(row.argmax())
            raise self._refusal(
                f"Node {self.names[node]} alone cannot take {load.subject}, which acts along the "
                "face and misses it.",
                f"Give that load two nodes or more, apart along the face and within "
                f"{self._reach(load)} of {self._place(load)}.",
                node,
            )
        return self._tributary(row, stations, load.length)

    def _tributary(self, row: Mask, stations: Floats, length: float) -> Floats:
        takers = np.flatnonzero(row)
        takers = takers[np.argsort(stations[takers])]
        shares = np.zeros(len(stations))
        shares[takers] = _strips(stations[takers], length, self.tolerance)
        return shares / shares.sum()

    def _of_plate(self, plate: Bearing, near: Mask, wanted: Floats | None) -> Floats:
        arms = self.nodes - plate.centre
        offsets = across(arms, plate.direction)
        under = near & (np.abs(offsets) <= plate.length / 2 + self.tolerance)
        if wanted is None:
            wanted = self._nearest(under, offsets, np.abs(arms @ plate.direction))
        if wanted.any() and under[wanted > 0].all():
            shares = self._centred(wanted, offsets)
            if shares is not None:
                return shares
        distances = np.where(near, np.hypot(*arms.T), np.inf)
        suspects = np.flatnonzero(wanted) if wanted.any() else [distances.argmin()]
        node = int(max(suspects, key=lambda n: abs(offsets[n])))
        raise self._refusal(
            f"Node {self.names[node]} is {self.member.length(abs(offsets[node]))} off the line "
            f"of action of {plate.subject}.",
            f"Move it to {self.point(self._on_line(plate, self.nodes[node]))}, or share the plate "
            "between two nodes under it, one on each side of that line.",
            node,
        )

    def _on_line(self, plate: Bearing, point: Floats) -> Floats:
        """The nearest point of the plate's line of action that the plate reaches."""
        deepest = SUGGESTED_DEPTH * plate.max_node_depth
        depth = np.clip((point - plate.centre) @ plate.direction, -deepest, deepest)
        trials = plate.centre + np.outer(np.linspace(depth, 0, 11), plate.direction)
        return trials[within_reach(self.member, plate, trials).argmax()]

    def _nearest(self, under: Mask, offsets: Floats, depths: Floats) -> Floats:
        """The node on the line of action, or the pair astride it, whichever is shallower."""
        on_line = np.abs(offsets) <= self.tolerance
        groups = (on_line, ~on_line & (offsets < 0), ~on_line & (offsets > 0))
        ranked = [np.where(under & group, depths, np.inf) for group in groups]
        centre, left, right = (group.min() for group in ranked)
        chosen = np.zeros(len(offsets))
        if max(left, right) + self.tolerance < centre:
            chosen[[ranked[1].argmin(), ranked[2].argmin()]] = 1.0
        elif np.isfinite(centre):
            chosen[ranked[0].argmin()] = 1.0
        return chosen

    def _stations(self, stretch: Bearing, direction: Floats) -> Floats:
        """Where each node's line in that direction cuts the stretch, from its first end."""
        arms = self.nodes - stretch.ends[0]
        slant = across(stretch.along, direction)
        if abs(slant) < 1e-6:
            return arms @ stretch.along
        return across(arms, direction) / slant

    def _first_row(self, stretch: Bearing, near: Mask, direction: Floats) -> Mask:
        """The nodes opposite a stretch, less those that lie behind another."""
        stations, half = self._stations(stretch, direction), stretch.length / 2
        depths = np.abs((self.nodes - stretch.centre) @ stretch.normal)
        opposite = near & (np.abs(stations - half) <= half + self.tolerance)
        near = opposite if opposite.any() else near
        behind = depths[:, None] - depths > np.abs(stations[:, None] - stations)
        return near & ~(behind & near).any(axis=1)

    def _of_line(self, line: Bearing, near: Mask, wanted: Floats | None) -> Floats:
        stations = self._stations(line, line.direction)
        if wanted is None:
            row = self._first_row(line, near, line.direction)
            wanted = self._tributary(row, stations, line.length)
        shares = self._centred(wanted, stations - line.length / 2)
        if shares is None or not self._spread_well(line, shares, stations):
            names = ", ".join(self.names[n] for n in np.flatnonzero(wanted))
            raise self._refusal(
                f"The nodes that take {line.subject} ({names}) cannot stand for a load spread "
                f"along {self.member.length(line.length)}.",
                "Put nodes along all of it, no more than "
                f"{self._limit(LONGEST_ENDED_STRIP * self.member.size)} apart and within "
                f"{self._reach(line)} of it.",
            )
        return shares

    def _spread_well(self, line: Bearing, shares: Floats, stations: Floats) -> bool:
        """Whether the lumps bend the loaded line much as the even load does."""
        length = line.length
        cuts = np.linspace(0, length, 200)
        excess = cuts**2 / 2 - length * np.maximum(cuts[:, None] - stations, 0) @ shares
        excess *= abs(line.direction @ line.normal)  # only this part of the load bends it
        excess *= 8 / (1.02 * self.member.size**2)
        return bool(
            excess.min() >= -(REFUSED_ENDED_STRIP**2) and excess.max() <= REFUSED_CENTRED_STRIP**2
        )

    def _refusal(self, text: str, remedy: str, node: int | None = None) -> InputError:
        path = ("truss", "nodes") if node is None else ("truss", "nodes", self.names[node])
        return refusal(self.member.case, path, text, remedy)

    def _reach(self, bearing: Bearing) -> str:
        return self._limit(bearing.max_node_depth)

    def _limit(self, length: float) -> str:
        """A maximum length, rounded down to four figures so that it may be used as it is read."""
        unit = scale(self.member.case.units, "length")
        step = 10.0 ** (math.floor(math.log10(length / unit)) - 3)
        return self.member.length(math.floor(length / unit / step + 1e-9) * step * unit)

    def _place(self, bearing: Bearing) -> str:
        if bearing.is_plate:
            return self.point(bearing.centre)
        return "the line from {} to {}".format(*map(self.point, bearing.ends))


def _strips(stations: Floats, length: float, tolerance: float) -> Floats:
    """The strips whose centres the nodes are, if there are such; otherwise tributary lengths."""
    edges = [0.0]
    for centre in stations:
        edges.append(2 * centre - edges[-1])
    if abs(edges[-1] - length) <= tolerance and (np.diff(edges) > 0).all():
        return np.diff(edges)
    return np.diff(np.clip([0.0, *(stations[1:] + stations[:-1]) / 2, length], 0, length))
