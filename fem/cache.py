"""Keeping compiled kernels on disk. This is the only module that touches numba's internals.

numba's plain cache serves where those internals have changed. Ours is used otherwise, because
the plain one:

- loads the whole compiler and LAPACK before it reads a kernel, which takes longer than a small run;
- writes its index before the code, so a code file that cannot be replaced runs in place of the new;
- stops a run if a file is cut short or the disk is full;
- hangs on Windows in a folder that it cannot write.

Ours has no index. A file's name holds a digest of the source that it was compiled from, so no
file is ever taken for a later version.
"""

import hashlib
import inspect
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from typing import Any

import llvmlite
import numba

from fem.cache_folder import cache_folder

# What `KernelCache` calls or stands in for, under `numba.core`, with the number of its parameters.
INTERNALS = {
    ("caching", "NullCache.load_overload"): 3,
    ("caching", "NullCache.save_overload"): 3,
    ("caching", "NullCache.flush"): 1,
    ("codegen", "CPUCodegen.magic_tuple"): 1,
    ("compiler", "CompileResult._reduce"): 1,
    ("compiler", "CompileResult._rebuild"): None,  # its parameters are whatever `_reduce` returns
    ("runtime", "rtsys.initialize"): 1,
    ("serialize", "dumps"): 1,
}
NAME_LETTERS = 20  # of a kernel's name in that of its file, which stays within `LONGEST_NAME`


def keep_on_disk(kernel: Any) -> None:
    """Give a numba dispatcher a cache, if there is a folder for one."""
    folder = cache_folder()
    if folder is None or not hasattr(kernel, "py_func"):  # NUMBA_DISABLE_JIT leaves a function
        return
    if hasattr(kernel, "_cache") and _internals_are_known():
        kernel._cache = KernelCache(kernel.py_func, folder)
    else:
        _use_plain_cache(kernel, folder)


def is_on_disk(kernel: Any) -> bool:
    """Whether the kernel has been compiled from its present source. A guess for the plain cache."""
    kept = getattr(kernel, "_cache", None)
    if isinstance(kept, KernelCache):
        return kept.has_code()
    folder = cache_folder()
    return folder is not None and any(folder.glob(f"*/*.{kernel.__name__}-*"))


def _use_plain_cache(kernel: Any, folder: Path) -> None:
    # numba reads the setting as it makes a cache; other users of numba keep their own.
    settings: Any = numba.config
    before, settings.CACHE_DIR = getattr(settings, "CACHE_DIR", ""), str(folder)
    try:
        with suppress(RuntimeError):  # it found no folder to its liking
            kernel.enable_caching()
    finally:
        settings.CACHE_DIR = before


def _internal(module: str, name: str) -> Any:
    return attrgetter(name)(import_module(f"numba.core.{module}"))


@cache
def _internals_are_known() -> bool:
    try:
        return all(
            count in (len(inspect.signature(_internal(*place)).parameters), None)
            for place, count in INTERNALS.items()
        )
    except (ImportError, AttributeError, TypeError, ValueError):
        return False


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


class KernelCache:
    """One kernel's files, one for each signature and processor. No trouble with them stops a run.

    A file is named `<kernel>-<which install>-<which source>-<signature and processor>.nbc`.
    """

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._function = function
        self._folder = folder
        self._source_file = Path(inspect.getfile(function))
        # Read now: the file may be edited between its import and the kernel's first call.
        self._source = _source_digest(self._source_file)
        self.cache_path = str(folder)

    @cached_property
    def _family(self) -> str:
        """What the names of this kernel's files begin with, whatever its source."""
        versions = (sys.version, numba.__version__, llvmlite.__version__)
        install = _digest(str(self._source_file), self._function.__qualname__, versions)
        letters = "".join(filter(str.isalnum, self._function.__name__))
        return f"{letters[:NAME_LETTERS]}-{install}"

    def _file(self, signature: Any, codegen: Any) -> Path:
        captured = [cell.cell_contents for cell in self._function.__closure__ or ()]
        constants = _internal("serialize", "dumps")(captured)
        line = self._function.__code__.co_firstlineno
        variant = _digest(str(signature), codegen.magic_tuple(), constants, line)
        return self._folder / f"{self._family}-{self._source}-{variant}.nbc"

    def has_code(self) -> bool:
        return any(self._folder.glob(f"{self._family}-{self._source}-*.nbc"))

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            saved, code = pickle.loads(self._file(signature, context.codegen()).read_bytes())
            if saved != signature:  # two types may print alike
                return None
            # Code that is already compiled needs the allocator, and nothing else of the compiler.
            _internal("runtime", "rtsys.initialize")(context)
            return _internal("compiler", "CompileResult._rebuild")(context, *code)
        except Exception:  # a file cut short can raise anything as it is unpickled
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        with suppress(Exception):  # the kernel is compiled, and runs whatever happens here
            if self._source is None or compiled.library.has_dynamic_globals:
                return  # nothing would tell that it is outdated, or it holds this run's addresses
            self._remove(keep=self._source)
            self._folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_internal("serialize", "dumps")((signature, compiled._reduce())))
            draft.replace(self._file(signature, compiled.codegen))
        with suppress(OSError):
            draft.unlink(missing_ok=True)

    def flush(self) -> None:
        self._remove()

    def _remove(self, keep: str = "") -> None:
        for path in self._folder.glob(f"{self._family}-*.nbc"):
            if not path.name.startswith(f"{self._family}-{keep}-"):
                with suppress(OSError):
                    path.unlink()


def _source_digest(file: Path) -> str | None:
    """None for a kernel that has no file, such as one typed at a prompt."""
    try:
        return hashlib.sha256(file.read_bytes()).hexdigest()[:12]
    except OSError:
        return None
