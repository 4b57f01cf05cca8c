"""Where the bar lines of a member go. Each kind of line keeps clear of those before it."""

import itertools
from dataclasses import dataclass

import numpy as np
import shapely

from extract.plane import Points, cross, dot, unit
from extract.search.anchor import Anchor
from extract.search.bar_lines.faces import Face, is_square
from extract.search.bar_lines.limbs import hanger_depth
from extract.search.bar_lines.lines import BarLine, Lines, Role
from extract.search.plane_section import compressions
from extract.search.space import SearchSpace

AXES: tuple[complex, complex] = (1j, 1 + 0j)
PANEL_MARGIN = np.radians(4)  # on the minimum angle, for chords that move inwards later
HANGER_MARGIN = np.radians(1)  # on the same, for a hanger that stays near its corner
NEAR = 0.3  # of a lever arm: a further line that is nearer to another adds nothing
CROWDED = 40  # crossings of the lines along the faces
CROWDED_GAP = 0.15  # of the member's size: a load that pushes then needs no line nearer to another
COARSE_GAP = 0.125  # of the member's size: a line that is nearer to an opening's can serve for it
LINTEL_LINE = 0.04  # of the same: a face whose line can lie no deeper bounds a lintel or a sill
BURSTING = 0.5  # of the width that a load spreads to: where its bursting tie lies (Mörsch)


@dataclass(frozen=True)
class SettingOut:
    lines: Lines
    anchored: Points  # (anchors,): the node of each, or the middle one of a section


def _along_faces(space: SearchSpace, faces: list[Face]) -> Lines:
    lines = Lines(space)
    _given_bars(lines)
    for face in faces:
        _along_face(lines, face)
    return lines


def _along_face(lines: Lines, face: Face, gap: float = 0.0) -> None:
    point = face.middle + face.normal * _depth_clear_of_loads(lines.space, face)
    lines.add(point, face.direction, gap, Role.FACE, face.takes_ties)


def is_crowded(space: SearchSpace, faces: list[Face]) -> bool:
    """In a wall with many openings, the lines along their faces leave few gaps worth filling."""
    return len(_along_faces(space, faces).meetings()) > CROWDED


def _may_go(space: SearchSpace, face: Face) -> bool:
    """Whether it is the face of an opening, with more than a lintel behind it."""
    outline = space.problem.region.exterior
    is_outer = outline.distance(shapely.Point(face.middle.real, face.middle.imag)) < 1e-6
    return not is_outer and face.deepest > LINTEL_LINE


def set_out(
    space: SearchSpace, faces: list[Face], fineness: float, junctions: Points, coarse: bool = False
) -> SettingOut:
    """`fineness` is the number of panels in the length of the flattest strut.

    If `coarse`, an opening gets a line only where no chord or floor is near enough to serve it.
    """
    crowded = is_crowded(space, faces)
    waiting = [face for face in faces if coarse and _may_go(space, face)]
    lines = _along_faces(space, [face for face in faces if face not in waiting])
    anchored = np.zeros(len(space.entries), complex)
    for index in np.argsort([not anchor.is_hung for anchor in space.entries], kind="stable"):
        anchor = space.entries[index]
        gap = 1.0 if coarse and not anchor.plate else CROWDED_GAP * crowded
        anchored[index] = _through_anchor(lines, anchor, gap)
    for face in waiting:
        _along_face(lines, face, COARSE_GAP)
    for anchor, node in zip(space.entries, anchored, strict=True):
        if anchor.is_section:
            _through_section(lines, anchor, node)
    for face in faces:
        if face.inner_depth:
            point = face.middle + face.normal * face.inner_depth
            lines.add(point, face.direction, 0.0, Role.WEB, face.takes_ties)
    _at_kinks(lines, faces)
    if not crowded:
        _past_corners(lines, faces)
        for anchor, node in zip(space.entries, anchored, strict=True):
            _bursting(lines, anchor, node)
    for junction, direction in itertools.product(junctions, AXES):
        if len(lines.meetings()) < 2.5 * CROWDED:
            _web_line(lines, junction, direction)
    for direction in AXES:
        _panels(lines, direction, fineness)
    return SettingOut(lines, anchored)


