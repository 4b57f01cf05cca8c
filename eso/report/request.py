"""What `eso plot` was asked for: checked against the result, and then written."""

import csv
import difflib
import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from eso.errors import InputError
from eso.report.draw.lettering import NORMAL
from eso.report.draw.save import save
from eso.report.figures.catalogue import Figures, drawers, titled
from eso.report.figures.overlay import HISTORIES, OVERLAID, Labelled, curves_of, overlay, single
from eso.report.formatting import percent
from eso.report.options import AUTOMATIC, DOUBLE, POINTS_PER_MM, SINGLE, Options
from eso.report.spreadsheet import read_csv
from eso.result import ResultData

NARROWEST, WIDEST = 70.0, 600.0  # mm
SMALLEST_TYPE, LARGEST_TYPE = 5.0, 24.0  # pt
NARROWEST_TEXT = 20.0  # the width of a figure over the size of its type
MAX_PIXELS = 10_000  # across, so that painting takes under 1 GB
FORMATS = ("png", "pdf", "svg", "eps", "tiff", "tif")
# Not written, but a path that ends so was surely not meant for a folder.
FOREIGN_FORMATS = ("jpg", "jpeg", "bmp", "webp", "ps", "emf", "wmf", "pgf", "tex")
OTHER_FORMATS = {"animation": "gif", "report": "html", "dxf": "dxf"}
BY_ITERATION = ("topology", "stresses")
BY_COMBINATION = ("stresses", "demand", "truss")


def page_options(
    width: str, dpi: float, greyscale: bool, title: bool, font: str | None, font_size: float | None
) -> Options:
    points, size = _width_in_points(width, dpi), NORMAL if font_size is None else font_size
    largest = min(LARGEST_TYPE, points / NARROWEST_TEXT)
    if not SMALLEST_TYPE <= size <= largest:
        raise InputError(
            f"--font-size {size:g} does not suit --width {width}. "
            f"Give from {SMALLEST_TYPE:g} to {math.floor(largest)} pt."
        )
    if font is not None:
        from eso.report.draw.paint import installed_font

        font = installed_font(font)
    zoom = size / NORMAL
    return Options(
        points / zoom,
        title=title,
        greyscale=greyscale,
        height=Options.height / zoom,
        font=font or "",
        zoom=zoom,
    )


def axis_limits(option: str, text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    try:
        start, end = map(float, re.split("[,:]", text.replace("−", "-")))
        if max(abs(start), abs(end)) * 1e-6 < abs(end - start) and 1e-9 < abs(end - start) < 1e15:
            return start, end
    except ValueError:
        pass
    raise InputError(f"{option} {text} is not two limits. Give two that differ, such as 1,1.8.")


def _width_in_points(width: str, dpi: float) -> float:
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
    indices = [name for name in HISTORIES if result.evolution and name not in figures]
    return check_names(names, figures + indices + _other_files(result))


def check_names(
    names: Sequence[str], offered: Sequence[str], subject: str = "This result"
) -> list[str]:
    wanted = list(dict.fromkeys(name.strip().lower() for name in names))
    for name in wanted:
        if name not in offered:
            close = difflib.get_close_matches(name, offered, 1, 0.75)
            guess = f" Did you mean {close[0]}?" if close else ""
            raise InputError(
                f"{subject} has no {name} to plot.{guess} It has: {', '.join(offered)}."
            )
    return wanted


def checked_labels(labels: Sequence[str] | str | None, names: Sequence[str]) -> list[str]:
    if labels is None:
        return _distinct(names)
    given = [labels] if isinstance(labels, str) else list(map(str, labels))
    if len(given) != len(names):
        raise InputError(f"There are {len(given)} labels for {len(names)} results. Give one each.")
    return given


def _distinct(names: Sequence[str]) -> list[str]:
    """Names that are empty or repeated take their place in the list."""
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 else f"{name or 'Result'} ({number})"
        for number, name in enumerate(names, 1)
    ]


def check_chart_options(names: Sequence[str], options: Options) -> None:
    """An option that would do nothing is refused."""
    chosen = options.x_axis != AUTOMATIC or options.y_axis != AUTOMATIC
    if (chosen or options.labels) and not set(names) & set(OVERLAID):
        raise InputError(
            "--label, --xlabel, --ylabel, --xlim and --ylim are for charts. "
            f"Name one of: {', '.join(OVERLAID)}."
        )


def named_file(out: Path, names: Sequence[str], formats: Sequence[str]) -> str | None:
    """The name of the one file to write, if --out ends in a format and so is not a folder."""
    suffix = out.suffix[1:].lower()
    if out.is_dir() or suffix not in (*FORMATS, *FOREIGN_FORMATS, *OTHER_FORMATS.values(), "vtu"):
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
    if set(formats) - {"tiff" if suffix == "tif" else suffix}:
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
        elif name not in figures.names:
            scene = titled(single(result, name, options), result.case.name, options)
            save(scene, folder, name, result.case.name, formats, dpi)
        else:
            save(
                figures.for_file(name), folder, _stem(name, options), result.case.name, formats, dpi
            )


def write_overlaid(
    results: Callable[[], Labelled],
    names: Sequence[str],
    options: Options,
    dpi: float,
    folder: Path,
    formats: Sequence[str],
) -> None:
    """Figures of several results, which are loaded afresh for each so that memory stays flat."""
    for name in names:
        if name == "plate":
            from eso.report.plate import write_plates

            write_plates(results(), folder, formats, options, dpi)
        else:
            curves = curves_of(results(), name, options)
            scene = titled(overlay(curves, options), "", options)
            save(scene, folder, name, f"{curves.y_name} against {curves.x_name}", formats, dpi)
