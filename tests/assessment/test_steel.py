"""The steel that a tie may count on. In the triangle, a load factor of 1 needs 500 kN of it."""

import pytest

import eso

YIELD = 420 * 1000 / 500e3
# ACI 318-19 for a 20 mm bar with cb / db at its cap: 420 × 20 / (1.1 √30 × 2.5).
DEVELOPMENT = 557.68
# From node A to where the tie leaves the strut: (400 sin 45° + 200 cos 45°) / 2 / sin 45°.
ZONE = 300
ONE_BAR = {"area": 314, "diameter": 20, "anchored": False}


@pytest.fixture(scope="module")
def rated(beam, triangle):
    def capacity(*bars, **tables):
        return eso.assess(beam(bar=list(bars), **({"truss": triangle()} | tables))).capacity

    return capacity


def test_an_anchored_bar_yields(rated, bar):
    capacity = rated(bar())
    assert (capacity.load_factor, capacity.design_load_factor) == pytest.approx(
        (YIELD, 0.75 * YIELD)
    )
    assert capacity.design.governing.name == "tie A-B, yield of bar 1"
    assert not capacity.ok and "below 1" in capacity.reason


def test_layers_act_at_their_centroid_with_their_own_strengths(rated, bar):
    layers = bar(y=60, area=500, fy=500), bar(y=150, area=500, fy=400)
    assert rated(*layers).load_factor == pytest.approx(450 / 500)


def test_a_layer_beside_the_tie_counts_only_as_far_as_another_balances_it(rated, bar):
    assert rated(bar(area=500), bar(y=190, area=5000)).load_factor < 0.55
    assert rated(bar(y=190)).nominal is None


@pytest.mark.parametrize("bars", [[(700, 3550)], [(50, 1700), (1900, 3550)]])
def test_a_bar_that_stops_short_or_has_a_gap_is_no_tie(rated, bar, bars):
    capacity = rated(*(bar(*ends) for ends in bars))
    assert capacity.load_factor is None and "tie A-B, no steel lies along it" in capacity.reason


def test_a_curtailed_bar_adds_nothing_to_a_tie_of_even_force(rated, bar):
    assert rated(bar(), bar(1000, 2600)).load_factor == pytest.approx(YIELD)


@pytest.mark.parametrize("start", [400, 300, 50])
def test_a_straight_end_develops_in_proportion(rated, bar, start):
    capacity, share = rated(bar(start, **ONE_BAR)), min((400 - start + ZONE) / DEVELOPMENT, 1)
    assert capacity.load_factor == pytest.approx(0.314 * YIELD * share, rel=1e-3)
    assert ("anchorage" in capacity.nominal.governing.title) == (share < 1)


@pytest.mark.parametrize(("lap", "share"), [(0.65, 0.5), (1.0, 1 / 1.3), (1.3, 1.0)])
def test_a_lap_needs_more_than_a_development_length(rated, bar, lap, share):
    half, up = lap * DEVELOPMENT / 2, 700
    bars = (
        bar(points=[[50, up], [50, 100], [1800 + half, 100]], **ONE_BAR),
        bar(points=[[1800 - half, 100], [3550, 100], [3550, up]], **ONE_BAR),
    )
    assert rated(*bars).load_factor == pytest.approx(0.314 * YIELD * share, rel=0.02)


def test_each_code_measures_the_anchorage_from_its_own_section(rated, bar):
    """EN 1992-1-1 starts at the plate's edge; AS 3600 wants half of the length beyond the node."""

    def share(code, start):
        found = rated(bar(start, **ONE_BAR), design={"code": code})
        return (found.load_factor or 0.0) / (0.314 * YIELD)

    assert share("EN 1992-1-1", 400) / share("EN 1992-1-1", 300) == pytest.approx(200 / 300)
    assert share("AS 3600", 200) == 0
    assert share("AS 3600", 100) == pytest.approx(2 * share("AS 3600", 150))


