"""A saved file holds the page's data, and keeps the rest as its author wrote it."""

import copy
import random
import stat
import tomllib
from collections import Counter

import pytest

import eso
from eso.case.bundled import templates
from eso.case.syntax import comments, parse
from eso.editor import case_file
from eso.editor.rewrite import rewritten
from eso.editor.typed import converted, respelt

SLIPS = """\
# Typed in a hurry.
Name = “Wall #3”  # not a comment before this
[Geometry]
thickness = 0,25 m  # from the architect
outline = { x = [0, "7 m"], y = [0, 3500] }
openings = [
  { x = [1200, 2400], y = [1000, 2200] },  # window
  { center = [5000, 900], diameter = 300 mm },  # duct
]

[concrete]
f'c = 30 MPa

# The only support.
[support]
from = [0, 0]
to = [7000, 0]
fix = XY

[[Loads]]  # roof
at = [3500, 3500]
plate = 400
force = [0, -500]
case = dead

[combinations]
1.4D = { dead = 1.4 }  # gravity
"""
INLINE = """\
# All on one line each.
geometry.thickness = 450 mm  # dotted
geometry.outline = { x = [0, 6400], y = [0, 1200] }
concrete = { fc = 30 }  # C30
support = [{ at = [300, 0], plate = 400, fix = "xy" }, { at = [6100, 0], plate = 400, fix = "y" }]
load = [{ at = [2600, 1200], plate = 400, force = [0, -1300] }]  # crane
"""


def data_of(text):
    return respelt(parse(text, "")[0])


def comments_of(text):
    return Counter(comment for _, comment in comments(text))


def test_one_changed_value_changes_one_line(beam):
    text = beam.read_text()
    data = data_of(text)
    assert rewritten(text, data) == text
    data["concrete"]["fc"] = 35
    data["geometry"]["outline"]["y"][1] = 1800
    assert rewritten(text, data) == text.replace("= 30  #", "= 35  #").replace("1600] }", "1800] }")


def test_a_removed_entry_leaves_its_comment_and_the_others_keep_theirs():
    text = templates()["wall"].read_text(encoding="utf-8")
    data = data_of(text)
    del data["geometry"]["openings"][0], data["support"][0]
    saved = rewritten(text, data)
    assert "  { centre = [4200, 700], diameter = 300 },  # a circle\n" in saved
    assert comments_of(saved) == comments_of(text) and data_of(saved) == data


def test_slips_are_repaired_in_place_with_their_comments():
    data = data_of(SLIPS)
    data["geometry"]["thickness"] = 300
    saved = rewritten(SLIPS, data)
    assert "[Geometry]\nthickness = 300  # from the architect\n" in saved
    assert tomllib.loads(saved)["Name"] == "Wall #3" and comments_of(saved) == comments_of(SLIPS)
    assert eso.build_case(tomllib.loads(saved)).concrete.fc == 30


def random_edit(data, chance):
    loads, shapes = data.setdefault("load", []), data["geometry"].setdefault("openings", [])
    supports = data.setdefault("support", [])
    edits = [
        lambda: loads.insert(chance.randint(0, len(loads)), {"at": [1, 2.5], "case": 'a"#b'}),
        lambda: loads and loads.pop(chance.randrange(len(loads))),
        lambda: supports.append({"at": [9, 0], "plate": "1 ft", "fix": "y"}),
        lambda: supports and chance.choice(supports).update(anchored=True),
        lambda: shapes.append({"points": [[0, 0], [1, 0], [0, 1]]}),
        lambda: shapes and shapes.pop(0),
        lambda: data["geometry"].update(outline={"centre": [0, 0], "diameter": 5}),
        lambda: data["geometry"].update(region=[{"shape": {"x": [0, 1]}, "thickness": 5}]),
        lambda: data.update(combinations=chance.choice(["code", {"1.4 D": {"dead": 1.4}}])),
        lambda: data.pop(chance.choice(["combinations", "design", "truss", "name"]), None),
        lambda: data.update(name="梁 </b>\n", test_load=12),
        lambda: data.update(truss={"nodes": {"A": [0, 1], "2": [3, 4]}, "members": ["A-2"]}),
        lambda: data["concrete"].update(poisson=chance.random()),
    ]
    chance.choice(edits)()
    for table, key in ((data, "load"), (data, "support"), (data["geometry"], "openings")):
        if not table[key]:
            del table[key]


@pytest.mark.parametrize("name", ["slips", "inline", "wall", "corbel", "bent-cap"])
def test_any_edits_read_back_and_lose_no_comment(name):
    start = {"slips": SLIPS, "inline": INLINE}.get(name) or templates()[name].read_text("utf-8")
    chance = random.Random(name)
    for _ in range(5):
        text, data = start, data_of(start)
        for _ in range(4):
            data = copy.deepcopy(data)
            random_edit(data, chance)
            text = rewritten(text, data)
            assert data_of(text) == data and comments_of(text) == comments_of(start)
        assert text.index("#", text.index("\n[") if name != "inline" else text.index("="))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_windows_file_keeps_its_line_ends_its_mode_and_its_link(beam, encoding):
    beam.write_bytes((beam.read_text() + "# Träger\n").replace("\n", "\r\n").encode(encoding))
    beam.chmod(0o640)
    link = beam.with_name("link.toml")
    link.symlink_to(beam)
    old = case_file.read(link)
    case_file.write(link, old.data | {"name": "B2"}, old.version, old.text)
    assert link.is_symlink() and stat.S_IMODE(beam.stat().st_mode) == 0o640
    assert beam.read_bytes().endswith("# Träger\r\n".encode()) and eso.load_case(beam).name == "B2"


def test_a_change_during_the_save_or_a_full_disk_leaves_the_file_as_it_was(beam, monkeypatch):
    old = case_file.read(beam)

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(case_file.os, "fsync", full)
    with pytest.raises(eso.InputError, match="not saved, and is unchanged: No space"):
        case_file.write(beam, {"name": "mine"}, old.version, old.text)
    assert beam.read_text() == old.text

    monkeypatch.setattr(case_file.os, "fsync", lambda descriptor: beam.write_text("# theirs"))
    with pytest.raises(case_file.Conflict):
        case_file.write(beam, {"name": "mine"}, old.version, old.text)
    assert beam.read_text() == "# theirs" and list(beam.parent.iterdir()) == [beam]


def test_a_bundled_case_is_saved_as_a_copy_with_its_comments(start, tmp_path):
    from eso.case.bundled import find_bundled

    bundled = find_bundled("schlaich")
    text, editor = bundled.read_text("utf-8"), start(bundled)
    document = editor.ask("start", file="")["document"]
    assert (document["file"], document["suggested"]) == ("", "schlaich.toml")
    editor.ask("save", file="", data=document["data"] | {"name": "Mine"}, name="mine")
    assert comments_of((tmp_path / "mine.toml").read_text("utf-8")) == comments_of(text)
    assert bundled.read_text("utf-8") == text


def test_a_change_of_units_keeps_the_member(beam):
    data = data_of(beam.read_text())
    in_us = converted(data, "US")
    assert in_us["geometry"]["outline"]["x"] == [0, "3.4 m"]
    assert in_us["geometry"]["thickness"] == pytest.approx(300 / 25.4)
    assert in_us["truss"]["nodes"]["B"] == pytest.approx([1700 / 25.4, 1500 / 25.4])
    assert eso.build_case(in_us).loads[0].force == pytest.approx((0, -800e3))
    assert converted(in_us, "SI") == data | {"units": "SI"}
