"""Arrays, plots, batches and the display that a notebook uses."""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import eso
from eso.case.write import case_data

NOTEBOOK = Path(__file__).parents[2] / "examples" / "research.ipynb"


def test_the_example_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["designed"].status == "pass" and "<svg" in names["designed"]._repr_html_()
    assert len(names["deflections"]) == len(names["own"].history["iteration"])
    assert not list(tmp_path.iterdir())


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("eso.batch.in_memory.cores", lambda: 1)
    page = (NOTEBOOK.parents[1] / "docs" / "research.md").read_text(encoding="utf-8")
    names = {}
    for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(code, names)
    assert names["own"].status == "pass" and names["volumes"][0] == 1


def test_the_history_is_that_of_the_file_and_counts_the_elements(optimised, tmp_path):
    optimised.save(tmp_path, figures=False)
    with (tmp_path / "history.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    history = eso.load_result(tmp_path).history
    assert {key: [float(row[key]) for row in rows] for key in rows[0]} == {
        key: column.tolist() for key, column in history.items()
    }
    left = optimised.topology(0).sum() - history["elements_removed"].cumsum()
    assert [optimised.topology(step).sum() for step in (9, -1)] == [left[9], left[-1]]
    ratio = history["rejection_ratio"]
    assert ratio[0] == 0.001 and (np.diff(ratio) >= 0).all() and ratio[-1] > 0.05
    with pytest.raises(eso.InputError, match="from 0 to"):
        optimised.topology(len(rows))


def test_the_repr_is_short_and_the_display_keeps_text_as_text(beam):
    data = case_data(beam(max_iterations=2)) | {"name": "<script>x</script>"}
    result = eso.optimise_topology(eso.build_case(data))
    assert len(repr(result)) < 120 and "fail" in repr(result)
    assert max(len(repr(part)) for part in (result.case, result.evolution, result.state())) < 120
    assert "<script>" not in result._repr_html_() and "max_iterations" in result._repr_html_()


def test_curves_are_lines_in_data_coordinates_on_the_users_axes(beam, optimised):
    other, ax = eso.optimise_topology(beam(4)), Figure().subplots()
    assert eso.plot([optimised, other], "compliance", ax, against="volume") is ax
    assert [line.get_label() for line in ax.lines] == ["O-0.3/16", "O-0.3/4"]
    np.testing.assert_allclose(ax.lines[1].get_xdata(), 100 * other.history["volume_fraction"])
    np.testing.assert_allclose(ax.lines[1].get_ydata(), other.history["compliance"])
    assert len(eso.plot(optimised, "history").lines) == 2
    eso.plot([optimised] * 2, "pi_vm", labels=["$5^", "_b"]).figure.canvas.draw()


def test_a_drawing_is_in_the_coordinates_of_the_member(optimised):
    ax = eso.plot(optimised, "topology", Figure().subplots())
    (outline,) = (patch for patch in ax.patches if patch.get_gid() == "outline")
    np.testing.assert_allclose(
        outline.get_path().get_extents().extents, [0, 0, 1325, 750], atol=1e-6
    )


@pytest.mark.parametrize(
    ("what", "options", "words"),
    [
        ("topolgy", {}, "Did you mean topology"),
        ("response", {}, "eso simulate"),
        ("pi_d", {"labels": ["a", "b"]}, "2 labels for 1"),
        ("pi_d", {"against": "time"}, "volume"),
    ],
)
def test_a_wrong_plot_names_the_remedy(optimised, what, options, words):
    with pytest.raises(eso.InputError, match=words):
        eso.plot(optimised, what, **options)


def test_workers_give_the_same_results_in_order_and_one_error_loses_no_other(beam, optimised):
    idle = beam(constraint=[{"at": [662.5, 0], "direction": "x", "limit": 1}])
    data = case_data(idle)
    data["support"] = [support | {"fix": "xy"} for support in data["support"]]
    idle = eso.build_case(data)  # by symmetry, nothing moves where its constraint is
    results = eso.run_many([beam(4), idle, beam()], jobs=2, command="optimise")
    assert [result.status for result in results] == ["pass", "error", "pass"]
    assert results[2].to_dict() == optimised.to_dict() and "nothing moves" in results[1].reasons[0]
    assert eso.summarise(results)["name"] == ["O-0.3/4", "O-0.3/16", "O-0.3/16"]


def test_a_sweep_of_the_papers_factors_gives_the_papers_beams(beam):
    vary = {("pair.a1", "pair.k1"): np.array([[0.3, 0.3], [1.3, 1.3]]), "pair.k2": [0.4]}
    results = eso.sweep(beam(max_iterations=1), vary, jobs=1, command="optimise")
    for result, number in zip(results, (7, 10), strict=True):
        assert result.case.geometry == beam(number).geometry
    assert results[1].parameters == {"pair.a1": 1.3, "pair.k1": 1.3, "pair.k2": 0.4}
    with pytest.raises(eso.InputError, match="x = 2000"):
        eso.sweep(beam(), {"pair.x": [200, 2000]})
