"""Compiling kernels with numba."""

from collections.abc import Callable
from typing import Any

import numba

from fem.cache import is_on_disk, keep_on_disk

OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
}


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile on first use and cache. Kernels release the GIL, and divide by zero as NumPy does."""
    compiled = numba.njit(**OPTIONS, **options)(function)
    keep_on_disk(compiled)
    return compiled


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that makes no array, and so counts no references. Calling it costs less."""
    return kernel(function, _nrt=False)


def inner(function: Callable[..., Any]) -> Any:
    """A part of a kernel. It cannot allocate, so it counts no references.

    Edits to it are missed unless it is in the kernel's own file or in `fem.cache_folder.SHARED`.
    """
    options: dict[str, Any] = OPTIONS | {"_nrt": False, "no_cpython_wrapper": True}
    return numba.njit(**options)(function)


def is_compiled(function: Any) -> bool:
    """Whether a kernel is in memory or in the cache, so that calling it will not take seconds."""
    return bool(getattr(function, "signatures", True)) or is_on_disk(function)
