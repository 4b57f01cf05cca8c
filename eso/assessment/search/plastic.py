"""Linear programmes on a ground structure: the most that it carries, and simple layouts."""

import numpy as np
from scipy import sparse

from eso.assessment.plane import cross, dot, unit
from eso.assessment.search.ground import Ground
from eso.assessment.search.layout import (
    HORIZONTAL_WEB,
    STRUT,
    VERTICAL_WEB,
    Layout,
    merged,
    unstacked,
)
from eso.assessment.search.linear import Linear
from eso.assessment.search.problem import ForceEntry, RatingProblem
from extract.truss import Floats

# The cost of a unit of force is its length, in smaller sides, times these.
BAR_COST, WEB_COST = 0.6, 2.0
JOINT = 0.15  # added to each strut's and web tie's length, so that few long members win
OFF_CENTRE = 0.6  # for a node at the side of a plate; plates are split later, if it pays
ROUNDS = 4  # of making lightly used members dearer
ANGLE_SLACK = 4.0  # degrees that a strut may be too flat, since its nodes will move
DEEPEST = 0.15  # share of the smaller side to which a free node under a plate is likely to sink


class PlasticProgramme:
    """The unknowns are the members' forces, then the bearings' forces, then the load factor.

    Forces are shares of the total load. In a symmetric member, mirror images are one unknown.
    """

    def __init__(self, problem: RatingProblem, ground: Ground, keep_angle: bool) -> None:
        self.problem, self.ground, self.keep_angle = problem, ground, keep_angle
        self.count = len(ground.members)
        self.ways = unit(ground.arms)
        self._list_bearing_forces()
        self.width = self.count + len(self.borne) + 1
        self.fold = self._mirror_images()
        balance = self._balance()
        limits = [*self._plate_rows(), self._web_rows()]
        matrix = sparse.vstack([balance, *(sparse.csr_array(rows) for rows, _ in limits)])
        high = np.concatenate([np.zeros(balance.shape[0]), *(most for _, most in limits)])
        low = np.where(np.arange(len(high)) < balance.shape[0], 0.0, -np.inf)
        upper = np.append(ground.strengths / problem.total, np.full(len(self.borne) + 1, np.inf))
        if keep_angle:
            upper[: self.count][self._flat_on_bars()] = 0.0
        self.upper = self._least_of_twins(upper)
        matrix = sparse.csr_array(matrix @ self.fold)
        matrix.data[np.abs(matrix.data) < 1e-9] = 0.0
        rows = _distinct_rows(matrix)
        self.linear = Linear(matrix[rows], low[rows], high[rows])

    def greatest(self) -> float:
        """The highest load factor."""
        cost = np.zeros(len(self.upper))
        cost[-1] = -1.0
        found = self._solve(cost, self.upper, 0.0)
        return 0.0 if found is None else float(found[-1])

    def layout(self, load_factor: float) -> Layout | None:
        """A simple layout that carries that load factor."""
        ground = self.ground
        lengths = np.abs(ground.arms) / self.problem.size
        costs = np.select(
            [ground.kinds >= 0, ground.kinds == STRUT],
            [BAR_COST * lengths, lengths + JOINT],
            WEB_COST * (lengths + JOINT),
        )
        base = self.fold.T @ np.concatenate([costs, self.bearing_costs, [0.0]])
        cost, upper, forces = base, self.upper.copy(), None
        for _ in range(ROUNDS):
            found = self._solve(cost, upper, load_factor)
            if found is None:
                break
            used, forces = forces, found
            banned = self._too_flat(self.fold @ forces) if self.keep_angle else np.empty(0, int)
            if used is not None and not len(banned) and ((used > 0) == (forces > 0)).all():
                break
            upper[self.fold[banned].indices] = 0.0
            cost = base * (1 + 0.2 / (0.02 + forces / load_factor))
        return None if forces is None else self._layout(self.fold @ forces)

    def _solve(self, cost: Floats, upper: Floats, load_factor: float) -> Floats | None:
        """At that load factor, or at any if it is zero."""
        least = np.append(np.zeros(len(upper) - 1), load_factor)
        found = self.linear.solve(cost, least, np.append(upper[:-1], load_factor or np.inf))
        return None if found is None else np.where(found > 1e-6 * found[-1], found, 0.0)

    def _list_bearing_forces(self) -> None:
        """Each is a slot, a node, a direction, and its part in the slot's main force."""
        found = []
        for s, slot in enumerate(self.ground.slots):
            bearing = self.problem.bearings[slot.bearing]
            if bearing.support is None:
                ways = [(unit(bearing.load), 1.0)]
            elif bearing.kind == "edge":
                ways = [
                    (sign * way, 0.0)
                    for way, c in ((1, "x"), (1j, "y"))
                    if c in bearing.fix
                    for sign in (1, -1)
                ]
            else:
                along = (
                    bearing.fix == "xy"
                    or abs(dot(bearing.way, 1 if bearing.fix == "x" else 1j)) > 0.999
                )
                ways = [(bearing.way, 1.0), (-bearing.way, -1.0)][: along * (1 + bearing.pulls)]
                shear = 1j * bearing.way if along else {"x": 1, "y": 1j}[bearing.fix]
                if bearing.fix == "xy" or not along:
                    ways += [(way, 0.0) for way in self._shears(bearing, shear)]
            found += [(s, node, way, main) for node in slot.nodes for way, main in ways]
        table = np.array(found, complex).reshape(-1, 4)
        self.slots, self.borne = table[:, :2].real.astype(int).T
        self.pushes, self.mains = table[:, 2], table[:, 3].real
        slots = [self.ground.slots[s] for s in self.slots]
        bearings = [self.problem.bearings[slot.bearing] for slot in slots]
        arms = self.ground.nodes[self.borne] - [slot.centre for slot in slots]
        plates = np.array([b.length if b.kind == "plate" else np.inf for b in bearings])
        self.offsets = cross(np.array([b.way for b in bearings]), arms) / plates
        depths = dot(np.array([b.normal for b in bearings]), arms) / self.problem.size
        self.bearing_costs = OFF_CENTRE * (np.abs(self.offsets) > 0.02) + 0.5 * depths

    def _shears(self, plate: ForceEntry, way: complex) -> list[complex]:
        """Only what statics asks for, if no other support helps: opposed shears would clamp it."""
        others = "".join(b.fix for b in self.problem.bearings if b is not plate)
        if any(abs(dot(way, 1 if axis == "x" else 1j)) > 1e-9 for axis in others):
            return [way, -way]
        load = dot(way, sum(b.load for b in self.problem.bearings)) / self.problem.total
        return [-np.sign(load) * way] * bool(abs(load) > 1e-9)

    def _mirror_images(self) -> sparse.csr_array:
        """The matrix that turns the programme's own unknowns into all of them."""
        ground, groups = self.ground, np.arange(self.width)
        twins = self.problem.twins(ground.nodes)
        if twins is not None:
            keys = np.minimum(
                *(np.sort(e) @ [len(twins), 1] for e in (ground.members, twins[ground.members]))
            )
            groups[: self.count] = -1 - (4 * keys + 3 + np.minimum(ground.kinds, 0))
        groups = np.unique(groups, return_inverse=True)[1]
        return sparse.csr_array((np.ones(self.width), (np.arange(self.width), groups)))

    def _least_of_twins(self, values: Floats) -> Floats:
        least = np.full(self.fold.shape[1], np.inf)
        np.minimum.at(least, self.fold.indices, values)
        return least

    def _balance(self) -> sparse.csr_array:
        ground, total = self.ground, self.problem.total
        pulls = self.ways * np.where(ground.kinds == STRUT, -1, 1)
        members, parts = np.arange(self.count), self.count + np.arange(len(self.borne))
        at = np.concatenate([*ground.members.T, self.borne])
        forces = sparse.csr_array(
            (
                np.concatenate([pulls, -pulls, self.pushes]),
                (at, np.concatenate([members, members, parts])),
            ),
            shape=(len(ground.nodes), self.width),
        )
        rows = np.zeros((2 * len(ground.slots), self.width))
        for s, slot in enumerate(ground.slots):
            bearing, own = self.problem.bearings[slot.bearing], self.slots == s
            rows[2 * s, parts[own]] = (self.mains * self.offsets)[own]
            if bearing.support is None:
                rows[2 * s + 1, parts[own]] = 1.0
                rows[2 * s + 1, -1] = -slot.share * abs(bearing.load) / total
        # Weight that stands on a support changes its reaction and nothing else, so it is left out.
        return sparse.vstack([forces.real, forces.imag, sparse.csr_array(rows)]).tocsr()

    def _plate_rows(self) -> list[tuple[Floats, Floats]]:
        """Each plate's bearing, the spread of its nodes, and the room for struts on each side."""
        ground, strengths, rows = self.ground, self.problem.strengths, []
        on_bars = np.unique(ground.members[ground.kinds >= 0])
        for s, slot in enumerate(ground.slots):
            bearing, own = self.problem.bearings[slot.bearing], np.flatnonzero(self.slots == s)
            if bearing.kind != "plate":
                continue
            scale = self.problem.total / (strengths.thickness * bearing.share)
            block = np.zeros((4, self.width))
            block[0, self.count + own] = (
                np.abs(self.mains[own]) * scale / (strengths.nodes[0] * bearing.length)
            )
            block[1, self.count + own] = np.abs(self.mains[own]) * (self.offsets[own] ** 2 - 1 / 14)
            for node in slot.nodes:
                struts, ends = np.nonzero(
                    (ground.members == node) & (ground.kinds == STRUT)[:, None]
                )
                ways = self.ways[struts] * (1 - 2 * ends) / bearing.normal
                depth = dot(bearing.normal, ground.nodes[node] - bearing.start)
                if node not in on_bars or bearing.support is None:
                    depth = max(depth, DEEPEST * self.problem.size)
                room = bearing.length * np.abs(ways.real) + 2 * depth * np.abs(ways.imag)
                usage = scale / (
                    room
                    * strengths.interior(
                        self.ways[struts], np.degrees(np.arcsin(np.abs(ways.real).clip(0, 1)))
                    )
                )
                usage[np.abs(ways.real) < 0.2] = 0.0
                block[2 + (ways.imag > 0), struts] = usage
            rows.append((block, np.array([1.0, 0.0, 1.0, 1.0])))
        return rows

    def _web_rows(self) -> tuple[sparse.csr_array, Floats]:
        """At each cell, the ties that draw on its steel use no more than all of it."""
        ground, blocks = self.ground, []
        for kind in (HORIZONTAL_WEB, VERTICAL_WEB):
            ties = np.flatnonzero(ground.kinds == kind)
            middles = ground.nodes[ground.members[ties]].mean(1)
            local = (ground.cells[:, None] - middles) / self.ways[ties]
            inside = np.abs(local.real) < 0.499 * np.abs(ground.arms[ties])
            inside &= np.abs(local.imag) < 0.499 * ground.bands[ties]
            inside = np.unique(inside[inside.sum(1) > 1], axis=0)
            cells, used = np.nonzero(inside)
            usage = self.problem.total / ground.strengths[ties[used]]
            blocks.append(
                sparse.csr_array((usage, (cells, ties[used])), shape=(len(inside), self.width))
            )
        rows = sparse.vstack(blocks)
        return rows, np.ones(rows.shape[0])

    def _flat(self, struts: np.ndarray, ties: np.ndarray) -> np.ndarray:
        """(struts, ties): whether the two leave a node at too small an angle."""
        members, flat = self.ground.members, np.zeros((len(struts), len(ties)), bool)
        cosines = dot(self.ways[struts, None], self.ways[ties])
        least = np.cos(np.radians(max(self.problem.strengths.least_angle - ANGLE_SLACK, 0.0)))
        for a, b in np.ndindex(2, 2):
            meet = members[struts, a, None] == members[ties, b]
            flat |= meet & (cosines * (1 if a == b else -1) > least)
        return flat

    def _flat_on_bars(self) -> np.ndarray:
        """Struts that leave a bar at too small an angle, though not those that run along it."""
        kinds = self.ground.kinds
        struts, ties = np.flatnonzero(kinds == STRUT), np.flatnonzero(kinds >= 0)
        along = np.abs(cross(self.ways[struts, None], self.ways[ties])) < 1e-3
        return struts[(self._flat(struts, ties) & ~along).any(1)]

    def _too_flat(self, forces: Floats) -> np.ndarray:
        """The weaker of each strut and tie in use that meet at too small an angle."""
        used, kinds = forces[: self.count] > 0, self.ground.kinds
        struts, ties = (
            np.flatnonzero(used & (kinds == STRUT)),
            np.flatnonzero(used & (kinds != STRUT)),
        )
        s, t = np.nonzero(self._flat(struts, ties))
        return np.where(forces[struts[s]] <= forces[ties[t]], struts[s], ties[t])

    def _layout(self, unknowns: Floats) -> Layout:
        ground, total, load_factor = self.ground, self.problem.total, unknowns[-1]
        forces, pushes = unknowns[: self.count] * total, unknowns[self.count : -1] * total
        used = np.flatnonzero(forces)
        parts = []
        for s, slot in enumerate(ground.slots):
            bearing, own = self.problem.bearings[slot.bearing], (self.slots == s) & (pushes > 0)
            nodes = np.unique(self.borne[own]) if own.any() or not bearing.load else slot.nodes[:1]
            taken = np.array(
                [(pushes * self.pushes)[own & (self.borne == n)].sum() for n in nodes], complex
            )
            sizes = np.abs(taken) + 1e-9
            shares = (
                np.ones(len(nodes)) if bearing.kind == "edge" else slot.share * sizes / sizes.sum()
            )
            reactions = (taken - shares * load_factor * bearing.load) * (
                bearing.support is not None
            )
            order = np.argsort([self._place(slot.bearing, node, forces) for node in nodes])
            parts += [(slot.bearing, nodes[k], shares[k], reactions[k]) for k in order]
        table = np.array(parts, complex).reshape(-1, 4)
        bearings, borne = table[:, :2].real.astype(np.int64).T
        layout = Layout(
            ground.nodes, ground.members[used], ground.kinds[used], forces[used],
            bearings, borne, table[:, 2].real, table[:, 3], float(load_factor),
        )  # fmt: skip
        return unstacked(merged(layout, []), self.problem)

    def _place(self, b: int, node: int, forces: Floats) -> float:
        """Orders the nodes of a bearing: by place, and then by the way that their struts lean."""
        ground, bearing = self.ground, self.problem.bearings[b]
        along = unit(bearing.end - bearing.start)
        struts, ends = np.nonzero((ground.members == node) & (ground.kinds == STRUT)[:, None])
        ways = self.ways[struts] * (1 - 2 * ends)
        lean = dot(along, unit(forces[struts] * np.abs(dot(bearing.normal, ways)) @ ways))
        foot = cross(ground.nodes[node] - bearing.start, bearing.way) * np.sign(
            cross(along, bearing.way)
        )
        return float(foot + 1e-2 * self.problem.size * lean)


def _distinct_rows(matrix: sparse.csr_array) -> np.ndarray:
    """The rows that are not empty, nor the mirror image of another."""
    marks = np.abs(matrix @ np.sqrt(np.arange(2, matrix.shape[1] + 2)))
    sizes = np.abs(matrix) @ np.log(np.arange(2, matrix.shape[1] + 2))
    first = np.unique(np.column_stack([marks, sizes]).round(7), axis=0, return_index=True)[1]
    return np.sort(first[sizes[first] > 0])
