"""What the server says of a case, against statics."""

import io
import json
import math
from pathlib import Path
from urllib.parse import quote

import ezdxf
import numpy as np
import pytest

import eso
from eso.case.bundled import templates
from eso.editor import case_file, gallery
from eso.editor.reading import read
from eso.editor.rebalance import rebalanced
from eso.editor.workspace import Edited


def reading(data):
    return read(Edited(data, Path()))


@pytest.fixture
def data(beam):
    return case_file.read(beam).data


@pytest.fixture
def trapezium(data):
    """Two equal loads on a four-bar truss, which balances only while its top is level."""
    data["load"] = [{"at": [x, 1600], "plate": 400, "force": [0, -400]} for x in (1300, 2100)]
    nodes = {"A": [300, 100], "B": [1300, 1500], "C": [2100, 1400], "D": [3100, 100]}
    data["truss"] = {"nodes": nodes, "members": ["A-B", "B-C", "C-D", "A-D"]}
    return data


def test_the_forces_are_those_of_statics(data):
    answer = reading(data)
    forces, strut = answer["forces"], -400 * math.sqrt(2)
    assert forces["balanced"] and answer["quantities"] == {"length": {"3.4 m": 3400}}
    assert np.ravel(list(forces["members"].values())) == pytest.approx([strut, strut, 400])
    assert np.ravel(forces["reactions"]) == pytest.approx([0, 400, 0, 400])
    assert [guide["nodes"] for guide in answer["guides"]] == [["A"], ["C"], ["B"]]


def test_a_faulty_case_is_still_drawn_and_its_problems_name_their_keys(data):
    data["concrete"]["fc"] = "30 kN"
    data["load"][0]["at"] = [1700, 1700]
    answer = reading(data)
    assert [p["path"] for p in answer["problems"]] == [["concrete", "fc"], ["load", 0, "at"]]
    assert len(answer["rings"][0]) == 4 and answer["forces"] is None


@pytest.mark.parametrize("wrong", [None, "x", [], {}, [[1]], -1, {"a": {"b": 1}}], ids=str)
def test_any_key_may_hold_anything(data, wrong):
    for table in data:
        for key in data[table] if isinstance(data[table], dict) else [None]:
            changed = data | {table: wrong if key is None else data[table] | {key: wrong}}
            answer = json.loads(json.dumps(reading(changed), allow_nan=False))
            assert answer["problems"] or answer["combinations"]


def test_an_unbalanced_truss_shows_what_is_left_and_the_smallest_move_levels_its_top(trapezium):
    forces = reading(trapezium)["forces"]
    left = {name: np.hypot(*each[0]) for name, each in forces["residuals"].items()}
    assert not forces["balanced"] and max(left, key=left.get) in "BC" and left["B"] > 1

    nodes = rebalanced(eso.build_case(trapezium))
    assert [nodes[name][0] for name in "ABCD"] == pytest.approx([300, 1300, 2100, 3100])
    assert nodes["A"][1] == pytest.approx(nodes["D"][1], abs=1e-6), "the tie stays level"
    assert nodes["B"][1] == pytest.approx(nodes["C"][1])
    moves = [nodes[name] - old for name, old in trapezium["truss"]["nodes"].items()]
    assert np.linalg.norm(moves) == pytest.approx(np.hypot(50, 50), rel=0.01), "each goes halfway"
    assert rebalanced(eso.build_case(trapezium), ["B"])["C"] == pytest.approx([2100, 1500])
    with pytest.raises(eso.InputError, match="Let the selected nodes move"):
        rebalanced(eso.build_case(trapezium), list("ABCD"))


