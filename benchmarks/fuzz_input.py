"""Fuzz the quantity parser, the case reader and the DXF reader.

    python benchmarks/fuzz_input.py --minutes 10

Each input must give either a finite, well-formed case or an InputError, within two seconds. Some
of the accepted cases are then run on a coarse mesh, and their results searched for NaN. Inputs that
fail are kept in the folder given by --keep.
"""

import argparse
import dataclasses
import faulthandler
import json
import math
import random
import re
import shutil
import sys
import tempfile
import time
import tomllib
import traceback
import warnings
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np

from eso.case.bundled import bundled_cases, templates
from eso.case.kinds import keys_of, tables_in
from eso.case.model import Case
from eso.case.quantity import NAMES, Unreadable, read_quantity
from eso.case.read import build_case, load_case
from eso.case.write import case_toml
from eso.errors import InputError

SLOWEST = 2.0  # CPU seconds to accept or refuse one input
COMMANDS = [None, "check", "assess", "simulate", *3 * ["run", "optimise", "preview"]]
NUMBER = re.compile(r"-?\b\d+(?:\.\d+)?\b")
PIECES = [
    *"017.,-+eE/'\"½²³°%−_^٣∞;",
    *("12", "000", "1e308", "1e-308", "nan", "inf", "deg", "/m", "/ft"),
    *("mm", "m", "in", "ft", "kN", "N", "MPa", "psi", "ksi", "kip", "lb", "kg", "kNm", "·"),
    *(" ", "\u00a0", "\n", "\0"),
]
VALUES = [
    *("0", "-0.0", "-1", "1", "0.5", "1e-300", "1e-11", "1e-3", "1e6", "1e14", "1e308"),
    *("nan", "inf", "-inf", "true", "1979-05-27"),
    *('""', '"code"', '"dead"', '"xy"', '"1.2 m"', '"4000 psi"', '"1,200"', "9" * 400, "37,6"),
    *("[]", "{}", "[[]]", "[{}]", "[0, 0]", "[0, 1, 2]", "[[0, 0], [1, 1]]", '["A", "B"]'),
    *("{ x = [0, 100], y = [0, 100] }", "{ centre = [300, 300], diameter = 200 }", "{ a = 1 }"),
    "{ points = [[0, 0], [900, 900], [900, 0], [0, 900]] }",
]
EXTRAS = [
    "\n[[geometry.region]]\nshape = { x = [0, 300], y = [0, 500] }\nthickness = 400\n",
    "\n[[load]]\nat = [200, 40]\nplate = 30\nmoment = 5\ninside = true\npattern = true\n"
    'case = "live"\n',
    '\n[[load]]\nfrom = [0, 0]\nto = [0, 50]\nforce = [3, -5]\ncase = "dead"\n',
    '\n[[support]]\nfrom = [0, 10]\nto = [0, 50]\nfix = "xy"\nstiffness = 100\n',
    '\n[[bar]]\npoints = [[20, 30], [150, 30]]\narea = 314\nfy = "430 MPa"\n',
    "\n[web]\nvertical = 0.003\nhorizontal = 0.003\n",
    '\n[truss]\nnodes = { A = [100, 40], B = [425, 700] }\nmembers = ["A-B"]\n',
    '\n[[optimise.region]]\nshape = { x = [0, 90], y = [0, 50] }\nkeep = "solid"\n',
    "\n[[optimise.constraint]]\nat = [50, 20]\nlimit = 5\n",
]
# These suit the deep beam's template, so that `check`, `assess` and `simulate` reach a result.
OWN_TRUSS = """
[truss]
nodes = { A = [500, 120], B = [2400, 1880], C = [4300, 120] }
members = ["A-B", "B-C", "A-C"]
"""
OWN_STEEL = """
[[bar]]
points = [[60, 120], [4740, 120]]
area = 2500
diameter = 25
anchored = true
[web]
vertical = 0.003
"""


@cache
def seeds() -> list[str]:
    paths = [p for p in bundled_cases() if "O-0.3" not in p.name or p.stem == "O-0.3-16"]
    texts = [path.read_text(encoding="utf-8") for path in (*paths, *templates().values())]
    beam = templates()["deep-beam"].read_text(encoding="utf-8")
    return [*texts, beam + OWN_TRUSS, beam + OWN_STEEL, beam + OWN_TRUSS + OWN_STEEL]


