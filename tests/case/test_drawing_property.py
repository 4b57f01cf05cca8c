"""Random members, drawn in many ways, come back as the same concrete or are clearly refused."""

import itertools
import math

import ezdxf
import numpy as np
import pytest
import shapely

import eso

MEMBERS = 40
UNITS = {1: 25.4, 4: 1.0, 5: 10.0, 6: 1000.0}


class Draughtsman:
    """Draws each shape in a way chosen at random. Any program would show the same picture."""

    def __init__(self, random, gap):
        self.random, self.gap = random, gap
        code = self.pick(list(UNITS))
        self.document = ezdxf.new("R2000", units=code)
        self.scale = 1 / UNITS[code]
        self.may_be_refused = False

    def pick(self, options):
        return options[self.random.integers(len(options))]

    def draw(self, way, shape, layer):
        """In a block that undoes a random move and mirroring, or else straight in model space."""
        self.space = self.document.modelspace()
        self.attributes, self.mirror, self.shift = {"layer": layer}, np.ones(2), np.zeros(2)
        if self.random.random() < 0.3:
            self.mirror, self.shift = np.array([self.pick([-1, 2]), 1]), self.random.normal(size=2)
            block = self.document.blocks.new_anonymous_block()
            placing = {"layer": layer, "xscale": self.mirror[0]}
            self.space.add_blockref(block.name, self.shift, placing)
            self.space, self.attributes = block, {}
        way(shape)

    def local(self, points):
        return ((np.array(points) * self.scale - self.shift) / self.mirror).tolist()

    def sides(self, points, closed=True):
        points = np.array(points, float)
        sides = list(itertools.pairwise([*points, points[0]] if closed else points))
        return [sides[i][:: self.pick([1, -1])] for i in self.random.permutation(len(sides))]

    def line(self, start, end):
        self.space.add_line(*self.local([start, end]), self.attributes)

    def polyline(self, points):
        add = self.pick([self.space.add_lwpolyline, self.space.add_polyline2d])
        add(self.local(points), close=True, dxfattribs=self.attributes)

    def lines(self, points, closed=True):
        for start, end in self.sides(points, closed):
            self.line(start, end)

    def untidy_lines(self, points, closed=True):
        """With small gaps, overshoots, overlaps and repeats."""
        noise = self.pick([0, 0.2 * self.gap])
        for start, end in self.sides(points, closed):
            before, after = (self.pick([0, 0, self.random.uniform(0.02, 0.1)]) for _ in range(2))
            pieces = self.pick([[(0, 1)], [(0, 1)], [(0, 0.7), (0.4, 1)], [(0, 1), (0, 1)]])
            for piece in pieces:
                shares = np.interp(piece, (0, 1), (-before, 1 + after))[:, None]
                self.line(
                    *start + shares * (end - start) + self.random.uniform(-noise, noise, (2, 2))
                )

    def facets(self, points):
        ring = shapely.LinearRing(points)
        self.lines(ring.segmentize(ring.length / 150).coords[:-1])

    def spline(self, points):
        self.space.add_open_spline(self.local([*points, points[0]]), 1, None, self.attributes)

    def hatch(self, points):
        self.may_be_refused |= not self.is_on_openings_layer
        paths = self.space.add_hatch(dxfattribs=self.attributes).paths
        if self.random.random() < 0.5:
            paths.add_polyline_path(self.local(points))
        else:
            path = paths.add_edge_path()
            for side in self.sides(points):
                path.add_line(*self.local(side))

    def door(self, points):
        self.pick([self.lines, self.untidy_lines])(points, closed=False)

    def circle(self, duct):
        (x, y), radius = duct
        centre, east, north = np.array(self.local([(x, y), (x + radius, y), (x, y + radius)]))
        axes = sorted([east - centre, north - centre], key=np.linalg.norm)
        ratio = np.linalg.norm(axes[0]) / np.linalg.norm(axes[1])
        for start, end in self.pick([[(0, 6.28319)], [(0, 2), (2, math.tau)]]):
            self.space.add_ellipse(centre, axes[1], ratio, start, end, self.attributes)

    def round_spline(self, duct):
        spline = self.space.add_spline(self.local(ring(duct, 16)), dxfattribs=self.attributes)
        spline.closed = True

    def round_facets(self, duct):
        self.lines(ring(duct, self.pick([128, 250])))


def ring(duct, count):
    turns = np.arange(count) * math.tau / count
    return duct[0] + duct[1] * np.c_[np.cos(turns), np.sin(turns)]


def drawn_member(seed, path):
    """The case, its concrete, and whether the drawing leaves room for doubt."""
    random = np.random.default_rng(seed)
    length, depth = random.uniform(4000, 16000), random.uniform(2500, 4000)
    pen = Draughtsman(random, 5e-4 * length)
    ridge = [length / 2, depth * pen.pick([1, 1.2])]
    outline = [(0, 0), (length, 0), (length, depth), ridge, (0, depth)]
    straight = [pen.polyline, pen.lines, pen.untidy_lines, pen.facets, pen.spline]
    pen.draw(pen.pick(straight), outline, "OUTLINE")

    concrete = shapely.Polygon(outline)
    for bay in range(3):
        layer = pen.pick(["OUTLINE", "OPENINGS"])
        pen.is_on_openings_layer = layer == "OPENINGS"
        left, right = length * (0.15 + 0.25 * bay + random.uniform((0, 0.12), (0.06, 0.2)))
        bottom, top = depth * random.uniform((0.2, 0.6), (0.4, 0.8))
        kind = pen.pick(["window", "door", "duct"])
        if kind == "duct":
            duct = (np.array([left + right, bottom + top]) / 2, random.uniform(40, 200))
            points = ring(duct, 256)
            pen.draw(pen.pick([pen.circle, pen.round_spline, pen.round_facets]), duct, layer)
        else:
            sill = 0 if kind == "door" else bottom
            points = [(left, sill), (left, top), (right, top * pen.pick([1, 0.9])), (right, sill)]
            ways = [pen.door, pen.door, pen.polyline] if kind == "door" else [*straight, pen.hatch]
            pen.draw(pen.pick(ways), points, layer)
        concrete -= shapely.Polygon(points)

    pen.document.layers.add("OLD").freeze()
    pen.draw(pen.polyline, [(100, 500), (400, 500), (400, 900)], "OLD")
    pen.document.saveas(path, fmt=pen.pick(["asc", "bin"]))
    case = {
        "geometry": {"thickness": 250, "dxf": {"file": str(path)}},
        "concrete": {"fc": 30},
        "support": [{"at": [x, 0], "plate": 300, "fix": "xy"} for x in (250, length - 250)],
        "load": [{"at": [0, depth / 2], "plate": 300, "force": [100, 0]}],
    }
    return case, concrete, pen


@pytest.mark.parametrize("seed", range(MEMBERS))
def test_a_member_is_read_back_or_refused(seed, tmp_path):
    case, concrete, pen = drawn_member(seed, tmp_path / "member.dxf")
    try:
        region = eso.build_case(case).region
    except eso.InputError as error:
        (problem,) = error.problems
        assert pen.may_be_refused and "HATCH" in problem.text and problem.remedy
    else:
        assert len(region.interiors) == len(concrete.interiors)
        assert region.boundary.hausdorff_distance(concrete.boundary) <= 1.5 * pen.gap
        assert region.area == pytest.approx(concrete.area, rel=2e-3)