def _given_bars(lines: Lines) -> None:
    for bar in sorted(lines.space.problem.bars, key=lambda bar: -bar.capacity):
        start, end = (complex(*point) for point in bar.ends)
        lines.add((start + end) / 2, complex(unit(end - start)), 0.0, Role.GIVEN)


def _nearest_axis(direction: complex) -> complex:
    return 1j if abs(direction.imag) >= abs(direction.real) - 1e-9 else 1 + 0j


def _depth_clear_of_loads(space: SearchSpace, face: Face) -> float:
    """A load cannot leave its line, so a face's line that is beside it joins it or keeps away.

    A hung load comes first, since it must have bars on its line.
    """
    least_angle = np.radians(space.limits.least_angle) + HANGER_MARGIN
    depth, gap = max(face.depth, hanger_depth(space, face, least_angle)), 2 * space.close
    for anchor in sorted(space.entries, key=lambda anchor: not anchor.is_hung):
        if anchor.is_section:
            continue
        is_pinned = anchor.reach == anchor.minimum_depth and not anchor.inside
        node = anchor.origin + anchor.direction * anchor.minimum_depth
        offset = dot(face.normal, node - face.start)
        if is_pinned and dot(face.normal, anchor.normal) > 0.999 and 0 < offset < 2 * depth + gap:
            return float(offset)
        if abs(cross(face.direction, anchor.direction)) < 1e-6 and abs(offset - depth) < gap:
            on_line = face.middle + face.normal * depth
            if space.voids.clearance(np.array([node]), np.array([on_line]))[0] > -1e-3:
                return float(offset if offset >= depth else offset + 1.01 * gap)
    return depth


def _through_anchor(lines: Lines, anchor: Anchor, gap: float) -> complex:
    """Put its node on the first line within its reach, and lines through that. Returns the node.

    A load that pushes gets no line within `gap` of another.
    """
    space = lines.space
    distances = lines.crossings(anchor.origin, anchor.direction)[0]
    within = (distances > anchor.minimum_depth - 1e-7) & (distances < anchor.reach + 1e-7)
    if anchor.inside:
        within &= distances < 3 * space.inset
    usual = 0.0 if anchor.inside else min(space.inset, anchor.reach)
    choices = distances[within]
    if anchor.reach > anchor.max_depth:  # it grazes its face, and is hung up to the last line
        choices = choices[-1:]
    depth = choices[abs(choices).argmin()] if len(choices) else max(usual, anchor.minimum_depth)
    node = anchor.origin + anchor.direction * float(depth)
    if not anchor.is_section:
        inward = _nearest_axis(anchor.normal)
        lines.add(node, inward, 0.0 if anchor.is_hung or anchor.support >= 0 else gap, Role.LOAD)
        if not len(choices) or not is_square(np.array(anchor.normal)):
            lines.add(node, _nearest_axis(1j * inward), 0.0, Role.LOAD)
    elif not len(choices):
        lines.add(
            node, 1j * anchor.normal, 0.0, Role.LOAD, bool(is_square(np.array(anchor.normal)))
        )
    return node


def _through_section(lines: Lines, section: Anchor, middle: complex) -> None:
    """Lines for the bars at its two ends, and for the two halves of its compression."""
    along, inward = 1j * section.normal, _nearest_axis(section.normal)
    depth = min(abs(middle - section.origin), section.half_length / 2)
    for side in (-1, 1):
        end = middle + side * along * (section.half_length - depth)
        lines.add(end, inward, section.half_length / 2, Role.LOAD)
    blocks = [block for block in compressions(section) if block is not None]
    if blocks:
        for place in max(blocks, key=lambda block: round(block.thrust, 9)).centroids:
            lines.add(middle + along * place, inward, 0.1 * section.half_length, Role.WEB)


def _web_line(lines: Lines, point: complex, direction: complex, gap: float | None = None) -> None:
    space = lines.space
    if space.voids.depth(np.array([point]))[0] <= 0:
        return
    if gap is None:
        gap = NEAR * float(space.chord(point, np.array([1, 1j])).min())
    lines.add(point, direction, gap, Role.WEB)


