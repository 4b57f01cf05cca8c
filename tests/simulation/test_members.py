"""Whole members, against statics and hand calculation."""

import numpy as np
import pytest

from eso.case.read import build_case, load_case
from eso.case.write import case_data
from eso.errors import InputError
from eso.member.model import Member
from eso.simulation import run, symmetry
from eso.simulation.materials import concrete_of, reinforcement_of
from eso.simulation.plates import bearing_strength
from eso.simulation.structure import build_structure, meshed
from fem.nonlinear import equilibrium, trace
from tests.simulation.members import analyse, bar, deep_beam, member, plate, tie


def model_of(case):
    return meshed(Member(case), concrete_of(case), reinforcement_of(Member(case)))


@pytest.fixture(scope="module")
def beam():
    return analyse(deep_beam(), service=True)


@pytest.mark.parametrize(
    ("steel", "mode"),
    [
        ({"bar": [bar((0, y), (1000, y), area=100) for y in (20, 80)]}, "tie yielding"),
        ({"bar": [bar((0, 50), (1000, 50), area=200)]}, "tie yielding"),
        ({"web": {"horizontal": 0.02}}, "web steel yielding"),
    ],
)
def test_a_reinforced_tie_carries_its_steel_at_yield(steel, mode):
    simulation = analyse(tie(**steel))
    assert simulation.load_factor == pytest.approx(200 * 500 / 100e3, rel=0.02)
    assert simulation.response.failure.mode == mode


@pytest.mark.parametrize("size", [50, 12.5])
@pytest.mark.parametrize(
    "steel", [{"bar": [bar((0, 50), (1000, 50), area=100)]}, {"web": {"horizontal": 0.01}}]
)
def test_a_lightly_reinforced_tie_cracks_throughout_and_then_yields_on_any_mesh(steel, size):
    simulation = analyse(tie(**steel, simulate={"element_size": size}))
    assert simulation.response.load_factors[-1] == pytest.approx(100 * 500 / 100e3, rel=0.01)
    # As the steel first yields, narrow cracks still carry a little tension.
    assert simulation.load_factor == pytest.approx(100 * 500 / 100e3, rel=0.025)


def test_a_beam_is_followed_along_its_yield_plateau():
    data = member(
        1600,
        800,
        200,
        steel={"fy": 420},
        support=[plate(200, 0, 200, fix="xy"), plate(1400, 0, 200, fix="y")],
        load=[plate(800, 800, 200, force=[0, -300])],
        bar=[bar((40, 80), (1560, 80), area=600)],
    )
    simulation = analyse(data, service=True)
    moment = 600 * 420 * (720 - 600 * 420 / (30 * 200) / 2)
    assert simulation.load_factor * 150e3 * (600 - 50) == pytest.approx(moment, rel=0.05)
    assert simulation.response.failure.mode == "tie yielding"
    assert simulation.response.service.crack_width == 0


def test_a_plate_that_pulls_is_anchored_to_the_bars_beneath_it():
    data = deep_beam(load=[plate(1050, 0, 200, force=[0, -100])], web={})
    data["bar"] += [bar((1050, 30), (1050, 570), area=300), bar((30, 550), (2070, 550), area=300)]
    simulation = analyse(data)
    assert simulation.peak.bar_stress[simulation.segment_bar == 1].max() > 400


def test_a_tie_cracks_at_its_transformed_section_and_opens_by_its_steels_strain():
    data = tie(web={"horizontal": 0.02})
    data["simulate"] |= {"service_factor": 0.8, "crack_spacing": 150}
    simulation = analyse(data, service=True)
    ft, modulus = simulation.materials["ft"], simulation.materials["E"]
    assert ft == pytest.approx(2.9, abs=0.01)  # EN 1992-1-1, table 3.1
    cracking = ft * (10_000 + 200 * 200e3 / modulus) / 100e3
    assert simulation.response.cracking == pytest.approx(cracking, rel=0.08)
    # The bare steel's strain over one spacing bounds the width; the concrete still helps a little.
    assert 0.7 < simulation.response.service.crack_width / (400 / 200e3 * 150) < 1.01


