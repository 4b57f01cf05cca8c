"""A saved result comes back exactly, outlives changes to the classes, or is refused clearly."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from pydantic import Field

import eso
from eso.case.fields import Table
from eso.store import migrations, tree
from eso.store.loading import FORMAT


@pytest.fixture(scope="module")
def original(beam16, tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    beam16.save(folder, figures=False)
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "moved")


def reread(value, kind):
    arrays = []
    return tree.decode(json.loads(json.dumps(tree.encode(value, arrays))), kind, arrays.__getitem__)


def test_a_result_comes_back_bit_for_bit(beam16, folder, tmp_path):
    loaded = eso.load_result(folder)
    assert loaded.to_dict() == beam16.to_dict()
    assert loaded.case.model_dump(exclude_unset=True) == beam16.case.model_dump(exclude_unset=True)
    assert np.array_equal(loaded.evolution.elastic.stress, beam16.evolution.elastic.stress)
    for path in loaded.save(tmp_path / "again", figures=False):
        assert path.read_bytes() == (folder / path.name).read_bytes(), path.name


def test_a_result_records_its_libraries_and_recalls_its_case_file(beam16, folder):
    loaded = eso.load_result(folder)
    assert loaded.to_dict()["libraries"]["numpy"] == np.__version__
    assert loaded.case.origin.source == Path(beam16.case.origin.source).name != ""


@pytest.mark.parametrize("name", ["result.json", "arrays.npz"])
def test_either_file_stands_for_its_folder(folder, name):
    assert eso.load_result(folder / name).status == "pass"


@dataclass(frozen=True)
class Early:
    width: float
    gone: np.ndarray
    forces: dict[str, tuple[float, ...]]


@dataclass(frozen=True)
class Late:
    forces: dict[str, tuple[float, ...]]
    breadth: float = 0.0
    added: str = "as before"


def test_fields_may_be_renamed_added_and_removed(monkeypatch):
    monkeypatch.setitem(tree.FORMER_FIELDS, "Late", {"width": "breadth", "gone": None})
    early = Early(3.0, np.ones(2), {"$array": (1.0, np.inf)})
    assert reread((early,), tuple[Late, ...]) == (Late({"$array": (1.0, np.inf)}, 3.0),)


def test_an_added_field_may_follow_from_those_that_were_saved(monkeypatch):
    monkeypatch.setitem(migrations.ADDED_FIELDS, "Late", {"breadth": lambda old: 2 * old["width"]})
    assert reread(Early(3.0, np.ones(2), {}), Late).breadth == 6.0
    assert reread(Late({}, 1.0), Late).breadth == 1.0


class EarlyTable(Table):
    start: float = Field(alias="from")
    code: str = "old default"
    gone: int = 1


class LateTable(Table):
    beginning: float = Field(alias="from", ge=0)
    code: str = "new default"
    added: bool = False


def test_a_case_keeps_its_own_defaults_and_is_not_held_to_later_rules():
    late = reread(EarlyTable(start=-1.0, gone=2), LateTable)
    assert (late.beginning, late.code, late.added) == (-1.0, "old default", False)
    assert late.model_fields_set == {"beginning"}


def edit(folder, **changes):
    data = json.loads((folder / "result.json").read_bytes())
    (folder / "result.json").write_text(json.dumps(data | changes))


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        (lambda f: (f / "result.json").unlink(), "no saved result"),
        (lambda f: (f / "arrays.npz").unlink(), "arrays.npz is missing"),
        (lambda f: (f / "arrays.npz").write_bytes(b"PK"), "arrays.npz is damaged"),
        (lambda f: (f / "result.json").write_text('{"format": 1,'), "not whole JSON"),
        (lambda f: (f / "result.json").write_text("[]"), "not a result that eso-stm saved"),
        (lambda f: edit(f, format=FORMAT + 1), "from a newer eso-stm"),
        (lambda f: edit(f, status="fail"), "has been changed"),
    ],
)
def test_a_damaged_result_is_refused_with_the_cause(folder, harm, words):
    harm(folder)
    with pytest.raises(eso.InputError, match=words):
        eso.load_result(folder)


def test_a_result_that_an_editor_saved_again_still_opens(folder):
    text = (folder / "result.json").read_text().replace("\n", "\r\n")
    (folder / "result.json").write_bytes(text.encode("utf-8-sig"))
    assert eso.load_result(folder).status == "pass"
