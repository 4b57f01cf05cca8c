"""What `eso plot` was asked for: checked against the result, and then written."""

import csv
import difflib
import re
from collections.abc import Sequence
from pathlib import Path

from eso.errors import InputError
from eso.report.draw.save import save
from eso.report.figures.catalogue import Figures, drawers
from eso.report.formatting import percent
from eso.report.options import DOUBLE, POINTS_PER_MM, SINGLE, Options
from eso.report.spreadsheet import read_csv
from eso.result import ResultData

NARROWEST, WIDEST = 70.0, 600.0  # mm
MAX_PIXELS = 10_000  # across, so that painting takes under 1 GB
FORMATS = ("png", "pdf", "svg")
OTHER_FORMATS = {"animation": "gif", "report": "html", "dxf": "dxf"}
BY_ITERATION = ("topology", "stresses")
BY_COMBINATION = ("stresses", "demand", "truss")


def width_in_points(width: str, dpi: float) -> float:
    points = _points(width)
    if points / 72 * dpi > MAX_PIXELS:
        raise InputError(
            f"--width {width} at --dpi {dpi:g} is over {MAX_PIXELS:,} pixels wide. "
            "Lower one of them; PDF and SVG are sharp at any size."
        )
    return points


def _points(width: str) -> float:
    text = width.strip().lower()
    if text in ("single", "double"):
        return SINGLE if text == "single" else DOUBLE
    number = re.fullmatch(r"([0-9]+\.?[0-9]*) *(mm)?", text)
    if number is None or not NARROWEST <= float(number[1]) <= WIDEST:
        raise InputError(
            f"--width {width} is not a width. "
            f"Give single, double, or from {NARROWEST:g} to {WIDEST:g} mm."
        )
    return float(number[1]) * POINTS_PER_MM


def chosen_iteration(result: ResultData, iteration: int | None, volume: float | None) -> int | None:
    if iteration is None and volume is None:
        return None
    if iteration is not None and volume is not None:
        raise InputError("--iteration and --volume both choose the topology. Give one of them.")
    if (evolution := result.evolution) is None:
        raise InputError(
            f"This result of eso {result.command} has no optimisation. "
            "Leave out --iteration and --volume."
        )
    if volume is not None:
        iteration = evolution.iteration_at(volume) if volume <= 1 else None
        if iteration is None:
            minimum = float(evolution.volume_fraction.min())
            raise InputError(
                f"--volume {volume:g} is outside this run, which ends at {percent(minimum)} of the "
                f"volume. Give a fraction from {minimum + 0.0005:.3f} to 1."
            )
    elif iteration is not None and not 0 <= iteration <= evolution.iterations:
        raise InputError(
            f"--iteration {iteration} is outside this run. Give one from 0 to "
            f"{evolution.iterations}; the optimum is {evolution.optimum}."
        )
    return iteration


def chosen_combination(result: ResultData, name: str | None) -> int | None:
    if name is None:
        return None
    names = result.case.combination_names
    alike = [i for i, other in enumerate(names) if other.casefold() == name.strip().casefold()]
    if name not in names and len(alike) != 1:
        raise InputError(f"--combination {name} is not in the case. It has: {', '.join(names)}.")
    return names.index(name) if name in names else alike[0]


def _other_files(result: ResultData) -> list[str]:
    has_mesh = result.evolution or result.design or result.simulation
    has_truss = result.capacity and (result.capacity.design or result.capacity.nominal)
    optional = {"animation": result.evolution, "vtu": has_mesh or has_truss}
    return ["report", "drawing", "dxf", *(name for name, source in optional.items() if source)]


