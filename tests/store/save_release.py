"""Save what this version writes, for the tests of every later one.

    python tests/store/save_release.py

Run it just before a release, and commit `releases/<version>`. It leaves other versions' folders
alone: once released, they must never change.
"""

import json
import shutil
import sys
import tempfile
from collections.abc import Mapping
from enum import Enum
from pathlib import Path
from typing import get_args, get_origin

from pydantic import BaseModel

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import eso
from eso.store.folder import ARRAYS, RESULT
from eso.store.tree import ARRAY, GIVEN, alternatives, form_of, saved_fields

RELEASES = Path(__file__).with_name("releases")

GIRDER = {
    "name": "Girder",
    "units": "US",
    "geometry": {
        "thickness": 12,
        "outline": {"x": [0, 96], "y": [0, 48]},
        "openings": [{"centre": [48, 18], "diameter": 8}],
    },
    "concrete": {"fc": 4, "unit_weight": 150},
    "steel": {"fy": 60},
    "support": [
        {"at": [14, 0], "plate": 12, "fix": "xy"},
        {"at": [82, 0], "plate": 12, "fix": "y"},
    ],
    "load": [
        {"at": [48, 48], "plate": 12, "force": [0, -40], "case": "dead"},
        {"at": [48, 48], "plate": 12, "force": [0, -30], "case": "live"},
    ],
    "combinations": "code",
    "optimise": {"element_size": 4},
}
BEAM = {
    "name": "Träger",
    "test_load": 900,
    "geometry": {"thickness": 200, "outline": {"x": [0, 1600], "y": [0, 800]}},
    "concrete": {"fc": 30},
    "steel": {"fy": 420},
    "support": [
        {"at": [200, 0], "plate": 200, "fix": "xy"},
        {"at": [1400, 0], "plate": 200, "fix": "y"},
    ],
    "load": [{"at": [800, 800], "plate": 200, "force": [0, -300]}],
    "bar": [{"points": [[40, 80], [1560, 80]], "area": 1200, "anchored": True}],
    "web": {"vertical": 0.003, "horizontal": 0.003},
    "truss": {
        "nodes": {"A": [200, 80], "B": [800, 720], "C": [1400, 80]},
        "members": ["A-B", "B-C", "A-C"],
    },
    "simulate": {"element_size": 100},
}
OVERLOADED = BEAM | {"load": [{"at": [800, 800], "plate": 200, "force": [0, -1500]}]}
# Command: the case, and the status that it is there to show.
EXAMPLES = {"run": (GIRDER, "pass"), "assess": (OVERLOADED, "fail"), "simulate": (BEAM, "pass")}


def every_field(kind):
    """A tree with nothing left out, which no real result is. Its values mean nothing."""
    kind = next(each for each in alternatives(kind) if form_of(each) != "none")
    origin, parts = get_origin(kind) or kind, get_args(kind)
    match form_of(kind):
        case "array":
            return {ARRAY: 0}
        case "fields":
            tree = {name: every_field(inner) for name, (_, inner) in saved_fields(kind).items()}
            return tree | {GIVEN: []} if issubclass(kind, BaseModel) else tree
        case "items":
            items = [every_field(part) for part in parts if part is not ...]
            return [items] if issubclass(origin, Mapping) else items
    if isinstance(kind, type) and issubclass(kind, Enum):
        return next(iter(kind)).value
    return parts[0] if parts else kind()


def main():
    with tempfile.TemporaryDirectory() as scratch:
        for command, (data, status) in EXAMPLES.items():
            result = getattr(eso, command)(eso.build_case(data))
            if result.status != status:
                sys.exit(f"{command} gave {result.status}, not {status}: {result.reasons}")
            for path in result.save(Path(scratch, command), figures=False):
                if path.name not in (RESULT, ARRAYS):
                    path.unlink()
        tree = json.dumps(every_field(eso.Result), indent=1) + "\n"
        Path(scratch, "every-field.json").write_bytes(tree.encode())
        folder = RELEASES / eso.__version__
        shutil.copytree(scratch, folder, ignore=shutil.ignore_patterns(".*"), dirs_exist_ok=True)
    print(f"Saved {folder}")  # noqa: T201


if __name__ == "__main__":
    main()
