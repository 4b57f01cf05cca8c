"""Properties that the checks must have, tried on random members under every code.

    python -m benchmarks.properties [--members 10000] [--first 0] [--cage]

For a fixed truss, more load, a new small opening, less thickness or a lower fc never turns a
failure into a pass, or lessens the steel that the forces need. Mirroring or shifting a member
changes no utilisation, and turning it by 90° changes none of the concrete's.

It judges the checks that need no bars. With --cage it judges the whole design, which is far slower.
"""

import argparse
import copy
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from eso.case.model import Case
from eso.case.read import build_case
from eso.checks.audit import angles
from eso.checks.chords import tie_steel_stress
from eso.checks.concrete import check_concrete
from eso.checks.detailing import shape_checks, size_checks
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind
from eso.checks.service import Service
from eso.codes import CODES
from eso.design.run import design
from eso.errors import InputError
from eso.member.given_truss import own_truss
from eso.member.model import Member
from extract.truss import Floats, Truss

Table = dict[str, Any]
Random = np.random.Generator
CONCRETE = (CheckKind.BEARING, CheckKind.NODE, CheckKind.STRUT, CheckKind.SECTION)


def _beam(random: Random) -> Table:
    """One load, anywhere near the middle, on direct struts or through a hanger each side."""
    height = random.uniform(700, 2400)
    bottom, top = height * random.uniform(0.06, 0.3), height * random.uniform(0.78, 0.94)
    panels = int(random.integers(1, 3))
    left, right = panels * (top - bottom) * random.uniform(0.6, 1.8, 2)
    plate, load_plate = height * random.uniform(0.15, 0.4, 2)
    plate, load_plate = max(plate, bottom), max(load_plate, height - top)
    a = plate / 2 + random.uniform(100, 500)
    c, b = a + left, a + left + right
    nodes = {"A": [a, bottom], "B": [b, bottom], "C": [c, top]}
    members = ["A-B", "A-C", "B-C"]
    if panels == 2:
        d, e = (a + c) / 2, (b + c) / 2
        nodes |= {"D": [d, top], "E": [e, top], "F": [d, bottom], "G": [e, bottom]}
        members = ["A-D", "D-C", "C-E", "E-B", "A-F", "F-G", "G-B", "D-F", "F-C", "C-G", "G-E"]
    return {
        "outline": [[0, 0], [b + a, 0], [b + a, height], [0, height]],
        "support": [
            {"at": [a, 0], "plate": plate, "fix": "xy"},
            {"at": [b, 0], "plate": plate, "fix": "y"},
        ],
        "load": [{"at": [c, height], "plate": 1.6 * load_plate, "force": [0, -height]}],
        "truss": {"nodes": nodes, "members": members},
    }


def _corbel(random: Random) -> Table:
    """On one side of a column that is held along its foot, and may end level with the corbel."""
    column, height = random.uniform(450, 800), random.uniform(450, 900)
    arm, plate = height * random.uniform(0.3, 0.7), random.uniform(150, 300)
    arm = max(arm, plate / 2 + 10)  # so that the plate is clear of the column
    tip, foot = column + arm + plate / 2 + random.uniform(60, 200), random.uniform(400, 900)
    face, tip_depth = foot + height, height * random.uniform(0.35, 1.0)
    outline = [[0, 0], [column, 0], [column, foot], [tip, face - tip_depth], [tip, face]]
    above = face + random.uniform(200, 600)
    outline += (
        [[column, face], [column, above], [0, above]] if random.random() < 0.5 else [[0, face]]
    )
    depth, inside = random.uniform(70, 130, 2)
    return {
        "outline": outline,
        "support": [{"from": [0, 0], "to": [column, 0], "fix": "xy"}],
        "load": [{"at": [column + arm, face], "plate": plate, "force": [0, -height / 3]}],
        "truss": {
            "nodes": {
                "A": [80, 80],
                "B": [column - inside, 80],
                "C": [column + arm, face - depth],
                "D": [80, face - depth],
                "E": [column - inside, foot + random.uniform(-80, 80)],
            },
            "members": ["C-D", "C-E", "D-E", "D-A", "E-B"],
        },
    }


def _bracket(random: Random) -> Table:
    """A corbel without its column, fixed along its root."""
    height, plate = random.uniform(450, 1100), random.uniform(150, 300)
    arm, depth = height * random.uniform(0.4, 1.1), random.uniform(70, 130)
    tip = arm + plate / 2 + random.uniform(60, 200)
    return {
        "outline": [[0, 0], [tip, height * random.uniform(0, 0.5)], [tip, height], [0, height]],
        "support": [{"from": [0, 0], "to": [0, height], "fix": "xy"}],
        "load": [{"at": [arm, height], "plate": plate, "force": [0, -height / 2]}],
        "truss": {
            "nodes": {"A": [0, height - depth], "B": [0, height / 5], "C": [arm, height - depth]},
            "members": ["A-C", "B-C"],
        },
    }


