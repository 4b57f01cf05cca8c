"""Simulate published specimens with openings or two spans, and compare with their tests.

    python benchmarks/simulation_specimens.py

Prints the tables of docs/simulation.md, which also lists what had to be assumed.
"""

import math

import numpy as np
from scipy.stats import spearmanr

from eso.case.read import build_case, load_case
from eso.case.write import case_data
from eso.simulation.run import simulate

LIGHTWEIGHT = 0.85
O_03 = (0, 1, 2, 3, 4, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16)
# fc, the lower left corner of the opening from the support, and the test's load on each plate.
O_04 = {
    0: (32.6, None, 330),
    2: (32.4, (200, 450), 185),
    4: (32.2, (125, 300), 170),
    5: (32.7, (200, 90), 270),
}
# fc, legs of horizontal web steel, two-leg stirrups, and the test's load in each span.
CDB = {1: (30.6, 8, 29, 550), 2: (33.7, 4, 15, 475), 3: (22.4, 4, 0, 285)}


def bar(points, diameter, fy, count=1):
    return {"points": points, "area": count * math.pi * diameter**2 / 4, "fy": fy, "anchored": True}


def kong_bars(length):
    """A 20 mm bar with end blocks, and a 6 mm bar round the edge."""
    left, right = 25, length - 25
    edge = [[left, 25], [right, 25], [right, 725], [left, 725], [left, 25]]
    return [bar([[0, 25], [length, 25]], 20, 430), bar(edge, 6, 425)]


def series_o_03():
    for number in O_03:
        data = case_data(load_case(f"O-0.3-{number}"))
        data["concrete"]["lightweight_factor"] = LIGHTWEIGHT
        yield build_case(data | {"bar": kong_bars(1325)})


def series_o_03_bare():
    """The same with the least that could be assumed: ordinary concrete and the main bar alone."""
    for number in O_03:
        data = case_data(load_case(f"O-0.3-{number}"))
        yield build_case(data | {"name": f"Bare O-0.3/{number}", "bar": kong_bars(1325)[:1]})


def series_o_04():
    for number, (fc, corner, load) in O_04.items():
        openings = []
        if corner is not None:
            x, y = 100 + corner[0], corner[1]
            openings = [{"x": [a, a + 150], "y": [y, y + 150]} for a in (x, 1550 - x)]
        outline = {"x": [0, 1700], "y": [0, 750]}
        yield build_case(
            {
                "name": f"O-0.4/{number}",
                "test_load": 2 * load,
                "geometry": {"thickness": 100, "outline": outline, "openings": openings},
                "concrete": {"fc": fc, "lightweight_factor": LIGHTWEIGHT},
                "support": [
                    {"at": [x, 0], "plate": 100, "fix": fix}
                    for x, fix in ((100, "xy"), (1600, "y"))
                ],
                "load": [{"at": [x, 750], "plate": 100, "force": [0, -load]} for x in (500, 1200)],
                "bar": kong_bars(1700),
            }
        )


def series_cdb():
    leg = math.pi * 8**2 / 4
    for number, (fc, legs, stirrups, load) in CDB.items():
        supports = ((160, 120, "y"), (1500, 250, "xy"), (2840, 120, "y"))
        bottom, top = ([[25, y], [2975, y]] for y in (40, 585))
        yield build_case(
            {
                "name": f"CDB{number}",
                "test_load": 2 * load,
                "geometry": {"thickness": 120, "outline": {"x": [0, 3000], "y": [0, 625]}},
                "concrete": {"fc": fc},
                "support": [{"at": [x, 0], "plate": p, "fix": fix} for x, p, fix in supports],
                "load": [{"at": [x, 625], "plate": 250, "force": [0, -load]} for x in (820, 2180)],
                "bar": [bar(bottom, 12, 480, 4), bar(top, 12, 480, 4), bar(top, 10, 480, 2)],
                "web": {
                    "horizontal": legs * leg / (120 * 625),
                    "vertical": 2 * stirrups * leg / (120 * 3000),
                    "fy": 370,
                },
            }
        )


def main():
    for series in (series_o_03, series_o_03_bare, series_o_04, series_cdb):
        print(
            "| Beam | Test, kN | Simulated, kN | Test / simulated | Mode |\n|---|--:|--:|--:|---|"
        )
        pairs = []
        for case in series():
            response = simulate(case, service=False).response
            test, found = case.test_load / 1e3, response.reached * response.total_load / 1e3
            mode = response.failure.mode if response.failure else "THE SOLVER GAVE UP"
            print(f"| {case.name} | {test:.0f} | {found:.0f} | {test / found:.2f} | {mode} |")
            pairs.append((test, found))
        tests, found = np.transpose(pairs)
        ratios = tests / found
        print(
            f"\nMean {ratios.mean():.2f}, variation {ratios.std(ddof=1) / ratios.mean():.2f}, "
            f"rank correlation {spearmanr(tests, found).statistic:.2f}\n"
        )


if __name__ == "__main__":
    main()