def _corners(faces: list[Face]) -> list[tuple[Face, Face, complex]]:
    """Every two faces that meet at an angle, with the place where their lines cross."""
    found = []
    for first, second in itertools.permutations(faces, 2):
        turn = cross(first.direction, second.direction)
        if abs(first.end - second.start) < 1e-7 and abs(turn) > 0.02:
            start = first.end + first.normal * first.depth
            other = second.start + second.normal * second.depth
            place = start + first.direction * cross(other - start, second.direction) / turn
            reach = 4 * max(first.depth, second.depth)
            found.append((first, second, place if abs(place - start) < reach else start))
    return found


def _at_kinks(lines: Lines, faces: list[Face]) -> None:
    """A chord that turns at a sloping face needs a member across the concrete there."""
    for first, second, place in _corners(faces):
        if not is_square(np.array([first.direction, second.direction])).all():
            for direction in AXES:
                lever_arm = lines.lever_arm(place, direction)
                if abs(dot(direction, unit(first.normal + second.normal))) > 0.35:
                    _web_line(lines, place, direction, 0.15 * lever_arm)


def _past_corners(lines: Lines, faces: list[Face]) -> None:
    """Bars run on past a re-entrant corner to a node, about as far as they lie from a chord."""
    space = lines.space
    for first, second, place in _corners(faces):
        is_re_entrant = cross(first.direction, second.direction) < -0.99
        if not is_re_entrant or not is_square(np.array(first.direction)):
            continue
        for onward in (first.direction, -second.direction):
            sides = space.reach(place + onward * space.close, 1j * onward * np.array([1, -1]))
            ahead = float(space.reach(place, onward))
            nearer, further = np.sort(sides) - space.minimum_depth
            distance = max(nearer, min(further, 1.6 * nearer, 0.5 * (nearer + further)))
            if sides.sum() < 1.5 * ahead and distance < 0.8 * ahead:
                _web_line(lines, place + onward * distance, 1j * onward, 0.35 * distance)


def _bursting(lines: Lines, anchor: Anchor, node: complex) -> None:
    """A plate on a block that is longer than it is wide."""
    inward = _nearest_axis(anchor.normal)
    inward *= np.sign(dot(inward, anchor.normal))
    if not anchor.plate or lines.space.voids.depth(np.array([node]))[0] <= 0:
        return
    width = float(lines.space.chord(node, 1j * inward))
    length = float(lines.space.reach(node, inward))
    if length > 0.75 * width:
        _web_line(lines, node + inward * BURSTING * width, 1j * inward, 0.1 * width)


def _gaps(lines: Lines, line: BarLine, direction: complex) -> list[tuple[complex, complex]]:
    """From this line to the next parallel one, at each stretch between the lines that cross it."""
    stations = lines.crossings(line.start, line.direction)[0]
    stations = stations[(stations > 0) & (stations < line.length)]
    onward, found = direction / 1j if direction == 1j else 1j, []
    for station in (stations[:-1] + stations[1:]) / 2 if len(stations) > 1 else stations:
        point = line.start + line.direction * station
        distances, met = lines.crossings(point, onward)
        reach = lines.space.reach(point, onward)
        for distance, other in zip(distances, met, strict=True):
            if 1e-6 < distance < reach and abs(cross(other.direction, direction)) < 0.7:
                found.append((point, point + onward * distance))
                break
    return found


def _panels(lines: Lines, direction: complex, fineness: float) -> None:
    """Cut each gap between parallel lines into equal panels that a strut can cross."""
    flattest = np.radians(lines.space.limits.least_angle) + PANEL_MARGIN
    parallel = [line for line in lines if abs(cross(line.direction, direction)) < 0.7]
    for start, end in [gap for line in parallel for gap in _gaps(lines, line, direction)]:
        lever_arm = min(lines.lever_arm(start + (end - start) * at, direction) for at in (0.3, 0.7))
        if lever_arm < 2 * lines.space.close:
            continue
        count = int(np.ceil(abs(end - start) * np.tan(flattest) * fineness / lever_arm))
        for number in range(1, count):
            point = start + (end - start) * number / count
            lines.add(point, direction, 0.4 * abs(end - start) / count, Role.WEB)
