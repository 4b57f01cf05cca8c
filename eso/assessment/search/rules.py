"""Strength and fit of one layout, as smooth functions of its variables.

The first trial settles every choice, such as which face is nearest, so that the differences
between trials give slopes. The rules are those of the design's checks, or stricter.
"""

import numpy as np

from eso.assessment.plane import cross, distance, dot, unit
from eso.assessment.search.boxes import NEAR, Boxes, overlaps, past_faces
from eso.assessment.search.layout import SHORTEST, STRUT, VERTICAL_WEB, Layout
from eso.assessment.search.problem import RatingProblem
from eso.assessment.search.variables import Trial, Variables
from eso.assessment.ties import FAN, PARALLEL, bond_inset
from eso.checks.struts import LONGEST_TRIM
from extract.truss import Floats

SAME_TIE = np.sin(np.radians(15))  # ties nearer to parallel than this count as one direction
ALONG_FACE = np.sin(np.radians(10))
ANGLE_MARGIN = 0.05  # degrees, so that the last corrections cannot break the least angle
LONGEST_STRIP = 1.25  # of a line load
EDGE_DEPTH = 0.05  # of a held edge's node, beyond half the width of its force


class Rules(Variables):
    def __init__(self, problem: RatingProblem, layout: Layout, keep_angle: bool) -> None:
        super().__init__(problem, layout)
        self.keep_angle, self.faces = keep_angle, self.local(problem.faces)
        # A stress times this is the force that a unit of width carries.
        self.per_stress = problem.strengths.thickness * self.size / self.force
        self.struts = np.flatnonzero(layout.kinds == STRUT)
        self.ties = np.flatnonzero(layout.kinds != STRUT)
        self.meeting = self._meetings(self.struts, self.ties)
        self.neighbours = self._meetings(self.struts, self.struts)
        self.neighbours = self.neighbours[:, self.neighbours[0] < self.neighbours[1]]
        self.node_stress = np.array(problem.strengths.nodes)[self._tie_directions()]
        self.bars = [self._bar_limits(m) for m in np.flatnonzero(layout.kinds >= 0).tolist()]

    def _meetings(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Rows of two members that meet, and the sign that makes both leave their node."""
        signs = self.incidence[first] @ self.incidence[second].T
        a, b = np.nonzero(np.abs(signs) == 1)
        return np.array([first[a], second[b], signs[a, b]], np.int64).reshape(3, -1)

    def _tie_directions(self) -> np.ndarray:
        layout = self.layout
        pushes = layout.reactions + layout.shares * self.loads * self.force
        counts = np.zeros(len(layout.nodes), int)
        for node in range(len(layout.nodes)):
            members, leaving = layout.at(node)
            ways = list(leaving[layout.kinds[members] != STRUT])
            for part in np.flatnonzero(layout.borne == node):
                bearing = self.bearings[part]
                if bearing.kind != "weight" and dot(bearing.normal, pushes[part]) < 0:
                    ways.append(unit(pushes[part]))
            if ways:
                counts[node] = 1 + (
                    np.abs(cross(np.array(ways)[:, None], np.array(ways))).max() > SAME_TIE
                )
        return counts

    def _bar_limits(self, member: int) -> tuple:
        """A bar tie's nodes in order, its stretch of bars, where bond starts, its least force."""
        layout, code = self.layout, self.problem.strengths.code
        line = self.problem.lines[layout.kinds[member]]
        ends = layout.members[member][
            np.argsort(line.station(layout.nodes[layout.members[member]]))
        ]
        low, high = line.station(layout.nodes[ends])
        step = 2 * line.tolerance
        jumps = line.yield_force(line.changes + step) - line.yield_force(line.changes - step)
        jumps /= 0.1 * max(line.least_force(low, high), 1.0)
        first = line.changes[(jumps > 1) & (line.changes <= low + step)].max(initial=0.0)
        last = line.changes[(jumps < -1) & (line.changes >= high - step)].min(initial=line.length)
        insets = []
        for node in ends:
            members, ways = layout.at(node)
            plates = [
                (share * b.length, dot(b.normal, layout.nodes[node] - b.start), b.normal)
                for b, share, at in zip(self.bearings, layout.shares, layout.borne, strict=True)
                if at == node and b.kind == "plate"
            ]
            way = ways[members == member][0]
            inset = bond_inset(code, way, ways, layout.pulls[members], plates)
            insets.append(min(inset, (high - low) / 2))
        inner = line.changes[
            (line.changes > low + insets[0] + step) & (line.changes < high - insets[1] - step)
        ]
        least = line.least_force(inner.min() - step, inner.max() + step) if inner.size else np.inf
        return member, line, ends, (first, last), np.array([insets[0], -insets[1]]), least

    def limits(self, trial: Trial) -> Floats:
        """Zero or less where the truss is strong enough and fits."""
        struts, ties, signs = self.meeting
        cosines = signs * dot(trial.ways[:, struts], trial.ways[:, ties])
        widths = self.widths(trial, cosines)
        rows = [
            -trial.forces,
            -trial.shares,
            SHORTEST - trial.lengths,
            *self._steel(trial, widths, cosines),
            *self._nodes(trial, widths),
            *self._bearings(trial, widths),
            *self._fit(trial, widths),
            self._corners(trial, widths),
            *self._parting(trial, widths),
            *self._stems(trial),
        ]
        if self.keep_angle:
            rows.append(
                cosines - np.cos(np.radians(self.problem.strengths.least_angle + ANGLE_MARGIN))
            )
        return np.hstack(rows)

    def widths(self, trial: Trial, cosines: Floats) -> Floats:
        """Of each strut, and of the band of steel that each web tie needs."""
        layout, strengths = self.layout, self.problem.strengths
        steepest = np.zeros_like(trial.forces)
        np.maximum.at(steepest.T, self.meeting[0], np.abs(cosines).T)
        own = strengths.interior(trial.ways[0], np.degrees(np.arccos(steepest.clip(0, 1))))
        at_nodes = self.node_stress[layout.members].min(1)
        along = np.minimum(strengths.boundary, at_nodes)
        depths = distance(trial.nodes[0, :, None], *self.faces.T)[layout.members].max(1)
        parallel = (
            np.abs(cross(trial.ways[0, :, None], unit(np.diff(self.faces)[:, 0]))) < ALONG_FACE
        )
        near = (
            depths <= (trial.forces[0] / (np.minimum(own[0], at_nodes) * self.per_stress))[:, None]
        )
        stress = np.where((parallel & near).any(1), along, np.minimum(own, at_nodes))
        web = (
            np.array(strengths.web)[(layout.kinds == VERTICAL_WEB).astype(int)]
            / strengths.thickness
        )
        stress = np.where(layout.kinds < STRUT, web, stress)
        return trial.forces / (stress * self.per_stress) * (layout.kinds < 0)

    def _steel(self, trial: Trial, widths: Floats, cosines: Floats) -> list[Floats]:
        rows = []
        for member, line, ends, (first, last), insets, least in self.bars:
            stations = line.station(trial.nodes[:, ends] * self.size + self.origin)
            margin = min(1.5 * line.tolerance, (last - first) / 2)
            strength = line.yield_force(np.clip(stations + insets, first + margin, last - margin))
            strength = np.minimum(strength, least) / self.force
            rows += [
                trial.forces[:, [member]] - strength,
                (stations - [first, last]) * [-1, 1] / self.size,
            ]
        web = self.layout.kinds < STRUT
        struts, ties, _ = self.meeting
        fans = web[ties] & (cosines[0] > 0.1)
        runs = trial.lengths[:, struts[fans]] * np.sqrt(1 - cosines[:, fans].clip(0, 1) ** 2)
        return [*rows, (widths - trial.lengths)[:, web], widths[:, ties[fans]] - 2 * FAN * runs]

    def _nodes(self, trial: Trial, widths: Floats) -> list[Floats]:
        """Room at each node, for its struts and behind its ties, from the two nearest faces."""
        nearest = np.argsort(distance(trial.nodes[0, :, None], *self.faces.T), axis=1)[:, :2]
        start, end = self.faces[nearest, 0], self.faces[nearest, 1]
        gaps = distance(trial.nodes[..., None], start, end)
        heights = cross(unit(end - start), trial.nodes[..., None] - start)
        gaps[..., 0] = np.where(
            heights[..., 0] < -0.999 * gaps[..., 0], -gaps[..., 0], gaps[..., 0]
        )

        plates = self.layout.borne[[b.kind == "plate" for b in self.bearings]]
        struts, nodes = np.nonzero(self.incidence * (self.layout.kinds == STRUT)[:, None])
        free = ~np.isin(nodes, plates)
        pulls = (trial.forces * trial.ways)[:, self.ties] @ self.incidence[self.ties]
        backs = np.hypot(np.abs(pulls), 1e-4) / (self.node_stress * self.per_stress)
        rooms = (
            backs[..., None] - 2 * gaps,
            widths[:, struts[free], None] - 2 * gaps[:, nodes[free]],
        )
        return [room.reshape(len(room), -1) for room in rooms]

    def _bearings(self, trial: Trial, widths: Floats) -> list[Floats]:
        rows = []
        for part, (bearing, node) in enumerate(zip(self.bearings, self.layout.borne, strict=True)):
            if bearing.kind == "weight":
                continue
            arm = trial.nodes[:, node] - self.local(bearing.centre)
            depth, length = dot(bearing.normal, arm), bearing.length / self.size
            strength = self.node_stress[node] * self.per_stress * bearing.share
            needed = np.abs(trial.pushes[:, part]) / strength
            if bearing.support is not None and not bearing.pulls:
                rows.append(-dot(bearing.normal, trial.reactions[:, part]))
            rows.append(
                (np.abs(arm) if bearing.kind == "plate" else depth)
                - 0.999 * bearing.reach / self.size
            )
            if bearing.kind == "edge":
                aside = cross(bearing.normal, arm)
                spare = (
                    length - np.maximum(dot(bearing.normal, trial.pushes[:, part]), 0) / strength
                )
                rows += [depth - EDGE_DEPTH - needed / 2, aside - spare / 2, -aside - spare / 2]
                rows += self._side_by_side(trial, part)
            elif bearing.kind == "line":
                rows.append(trial.shares[:, part] * length - LONGEST_STRIP)
            else:
                plate = trial.shares[:, part] * length
                rows += [needed - plate, *self._plate(trial, widths, part, plate, depth, strength)]
                if bearing.fix == "xy":
                    rows.append(self._spread(trial, part) - length)
        return [np.array(rows).reshape(-1, len(widths)).T]

    def _spread(self, trial: Trial, part: int) -> Floats:
        """The plate that a leaning reaction needs, as its nodes stay on the plate's normal."""
        parts = np.flatnonzero(self.layout.bearings == self.layout.bearings[part])
        arms = trial.nodes[:, self.layout.borne[parts]] - self.local(self.bearings[part].centre)
        whole = trial.reactions[:, parts].sum(1) + 1e-4 * self.bearings[part].normal
        aside = cross(unit(whole)[:, None], arms)
        return np.sqrt(12 * (trial.shares[:, parts].clip(0) * aside**2).sum(1) + 1e-8)

    def _side_by_side(self, trial: Trial, part: int) -> list[Floats]:
        """Two pushing reactions of an edge do not bear on the same concrete."""
        layout, normal = self.layout, self.bearings[part].normal
        pushes = dot(normal, trial.reactions) / (self.node_stress[layout.borne] * self.per_stress)
        others = [
            p
            for p in range(part)
            if layout.bearings[p] == layout.bearings[part] and min(pushes[0, [p, part]]) > 0
        ]
        aside = cross(normal, trial.nodes[:, layout.borne])
        return [
            (pushes[:, p] + pushes[:, part]) / 2 - np.abs(aside[:, p] - aside[:, part])
            for p in others
        ]

    def _plate(
        self, trial: Trial, widths: Floats, part: int, plate: Floats, depth: Floats, strength: float
    ) -> list[Floats]:
        """Room for each strut, for each side's resultant, and for the thrust between the sides."""
        bearing, node = self.bearings[part], self.layout.borne[part]
        struts = self.struts[self.incidence[self.struts, node] != 0]
        ways = trial.ways[:, struts] * self.incidence[struts, node] / bearing.normal
        thrusts = trial.forces[:, struts] * ways
        # As in the design's checks, an upright strut goes with the side that presses harder.
        leans = np.sign(ways[0].imag) * (np.abs(ways[0].imag) > 1e-9)
        left = np.where(leans == 0, leans @ np.abs(thrusts[0].real), leans) > 0
        groups = [side for side in (left, ~left) if side.any()]
        resultants = [thrusts[:, side].sum(1) for side in groups]
        normals = [np.maximum(resultant.real, 1e-9) for resultant in resultants]
        rows = []
        for side, resultant, normal in zip(groups, resultants, normals, strict=True):
            own = plate * normal / sum(normals)
            leaving = np.column_stack([ways[:, side], unit(resultant)])
            rooms = own[:, None] * np.abs(leaving.real) + 2 * depth[:, None] * np.abs(leaving.imag)
            needed = np.column_stack(
                [widths[:, struts[side]] / bearing.share, np.abs(resultant) / strength]
            )
            rows += list((needed - rooms).T)
        if len(groups) == 2:
            rows.append(
                np.abs(min(resultants, key=lambda r: abs(r[0].imag)).imag) / strength - 2 * depth
            )
        return rows

    def _fit(self, trial: Trial, widths: Floats) -> list[Floats]:
        """Bodies of struts and bands of web steel keep clear of the faces and of each other."""
        kinds = self.layout.kinds
        trim = np.where(kinds == STRUT, np.minimum(widths / 2, LONGEST_TRIM * trial.lengths), 1e-4)
        middles = trial.nodes @ np.abs(self.incidence.T) / 2
        boxes = Boxes(middles, trial.ways, trial.lengths / 2 - trim, widths / 2)
        touching = np.abs(self.incidence) @ np.abs(self.incidence.T) > 0
        parallel = np.abs(cross(trial.ways[0, :, None], trial.ways[0])) < PARALLEL
        rivals = np.triu(kinds[:, None] == kinds) & (kinds < 0)
        rivals |= parallel & (kinds[:, None] < STRUT) & (kinds >= 0)
        bodies = Boxes._make(values[:, kinds < 0] for values in boxes)
        return [
            *overlaps(boxes, *np.nonzero(rivals & ~touching)),
            *past_faces(bodies, self.faces),
        ]

    def _corners(self, trial: Trial, widths: Floats) -> Floats:
        """Even next to a node: a strut must not fit by being wide enough to swallow a corner."""
        starts, ends = np.moveaxis(trial.nodes[:, self.layout.members[self.struts]], -1, 0)
        corners, halves = self.faces[:, 0], widths[:, self.struts] / 2
        near = distance(corners[:, None], starts[0], ends[0]) < halves[0] + NEAR
        corner, strut = np.nonzero(near)
        return halves[:, strut] - distance(corners[corner], starts[:, strut], ends[:, strut])

    def _parting(self, trial: Trial, widths: Floats) -> list[Floats]:
        """Struts that meet overlap near their node, but part before the middle of the shorter."""
        first, second, signs = self.neighbours
        turn = signs * trial.ways[:, first].conj() * trial.ways[:, second]
        acute = turn[0].real > 0
        first, second, turn = first[acute], second[acute], turn[:, acute]
        shorter = np.minimum(trial.lengths[:, first], trial.lengths[:, second])
        apart = shorter * turn.imag * np.sign(turn[0].imag)
        return [widths[:, m] * turn.real - apart for m in (first, second)]

    def _stems(self, trial: Trial) -> list[Floats]:
        """The concrete between a plate and a deep node must also be clear of the openings."""
        parts = np.flatnonzero([bearing.kind == "plate" for bearing in self.bearings])
        if self.problem.convex or not parts.size:
            return []
        nodes, plates = self.layout.borne[parts], [self.bearings[part] for part in parts]
        normals = np.array([plate.normal for plate in plates])
        depths = dot(
            normals, trial.nodes[:, nodes] - self.local(np.array([p.centre for p in plates]))
        )
        widths = np.abs(trial.pushes[:, parts]) / (self.node_stress[nodes] * self.per_stress)
        middles = trial.nodes[:, nodes] - normals * depths / 2
        stems = Boxes(middles, normals + 0 * depths, 0.45 * depths, widths / 2)
        return past_faces(stems, self.faces)
