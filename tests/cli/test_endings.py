"""However a command ends, the user gets a status and one clear line."""

import errno
import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import eso
from eso.cli import execute
from eso.commands import console

ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(eso.__file__).parents[1])}
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("ESO_DEBUG", raising=False)


@pytest.fixture
def ending(monkeypatch, capsys):
    """Status and lines of `eso run` with the given function in place of the long work."""

    def run(work, *options):
        monkeypatch.setattr("eso.pipeline.run", work)
        status = execute(["run", "O-0.3-16.toml", *options])
        notice, *lines = capsys.readouterr().err.splitlines()
        assert "Using the bundled case" in notice
        return status, lines

    return run


def raising(error):
    def work(*arguments, **options):
        raise error

    return work


too_soon = raising(AssertionError("the long work began"))


def test_help_names_every_command_and_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "eso", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, env=ENVIRONMENT, check=True)
    listed = {line.split()[0] for line in done.stdout.splitlines() if line.startswith("  ")}
    wanted = (
        "run optimise check assess simulate batch sweep plot paper edit new cases preview validate"
    )
    assert listed >= set(wanted.split())
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert not imported & {"numpy", "pydantic", "numba", "matplotlib", "shapely", "rich.console"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "nowhere.toml"], "nowhere.toml"),
        (["run", "broken.toml"], "broken.toml"),
        (["run", "."], "eso batch"),
        (["check", "O-0.3-16"], "[truss]"),
        (["assess", "O-0.3-16"], "[[bar]]"),
        (["run"], "CASE"),
        (["run", "O-0.3-16", "--figurs"], "--figurs"),
        (["batch", "kong-sharp", "--jobs", "0"], "--jobs"),
    ],
)
def test_wrong_input_gets_status_2_and_nothing_is_written(arguments, cause, capsys):
    Path("broken.toml").write_text("[geometry")
    assert execute(arguments) == 2
    printed = capsys.readouterr()
    assert cause in printed.err and "Traceback" not in printed.err and not printed.out
    assert [path.name for path in Path().iterdir()] == ["broken.toml"]


def test_a_file_in_place_of_the_folder_is_found_before_the_work(ending):
    Path("taken").touch()
    status, (line,) = ending(too_soon, "--out", "taken/beam")
    assert status == 2 and "taken is a file" in line


@pytest.mark.parametrize("number", [errno.EACCES, errno.EROFS])
def test_an_unwritable_folder_is_found_before_the_work(ending, monkeypatch, number):
    """The refusal is staged, since no permission stops a test that runs as root."""
    opened = Path.open

    def refusing(path, mode="r", *arguments, **options):
        if "r" not in mode:
            raise OSError(number, os.strerror(number), str(path))
        return opened(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", refusing)
    status, (line,) = ending(too_soon, "--out", "locked")
    assert status == 2 and f"Cannot write to locked: {os.strerror(number).lower()}" in line


@posix_only
def test_a_full_disk_is_found_before_the_work():
    import resource

    done = subprocess.run(
        [sys.executable, "-B", "-m", "eso", "run", "O-0.3-16"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        capture_output=True,
        text=True,
        env=ENVIRONMENT,
    )
    _, line = done.stderr.splitlines()
    assert done.returncode == 2 and "disk is full" in line
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), 2, "disk is full"),
        (MemoryError(), 2, "element_size"),
        (KeyboardInterrupt(), 130, "Interrupted"),
        (ZeroDivisionError("two\nlines"), 3, "ZeroDivisionError: two lines"),
    ],
)
def test_an_earlier_result_survives_whatever_stops_the_next(
    ending, monkeypatch, beam16, error, status, words
):
    ending(lambda case, progress: beam16, "--no-figures", "--out", "out")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}

    monkeypatch.setattr("eso.report.files.write_files", raising(error))
    ended, (line,) = ending(lambda case, progress: beam16, "--out", "out")
    assert ended == status and words in line
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


@pytest.mark.parametrize("mangled", [None, SystemError("a kernel returned with an error set")])
def test_ctrl_c_counts_even_where_compiled_code_swallows_it(ending, mangled):
    def work(case, progress):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            if mangled:
                raise mangled from None
        progress("optimising", 0.5)
        raise AssertionError("the work went on")

    # A shell starts a background job with Ctrl-C ignored.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        status, (line,) = ending(work)
    finally:
        signal.signal(signal.SIGINT, earlier)
    assert status == 130 and line.startswith("Interrupted")


@pytest.mark.parametrize("module", ["eso.commands.console", "typer"])
def test_ctrl_c_while_the_program_loads_gives_no_traceback(module):
    code = f"""
import sys
def press(event, details):
    if event == "import" and details[0] == "{module}":
        raise KeyboardInterrupt
sys.addaudithook(press)
from eso.cli import main
main()"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, env=ENVIRONMENT)
    assert done.returncode == 130 and b"Traceback" not in done.stderr


def test_a_traceback_comes_only_on_request(ending, monkeypatch):
    monkeypatch.setenv("ESO_DEBUG", "1")
    status, lines = ending(raising(ZeroDivisionError()))
    assert status == 3 and lines[0].startswith("Traceback")


def test_compiling_is_announced_once(ending, beam16):
    def work(case, progress):
        progress("compiling", 0.0)
        progress("compiling", 0.5)
        return beam16

    assert ending(work, "--no-figures") == (0, [console.COMPILING])


def test_a_reader_that_leaves_early_changes_neither_files_nor_status(ending, monkeypatch, beam16):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert ending(lambda case, progress: beam16, "--no-figures") == (0, [])
    assert Path("results/O-0.3-16/result.json").is_file()


def test_a_cp1252_console_gets_words_for_what_it_lacks(monkeypatch):
    screen = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", newline="\n")
    monkeypatch.setattr(sys, "stdout", screen)
    console.prepare_streams()
    console.say("Fu ≤ φ As fy, 4 Ø16, 梁 \x1b[2J[concrete]")
    assert screen.buffer.getvalue() == b"Fu <= phi As fy, 4 \xd816, \\u6881  [2J[concrete]\n"


def test_a_cp1252_terminal_gets_a_progress_bar(monkeypatch):
    class Terminal(io.TextIOWrapper):
        def isatty(self):
            return True

    screen = Terminal(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    with console.progress_bar() as progress:
        progress("optimising", 0.5)
    screen.flush()
    assert b"optimising" in screen.buffer.getvalue() and b"50%" in screen.buffer.getvalue()
