import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eso.case.quantity import Unreadable, read_quantity, unit_size
from eso.units import UNITS


@pytest.mark.parametrize(
    ("text", "dimension", "system", "exactly"),
    [
        ("1.2 m", "length", "SI", 1200),
        ("1.2M", "length", "SI", 1200),
        ("1,2 m", "length", "SI", 1200),
        ("0,125 metres", "length", "SI", 125),
        ("1 200 mm", "length", "SI", 1200),
        ("1\u202f200,5", "length", "SI", 1200.5),
        ("1,200.5", "length", "SI", 1200.5),
        ("1.200,5", "length", "SI", 1200.5),
        (" 12.5 ", "length", "SI", 12.5),
        (".5 cm", "length", "SI", 5),
        ("1.2e3", "length", "SI", 1200),
        ("14 ft 8 in", "length", "US", 176),
        ("14 ft 8 in", "length", "SI", 4470.4),
        ("-14 ft 8 in", "length", "US", -176),
        ("14'-8\"", "length", "US", 176),
        ("14’ 8 1/2”", "length", "US", 176.5),
        ("14'8", "length", "US", 176),
        ("14.5'", "length", "US", 174),
        ("1½ in", "length", "US", 1.5),
        ("1-1/2 in.", "length", "US", 1.5),
        ("3/4''", "length", "US", 0.75),
        ("4000 psi", "stress", "US", 4),
        ("60,000 psi", "stress", "US", 60),
        ("28.567 GPa", "stress", "SI", 28567),
        ("30 N/mm²", "stress", "SI", 30),
        ("30 N/mm^2", "stress", "SI", 30),
        ("300 kg/cm2", "stress", "SI", 29.41995),
        ("97.5 kN", "force", "SI", 97.5),
        ("−97,5 KN", "force", "SI", -97.5),
        ("3 MN", "force", "SI", 3000),
        ("250 kips", "force", "US", 250),
        ("1 kip", "force", "SI", 4.4482216152605),
        ("10 tf", "force", "SI", 98.0665),
        ("500 plf", "intensity", "US", 0.5),
        ("30 N/mm", "intensity", "SI", 30),
        ("150 pcf", "unit_weight", "US", 150),
        ("2400 kg/m³", "unit_weight", "SI", 23.53596),
        ("1 in2", "area", "SI", 645.16),
        ("0.25 %", "ratio", "SI", 0.0025),
        ("2/5", "ratio", "SI", 0.4),
        ("25°", "angle", "US", 25),
    ],
)
def test_a_quantity_has_its_exact_value(text, dimension, system, exactly):
    assert read_quantity(text, dimension, system) == exactly


@pytest.mark.parametrize(
    ("text", "dimension", "message"),
    [
        ("30 kN", "stress", "is a force, not a stress"),
        ("30 MPa", "length", "is a stress, not a length"),
        ("5 kN/m2", "intensity", "is a stress, not a force per length"),
        ("2 m", "ratio", "is a length, not a plain number"),
        ("5 %", "length", "is a plain number, not a length"),
        ("10 tons", "force", "several meanings"),
        ("1,200 mm", "length", "Write 1.200 or 1200"),
        ("1,2,3", "length", "not a number"),
        ("3 ft 14 in", "length", "12 inches or more"),
        ("1'200", "length", "not known"),
        ("100-5/2 mm", "length", "proper fraction"),
        ("30/37", "stress", "fraction with no unit"),
        ("1/0 in", "length", "not a number"),
        ("10³", "length", "not known"),
        ("100 200 30", "length", "not a number"),
        ("C30", "stress", "is a grade"),
        ("nan", "length", "not a number"),
        ("", "length", "not a number"),
        ("1e999", "length", "too large"),
        ("1" * 5000, "length", "too long"),
    ],
)
def test_a_doubtful_quantity_is_refused(text, dimension, message):
    with pytest.raises(Unreadable, match=message):
        read_quantity(text, dimension, "SI")


@pytest.mark.parametrize("system", UNITS)
def test_the_two_tables_of_units_agree(system):
    for dimension in ("length", "area", "force", "stress", "intensity", "unit_weight"):
        name, size = UNITS[system][dimension]
        assert float(unit_size(name)) == pytest.approx(size, rel=1e-14)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.floats(-1e12, 1e12), st.sampled_from(["", " mm", "mm"]))
def test_a_quoted_number_is_that_number(number, unit):
    assert read_quantity(f"{number!r}{unit}", "length", "SI") == number
