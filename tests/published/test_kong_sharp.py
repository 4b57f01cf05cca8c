"""Kong & Sharp's (1977) tests on beams with openings and one 20 mm bar, through `assess`.

The strength of the concrete is known for beam 16 only, and serves for all.
"""

import pytest

import eso
from eso.case.write import case_data

BAR = {"points": [[0, 25], [1325, 25]], "area": 314.2, "fy": 430, "anchored": True}


@pytest.mark.parametrize("number", [0, 1, 2, 3, 4, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16])
def test_the_design_strength_is_below_the_test(number):
    case = eso.build_case(case_data(eso.load_case(f"O-0.3-{number}")) | {"bar": [BAR]})
    capacity, load = eso.assess(case).capacity, -sum(load.force[1] for load in case.loads)
    if number == 10:  # the opening reaches past the load, so no path round it is free of tension
        assert capacity.design is None
    else:
        assert 0 < capacity.design_load_factor * load < case.test_load
        # Beam 13 is the highest, at 1.18: its direct strut just clears the opening.
        assert capacity.load_factor * load < 1.2 * case.test_load