def test_one_bar_serves_one_tie(beam, bar):
    """A short tie lies on the middle of a long one. Together they have the moment of one bar."""
    nodes = {"A": [400, 100], "B": [3200, 100], "C": [1400, 1500], "D": [2200, 1500]}
    nodes |= {"E": [1000, 100], "F": [2600, 100]}
    supports = [
        {"at": [x, 0], "plate": 300, "fix": "xy" if x == 400 else "y"}
        for x in (400, 1000, 2600, 3200)
    ]
    loads = [{"at": [x, 1600], "plate": 300, "force": [0, -500]} for x in (1400, 2200)]
    truss = {"nodes": nodes, "members": ["E-F", "A-B", "A-C", "C-D", "B-D", "C-E", "D-F"]}
    rating = eso.assess(
        beam(support=supports, load=loads, truss=truss, bar=[bar(area=200)])
    ).capacity.nominal
    assert rating is None or rating.truss.forces[0, :2].sum() <= 200 * 420 * (1 + 1e-6)


def test_web_steel_is_a_tie_over_the_band_that_fits(rated):
    capacity = rated(web={"horizontal": 0.004})
    assert capacity.load_factor == pytest.approx(0.004 * 300 * 200 * 420 / 500e3)
    assert rated(web={"vertical": 0.004}).nominal is None


@pytest.mark.parametrize(("start", "carries"), [(0, True), (40, True), (200, False)])
def test_a_bar_must_reach_the_edge_that_it_pulls_on(beam, bar, start, carries):
    case = beam(
        geometry={"thickness": 300, "outline": {"x": [0, 1500], "y": [0, 1200]}},
        support=[{"from": [0, 0], "to": [0, 1200], "fix": "xy"}],
        load=[{"at": [1200, 1200], "plate": 300, "force": [0, -300]}],
        truss={
            "nodes": {"A": [200, 1100], "B": [1200, 1100], "C": [100, 100]},
            "members": ["A-B", "B-C"],
        },
        bar=[bar(start, 1450, 1100)],
    )
    assert eso.assess(case).capacity.load_factor == (pytest.approx(420 / 330) if carries else None)


def test_a_strut_without_web_steel_splits_under_as_3600(rated, bar):
    """7.2.4: 0.7 b lb f'ct, where lb is the strut's length less its width."""
    code, mesh = {"code": "AS 3600"}, {"vertical": 0.0035, "horizontal": 0.0035}
    rating = rated(bar(area=3000), design=code).design
    cracking = 0.7 * 300 * (1400 * 2**0.5 - rating.widths[1]) * 0.36 * 30**0.5
    assert rating.governing.title == "splitting"
    assert -rating.truss.forces[0, 1] == pytest.approx(cracking, rel=1e-3)
    meshed = rated(bar(area=3000), design=code, web=mesh).design
    assert meshed.governing.title != "splitting" and meshed.load_factor > rating.load_factor


def test_aci_holds_stirrups_to_420_mpa_at_design_strength_only(beam, bar):
    nodes = {"A": [400, 150], "B": [3200, 150], "C": [1800, 1450], "D": [1800, 150]}
    case = beam(
        load=[{"at": [1800, 0], "plate": 500, "force": [0, -100]}],
        truss={"nodes": nodes, "members": ["A-D", "B-D", "A-C", "B-C", "C-D"]},
        bar=[bar(y=150), bar(points=[[1800, 50], [1800, 1550]], area=200, fy=500)],
    )
    capacity = eso.assess(case).capacity
    assert (capacity.load_factor, capacity.design_load_factor) == pytest.approx((1, 0.75 * 0.84))


def test_a_lintel_under_a_line_load_must_reach_the_nodes(beam, bar):
    """The truss passes an opening 1000 mm wide, with 200 mm of concrete over it."""
    hole, outline = {"x": [1300, 2300], "y": [600, 1400]}, {"x": [0, 3600], "y": [0, 1600]}
    nodes = {"A": [400, 100], "B": [3200, 100], "C": [900, 1500], "D": [2700, 1500]}
    tables = {
        "geometry": {"thickness": 300, "outline": outline, "openings": [hole]},
        "load": [{"from": [0, 1600], "to": [3600, 1600], "intensity": [0, -100]}],
        "truss": {"nodes": nodes, "members": ["A-B", "A-C", "C-D", "B-D"]},
        "bar": [bar()],
    }
    assert "the concrete under it" in eso.assess(beam(**tables)).capacity.reason
    meshed = eso.assess(beam(web={"vertical": 0.003, "horizontal": 0.003}, **tables)).capacity
    lever = 200 - 2 * 40
    moment = 0.003 * 300 * 420 * lever**2
    assert meshed.load_factor == pytest.approx(moment / (100 * 1000**2 / 8), rel=0.05)
