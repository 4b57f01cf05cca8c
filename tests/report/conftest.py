"""One result of each kind, made once."""

from dataclasses import replace

import pytest

import eso
from eso.case.read import build_case
from eso.design.existing import with_steel
from eso.report.files import write_files

HOSTILE = "<b>$x^$ =1+1 ../梁"


def girder_data(name="Girder", live="live", node="A", load=-250.0):
    """A girder in US units with a round duct, two combinations and its own three-bar truss."""
    return {
        "name": name,
        "project": {"name": name, "revision": "P2", "checker": live},
        "units": "US",
        "geometry": {
            "thickness": 20,
            "outline": {"x": [0, 200], "y": [0, 72]},
            "openings": [{"centre": [100, 30], "diameter": 10}],
        },
        "concrete": {"fc": 5},
        "steel": {"fy": 60},
        "support": [
            {"at": [20, 0], "plate": 16, "fix": "xy"},
            {"at": [180, 0], "plate": 16, "fix": "y"},
        ],
        "load": [{"at": [100, 72], "plate": 24, "force": [0, load], "case": "q"}],
        "combinations": {"light": {"q": 1.0}, live: {"q": 1.6}},
        "optimise": {"element_size": 4},
        "simulate": {"element_size": 8},
        "design": {"cover": 1.5},
        "truss": {
            "nodes": {node: [20, 7], "B": [100, 65], "C": [180, 7]},
            "members": [[node, "B"], ["B", "C"], [node, "C"]],
        },
    }


@pytest.fixture(scope="session")
def checked():
    return eso.check(build_case(girder_data()))


@pytest.fixture(scope="session")
def failed():
    data = girder_data(load=-900.0)
    data["design"]["factors"] = {"phi": 0.7}
    return eso.check(build_case(data))


@pytest.fixture(scope="session")
def by_code():
    """With the code's own combinations, as another release computed it."""
    data = girder_data() | {"combinations": "code"}
    data["load"] = [
        data["load"][0] | {"case": name, "force": [0, -100]} for name in ("dead", "live")
    ]
    return replace(eso.check(build_case(data)), version="0.0.7")


@pytest.fixture(scope="session")
def optimised():
    return eso.optimise_topology(build_case(girder_data()))


@pytest.fixture(scope="session")
def no_model(optimised):
    return replace(optimised, command="run", status="no-model", reasons=("It is too thin.",))


@pytest.fixture(scope="session")
def assessed(checked):
    return eso.assess(with_steel(checked.case, checked.design))


@pytest.fixture(scope="session")
def simulated(checked):
    return eso.simulate(with_steel(checked.case, checked.design))


@pytest.fixture(scope="session")
def gave_up(simulated):
    simulation = simulated.simulation
    stopped = [replace(r, failure=None, gave_up="It stalled.") for r in simulation.responses]
    return replace(
        simulated,
        status="fail",
        reasons=("It stalled.",),
        simulation=replace(simulation, responses=tuple(stopped)),
    )


@pytest.fixture(scope="session")
def hostile(optimised):
    """The name is also that of a combination and of a node."""
    result = eso.check(build_case(girder_data(HOSTILE, HOSTILE, "=<i>&$")))
    return replace(result, evolution=optimised.evolution, warnings=("</script><!--" + HOSTILE,))


@pytest.fixture(scope="session")
def written(tmp_path_factory, request):
    """The folder of files of the result that a fixture of that name gives."""
    folders = {}

    def folder(name):
        if name not in folders:
            path = tmp_path_factory.mktemp(name)
            write_files(request.getfixturevalue(name), path)
            folders[name] = path
        return folders[name]

    return folder