def chosen_names(result: ResultData, names: Sequence[str], options: Options) -> list[str]:
    """By default, every figure that the chosen iteration and combination bear on."""
    figures = list(drawers(result))
    if options.combination is not None and result.design is None and "truss" in figures:
        raise InputError(
            "An assessment holds its weakest combination alone. Leave out --combination."
        )
    if not names:
        if options.iteration is not None:
            return list(BY_ITERATION)
        varying = [name for name in figures if name in BY_COMBINATION]
        return varying if options.combination is not None and varying else figures
    offered = figures + _other_files(result)
    wanted = list(dict.fromkeys(name.strip().lower() for name in names))
    for name in wanted:
        if name not in offered:
            close = difflib.get_close_matches(name, offered, 1, 0.75)
            guess = f" Did you mean {close[0]}?" if close else ""
            raise InputError(
                f"This result has no {name} to plot.{guess} It has: {', '.join(offered)}."
            )
    return wanted


def named_file(out: Path, names: Sequence[str], formats: Sequence[str]) -> str | None:
    """The name of the one file to write, if --out ends in a format and so is not a folder."""
    suffix = out.suffix[1:].lower()
    if out.is_dir() or suffix not in (*FORMATS, *OTHER_FORMATS.values(), "vtu"):
        return None
    if "vtu" in names or suffix == "vtu":
        raise InputError(f"--out {out} names one file, but vtu writes several. Give a folder.")
    if len(names) > 1:
        raise InputError(
            f"--out {out} names one file. Name one figure to draw, such as {names[0]}, "
            "or give a folder."
        )
    possible = [OTHER_FORMATS[names[0]]] if names[0] in OTHER_FORMATS else FORMATS
    if suffix not in possible:
        endings = " or ".join(f".{ending}" for ending in possible)
        raise InputError(f"--out {out} cannot hold the {names[0]}. End its name with {endings}.")
    if set(formats) - {suffix}:
        raise InputError(f"--out {out} chooses the format. Leave out --format, or give a folder.")
    return out.name


def rename_all(folder: Path, name: str) -> None:
    """Give the folder's file that name. The further sheets of a plate take numbers after it."""
    files = sorted(folder.iterdir(), key=lambda path: (len(path.name), path.name))
    aside = [path.rename(folder / f"{number}.part") for number, path in enumerate(files)]
    for number, path in enumerate(aside, 1):
        numbered = f"{Path(name).stem}-{number}{Path(name).suffix}"
        path.rename(folder / (name if number == 1 else numbered))


def batch_cases(summary: Path) -> list[tuple[str, str]]:
    """The label and the folder of each case that has a result."""
    try:
        rows = [(row["case"], row["folder"]) for row in read_csv(summary)]
    except (OSError, ValueError, KeyError, csv.Error) as error:
        raise InputError(f"{summary} is missing or changed. Run the batch again.") from error
    if not any(folder for _, folder in rows):
        raise InputError(
            f"No case in {summary} has a result. Correct them, and run the batch again."
        )
    return [(label, folder) for label, folder in rows if folder]


def _stem(name: str, options: Options) -> str:
    if options.iteration is not None and name in BY_ITERATION:
        name += f"-{options.iteration}"
    if options.combination is not None and name.split("-")[0] in BY_COMBINATION:
        name += f"-combination-{options.combination + 1}"
    return name


def write_chosen(
    result: ResultData,
    names: Sequence[str],
    options: Options,
    dpi: float,
    folder: Path,
    formats: Sequence[str],
) -> None:
    figures = Figures(result, options)
    for name in names:
        if name == "report":
            from eso.report.page.report import write_report

            write_report(result, folder, Figures(result, Options()))
        elif name in ("drawing", "dxf"):
            from eso.report.sheets.files import write_drawing

            write_drawing(result, folder, ["dxf"] if name == "dxf" else formats, dpi)
        elif name == "vtu":
            from eso.report.vtu import write_vtu

            write_vtu(result, folder, options.iteration)
        elif name == "animation":
            from eso.report.figures.animation import write_animation

            assert result.evolution is not None
            write_animation(result.case, result.evolution, options, folder)
        else:
            save(
                figures.for_file(name), folder, _stem(name, options), result.case.name, formats, dpi
            )
