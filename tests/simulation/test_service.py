"""Service results and the design verdict, against the codes' own sums."""

import math

import numpy as np
import pytest

import eso
from eso.case.read import build_case, load_case
from eso.member.model import Member
from eso.simulation.service import shares_in_service
from eso.simulation.verdict import design_resistance
from tests.simulation.members import analyse, bar, member, tie


def bent(moment):
    """800 of a 200 x 400 beam with 3 Ø16, between two cut sections."""
    sections = [
        {"from": [x, 0], "to": [x, 400], "moment": m * moment} for x, m in ((0, -1), (800, 1))
    ]
    return member(
        800, 400, 200, 33, load=sections, bar=[bar((0, 40), (800, 40), area=603, diameter=16)]
    )


def cracked_section(modulus):
    """The depth of the neutral axis, and the stiffness in bending."""
    steel = 603 * 200e3 / modulus
    axis = (np.sqrt(steel**2 + 2 * 200 * steel * 360) - steel) / 200
    return axis, modulus * (200 * axis**3 / 3 + steel * (360 - axis) ** 2)


def test_the_service_loads_are_those_of_the_designs_checks():
    girder = Member(load_case("transfer-girder"))
    assert set(shares_in_service(girder, 1).round(3)) == {0.833, 0.625}
    assert shares_in_service(Member(build_case(tie())), 0)[0] == pytest.approx(1 / 1.35)


def test_creep_multiplies_the_shortening_of_plain_concrete():
    data = tie(web={"horizontal": 1e-5})
    data["load"][0]["intensity"] = [-1000, 0]
    simulation = analyse(data, service=True, service_factor=0.5, creep_factor=2.5)
    service = simulation.response.service
    assert service.deflection == pytest.approx(5 * 1000 / simulation.materials["E"], rel=0.01)
    assert service.long_term_deflection == pytest.approx(3.5 * service.deflection, rel=0.01)
    assert service.characteristic_crack_width == 0


def test_a_beam_has_the_long_term_curvature_and_crack_width_of_eurocode_2():
    simulation = analyse(bent(60), service=True, service_factor=1)
    service, modulus = simulation.response.service, simulation.materials["E"]
    (_, at_first), (axis, later) = cracked_section(modulus), cracked_section(modulus / 3)
    assert service.long_term_deflection / service.deflection == pytest.approx(
        at_first / later, rel=0.15
    )
    # 7.3.4, in pure tension, on the strain at the soffit with no help from the concrete.
    spacing = 3.4 * 32 + 0.425 * 0.8 * 16 / (603 / (200 * 100))
    width = spacing * 60e6 * (400 - axis) / later
    assert service.characteristic_crack_width == pytest.approx(width, rel=0.25)


def test_a_member_that_fails_below_its_service_loads_has_no_service_result():
    simulation = analyse(tie(web={"horizontal": 0.01}), service=True, service_factor=0.6)
    assert simulation.response.service is None and simulation.service is None


def test_the_safety_factors_are_those_of_the_model_code_with_the_measured_scatter():
    resistance = design_resistance("design", 2.4, 2.0, "strut crushing")
    # VR = ln 1.2 / 1.65 = 0.1105, and 0.8 × 3.8 × √(0.1105² + 0.18²) = 0.642.
    assert resistance.resistance_factor == pytest.approx(1.399, abs=1e-3)
    assert resistance.load_factor == pytest.approx(2.4 / math.exp(0.642), rel=1e-3)
    assert design_resistance("design", 1.9, 2.0, "").resistance_factor > 1.16


@pytest.mark.parametrize(("area", "status"), [(320, "pass"), (280, "fail")])
def test_the_verdict_fails_a_tie_that_carries_its_load_with_too_little_margin(
    area, status, tmp_path
):
    data = tie(bar=[bar((0, 50), (1000, 50), area=area)])
    data["simulate"]["verdict"] = True
    result = eso.simulate(build_case(data))
    (resistance,) = result.simulation.verdict.resistances
    assert resistance.characteristic == pytest.approx(area * 500 * 1.08 / 100e3, rel=0.01)
    assert resistance.mean == pytest.approx(1.1 * resistance.characteristic, rel=0.01)
    assert result.simulation.load_factor > 1.5 and result.status == status
    result.save(tmp_path / "out")
    assert eso.load_result(tmp_path / "out").simulation.verdict == result.simulation.verdict
    assert "Design verdict" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_no_verdict_rests_on_the_tensile_strength_of_concrete():
    data = tie(web={"horizontal": 0.001})
    data["load"][0]["intensity"] = [10, 0]
    verdict = analyse(data, verdict=True).verdict
    assert verdict.load_factor > 5 and "tensile strength" in verdict.reason