def _dapped_beam(random: Random) -> Table:
    """One end is dapped, with a nib tie that is anchored behind the hanger."""
    height = random.uniform(800, 1400)
    step, nib, plate = height * random.uniform(0.35, 0.55), random.uniform(300, 450), 200.0
    cover = random.uniform(70, 130)
    a, hanger, tie, top = nib / 2, nib + cover, step + cover, height - cover
    load = hanger + (top - cover) * random.uniform(0.9, 1.4)
    anchor = hanger + (load - hanger) * (tie - cover) / (top - cover) * random.uniform(0.7, 1.1)
    b = load + (top - cover) * random.uniform(1.0, 1.8)
    return {
        "outline": [[0, step], [nib, step], [nib, 0], [b + 350, 0], [b + 350, height], [0, height]],
        "support": [
            {"at": [a, step], "plate": plate, "fix": "xy"},
            {"at": [b, 0], "plate": 1.5 * plate, "fix": "y"},
        ],
        "load": [{"at": [load, height], "plate": 2 * plate, "force": [0, -height / 3]}],
        "truss": {
            "nodes": {
                "A": [a, tie],
                "B": [hanger, top],
                "C": [hanger, cover],
                "D": [anchor, tie],
                "E": [load, top],
                "F": [b, cover],
            },
            "members": ["A-B", "A-D", "B-C", "B-D", "C-D", "D-E", "B-E", "C-F", "E-F"],
        },
    }


KINDS = (_beam, _beam, _corbel, _bracket, _dapped_beam)


