"""Members of every kind: statics, load paths, symmetry, regions and changes of frame."""

import copy

import numpy as np
import pytest
from scipy import ndimage

from eso.case.read import build_case
from eso.errors import InputError
from eso.member.grid import optimiser_grid, topology_symmetry
from eso.member.model import Member
from eso.optimise.run import elastic_field, evolve
from eso.optimise.structure import whole_structure


def plate(x, y, fx=0, fy=-300, **keys):
    return {"at": [x, y], "plate": 200, "force": [fx, fy], **keys}


def bearing(x, fix="y"):
    return {"at": [x, 0], "plate": 200, "fix": fix}


def polygon(*points):
    return {"points": [list(point) for point in points]}


def line(start, end):
    return {"from": start, "to": end, "intensity": [0, -100]}


OPENING = polygon((700, 300), (1130, 300), (1130, 650), (700, 650))
MEMBERS = {
    "sloping top": {
        "outline": polygon((0, 0), (2400, 0), (2400, 600), (0, 1000)),
        "load": [plate(900, 850, 40)],
    },
    "held edge": {
        "outline": polygon((0, 0), (2400, 500), (2400, 1000), (0, 1000)),
        "support": [{"from": [0, 0], "to": [0, 1000], "fix": "xy"}],
        "load": [plate(2000, 1000)],
    },
    "sloping held edge": {
        "outline": polygon((0, 0), (2400, 0), (2400, 1000), (400, 1000)),
        "support": [{"from": [0, 0], "to": [400, 1000], "fix": "xy"}],
        "load": [plate(2400, 400, 50)],
    },
    "propped": {"support": [{"from": [0, 0], "to": [0, 1000], "fix": "xy"}, bearing(2200)]},
    "hung": {"load": [line([500, 0], [1500, 0])], "unit_weight": 25},
    "in an opening": {"openings": [OPENING], "load": [plate(900, 300)]},
    "overhang": {
        "support": [bearing(200, "xy"), bearing(1700)],
        "load": [line([0, 1000], [2400, 1000])],
    },
    "continuous": {
        "support": [bearing(200, "xy"), bearing(1000), bearing(2200)],
        "load": [plate(600, 1000), plate(1700, 1000), plate(0, 800, 80, 0)],
    },
    "own weight only": {"openings": [OPENING], "load": [], "unit_weight": 25},
    "symmetric": {"load": [plate(800, 1000, 60), plate(1600, 1000, -60)], "unit_weight": 25},
}


def reframed(data):
    """Mirrored, moved, and in inches and kips."""
    data = copy.deepcopy(data)

    def point(p):
        return [(1234.5 - p[0]) / 25.4, (p[1] - 777.7) / 25.4]

    geometry, concrete, kip = data["geometry"], data["concrete"], 4.4482216152605
    for shape in (geometry["outline"], *geometry["openings"]):
        shape["points"] = [point(p) for p in shape["points"]]
    for entry in data["support"] + data["load"]:
        entry.update({key: point(entry[key]) for key in ("at", "from", "to") if key in entry})
        if "plate" in entry:
            entry["plate"] /= 25.4
        for key, unit in (("force", kip), ("intensity", kip / 0.3048)):
            if key in entry:
                entry[key] = [-entry[key][0] / unit, entry[key][1] / unit]
    geometry["thickness"] /= 25.4
    data["optimise"]["element_size"] /= 25.4
    concrete["E"] /= kip * 1e3 / 25.4**2
    concrete["unit_weight"] /= kip * 1e-3 / 0.3048**3
    return {**data, "units": "US"}


@pytest.fixture(scope="module", params=MEMBERS)
def member(request, beam_data):
    data = beam_data(**MEMBERS[request.param])
    case = build_case(data)
    return data, case, evolve(case)


def test_reactions_balance_the_loads(member):
    _, case, evolution = member
    forces = [case.factored(load)[0] for load in case.loads] + [[0, -case.self_weight[0]]]
    scale = np.abs(forces).sum()
    for field in (evolution.elastic, evolution.optimal):
        actions = np.vstack([forces, field.reactions[0]])
        np.testing.assert_allclose(actions.sum(axis=0), 0, atol=1e-7 * scale)
        if all(support.at is not None for support in case.supports):
            places = [case.contact(load).mean(axis=0) for load in case.loads]
            places += [case.region.centroid.coords[0], *(s.at for s in case.supports)]
            (x, y), (fx, fy) = np.transpose(places), actions.T
            assert abs(x @ fy - y @ fx) < 1e-4 * scale * 2400