@pytest.fixture(scope="module")
def slender():
    """Two loads of 100 kN, each 1400 from its support, on a span of 3800."""
    return analyse(
        member(
            4200,
            400,
            200,
            support=[plate(200, 0, 150, fix="xy"), plate(4000, 0, 150, fix="y")],
            load=[plate(x, 400, 150, force=[0, -100]) for x in (1600, 2600)],
            bar=[bar((30, 40), (4170, 40), area=600)],
            web={"vertical": 0.004},
            simulate={"service_factor": 0.45},
        ),
        service=True,
    )


def test_a_slender_beam_in_service_matches_its_cracked_section(slender):
    load, service, steel = 45e3, slender.response.service, 600 * 200e3 / slender.materials["E"]
    axis = (np.sqrt(steel**2 + 2 * 200 * steel * 360) - steel) / 200
    stiffness = slender.materials["E"] * (200 * axis**3 / 3 + steel * (360 - axis) ** 2)
    # Curvature between the whole and the cracked section's: EN 1992-1-1, 7.4.3.
    arms = np.minimum(np.arange(5, 1900, 10), 1400)
    whole, cracking = slender.materials["E"] * 200 * 400**3 / 12, 200 * 400**2 / 6
    cracked = np.maximum(1 - (cracking * slender.materials["ft"] / (load * arms)) ** 2, 0)
    deflection = 10 * load * arms**2 @ (cracked / stiffness + (1 - cracked) / whole)
    opening = 200 * load * 1400 * (400 - axis) / stiffness
    # The hand values leave out shear and the plates, and assume even cracks.
    assert service.deflection == pytest.approx(deflection, rel=0.05)
    assert service.crack_width == pytest.approx(opening, rel=0.2)


def test_an_under_reinforced_slender_beam_gives_its_plastic_moment(slender):
    force = 600 * 500
    moment = force * (360 - force / (0.85 * 30 * 200) / 2)
    response = slender.response
    assert slender.load_factor * 100e3 * 1400 == pytest.approx(moment, rel=0.05)
    assert response.failure.mode == "tie yielding"
    assert 1400 < response.failure.place[0] < 2800
    assert response.cracking < response.bar_yielding <= slender.load_factor


def test_halving_the_elements_hardly_changes_a_deep_beams_failure_load():
    coarse = analyse(deep_beam(size=None))
    fine = analyse(deep_beam(size=coarse.element_size / 2))
    assert fine.load_factor == pytest.approx(coarse.load_factor, rel=0.07)


def test_the_curve_is_in_equilibrium_and_passes_its_peak(beam):
    response = beam.response
    assert response.residual <= equilibrium.TOLERANCE
    assert np.all(np.diff(response.deflections) > 0)
    assert response.load_factors[-1] < 0.8 * response.failure.load_factor
    assert 0 < response.cracking < response.service.load_factor < beam.load_factor
    assert 0 < response.service.deflection < response.failure.deflection


def test_the_stresses_at_midspan_balance_the_moment(beam):
    low, high = beam.nodes[beam.elements[:, 0]], beam.nodes[beam.elements[:, 2]]
    cut = (low[:, 0] < 1049) & (high[:, 0] > 1049)
    areas, levels = 150 * (high - low)[cut, 1], (high + low)[cut, 1] / 2
    concrete = -(beam.peak.compression * np.cos(beam.peak.crack_angle) ** 2)[cut]
    forces = areas * (concrete + 0.003 * beam.peak.web_stress[cut, 0])
    middle = np.abs(beam.segments[:, :, 0].mean(axis=1) - 1049).argmin()
    moment = forces @ (300 - levels) + 1200 * beam.peak.bar_stress[middle] * 240
    # The fields leave out the concrete's tension, and hold one value for each element.
    assert moment == pytest.approx(beam.load_factor * 300e3 * 600, rel=0.06)


