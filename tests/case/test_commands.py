import json
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest

from eso.case.bundled import find_case, templates
from eso.case.read import load_case
from eso.cli import execute


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_new_and_cases_list_what_there_is(capsys):
    assert execute(["new"]) == execute(["cases"]) == 0
    listing = capsys.readouterr().out
    assert {"wall", "bent-cap", "knee-joint", "pile-cap", "coupling-beam"} < set(templates())
    for name in templates():
        assert f"\n{name} " in f"\n{listing}"
    assert listing.count("Kong & Sharp") == 15 and not list(Path().iterdir())


def test_new_writes_a_valid_case_that_names_its_schema():
    assert execute(["new", "Pier Cap", "job 12/cap"]) == 0
    path = Path("job 12/cap.toml")
    assert load_case(path, command="run") == load_case(templates()["pier-cap"])
    address = path.read_text().splitlines()[0].removeprefix("#:schema ")
    schema = json.loads(Path(url2pathname(urlparse(address).path)).read_bytes())
    assert "geometry" in schema["properties"]


@pytest.mark.parametrize(
    ("arguments", "name"),
    [(["new", "wall"], "wall.toml"), (["cases", "mbb", "schlaich"], "schlaich.toml")],
)
def test_a_users_file_is_never_replaced(arguments, name, capsys):
    Path(name).write_text("mine")
    assert execute(arguments) == 2
    assert "already exists" in capsys.readouterr().err
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("arguments", "meant"), [(["new", "corble"], "corbel"), (["cases", "schlaic"], "schlaich")]
)
def test_an_unknown_name_gets_a_suggestion(arguments, meant, capsys):
    assert execute(arguments) == 2
    assert f'Did you mean "{meant}"' in capsys.readouterr().err


def test_a_set_is_copied_whole_and_again_without_complaint():
    for _ in range(2):
        assert execute(["cases", "kong-sharp", "--out", "copy"]) == 0
    loads = {p.stem: load_case(p).test_load for p in Path("copy/kong-sharp").glob("*.toml")}
    assert len(loads) == 15 and (loads["O-0.3-0"], loads["O-0.3-16"]) == (595e3, 195e3)
    assert Path("copy/kong-sharp/README.md").is_file()


def test_the_users_own_file_wins_over_a_bundled_one():
    assert find_case("schlaich.toml")[1] and not find_case("./schlaich.toml")[1]
    Path("schlaich.toml").touch()
    assert find_case("schlaich.toml") == find_case("schlaich") == (Path("schlaich.toml"), False)


def test_preview_draws_a_case_and_says_how_it_was_read(capsys):
    assert execute(["preview", "transfer-girder"]) == 0
    said = capsys.readouterr().out
    assert "176 in long, 60 in high, 20 in thick" in said and "1.2D+1.6L: 638.5 kip down" in said
    assert Path("results/transfer-girder/preview.png").read_bytes().startswith(b"\x89PNG")


def test_preview_of_a_wrong_case_writes_nothing(wall, capsys):
    wall.path.write_text(wall.text("37.6", "4000", "plate = 450", "plat = 450"))
    assert execute(["preview", "wall.toml"]) == 2
    said = capsys.readouterr().err
    assert "line 10: concrete.fc" in said and "line 27: load 1, plat" in said
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("beam-end", "load 2, at (2150, 450): 300 kN down, 60 kN to the right, 603 kN·m anti"),
        ("wall-on-columns", "support 2: 400 kN/mm in y"),
    ],
)
def test_preview_says_how_sections_and_springs_were_read(name, words, capsys):
    assert execute(["preview", name]) == 0
    assert words in capsys.readouterr().out