def test_every_topology_is_one_piece_that_holds_every_plate(member):
    _, case, evolution = member
    kept = whole_structure(case).kept
    assert evolution.converged and evolution.pi_d[evolution.optimum] > 1.05
    for step in range(evolution.iterations + 1):
        live = evolution.topology(step)
        pieces, count = ndimage.label(live)
        assert live[kept].all() and set(pieces[kept]) == set(range(1, count + 1))
        assert count == 1 or case.supports[0].at is None


def test_mirroring_shifting_and_us_units_change_nothing(member):
    data, _, evolution = member
    other = evolve(build_case(reframed(data)))
    assert np.array_equal(other.topology()[:, ::-1], evolution.topology())
    assert other.compliance[other.optimum] == pytest.approx(evolution.compliance[evolution.optimum])


def test_element_size_changes_the_topology_little(bundled, evolution16):
    x, y = np.meshgrid(np.arange(2.0, 1325, 5), np.arange(2.0, 750, 5))

    def picture(e):
        return e.topology()[np.searchsorted(e.ys, y) - 1, np.searchsorted(e.xs, x) - 1]

    for size in (10.0, 15.0):
        a, b = picture(evolution16), picture(evolve(bundled("O-0.3-16", element_size=size)))
        for one, other in ((a, b), (b, a)):
            assert np.mean(5 * ndimage.distance_transform_edt(~other)[one] < 30) > 0.97


SYMMETRIC = {
    "pin and roller": {},
    "two pins": {"support": [bearing(200, "xy"), bearing(2200, "xy")]},
    "pin in the middle": {
        "support": [bearing(200), bearing(1200, "xy"), bearing(2200)],
        "load": [line([0, 1000], [2400, 1000])],
    },
    "held foot": {"support": [{"from": [0, 0], "to": [2400, 0], "fix": "xy"}]},
    "opposed thrusts": MEMBERS["symmetric"],
    "typed roundly": {"support": [bearing(200, "xy"), bearing(2200.1)]},
}


@pytest.mark.parametrize("name", SYMMETRIC)
def test_the_half_model_is_found_and_agrees_with_the_whole(beam, name):
    case = beam(**SYMMETRIC[name])
    assert topology_symmetry(Member(case)).halved
    half, whole = evolve(case), evolve(beam({"symmetric": False}, **SYMMETRIC[name]))
    assert (half.axis, whole.axis) == (1200, None)
    assert half.compliance[0] == pytest.approx(whole.compliance[0], rel=1e-3)
    assert np.array_equal(half.topology(), half.topology()[:, ::-1])


@pytest.mark.parametrize(
    "tables",
    [
        {"load": [plate(1200, 1000, 10)]},
        {"load": [plate(800, 1000), plate(1600, 1000, 0, -301)]},
        {"support": [bearing(200, "xy"), bearing(2190)]},
        {"support": [bearing(200, "xy"), bearing(1200, "xy"), bearing(2200)]},
        {"openings": [OPENING]},
        {"optimise": {"constraint": [{"at": [600, 0], "limit": 5}]}},
        {"optimise": {"region": [{"shape": OPENING, "keep": "solid"}]}},
    ],
)
def test_near_symmetry_is_not_symmetry(beam, tables):
    assert topology_symmetry(Member(beam(**tables))) is None


@pytest.mark.parametrize("method", ["eso", "beso"])
def test_mirrored_combinations_and_forced_symmetry_give_symmetric_topologies(beam, method):
    loads = [plate(700, 1000, 50, case="a"), plate(1700, 1000, -50, case="b")]
    mirrored = beam({"method": method}, load=loads, combinations={"a": {"a": 1}, "b": {"b": 1}})
    forced = beam({"method": method, "symmetric": True}, load=[plate(700, 1000)])
    for evolution in (evolve(mirrored), evolve(forced)):
        assert evolution.axis == 1200 and evolution.volume_fraction[-1] <= 0.4
        for step in range(evolution.iterations + 1):
            assert np.array_equal(evolution.topology(step), evolution.topology(step)[:, ::-1])
    np.testing.assert_allclose(evolution.optimal.reactions[0, :, 1], [225e3, 75e3])