def random_member(seed: int) -> Table:
    """A case's data, with loads that put it near the limit of its concrete."""
    random = np.random.default_rng(seed)
    data = KINDS[seed % len(KINDS)](random)
    thickness, fc = random.uniform(250, 600), random.uniform(28, 70)
    scale = thickness * fc / 1e4 * random.uniform(0.5, 1.8)
    for load in data["load"]:
        load["force"] = [scale * part for part in load["force"]]
    outline = {"points": data.pop("outline")}
    return data | {
        "geometry": {"thickness": thickness, "outline": outline, "openings": []},
        "concrete": {"fc": fc, "lightweight_factor": 0.75 if random.random() < 0.15 else 1.0},
        "steel": {"fy": float(random.choice([420, 500, 550]))},
        "design": {"code": list(CODES)[seed // len(KINDS) % len(CODES)], "cover": 30},
    }


@dataclass(frozen=True)
class Outcome:
    checks: tuple[Check, ...]
    steel: Floats  # for each member: the area of a tie, or the area across a strut for its length

    @property
    def ok(self) -> bool:
        return all(check.ok for check in self.checks)

    def utilisations(self, concrete_only: bool) -> Floats:
        chosen = [c for c in self.checks if c.kind in CONCRETE or not concrete_only]
        return np.sort([min(c.utilisation, 1e9) for c in chosen if c.group != "audit" or not c.ok])


def without_bars(case: Case, truss: Truss) -> Outcome:
    placed = PlacedTruss(Member(case), truss)
    code, service = placed.member.code, Service(placed)
    concrete = check_concrete(placed, code.minimum_web(placed.member.thickness))
    steel = np.zeros(len(truss.members))
    for tie in np.flatnonzero(placed.tension).tolist():
        area = placed.tension[tie] / tie_steel_stress(placed, tie).value
        steel[tie] = max(area, service.minimum_area(tie))
    for prism in concrete.prisms.values():
        # What a code asks for in proportion to the concrete rightly falls with the concrete.
        needed = prism.bursting(code)
        heavier = replace(prism.state, force=1.001 * prism.state.force)
        if needed and (more := code.bursting(heavier, prism.width)) and more.value > needed.value:
            steel[prism.member] = needed.value * prism.state.thickness
        elif needed:
            steel[prism.member] = np.nan
    checks = (*concrete.checks, *size_checks(placed), *shape_checks(placed), *angles(placed))
    return Outcome(checks, steel)


def with_cage(case: Case, truss: Truss) -> Outcome:
    result = design(case, truss, advice=False)
    steel = np.zeros(len(truss.members))
    for tie in result.ties:
        steel[tie.member] = tie.required
    return Outcome(result.checks, steel)


def _with_forces(truss: Truss, change: Callable[[Floats], Floats]) -> Truss:
    loads, reactions = (
        tuple(replace(part, force=change(part.force)) for part in parts)
        for parts in (truss.loads, truss.reactions)
    )
    return replace(truss, loads=loads, reactions=reactions)


def _with(case: Case, table: str, key: str, factor: float) -> Case:
    entries = getattr(case, table)
    changed = entries.model_copy(update={key: factor * getattr(entries, key)})
    return case.model_copy(update={table: changed})


def harder(
    data: Table, case: Case, truss: Truss, random: Random
) -> Iterator[tuple[str, Case, Truss]]:
    """The same truss, in a member that is worse in one way."""
    factor = random.uniform(1.01, 1.3)
    loads = tuple(
        load.model_copy(update={"force": tuple(factor * part for part in load.force or ())})
        for load in case.loads
    )
    heavier = _with_forces(replace(truss, forces=factor * truss.forces), lambda f: factor * f)
    yield "more load", case.model_copy(update={"loads": loads}), heavier
    yield "less thickness", _with(case, "geometry", "thickness", random.uniform(0.8, 0.99)), truss
    yield "lower fc", _with(case, "concrete", "fc", random.uniform(0.75, 0.99)), truss

    # Beside a member, where it is most likely to matter.
    start, end = truss.nodes[truss.members[random.integers(len(truss.members))]]
    x, y = (start + random.random() * (end - start) + random.normal(0, 150, 2)).tolist()
    half = random.uniform(15, 50)
    square = {"x": [x - half, x + half], "y": [y - half, y + half]}
    hole = square if random.random() < 0.5 else {"centre": [x, y], "diameter": 2 * half}
    with suppress(InputError):  # the opening may fall outside the concrete, or under a plate
        pierced = build_case(data | {"geometry": data["geometry"] | {"openings": [hole]}})
        yield "small opening", pierced, truss


def moved(data: Table, truss: Truss, matrix: Floats, shift: Floats) -> tuple[Case, Truss]:
    data = copy.deepcopy(data)
    outline = data["geometry"]["outline"]
    outline["points"] = (np.array(outline["points"]) @ matrix.T + shift).tolist()
    for entry in (*data["support"], *data["load"]):
        for key in {"at", "from", "to"} & set(entry):
            entry[key] = (matrix @ entry[key] + shift).tolist()
        if "force" in entry:
            entry["force"] = (matrix @ entry["force"]).tolist()
        if entry.get("fix") == "y" and matrix[0, 0] == 0:
            entry["fix"] = "x"
    truss = replace(truss, nodes=truss.nodes @ matrix.T + shift)
    return build_case(data), _with_forces(truss, lambda force: force @ matrix.T)


MOTIONS = {
    "mirrored and shifted": (np.diag([-1.0, 1.0]), np.array([1234.5, -678.9])),
    "turned": (np.array([[0.0, -1.0], [1.0, 0.0]]), np.zeros(2)),
}


def violations(seed: int, cage: bool = False, tally: Counter[str] | None = None) -> list[str]:
    """The properties that the member with this seed breaks."""
    tally = Counter() if tally is None else tally
    judge, data = with_cage if cage else without_bars, random_member(seed)
    case = build_case(data)
    truss = own_truss(case)
    del data["truss"]
    case = case.model_copy(update={"truss": None})  # as in each changed case
    base, found = judge(case, truss), []
    tally["pass" if base.ok else "fail"] += 1
    for name, changed, same_truss in harder(data, case, truss, np.random.default_rng([seed, 1])):
        outcome = judge(changed, same_truss)
        tally["comparisons"] += 1
        if outcome.ok and not base.ok:
            failure = next(check for check in base.checks if not check.ok)
            found.append(f"{name} turns a failure into a pass: {failure.name}")
        if (outcome.steel < base.steel * (1 - 1e-6)).any():
            found.append(f"{name} lessens the steel")
    for name, motion in MOTIONS.items():
        before, after = (
            outcome.utilisations(concrete_only=name == "turned")
            for outcome in (base, judge(*moved(data, truss, *motion)))
        )
        tally["comparisons"] += 1
        if before.shape != after.shape or not np.allclose(before, after, rtol=1e-4, atol=1e-6):
            found.append(f"being {name} changes a utilisation")
    return [f"seed {seed}, {data['design']['code']}: {text}" for text in found]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--members", type=int, default=10_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--cage", action="store_true")
    options, tally, start = parser.parse_args(), Counter[str](), time.process_time()
    for seed in range(options.first, options.first + options.members):
        for line in violations(seed, options.cage, tally):
            tally["violations"] += 1
            print(line, flush=True)
        if (seed + 1) % 500 == 0:
            print(f"{seed + 1 - options.first} members so far", file=sys.stderr)
    print(
        f"{options.members} members ({tally['pass']} pass, {tally['fail']} fail), "
        f"{tally['comparisons']} comparisons, {tally['violations']} violations, "
        f"{time.process_time() - start:.0f} s of CPU time"
    )
    return int(tally["violations"] > 0)


if __name__ == "__main__":
    sys.exit(main())