def test_half_of_a_symmetric_member_gives_what_the_whole_does(monkeypatch):
    data = deep_beam(concrete={"fc": 30, "unit_weight": 25})
    data["bar"] += [bar((1050, 30), (1050, 570), area=300)]
    data["bar"] += [bar((a, 60), (b, 550), area=200) for a, b in ((700, 330), (1400, 1770))]
    data["simulate"]["service_factor"] = 0.2
    half = analyse(data, service=True)
    monkeypatch.setattr(symmetry, "_axis", lambda *_: None)
    whole = analyse(data, service=True)
    assert half.load_factor == pytest.approx(whole.load_factor, rel=0.03)
    assert half.response.cracking == pytest.approx(whole.response.cracking, rel=1e-3)
    assert half.service.bar_stress == pytest.approx(whole.service.bar_stress, abs=0.3)
    assert half.service.displacement[:, 1] == pytest.approx(
        whole.service.displacement[:, 1], abs=1e-3
    )
    turn = np.sin(half.service.crack_angle - whole.service.crack_angle)
    assert np.percentile(np.abs(turn), 95) < 0.02


def test_steel_on_one_side_only_is_not_taken_for_symmetric():
    data = deep_beam()
    data["bar"] += [bar((700, 60), (330, 550), area=200)]
    shares = np.ones(3)
    assert build_structure(model_of(build_case(deep_beam())), 0, shares, 0 * shares)[0].halved
    assert not build_structure(model_of(build_case(data)), 0, shares, 0 * shares)[0].halved


def test_the_same_case_gives_the_same_curve(beam):
    assert np.array_equal(analyse(deep_beam()).response.load_factors, beam.response.load_factors)


def test_a_bar_that_stops_at_the_support_pulls_out():
    short = bar((190, 60), (1910, 60), area=600, anchored=False, diameter=28)
    loose, held = (
        analyse(deep_beam(bar=[short | {"anchored": anchored}], web={"vertical": 0.003}))
        for anchored in (False, True)
    )
    assert loose.response.failure.mode == "bar pull-out"
    assert loose.load_factor < 0.9 * held.load_factor


def test_each_loaded_combination_is_followed_and_the_weakest_governs():
    data = tie(web={"horizontal": 0.02})
    data["load"][0]["case"] = "wind"
    data["combinations"] = {"push": {"wind": -1.5}, "pull": {"wind": 1.25}}
    simulation = analyse(data)
    push, pull = simulation.responses
    assert simulation.response is pull
    assert pull.reached == pytest.approx(1 / 1.25, rel=0.02)
    assert push.reached * 150e3 == pytest.approx(30 * 10_000 + 200 * 400, rel=0.06)


def test_own_weight_acts_as_a_line_load_of_the_same_size():
    data = deep_beam(100, web={"vertical": 0.005}, bar=[bar((30, 60), (2070, 60), area=300)])
    line = {"from": [0, 600], "to": [2100, 600], "intensity": [0, -25e-6 * 600 * 150]}
    pressed = analyse(data | {"load": [line]})
    heavy = analyse(data | {"load": [], "concrete": {"fc": 30, "unit_weight": 25}})
    assert heavy.response.total_load == pytest.approx(pressed.response.total_load)
    assert heavy.load_factor == pytest.approx(pressed.load_factor, rel=0.05)


@pytest.mark.parametrize(("anchored", "lifts"), [(False, True), (True, False)])
def test_a_bearing_pulls_only_if_it_is_anchored(anchored, lifts):
    supports = [plate(x, 0, 200, fix="y") for x in (200, 1500)]
    supports += [plate(2800, 0, 200, fix="y", anchored=anchored), plate(0, 200, 100, fix="x")]
    simulation = analyse(
        member(
            3000,
            400,
            150,
            66,
            support=supports,
            load=[plate(850, 400, 200, force=[0, -100])],
            web={"vertical": 0.005, "horizontal": 0.01},
        ),
        service=True,
    )
    under = np.hypot(*(simulation.nodes - [2800, 0]).T).argmin()
    assert (simulation.service.displacement[under, 1] > 0.05) == lifts


