"""Design each member with `run`, then `assess` it with its own bars. The factor must reach 1.

    python -m benchmarks.own_bars [--seeds N] [--jobs N]

The members are the bundled design cases or, with --seeds, that many random ones.
"""

import argparse
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import eso
from benchmarks.members import member
from eso.case.bundled import bundled_cases
from eso.design.existing import with_steel
from eso.member.given_truss import with_truss


def factors(case: eso.Case) -> tuple[float, float, float] | None:
    """On the designed truss, by the search, and the search's CPU seconds. None without a design."""
    result = eso.run(case)
    if result.status != "pass" or result.design is None:
        return None
    found = []
    for variant in (with_truss(case, result.design.truss), case):
        start = time.process_time()
        assessed = eso.assess(with_steel(variant, result.design))
        factor = assessed.to_dict()["capacity"]["design_load_factor"] or 0.0
        found.append(factor if assessed.status == "pass" or factor < 1 else 0.0)
    return found[0], found[1], time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    cases = [eso.build_case(member(seed)) for seed in range(options.seeds)]
    cases = cases or [case for case in map(eso.load_case, bundled_cases()) if case.steel]
    rows = []
    with ProcessPoolExecutor(options.jobs) as pool:
        for case, row in zip(cases, pool.map(factors, cases), strict=True):
            words = "{:6.3f} {:6.3f} {:6.1f} s".format(*row) if row else "no passing design"
            print(f"{case.name[:50]:50} {words}", flush=True)
            rows += [row] if row else []
    titles = ("Designed truss", "Search", "CPU seconds of the search")
    for title, values in zip(titles, zip(*rows, strict=True), strict=True):
        middle = statistics.median(values)
        print(f"{title}: least {min(values):.3f}, median {middle:.3f}, most {max(values):.3f}")
    short = sum(min(row[:2]) < 1 for row in rows)
    print(f"{short} of {len(rows)} designs are below 1")
    return int(short > 0)


if __name__ == "__main__":
    sys.exit(main())