@cache
def keys() -> list[str]:
    return sorted({name for _, model in tables_in(Case) for name in keys_of(model)})


def quantity(rng: random.Random) -> str:
    return "".join(rng.choices(PIECES, k=rng.randint(1, 7)))


def mutated(rng: random.Random) -> bytes:
    text = rng.choice(seeds()) + "".join(extra for extra in EXTRAS if rng.random() < 0.1)
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        text = _mutation(text, rng)
    raw = text.encode(rng.choice(["utf-8"] * 12 + ["utf-16", "cp1252", "utf-8-sig"]), "replace")
    return _damaged(raw, rng) if rng.random() < 0.05 else raw


def _mutation(text: str, rng: random.Random) -> str:
    lines = text.split("\n")
    i, j = rng.randrange(len(lines)), rng.randrange(len(lines))
    numbers, way = list(NUMBER.finditer(text)), rng.random()
    if way < 0.5 and numbers:
        found = rng.choice(numbers)
        scaled = float(found[0]) * rng.choice([0, -1, 0.001, 0.5, 0.99, 1.0001, 1.1, 2, 1000])
        options = [repr(scaled), rng.choice(numbers)[0], rng.choice(VALUES), f'"{quantity(rng)}"']
        return text[: found.start()] + rng.choices(options, [5, 2, 2, 1])[0] + text[found.end() :]
    if way < 0.6:
        lines[i] = f"{lines[i].partition('=')[0]}= {rng.choice(VALUES)}"
    elif way < 0.75:
        lines.insert(i, f"{rng.choice(keys())} = {rng.choice(VALUES)}")
    elif way < 0.82:
        del lines[i]
    elif way < 0.88:
        lines.insert(j, lines[i])
    elif way < 0.92:
        lines[i] = lines[i].upper()
    else:
        cut = rng.randint(0, len(lines[i]))
        piece = rng.choice([*"[]{}=,.#\"'“”\\\t;", '"""', "[[", "[" * 50])
        lines[i] = lines[i][:cut] + piece + lines[i][cut + rng.randint(0, 1) :]
    return "\n".join(lines)


def _damaged(raw: bytes, rng: random.Random) -> bytes:
    cut = rng.randint(0, len(raw))
    return raw[:cut] + rng.choice([b"", rng.randbytes(rng.randint(1, 4)) + raw[cut:]])


def try_quantity(text: str, dimension: str, system: str) -> bool:
    try:
        assert math.isfinite(read_quantity(text, dimension, system))
    except Unreadable:
        return False
    return True