@pytest.mark.parametrize("options", [{}, {"method": "beso"}, {"method": "beso", "kill": "hard"}])
def test_regions_stay_solid_or_empty(beam, options):
    regions = [
        {"shape": {"x": [0, 200], "y": [800, 1000]}, "keep": "solid"},
        {"shape": {"x": [600, 800], "y": [400, 600]}, "keep": "empty"},
    ]
    evolution = evolve(beam({"region": regions, "volume": 0.4, **options}))
    assert evolution.converged and evolution.elements == 48 * 20 - 16
    for step in range(evolution.iterations + 1):
        live = evolution.topology(step)
        assert live[16:, :4].all() and not live[8:12, 12:16].any()


def test_a_thicker_region_is_stiffer_and_counts_for_more_volume(beam):
    """A column in two thicknesses shortens as two bars in series."""
    data = {
        "concrete": {"E": 30_000, "poisson": 0},
        "support": [{"from": [0, 0], "to": [2400, 0], "fix": "xy"}],
        "load": [line([0, 1000], [2400, 1000])],
    }
    thick = [{"shape": {"x": [0, 2400], "y": [0, 400]}, "thickness": 600}]
    evolution = evolve(beam({"region": thick, "volume": 0.9}, **data))
    shortening = 100 / 30_000 * (400 / 600 + 600 / 200)
    assert evolution.compliance[0] == pytest.approx(240e3 * shortening)
    volumes = np.where(np.arange(20) < 8, 3, 1)[:, None] * evolution.initial
    assert evolution.volume_fraction[-1] == pytest.approx(
        volumes[evolution.topology()].sum() / volumes.sum()
    )


def test_the_mesh_is_finer_round_an_opening(beam):
    case = beam({"opening_element_size": 15}, openings=[OPENING])
    grid = optimiser_grid(Member(case))
    x, _ = grid.centres
    assert np.diff(grid.xs)[(x > 700) & (x < 1130)].max() < 18 < 45 < np.diff(grid.xs)[-1]
    assert (grid.areas * grid.mask).sum() == pytest.approx(case.region.area)
    assert evolve(case).pi_d.max() > 1.1


@pytest.mark.parametrize(("length", "depth"), [(600, 400), (30_000, 9000), (12_000, 600)])
def test_the_default_mesh_suits_the_member(beam, length, depth):
    case = beam(
        {"element_size": None},
        outline={"x": [0, length], "y": [0, depth]},
        support=[bearing(100, "xy"), bearing(length - 100)],
        load=[plate(length / 2, depth)],
    )
    mask = optimiser_grid(Member(case)).mask
    assert 5000 < mask.sum() < 13_000 and mask.shape[0] >= 24


def test_a_slender_two_span_beam_has_the_reactions_of_beam_theory(beam):
    case = beam(
        {"element_size": 100},
        outline={"x": [0, 24_200], "y": [0, 600]},
        support=[bearing(100, "xy"), bearing(12_100), bearing(24_100)],
        load=[line([100, 600], [24_100, 600])],
    )
    reactions = elastic_field(case).reactions[0, :, 1] / (100 * 12_000)
    np.testing.assert_allclose(reactions, [3 / 8, 10 / 8, 3 / 8], rtol=5e-3)


def empty(x, y):
    return {"optimise": {"region": [{"shape": {"x": x, "y": y}, "keep": "empty"}]}}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"optimise": {"symmetric": True}, "openings": [OPENING]}, "symmetric"),
        (empty([500, 700], [0, 1000]), "cut off"),
        (empty([800, 1600], [600, 1000]), "load 1"),
        ({"optimise": {"element_size": 0.05}}, "element_size"),
        ({"load": [plate(200, 0)]}, "carries nothing"),
        ({"load": [plate(900, 1000), plate(900, 1000, 0, 300)]}, "No load acts"),
        ({"optimise": {"constraint": [{"at": [1200, 500], "limit": 0}]}}, "limit"),
        ({"optimise": {"region": [{"shape": OPENING}]}}, "keep"),
    ],
)
def test_bad_input_names_its_cause(beam, tables, words):
    with pytest.raises(InputError, match=words):
        evolve(beam(**tables))
