"""The table, the statistics and the plot of predictions against tests."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from eso.report.draw.axes import Axis, Chart, axis_over
from eso.report.draw.legend import LegendEntry, heading, legend, note
from eso.report.draw.palette import COMPRESSION, DASHED, INK, TENSION
from eso.report.draw.save import save
from eso.report.draw.scene import Pen, Scene, circle, stacked, tiled, wash
from eso.report.options import DOUBLE, SINGLE
from eso.report.spreadsheet import write_csv
from eso.validation.run import UNSAFE, Validation

HEIGHT = 130.0  # pt
HEADER = (
    "method", "line", "series", "specimen", "a_over_d", "test_kN", "prediction_kN",
    "test_over_prediction", "governs", "least_angle", "angle_flagged",
)  # fmt: skip
WITH_WEB = LegendEntry("With web steel", wash(COMPRESSION, 0.65), "marker", 16)
WITHOUT_WEB = LegendEntry("Without web steel", wash("#c4501b", 0.65), "marker", 3)
EQUAL = LegendEntry("Test = prediction", Pen(INK, 0.7))
LOW = LegendEntry(f"Test = {UNSAFE} × prediction", Pen(TENSION, 0.7, DASHED))


def statistics_of(validation: Validation) -> dict[str, object]:
    return {
        "method": validation.title,
        "tests": len(validation.predictions),
        "without_prediction": len(validation.missing),
        "mean": validation.mean,
        "coefficient_of_variation": validation.variation,
        "least": min(validation.ratios, default=None),
        "greatest": max(validation.ratios, default=None),
        "below_1": sum(ratio < 1 for ratio in validation.ratios),
        f"below_{UNSAFE}": len(validation.unsafe),
        "angle_flagged": sum(p.flat for p in validation.predictions),
    }


def in_words(validation: Validation) -> str:
    if validation.mean is None:
        return "no predictions"
    count, unsafe = len(validation.ratios), len(validation.unsafe)
    words = [f"mean {validation.mean:.2f}"]
    if validation.variation is not None:
        words.append(f"coefficient of variation {validation.variation:.3f}")
    return ", ".join([*words, f"{unsafe} of {count} ({100 * unsafe / count:.1f} %) below {UNSAFE}"])


def _panel(validation: Validation, level: Axis, upright: Axis) -> Scene:
    chart = Chart(SINGLE, HEIGHT, level, upright)
    for key, has_web in ((WITH_WEB, True), (WITHOUT_WEB, False)):
        places = [
            chart.at(p.specimen.a / p.specimen.d, p.ratio)
            for p in validation.predictions
            if p.ratio is not None and bool(p.specimen.rho_v or p.specimen.rho_h) == has_web
        ]
        for place in places:
            chart.scene.area([circle(place, 1.4 if has_web else 1.9, key.sides)], key.pen)
    for key, ratio in ((EQUAL, 1.0), (LOW, UNSAFE)):
        chart.curve([level.start, level.end], [ratio, ratio], key.pen)
    parts = [heading(validation.title, SINGLE), chart.scene.trimmed()]
    return stacked([*parts, note(in_words(validation), SINGLE)])


def validation_plot(validations: Sequence[Validation]) -> Scene:
    """One panel for each code, all to the same scale."""
    spans = [p.specimen.a / p.specimen.d for p in validations[0].predictions]
    ratios = np.concatenate([[0.0, 1.5], *(validation.ratios for validation in validations)])
    level = axis_over("Shear span / effective depth", [0.0, *spans], SINGLE - 40, 26)
    upright = axis_over("Test / prediction", ratios, HEIGHT, 16)
    panels = [_panel(validation, level, upright) for validation in validations]
    columns, width = (1, SINGLE) if len(panels) == 1 else (2, DOUBLE)
    keys = legend([WITH_WEB, WITHOUT_WEB, EQUAL, LOW], width)
    return stacked([tiled(panels, columns, width), keys])


def write_validation(validations: Sequence[Validation], folder: Path) -> None:
    """`validation.csv`, `validation.json` and `validation.png`."""
    rows = [
        (v.title, s.line, s.series, s.name, s.a / s.d, s.shear / 1e3, p.shear and p.shear / 1e3)
        + (p.ratio, p.governs, p.least_angle, p.flat)
        for v in validations
        for p in v.predictions
        for s in [p.specimen]
    ]
    write_csv(folder / "validation.csv", HEADER, rows)
    summary = {"format": 1, "methods": [statistics_of(validation) for validation in validations]}
    (folder / "validation.json").write_bytes(json.dumps(summary, indent=2).encode() + b"\n")
    save(validation_plot(validations), folder, "validation", "Tests against predictions", ("png",))
