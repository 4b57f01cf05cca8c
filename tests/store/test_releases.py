"""Whatever any release saved opens in this one, with nothing lost.

`save_release.py` writes the folders of `releases`. If a test here fails, keep them as they are and
see `eso/store/tree.py`.
"""

import json
from pathlib import Path
from typing import get_args, get_origin

import ezdxf
import meshio
import numpy as np
import pytest

import eso
from eso.checks.model import CheckKind
from eso.cli import execute
from eso.store import tree

RELEASES = sorted(path for path in Path(__file__).with_name("releases").iterdir() if path.is_dir())
FIGURES = {
    "run": "member stresses demand history topologies topology skeleton truss reinforcement",
    "assess": "member truss utilisation",
    "simulate": "member truss response cracks compression bar-stresses",
}
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
each_command = pytest.mark.parametrize("command", FIGURES)


def lost(node, kind, path=""):
    """The saved fields that today's classes would pass over in silence."""
    kind = tree.fitting(node, kind)
    if isinstance(node, list):
        parts = get_args(kind)
        items = node[0] if get_origin(kind) is dict else node
        for item, part in zip(items, parts, strict=False):
            yield from lost(item, part, path)
    elif tree.form_of(kind) == "fields":
        fields, former = tree.saved_fields(kind), tree.FORMER_FIELDS.get(kind.__name__, {})
        for name in node.keys() - {tree.GIVEN}:
            if (now := former.get(name, name)) in fields:
                yield from lost(node[name], fields[now][1], f"{path}.{name}")
            elif now is not None:
                yield f"{path}.{name}"


def differences(saved, now, path=""):
    """Keys may have been added, and nothing else may have changed."""
    if isinstance(saved, dict) and isinstance(now, dict):
        for key in saved:
            yield from differences(saved[key], now.get(key, "missing"), f"{path}.{key}")
    elif isinstance(saved, list) and isinstance(now, list) and len(saved) == len(now):
        for index, pair in enumerate(zip(saved, now, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif now != (pytest.approx(saved, rel=1e-9, abs=1e-9) if isinstance(saved, float) else saved):
        yield f"{path}: {saved} has become {now}"


def keys(data):
    if isinstance(data, dict):
        yield from data
    for inner in data.values() if isinstance(data, dict) else data if type(data) is list else ():
        yield from keys(inner)


@each_command
def test_the_manual_names_every_key_of_the_result_file(command):
    result = eso.load_result(RELEASES[-1] / command)
    data = result.to_dict()
    unlisted = [data.pop("input"), data["unit_labels"], data["libraries"]]
    unlisted += [data["derived"]["combinations"]]
    unlisted += [estimate["terms"] for estimate in data["estimates"]]
    unlisted += [data["nonlinear"]["materials"]] if data["nonlinear"] else []
    page = (Path(__file__).parents[2] / "docs" / "results.md").read_text(encoding="utf-8")
    missing = {key for key in keys(data) if f"`{key}`" not in page}
    assert not missing - {*keys(unlisted), *result.case.combination_names}


def test_this_version_has_been_saved():
    assert eso.__version__ in [release.name for release in RELEASES], "run save_release.py"


@each_release
def test_every_field_that_was_ever_saved_is_read(release):
    saved = json.loads((release / "every-field.json").read_bytes())
    assert not list(lost(saved, eso.Result)), "list them in FORMER_FIELDS"
    assert tree.decode(saved, eso.Result, np.zeros).design.runs[0].laps


def test_a_field_that_is_renamed_unannounced_is_noticed():
    saved = json.loads((RELEASES[0] / "every-field.json").read_bytes())
    saved["design"]["checks"][0]["earlier_name"] = ""
    assert list(lost(saved, eso.Result)) == [".design.checks.earlier_name"]


@each_release
@each_command
def test_a_saved_result_still_says_what_it_said(release, command):
    saved = json.loads((release / command / "result.json").read_bytes())
    del saved["arrays"]
    assert not list(differences(saved, eso.load_result(release / command).to_dict()))


def test_an_earlier_result_keeps_the_default_ties_of_its_day():
    extract = eso.load_result(RELEASES[0] / "run").case.extract
    assert extract.ties == "any" and "ties" not in extract.model_fields_set


def test_an_earlier_result_does_not_claim_todays_libraries():
    assert eso.load_result(RELEASES[0] / "run").libraries == {}


def test_checks_of_the_first_release_are_given_their_kinds():
    design = eso.load_result(RELEASES[0] / "run").design
    rating = eso.load_result(RELEASES[0] / "assess").capacity.nominal
    kinds = {check.title: check.kind for check in (*design.checks, *rating.checks)}
    for beginning, kind in {
        "bearing": CheckKind.BEARING,
        "body": CheckKind.STRUT,
        "end at": CheckKind.STRUT,
        "steel (": CheckKind.TIE,
        "yield of": CheckKind.TIE,
        "shear at": CheckKind.SECTION,
        "anchorage at": CheckKind.ANCHORAGE,
        "spacing of": CheckKind.DETAILING,
        "angle of": CheckKind.DETAILING,
        "balance": CheckKind.AUDIT,
        "cover and room": CheckKind.AUDIT,
    }.items():
        found = [kinds[title] for title in kinds if title.startswith(beginning)]
        assert found and all(each is kind for each in found), beginning


@each_release
@each_command
def test_a_saved_result_is_redrawn_whole(release, command, tmp_path):
    plot = ["plot", str(release / command), "--out", str(tmp_path)]
    assert execute([*plot, "--format", "svg"]) == 0
    assert execute([*plot, "report", "dxf", "vtu"]) == 0

    assert {path.stem for path in tmp_path.glob("*.svg")} >= set(FIGURES[command].split())
    result = eso.load_result(release / command)
    assert result.case.name in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert not ezdxf.readfile(tmp_path / "drawing.dxf").audit().has_errors
    assert len(meshio.read(tmp_path / "truss.vtu").points) >= 3

    result.save(tmp_path / "again", figures=False)
    assert eso.load_result(tmp_path / "again").to_dict() == result.to_dict()