def try_file(path: Path, command: str | None) -> Case | None:
    """The case, if it is accepted. Anything but a sound case or a clear refusal raises."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            case = load_case(path, command=command)
        except InputError as error:
            assert str(path) in str(error) and "object at" not in str(error), str(error)
            return None
        assert case.region.is_valid and case.region.area > 0 and case.elastic_modulus > 0
        arrays = [case.self_weight, *map(case.factored, case.loads)]
        arrays += [f(e) for e in (*case.supports, *case.loads) for f in (case.contact, case.normal)]
        assert all(np.isfinite(array).all() for array in arrays)
    assert build_case(tomllib.loads(case_toml(case))) == case
    return case


def try_result(case: Case, command: str) -> None:
    """Run on a coarse mesh, and search the result itself, since its JSON would hide a NaN."""
    from eso import api

    size = math.sqrt(case.region.area / 600)
    coarse = case.optimise.model_copy(update={"element_size": size, "opening_element_size": None})
    function = getattr(api, "optimise_topology" if command == "optimise" else command)
    try:
        result = function(case.model_copy(update={"optimise": coarse}))
    except InputError:
        return
    assert not (found := list(nans(result, "result"))), found[:5]
    json.dumps(result.to_dict(), allow_nan=False)


def nans(value: object, place: str) -> Iterator[str]:
    if isinstance(value, float | complex | np.ndarray | np.generic):
        if np.asarray(value).dtype.kind in "fc" and np.isnan(value).any():
            yield place
    elif dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            yield from nans(getattr(value, field.name), f"{place}.{field.name}")
    elif isinstance(value, dict | list | tuple):
        for key, entry in value.items() if isinstance(value, dict) else enumerate(value):
            yield from nans(entry, f"{place}[{key!r}]")


@cache
def _drawing() -> list[str]:
    import io

    import ezdxf

    document = ezdxf.new(units=4)
    space, block = document.modelspace(), document.blocks.new("duct")
    space.add_lwpolyline([(0, 0, 0), (6e3, 0, 0), (6e3, 3200, 0), (0, 3200, 0)], "xyb", close=True)
    space.add_lwpolyline([(500, 900, 1), (900, 900, 1)], "xyb", close=True)
    space.add_ellipse((3000, 2500), (400, 0), 0.5)
    space.add_spline([(2e3, 900), (2400, 1400), (2800, 900)])
    space.add_line((2800, 900), (2000, 900))
    block.add_arc((0, 0), 200, 0, 180)
    block.add_line((-200, 0), (200, 0))
    space.add_blockref("duct", (4500, 1500), {"xscale": -1, "rotation": 30})
    document.write(stream := io.StringIO())
    return stream.getvalue().split("\n")


def write_drawing_case(path: Path, rng: random.Random) -> None:
    """The wall's template, with its shapes taken from a mutated drawing."""
    lines = list(_drawing())
    first, last = lines.index("ENTITIES") - 100, lines.index("OBJECTS")
    for _ in range(rng.randint(1, 3)):
        i = rng.randrange(first, last) | 1
        lines[i] = rng.choice([*VALUES[:14], "2", "16", "360", "5000", "duct", "INSERT", "REGION"])
    path.with_name("wall.dxf").write_text("\n".join(lines), encoding="utf-8")
    wall = templates()["wall"].read_text(encoding="utf-8")
    case = re.sub(r"(?s)outline = .*?\n\]", 'dxf = "wall.dxf"', wall, count=1)
    path.write_text(case, encoding="utf-8")


def _one(rng: random.Random, folder: Path, counts: Counter) -> tuple[Case | None, str | None]:
    for _ in range(20):
        text = quantity(rng)
        (folder / "quantity.txt").write_bytes(text.encode())
        try_quantity(text, rng.choice(list(NAMES)), rng.choice(["SI", "US"]))
    counts["quantities"] += 20
    path, command = folder / "case.toml", rng.choice(COMMANDS)
    if rng.random() < 0.03:
        counts["drawings"] += 1
        write_drawing_case(path, rng)
    else:
        counts["case files"] += 1
        path.write_bytes(mutated(rng))
    start = time.process_time()
    case = try_file(path, command)
    assert (took := time.process_time() - start) < SLOWEST, f"took {took:.1f} s"
    counts["accepted"] += case is not None
    return case, command


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--minutes", type=float, default=10, help="of processor time")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--running", type=float, default=0.4, help="share of the time for results")
    parser.add_argument("--keep", type=Path, default=Path("results/fuzz"))
    options = parser.parse_args()
    rng, counts, seen, running = random.Random(options.seed), Counter(), set(), 0.0
    start = time.process_time()
    with tempfile.TemporaryDirectory() as scratch:
        while (elapsed := time.process_time() - start) < 60 * options.minutes:
            faulthandler.dump_traceback_later(900, exit=True)  # a hang ends the run, and says where
            try:
                case, command = _one(rng, Path(scratch), counts)
                if (
                    case
                    and command not in (None, "preview")
                    and running < options.running * elapsed
                ):
                    began = time.process_time()
                    (Path(scratch) / "command.txt").write_text(command)
                    counts["run to a result"] += 1
                    try:
                        try_result(case, command)
                    finally:
                        running += time.process_time() - began
            except Exception as error:
                counts["failures"] += 1
                frame = traceback.extract_tb(error.__traceback__)[-1]
                if (place := (frame.filename, frame.lineno)) not in seen:
                    seen.add(place)
                    kept = options.keep / str(len(seen))
                    shutil.copytree(scratch, kept, dirs_exist_ok=True)
                    print(
                        f"Kept in {kept}:", *traceback.format_exception(error, limit=-4), sep="\n"
                    )
    faulthandler.cancel_dump_traceback_later()
    print(", ".join(f"{count:,} {name}" for name, count in counts.items()))
    print(f"{counts['failures']} failures in {options.minutes:g} minutes")
    return int(counts["failures"] > 0)


if __name__ == "__main__":
    sys.exit(main())
