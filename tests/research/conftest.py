import matplotlib
import pytest

import eso
from eso.case.write import case_data

matplotlib.use("agg")


@pytest.fixture(scope="session")
def beam():
    """A Kong & Sharp beam on a coarse mesh, with any `[optimise]` keys changed."""

    def build(number=16, **options):
        data = case_data(eso.load_case(f"O-0.3-{number}"))
        return eso.build_case(data | {"optimise": {"element_size": 25} | options})

    return build


@pytest.fixture(scope="session")
def optimised(beam):
    return eso.optimise_topology(beam())


@pytest.fixture(scope="session")
def beam16():
    return eso.optimise_topology(eso.load_case("O-0.3-16"))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    from matplotlib import pyplot

    pyplot.close("all")