def test_a_plate_confines_concrete_only_where_its_load_can_spread():
    def strength(x, **more):
        data = deep_beam(25)
        data["support"][0] = plate(x, 0, 200, fix="xy", **more)
        case = build_case(data)
        mesh = model_of(case).mesh
        return bearing_strength(Member(case), mesh)[
            np.hypot(*(mesh.boxes[:, 0] - [x, 0]).T).argmin()
        ]

    assert strength(100) == pytest.approx(1)
    assert strength(200) == pytest.approx(np.cbrt(400 / 200))
    assert strength(400) == pytest.approx(np.cbrt(3))
    assert strength(400, width=50) == pytest.approx(2 / 3)


def test_a_plate_holds_the_face_under_it(beam):
    def shortening(left, right):
        ends = [np.hypot(*(beam.nodes - [x, 600]).T).argmin() for x in (left, right)]
        return -np.diff(beam.peak.displacement[ends, 0])[0] / (right - left)

    assert 0 < shortening(700, 900) < 0.2 * shortening(900, 1200)


@pytest.mark.parametrize("name", ["double-corbel", "two-span-ducts"])
def test_sloping_and_round_edges_keep_the_members_volume(name):
    case = load_case(name)
    mesh = model_of(case).mesh
    volume = (mesh.boxes[:, 1] - mesh.boxes[:, 0]).prod(axis=1) @ mesh.thickness
    assert volume == pytest.approx(case.region.area * case.geometry.thickness, rel=0.003)


def test_a_corbel_on_a_held_edge_fails_when_its_tie_yields():
    data = case_data(load_case("double-corbel")) | {"simulate": {"element_size": 40}}
    data["bar"] = [bar((-515, 1100), (515, 1100), area=900)]
    simulation = analyse(data)
    # Moments about the foot of the corbel's strut, at the column's face or some way inside it.
    least, most = (900 * 420 * 500 / (350e3 * arm + 70e3 * 550) for arm in (300, 130))
    assert least < simulation.load_factor < 1.3 * most
    assert simulation.peak.bar_stress.max() == pytest.approx(420)


@pytest.mark.parametrize("after", [0, 12])
def test_a_solver_that_gives_up_reports_no_failure_load(monkeypatch, after):
    calls, find = iter(range(after)), equilibrium.Equilibrium.find

    def tiring(*arguments):
        return None if next(calls, None) is None else find(*arguments)

    monkeypatch.setattr(equilibrium.Equilibrium, "find", tiring)
    simulation = analyse(deep_beam(100))
    assert not simulation.converged
    assert simulation.load_factor is None and simulation.response.failure is None
    assert "gave up" in simulation.response.gave_up
    assert (simulation.response.reached > 0) == (after > 0)


def test_running_out_of_steps_is_giving_up(monkeypatch):
    monkeypatch.setattr(trace, "MAXIMUM_STEPS", 5)
    assert run.simulate(build_case(deep_beam(100))).load_factor is None


def test_plain_concrete_fails_by_cracking_and_is_warned_of():
    simulation = analyse(deep_beam(100, bar=[], web={}))
    assert simulation.response.failure.mode == "cracking"
    assert any("tensile strength" in warning for warning in simulation.warnings)
    assert any("coarse" in warning for warning in simulation.warnings)


@pytest.mark.parametrize(("area", "warned"), [(220, True), (280, False)])
def test_a_margin_within_the_scatter_is_warned_of(area, warned):
    simulation = analyse(tie(bar=[bar((0, 50), (1000, 50), area=area)]))
    assert any("scatter" in warning for warning in simulation.warnings) == warned


def test_the_default_mesh_suits_a_short_plate():
    case = build_case(deep_beam(None, load=[plate(1050, 600, 36, force=[0, -100])]))
    assert model_of(case).mesh.size == pytest.approx(24)


def test_steel_without_a_yield_strength_is_refused():
    data = deep_beam()
    del data["steel"]
    with pytest.raises(InputError, match="fy"):
        analyse(data)
