"""What Windows does to files. On Windows the refusals are real, and elsewhere they are staged."""

import csv
import ctypes
import errno
import os
import stat
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import eso
from eso.cli import execute
from eso.store import folder as store
from eso.store import names
from eso.store.folder import is_whole, read_manifest, staged

ON_WINDOWS = sys.platform == "win32"
OLD = {"result.json": "old", "arrays.npz": "old", "bars.csv": "old", "gone.csv": "old"}
NEW = {"result.json": "new", "arrays.npz": "new", "bars.csv": "new"}
BEAM = """
geometry = {{ thickness = 300, outline = {{ x = [0, 4800], y = [0, 2000] }} }}
concrete = {{ fc = 30 }}
steel = {{ fy = 420 }}
support = [
  {{ at = [500, 0], plate = 400, fix = "xy" }},
  {{ at = [4300, 0], plate = 400, fix = "y" }},
]
load = [{{ at = [2400, 2000], plate = 500, force = [0, -{load}] }}]
truss.nodes = {{ A = [500, 120], B = [2400, 1880], C = [4300, 120] }}
truss.members = ["A-B", "B-C", "A-C"]
"""


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(store, "WAITS", (0.0,))


@contextmanager
def held(path, readable=True):
    """As a spreadsheet holds a file: it can be neither written nor moved."""
    path = Path(path).absolute()
    if ON_WINDOWS:
        import _winapi

        share = 1 if readable else 0
        handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, share, 0, 3, 0, 0)
        try:
            yield
        finally:
            _winapi.CloseHandle(handle)
        return

    def refusing(allowed):
        def method(self, *arguments, **options):
            if self.absolute() == path:
                raise PermissionError(errno.EACCES, "In use by another process", str(self))
            return allowed(self, *arguments, **options)

        return method

    with pytest.MonkeyPatch.context() as patch:
        for name in ("rename", "replace", "unlink") + (() if readable else ("open",)):
            patch.setattr(Path, name, refusing(getattr(Path, name)))
        yield


def publish(files, **options):
    with staged(Path("out"), **options) as stage:
        for name, text in files.items():
            (stage.path / name).write_text(text)
    return stage


def seen(folder="out"):
    files = (path for path in Path(folder).iterdir() if path.is_file())
    return {path.name: path.read_text() for path in files if not path.name.startswith(".")}


def is_tidy(files):
    names = {path.name for path in Path("out").iterdir()} - {store.MANIFEST}
    return seen() == files and names == set(files)


def write_beam(load):
    Path("beam.toml").write_text(BEAM.format(load=load))


def statuses(name):
    with Path("results", name).open(encoding="utf-8-sig") as file:
        return [row["status"] for row in csv.DictReader(file)]


CHECK = ["check", "beam.toml", "--no-figures"]
BATCH = ["batch", "beam.toml", "--command", "check", "--no-figures"]


@pytest.mark.parametrize("readable", [True, False])
def test_an_open_file_is_marked_and_is_replaced_once_it_is_closed(readable):
    publish(OLD)
    with held("out/bars.csv", readable), held("out/gone.csv", readable):
        for _ in range(2):
            stage = publish(NEW)
    found = seen()
    assert "bars.new.csv" in found.pop("bars.csv.OUTDATED.txt")
    assert "out of date" in found.pop("gone.csv.OUTDATED.txt")
    assert found == NEW | {"bars.csv": "old", "bars.new.csv": "new", "gone.csv": "old"}
    assert "open in another program" in stage.notes[0] and Path("out/bars.new.csv") in stage.files
    assert not is_whole(Path("out"), read_manifest(Path("out")))

    assert not publish(NEW).notes
    assert is_tidy(NEW) and is_whole(Path("out"), read_manifest(Path("out")))


def test_an_open_file_that_was_edited_meanwhile_is_the_users():
    publish(OLD)
    with held("out/bars.csv", readable=False):
        publish(NEW)
    Path("out/bars.csv").write_text("mine")
    publish(NEW)
    assert is_tidy(NEW | {"bars.csv": "mine", "bars.new.csv": "new"})


def test_an_open_file_that_would_not_change_is_no_trouble():
    publish(OLD)
    with held("out/bars.csv"):
        assert not publish(NEW | {"bars.csv": "old"}).notes
    assert is_tidy(NEW | {"bars.csv": "old"})


def test_an_open_figure_is_replaced_by_a_later_plot():
    publish(OLD)
    with held("out/bars.csv"):
        publish({"bars.csv": "new"}, add=True)
    publish({"bars.csv": "newer"}, add=True)
    assert is_tidy(OLD | {"bars.csv": "newer"})


