"""The versions that decide a result: the program's own, and its libraries'."""

from functools import cache

__version__ = "0.2.0"

# Those whose arithmetic reaches a result. Another version may break a tie the other way.
LIBRARIES = ("highspy", "llvmlite", "numba", "numpy", "scikit-image", "scipy", "shapely")


def library_versions() -> dict[str, str]:
    import platform

    return {"python": platform.python_version()} | {name: _version(name) for name in LIBRARIES}


@cache
def _version(library: str) -> str:
    from importlib import metadata

    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:  # a frozen program keeps no such records
        return "unknown"
