import numpy as np
import pytest
import shapely

import eso


@pytest.fixture(scope="session")
def beam():
    """Makes the case of a 4 m by 1.6 m beam on a coarse mesh. Tables replace its own."""

    def make(thickness=300, length=4000, openings=(), **tables):
        outline = {"x": [0, length], "y": [0, 1600]}
        data = {
            "geometry": {"thickness": thickness, "outline": outline, "openings": list(openings)},
            "concrete": {"fc": 35},
            "steel": {"fy": 420},
            "support": [
                {"at": [250, 0], "plate": 300, "fix": "xy"},
                {"at": [length - 250, 0], "plate": 300, "fix": "y"},
            ],
            "load": [{"at": [1500, 1600], "plate": 300, "force": [0, -600]}],
            "optimise": {"element_size": 80},
            "design": {"cover": 30},
        }
        return eso.build_case(data | tables)

    return make


@pytest.fixture(scope="session")
def sound():
    """Asserts balance, loads, fit and steel from `result.json` alone, and returns the truss."""

    def check(result):
        assert result.status == "pass", result.reasons
        case, data = result.case, result.to_dict()["truss"]
        assert case.units == "SI"
        at = {node["id"]: np.array([node["x"], node["y"]]) for node in data["nodes"]}
        concrete = case.region.buffer(1e-3)
        for k, name in enumerate(data["loads"]):
            net = {node: np.zeros(2) for node in at}
            for part in data["loads"][name] + data["reactions"][name]:
                net[part["node"]] += part["force"]
            for member in data["members"]:
                start, end = member["nodes"]
                force, line = member["force"][name], shapely.LineString([at[start], at[end]])
                net[start] += force * (at[end] - at[start]) / line.length
                net[end] -= force * (at[end] - at[start]) / line.length
                if force > 1e-6:
                    assert concrete.covers(line.buffer(result.design.cover))
                    assert member["steel"]["provided"] * case.steel.fy >= 1e3 * force
                elif force < -1e-6:
                    trim = min(member["width"] / 2, 0.45 * line.length)
                    body = shapely.LineString([line.interpolate(trim), line.interpolate(-trim)])
                    assert concrete.covers(body.buffer(member["width"] / 2, cap_style="flat"))
            assert np.abs(list(net.values())).max() < 1e-3
            for index, load in enumerate(case.loads):
                parts = [part for part in data["loads"][name] if part["load"] == index]
                forces = np.array([part["force"] for part in parts])
                arms = np.array([at[part["node"]] for part in parts]) - case.contact(load).mean(0)
                assert 1e3 * forces.sum(axis=0) == pytest.approx(case.factored(load)[k], abs=1e-3)
                assert (arms * forces[:, ::-1] * [1, -1]).sum() == pytest.approx(0, abs=1)
        return result.design.truss

    return check