@pytest.mark.parametrize("name", ["result.json", "arrays.npz"])
@pytest.mark.parametrize("readable", [True, False])
def test_a_result_that_is_open_stays_whole_and_the_new_one_is_kept(name, readable):
    publish(OLD)
    with held(f"out/{name}", readable):
        for _ in range(2):
            stage = publish(NEW)
    found = seen()
    assert "result.new" in found.pop("result.json.OUTDATED.txt")
    assert found == OLD and seen(stage.folder) == NEW
    publish(NEW)
    assert is_tidy(NEW)


def test_a_read_only_file_blocks_nothing(monkeypatch):
    unlink = os.unlink

    def as_on_windows(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWRITE:
            raise PermissionError(errno.EACCES, "Access is denied", path)
        unlink(path, dir_fd=dir_fd)

    if not ON_WINDOWS:
        monkeypatch.setattr(os, "unlink", as_on_windows)
    publish(OLD)
    blocker = Path("out/.eso-done/old/bars.csv")  # as version 0.1.0 left it
    blocker.parent.mkdir(parents=True)
    blocker.touch(stat.S_IREAD)
    for _ in range(2):
        Path("out/bars.csv").chmod(stat.S_IREAD)
        publish(NEW)
        assert is_tidy(NEW)


def test_a_run_keeps_its_work_while_a_file_is_open(capsys):
    write_beam(500)
    assert execute(CHECK) == 0
    write_beam(9000)
    with held("results/beam/truss.toml"):
        assert execute(CHECK) == 1
    assert eso.load_result("results/beam").status == "fail"
    assert "truss.new.toml" in capsys.readouterr().err

    write_beam(500)
    with held("results/beam/result.json"):
        assert execute(CHECK) == 0
    assert eso.load_result("results/beam/result.new").status == "pass"
    assert "result.new" in capsys.readouterr().out


def test_a_summary_never_shows_a_stale_pass_unmarked(capsys):
    notice = Path("results/summary.csv.OUTDATED.txt")
    write_beam(500)
    assert execute(BATCH) == 0

    write_beam(9000)
    with held("results/summary.csv"):
        assert execute(BATCH) == 1
    assert (statuses("summary.csv"), statuses("summary.new.csv")) == (["pass"], ["fail"])
    assert "summary.new.csv" in notice.read_text()
    assert "summary.csv is open in another program" in capsys.readouterr().err

    assert execute(BATCH) == 1
    assert statuses("summary.csv") == ["fail"]
    assert [path.name for path in Path("results").glob("summary*")] == ["summary.csv"]

    write_beam(500)
    assert execute(CHECK) == 0  # into the batch's folder
    assert "status of a case has changed" in notice.read_text()
    assert execute(BATCH) == 0
    assert statuses("summary.csv") == ["pass"] and not notice.exists()


def test_a_missing_drive_is_the_users_to_put_right(monkeypatch, capsys):
    write_beam(500)
    if ON_WINDOWS:
        used = ctypes.windll.kernel32.GetLogicalDrives()
        root = next(f"{chr(65 + n)}:\\" for n in range(16, 26) if not used >> n & 1)
    else:
        root, exists = "/", os.path.lexists
        gone = {Path("/"), Path("/jobs")}
        monkeypatch.setattr(os.path, "lexists", lambda p: Path(p) not in gone and exists(p))
    for command in (CHECK, BATCH):
        assert execute([*command, "--out", f"{root}jobs"]) == 2
        assert f"there is no drive {root}." in capsys.readouterr().err


def test_a_path_too_long_is_found_before_the_work(monkeypatch):
    opened = Path.open

    def limited(path, *arguments, **options):
        if len(str(path.absolute())) > 259:
            raise FileNotFoundError(errno.ENOENT, "No such file or directory", str(path))
        return opened(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", limited)  # as Windows is, unless long paths are turned on
    monkeypatch.setattr(store, "ON_WINDOWS", True)
    store.check_destination(Path("short"))
    with pytest.raises(eso.InputError, match="too long for Windows"):
        store.check_destination(Path("d" * 120, "e" * 120))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "con.toml"], 'keeps the name "con.toml" for a device'),
        (["batch", "NUL.toml"], 'keeps the name "NUL.toml" for a device'),
        (["new", "wall", "con.toml"], 'keeps the name "con.toml" for a device'),
        ([*CHECK, "--out", "aux/beam"], 'keeps the name "aux" for a device'),
        ([*BATCH, "--out", "prn"], 'keeps the name "prn" for a device'),
        ([*CHECK, "--out", "beam?"], "allows no '?'"),
    ],
)
def test_a_name_that_windows_cannot_have(arguments, words, monkeypatch, capsys):
    monkeypatch.setattr(names, "ON_WINDOWS", True)
    write_beam(500)
    assert execute(arguments) == 2
    assert words in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["beam.toml"]