def test_a_kinematic_truss_is_rebalanced_for_every_combination_with_its_weight(trapezium):
    trapezium["concrete"]["unit_weight"] = 24
    trapezium["combinations"] = "code"
    trapezium["load"] = [load | {"case": c} for load in trapezium["load"] for c in ("dead", "live")]
    # These shares have the weight's centroid, but no level top can carry them.
    trapezium["truss"]["loads"] = {"self-weight": {"B": 7, "D": 2}}
    nodes = rebalanced(eso.build_case(trapezium))
    assert nodes["B"][1] == pytest.approx(nodes["C"][1]), "as the equal live loads need"
    trapezium["truss"]["nodes"] = {name: point.tolist() for name, point in nodes.items()}
    assert reading(trapezium)["forces"]["balanced"]


def test_rebalancing_brings_a_node_back_under_its_load(data):
    data["load"][0]["at"] = [1850, 1600]
    assert reading(data)["problems"][0]["path"] == ["truss", "nodes", "B"]
    assert rebalanced(eso.build_case(data))["B"] == pytest.approx([1850, 1500])


@pytest.mark.parametrize("system", ["SI", "US"])
@pytest.mark.parametrize("name", templates())
def test_each_field_of_a_template_changes_its_own_dimension(name, system):
    plain = gallery.filled(name, system, {})
    assert plain["problems"] == []
    if system == "SI":
        assert plain["data"] == case_file.read(templates()[name]).data
    larger = gallery.filled(name, system, {k: 1.2 * v for k, v in plain["values"].items()})
    assert larger["problems"] == []

    def stations(data, axis):
        case = eso.build_case(data)
        points = [
            *case.region.exterior.coords,
            *(p for r in case.region.interiors for p in r.coords),
        ]
        points += [e.at or e.start for e in (*case.supports, *case.loads)]
        points += [
            p for region in case.geometry.regions for p in region.shape.polygon.exterior.coords
        ]
        return np.array(points)[:, axis] / (25.4 / 25 if system == "US" else 1)

    for field in gallery.FIELDS[name]:
        for start, end in getattr(field, "spans", ()):
            before, after = (stations(each["data"], field.axis) for each in (plain, larger))
            first, last = (after[np.isclose(before, station)][0] for station in (start, end))
            assert last - first == pytest.approx(1.2 * (end - start), abs=0.5), field.label


def test_a_template_takes_units_and_names_a_wrong_field():
    answer = gallery.filled("deep-beam", "SI", {"Span": "5 m", "Depth": "3 kN", "Live load": 500})
    assert [support["at"][0] for support in answer["data"]["support"]] == [500, 5500]
    assert answer["data"]["load"][1] == {
        "at": [3000, 2000],
        "plate": 500,
        "force": [0, -500],
        "case": "live",
    }
    assert [problem["path"] for problem in answer["problems"]] == [["Depth"]]


def test_a_drawing_is_imported_or_followed(start, beam):
    drawing, text = ezdxf.new(units=ezdxf.units.M), io.StringIO()
    drawing.modelspace().add_lwpolyline([(0, 0), (3.4, 0), (3.4, 1.6), (0, 1.6)], close=True)
    drawing.modelspace().add_lwpolyline([(1.6, 0.4), (1.8, 0.4), (1.7, 0.6)], close=True)
    drawing.write(text)
    beam.with_name("b.dxf").write_text(text.getvalue())
    outline = 'outline = { x = [0, "3.4 m"], y = [0, 1600] }'
    beam.write_text(beam.read_text().replace(outline, 'dxf = "b.dxf"'))
    editor = start(beam)
    followed = editor.ask("read", data=editor.ask("open")["data"])
    assert followed["problems"] == [] and np.max(followed["rings"][0], axis=0).tolist() == [
        3400,
        1600,
    ]

    path = f"{editor.root}api/drawing?question=" + quote('{"data": {"file": "b.dxf"}}')
    status, body, _ = editor.request("POST", path, text.getvalue())
    assert status == 200 and json.loads(body)["openings"] == followed["drawing"]["openings"]
    status, body, _ = editor.request("POST", path, "not a drawing")
    assert status == 422 and "eso-" not in json.loads(body)["message"]
