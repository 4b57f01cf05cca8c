"""Where compiled kernels are kept."""

import errno
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numba
import platformdirs
import pytest

from eso.case.read import load_case
from eso.commands import console
from eso.optimise.run import evolve
from fem import cache, jit
from fem import cache_folder as places


@pytest.fixture
def locked_down(tmp_path, monkeypatch):
    """No writable install and no home. A path below a file cannot be made, even by root."""
    install = tmp_path / "site-packages"
    (install / "fronts").mkdir(parents=True)
    for name in ("jit.py", "fronts/tiles.py", "__pycache__"):
        (install / name).write_text("")
    (tmp_path / "tmp").mkdir()
    monkeypatch.setattr(places, "HERE", install)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    own = tmp_path / "home" / "cache"
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda name, **options: own / name)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))
    places.cache_folder.cache_clear()
    yield tmp_path
    places.cache_folder.cache_clear()


def double(x):
    return 2 * x


def test_a_private_temporary_folder_serves_and_the_first_run_is_known(locked_down):
    first = jit.kernel(double)
    assert not jit.is_compiled(first)
    assert first(2) == 4
    assert list((locked_down / "tmp").rglob("*.nbc"))
    assert jit.is_compiled(jit.kernel(double))
    assert not (locked_down / "home").exists()


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="needs POSIX permissions")
def test_a_folder_that_others_can_write_is_not_used_and_kernels_still_run(locked_down):
    shared = locked_down / "tmp" / f"eso-stm-{os.getuid()}"
    shared.mkdir()
    shared.chmod(0o777)
    assert jit.kernel(double)(3) == 6
    assert not list(shared.iterdir())


def test_editing_shared_code_moves_the_cache(locked_down):
    before = places.cache_folder()
    (places.HERE / "fronts" / "tiles.py").write_text("W = 2")
    places.cache_folder.cache_clear()
    assert places.cache_folder() != before


def test_a_file_cut_short_is_compiled_again_and_mended(locked_down):
    jit.kernel(double)(2)
    (path,) = locked_down.rglob("*.nbc")
    path.write_bytes(path.read_bytes()[:40])
    assert jit.kernel(double)(3) == 6
    mended = jit.kernel(double)
    assert mended(4) == 8 and mended.stats.cache_hits and not mended.stats.cache_misses


def test_a_full_disk_does_not_stop_a_kernel(locked_down, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert jit.kernel(double)(3) == 6
    assert not jit.is_compiled(jit.kernel(double))


def refuse(monkeypatch, method, when):
    """Answer as Windows does, to root too."""
    allowed = getattr(Path, method)

    def guarded(path, *arguments, **options):
        if when(path):
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
        return allowed(path, *arguments, **options)

    monkeypatch.setattr(Path, method, guarded)


def test_a_folder_that_exists_but_cannot_be_written_is_passed_over(locked_down, monkeypatch):
    (locked_down / "home").mkdir()
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(locked_down / "denied"))
    refuse(monkeypatch, "touch", lambda path: "denied" in path.parts)
    monkeypatch.setattr(tempfile, "TemporaryFile", None)  # which would try again for hours
    assert jit.kernel(double)(3) == 6
    assert list((locked_down / "home" / "cache" / "eso-stm").rglob("*.nbc"))


def test_a_path_too_long_for_the_files_is_passed_over(locked_down, monkeypatch):
    def a_kernel_with_a_name_far_longer_than_any_of_ours(x):
        return x + 1

    deep = locked_down / ("d" * 100)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(deep))
    refuse(monkeypatch, "touch", lambda path: len(str(path)) > len(str(deep)) + 60)
    assert jit.kernel(a_kernel_with_a_name_far_longer_than_any_of_ours)(1) == 2
    (saved,) = (locked_down / "tmp").rglob("*.nbc")
    assert len(saved.name) <= places.LONGEST_NAME


def test_without_a_cache_no_quick_later_run_is_promised(locked_down, monkeypatch, capsys):
    refuse(monkeypatch, "touch", lambda path: True)
    with console.progress_bar() as progress:
        progress("compiling", 0.0)
    assert "every run takes this long" in capsys.readouterr().err


@pytest.mark.parametrize("held", [False, True])
def test_an_outdated_kernel_never_runs(locked_down, monkeypatch, held):
    source = locked_down / "scaling.py"

    def scaled(factor):
        source.write_text(f"def scale(x):\n    return {factor} * x\n")
        module = type(sys)("scaling")
        exec(compile(source.read_text(), source, "exec"), vars(module))
        monkeypatch.setitem(sys.modules, "scaling", module)
        return jit.kernel(module.scale)(10)

    assert scaled(2) == 20
    if held:
        for method in ("replace", "unlink"):
            refuse(monkeypatch, method, lambda path: True)
    assert [scaled(3), scaled(3)] == [30, 30]
    assert len(list(locked_down.rglob("*.nbc"))) == 1


@pytest.mark.parametrize(
    "change",
    [
        {("moved", "dumps"): 1},
        {("compiler", "CompileResult._renamed"): None},
        {("runtime", "rtsys.initialize"): 2},
    ],
    ids=["module", "name", "parameters"],
)
def test_if_numbas_internals_change_its_plain_cache_serves(locked_down, monkeypatch, change):
    monkeypatch.setattr(cache, "INTERNALS", cache.INTERNALS | change)
    monkeypatch.setattr(cache, "_internals_are_known", cache._internals_are_known.__wrapped__)
    first = jit.kernel(double)
    assert not jit.is_compiled(first)
    assert first(2) == 4
    assert list(places.cache_folder().rglob("*.nbi"))
    again = jit.kernel(double)
    assert jit.is_compiled(again)
    assert again(3) == 6 and again.stats.cache_hits
    assert numba.config.CACHE_DIR == ""


def test_cached_kernels_load_without_the_compiler_or_lapack():
    script = (
        "import sys, eso; eso.optimise_topology(eso.load_case('cantilever'));"
        "print({'scipy.linalg', 'numba.np.linalg'} & set(sys.modules))"
    )
    evolve(load_case("cantilever"))  # fills the cache
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=places.HERE.parent, capture_output=True, text=True
    )
    assert done.stdout.strip() == "set()", done.stderr
