"""Import `fem` and `extract` from beside `eso`, whatever else has those names.

Python looks first in the working folder or the script's, where an engineer may well keep a
`fem.py`. It would be run in place of ours.
"""

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder

PACKAGES = ("fem", "extract")
HOME = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))  # noqa: PTH100, PTH120


class OwnPackageFinder:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [HOME]) if name in PACKAGES else None


def claim_own_packages() -> None:
    """A program that has imported its own `fem` keeps it, under the name that it bound."""
    sys.meta_path.insert(0, OwnPackageFinder)
    for package in PACKAGES:
        if package in sys.modules and not _is_ours(package):
            for name in [name for name in sys.modules if name.partition(".")[0] == package]:
                del sys.modules[name]


def leave_working_folder() -> None:
    """Undo what `python -m` adds to the path, so that no `numpy.py` or `csv.py` there is run."""
    first = os.path.realpath(sys.path[0])
    if first == os.path.realpath(os.curdir) and first != os.path.realpath(HOME):
        del sys.path[0]


def _is_ours(package: str) -> bool:
    places = map(os.path.realpath, getattr(sys.modules[package], "__path__", ()))
    return os.path.realpath(f"{HOME}/{package}") in places
