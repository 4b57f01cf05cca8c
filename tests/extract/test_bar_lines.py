"""Trusses on bar lines, against statics and the models of the handbooks."""

import numpy as np
import pytest

import eso


def ties_of(truss):
    """The two ends and the force in kN of each level tie, and of each upright one."""
    ends, forces = truss.nodes[truss.members], truss.tension / 1e3
    spans = abs(np.diff(ends, axis=1)[:, 0])
    assert (spans.min(axis=1)[forces > 0] < 1e-3).all()
    level, upright = ((forces > 0) & (spans[:, axis] < 1e-3) for axis in (1, 0))
    return (ends[level], forces[level]), (ends[upright], forces[upright])


def member(points, thickness, supports, loads, size, openings=()):
    geometry = {"thickness": thickness, "outline": {"points": points}, "openings": list(openings)}
    return eso.build_case(
        {
            "geometry": geometry,
            "concrete": {"fc": 40},
            "steel": {"fy": 500},
            "support": supports,
            "load": loads,
            "optimise": {"element_size": size},
        }
    )


def test_a_plate_on_the_end_of_a_block_gets_its_bursting_tie(sound):
    """Mörsch: T = P (1 − a / h) / 4 = 525 kN."""
    outline = [[0, 0], [2000, 0], [2000, 1000], [0, 1000]]
    held = [{"from": [2000, 0], "to": [2000, 1000], "fix": "xy"}]
    load = [{"at": [0, 500], "plate": 300, "force": [3000, 0]}]
    _, (ends, forces) = ties_of(sound(eso.run(member(outline, 500, held, load, 50))))
    assert forces.sum() == pytest.approx(525, rel=0.15)
    assert ends[..., 0].max() < 1000


@pytest.mark.parametrize(("dap", "first_load"), [(500, 1800), (350, 1100)], ids=["usual", "deep"])
def test_a_dapped_end_hangs_its_reaction_at_the_corner(sound, dap, first_load):
    """A deep nib near a load could do without the hanger, and its corner would then crack open."""
    outline = [[0, dap], [400, dap], [400, 0], [4500, 0], [4500, 1000], [0, 1000]]
    supports = [
        {"at": [200, dap], "plate": 150, "fix": "xy"},
        {"at": [4300, 0], "plate": 200, "fix": "y"},
    ]
    loads = [{"at": [x, 1000], "plate": 200, "force": [0, -200]} for x in (first_load, 3000)]
    truss = sound(eso.run(member(outline, 300, supports, loads, 50)))
    (chords, _), (ends, forces) = ties_of(truss)
    reaction = 200 * (2 * 4300 - first_load - 3000) / 4100
    passes_corner = (ends[:, 0, 0] < 600) & (ends[..., 1].min(axis=1) < dap + 150)
    passes_corner &= ends[..., 1].max(axis=1) > dap + 150
    assert forces[passes_corner].sum() > 0.95 * reaction
    at_midspan = (chords[..., 0].min(axis=1) < 2600) & (chords[..., 0].max(axis=1) > 2600)
    assert chords[at_midspan][..., 1].min() < 120


def test_a_wall_with_an_opening_is_tied_along_its_soffit(beam, sound):
    openings = [{"x": [1600, 2400], "y": [500, 1000]}, {"centre": [2800, 400], "diameter": 200}]
    load = [{"from": [0, 1600], "to": [4000, 1600], "intensity": [0, -100]}]
    (ends, _), _ = ties_of(sound(eso.run(beam(openings=openings, load=load))))
    along_soffit = ends[ends[:, 0, 1] < 120]
    assert np.ptp(along_soffit[..., 0], axis=1).sum() == pytest.approx(3500)


def test_a_load_that_hangs_beside_an_opening_gets_its_own_bar_line(beam, sound):
    loads = [
        {"at": [1960, 1600], "plate": 200, "force": [0, -60]},
        {"at": [1970, 0], "plate": 200, "force": [0, -200]},
    ]
    result = eso.run(beam(load=loads, openings=[{"centre": [1750, 950], "diameter": 400}]))
    _, (ends, forces) = ties_of(sound(result))
    assert forces[abs(ends[:, 0, 0] - 1970) < 1].max() == pytest.approx(200, rel=0.01)


def test_a_shear_wall_with_doors_is_tied_at_its_floors(sound):
    outline = [[0, 0], [6000, 0], [6000, 9000], [0, 9000]]
    doors = [
        {"x": [left, left + 1200], "y": [sill, sill + 2100]}
        for left, sill in ((1000, 300), (3800, 3300), (1000, 6300))
    ]
    held = [{"from": [0, 0], "to": [6000, 0], "fix": "xy"}]
    floors = (2750, 5750, 8700)
    loads = [{"at": [0, y], "plate": 400, "force": [y / 20, 0]} for y in floors]
    result = eso.run(member(outline, 300, held, loads, 150, doors))
    (ends, forces), _ = ties_of(sound(result))
    assert min(abs(ends[forces.argmax(), 0, 1] - y) for y in floors) < 1
