"""Where the error of the nonlinear analysis lies, in a table of tests that has been simulated.

    eso validate TABLE --method simulate --out DIR
    python benchmarks/simulation_errors.py TABLE DIR/validation.csv

Prints the tables of docs/simulation.md.
"""

import csv
import sys
from pathlib import Path

import numpy as np

from eso.validation.run import UNSAFE
from eso.validation.table import read_table

GROUPS = {
    "All": lambda s: True,
    "With web steel": lambda s: s.rho_v or s.rho_h,
    "Without": lambda s: not (s.rho_v or s.rho_h),
    "Up to 400 mm deep": lambda s: s.h <= 400,
    "No stirrups, and at least 1 m deep": lambda s: s.h >= 1000 and not s.rho_v,
    "`fc` up to 30 MPa": lambda s: s.fc <= 30,
    "`fc` above 60 MPa": lambda s: s.fc > 60,
    "`a/d` up to 0.7": lambda s: s.a <= 0.7 * s.d,
    "`a/d` above 1.8": lambda s: s.a > 1.8 * s.d,
}


def show(title, ratios):
    if len(ratios) >= 5:
        mean, unsafe = np.mean(ratios), sum(ratio < UNSAFE for ratio in ratios)
        cells = f"{mean:.2f} | {np.std(ratios, ddof=1) / mean:.3f} | {min(ratios):.2f} | {unsafe}"
        print(f"| {title} | {len(ratios)} | {cells} |")


def by_series(ratios, series):
    """Leave each series out in turn, and split the scatter into that within and between them."""
    names = np.unique(series)
    others = [ratios[series != name] for name in names]
    means = [rest.mean() for rest in others]
    variations = [rest.std(ddof=1) / rest.mean() for rest in others]
    print(
        f"\nWithout any one of the {len(names)} series: mean {min(means):.2f} to {max(means):.2f}, "
        f"variation {min(variations):.3f} to {max(variations):.3f}."
    )
    own = np.array([ratios[series == name].mean() for name in series])
    within = np.sqrt(((ratios / own - 1) ** 2).sum() / (len(ratios) - len(names)))
    print(f"Within a series, the variation is {within:.3f}. Those of five tests or more:")
    for name in names:
        show(name, ratios[series == name])


def main(table, predictions):
    specimens = {specimen.line: specimen for specimen in read_table(table).specimens}
    with Path(predictions).open(encoding="utf-8-sig") as file:
        tests = [
            (specimens[int(row["line"])], float(row["test_over_prediction"]), row["governs"])
            for row in csv.DictReader(file)
            if row["test_over_prediction"]
        ]
    print(f"| Test / simulated | Tests | Mean | Variation | Minimum | Below {UNSAFE} |")
    print("|---|--:|--:|--:|--:|--:|")
    for title, belongs in GROUPS.items():
        show(title, [ratio for specimen, ratio, _ in tests if belongs(specimen)])
    for mode in sorted({mode for *_, mode in tests}):
        show(f"Simulated as {mode}", [ratio for _, ratio, own in tests if own == mode])
    series = np.array([specimen.series for specimen, *_ in tests])
    if 1 < len(set(series)) < len(tests):
        by_series(np.array([ratio for _, ratio, _ in tests]), series)


if __name__ == "__main__":
    main(*sys.argv[1:])
