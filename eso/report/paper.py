"""Tables 1 and 2 and Figure 2 of Guan & Doh (2007), from results of the Kong & Sharp beams."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from eso import units
from eso.assessment.opening_factors import clear_shear_span, opening_factors
from eso.report.draw.legend import heading, legend, note
from eso.report.draw.lettering import LINE, NORMAL, wrapped
from eso.report.draw.palette import FAILED, INK, RULE
from eso.report.draw.save import save
from eso.report.draw.scene import START, Pen, Scene, Text, stacked, tiled
from eso.report.figures.catalogue import finished
from eso.report.figures.history import history
from eso.report.figures.overlay import curves_of, overlay
from eso.report.figures.topology import REMOVED, caption, topology_view
from eso.report.figures.truss import member_keys, sketch
from eso.report.formatting import percent
from eso.report.options import AxisChoice, Options
from eso.report.sized import sized_trusses
from eso.report.spreadsheet import write_csv
from eso.result import ResultData

SIZE = "Strut-and-tie models by the size of the openings"
LOCATION = "Strut-and-tie models by the location of the openings"
# Each table's subject, and its groups of beams with the factors that the paper holds constant.
TABLES: dict[str, tuple[str, list[tuple[tuple[int, ...], str]]]] = {
    "1a": (SIZE, [((7, 8, 9, 10), "a2 k2")]),
    "1b": (SIZE, [((12, 13), "a2 k2"), ((15, 16), "a2 k2")]),
    "2a": (LOCATION, [((11, 12, 1, 7, 14, 15), "a1 a2")]),
    "2b": (LOCATION, [((2, 8, 3, 9), "a2 k2"), ((13, 4, 16), "a1 a2 k1")]),
}
BEAMS = sorted({beam for _, groups in TABLES.values() for beams, _ in groups for beam in beams})
WORKED_BEAM = 16
WORDS = 0.3  # of a table's width, for the first column
TALLEST = 76.0  # pt, of a drawing, so that seven rows fit on a page
CHART_HEIGHT = 95.0  # pt, so that four fit in a column of a page
VOLUME_MARGIN, INDEX_MARGIN = 5.0, 0.05  # of a chart beyond the optima: per cent, and PI_d
TWO_COLUMNS = 400.0  # pt: a wider figure spans the page
KEY = (
    "W is the total load at failure in Kong & Sharp's test. The opening is a1·x wide and a2·D "
    "high, and reaches k1·x from the support at k2·D above the soffit. φ and φ′ are the slopes of "
    "the lower and upper load paths."
)

Results = Mapping[int, ResultData]  # by the number of the beam


@dataclass(frozen=True)
class Row:
    beam: str
    test_load: float  # kN
    factors: dict[str, float]
    lower_angle: float
    upper_angle: float
    pi_d: float
    volume_fraction: float
    members: int | None
    status: str


def row_of(result: ResultData) -> Row:
    case, evolution = result.case, result.evolution
    span = clear_shear_span(case)
    assert span is not None and evolution is not None and case.test_load is not None
    factors = opening_factors(min(shape.polygon.bounds for shape in case.geometry.openings), span)
    trusses = sized_trusses(result)
    return Row(
        beam=case.name,
        test_load=case.test_load / units.scale("SI", "force"),
        factors={name: round(value, 3) for name, value in asdict(factors).items()},
        lower_angle=factors.lower_angle(span),
        upper_angle=factors.upper_angle(span),
        pi_d=float(evolution.pi_d[evolution.optimum]),
        volume_fraction=float(evolution.volume_fraction[evolution.optimum]),
        members=len(trusses[0].truss.members) if trusses else None,
        status=result.status,
    )


def _factors(row: Row, names: Sequence[str]) -> str:
    values = (f"{row.factors[name]:.3f}".rstrip("0").ljust(3, "0") for name in names)
    return ", ".join(f"{name} = {value}" for name, value in zip(names, values, strict=True))


def _truss(result: ResultData, width: float, tallest: float) -> Scene:
    truss = next((sized.truss for sized in sized_trusses(result)), None)
    return sketch(result.case, truss, None, width, tallest)


def _rule(width: float, pen: Pen) -> Scene:
    scene = Scene(width, 1.0)
    scene.line([(0, 0.5), (width, 0.5)], pen)
    return scene


def _columns(cells: Sequence[Scene], width: float) -> Scene:
    """Side by side, and centred on one level."""
    scene, x = Scene(width), 0.0
    height = max(cell.height for cell in cells)
    for cell in cells:
        scene.place(cell, x, (height - cell.height) / 2)
        x += cell.width
    return scene


def _widths(width: float) -> tuple[float, float]:
    """Of the words, which need about 85 pt, and of each drawing."""
    words = max(WORDS * width, 85.0)
    return words, (width - words) / 2


def _entry(result: ResultData, constant: Sequence[str], width: float) -> Scene:
    row, (first, drawing) = row_of(result), _widths(width)
    lines = [
        row.beam,
        f"W = {row.test_load:g} kN",
        _factors(row, [name for name in row.factors if name not in constant]),
        f"φ = {row.lower_angle:.0f}°, φ′ = {row.upper_angle:.0f}°",
        f"PI_d {row.pi_d:.2f} at {percent(row.volume_fraction)}",
    ]
    words = Scene(first)
    for line in (part for whole in lines for part in wrapped(whole, first - 2)):
        words.write(Text(2, words.height + NORMAL / 2, line, START, bold=line == row.beam))
        words.height += NORMAL * LINE
    if row.status != "pass":
        words.write(Text(2, words.height + NORMAL / 2, "Does not pass", START, colour=FAILED))
        words.height += NORMAL * LINE
    assert result.evolution is not None
    best = result.evolution.optimum
    topology = topology_view(result.case, result.evolution, best, drawing, TALLEST, False)
    return _columns([words, topology.finished(), _truss(result, drawing, TALLEST)], width)


def table(name: str, results: Results, width: float) -> Scene:
    first, drawing = _widths(width)
    beam_name = Scene(first, NORMAL * LINE + 1, texts=[Text(2, NORMAL * LINE / 2, "Beam", START)])
    names = (
        note(words, drawing, INK, NORMAL) for words in ("Optimal topology", "Strut-and-tie model")
    )
    header = _columns([beam_name, *names], width)
    parts = [_rule(width, Pen(INK, 0.8)), header]
    for beams, constant in TABLES[name][1]:
        shared = _factors(row_of(results[beams[0]]), constant.split())
        parts += [_rule(width, Pen(INK, 0.5)), heading(shared, width, NORMAL)]
        for beam in beams:
            parts += [_rule(width, Pen(RULE, 0.5)), _entry(results[beam], constant.split(), width)]
    keys = legend(member_keys(["strut", "tie"], 0.6), width)
    return stacked([*parts, _rule(width, Pen(INK, 0.8)), keys, note(KEY, width)], 1.5)


def development(result: ResultData, options: Options) -> Scene:
    """The paper's Figure 2, but for its photograph of the cracks."""
    case, evolution, width = result.case, result.evolution, options.width
    assert evolution is not None
    columns = 3 if width > TWO_COLUMNS else 2
    stages = [0, *(evolution.iteration_at(1 - share) for share in REMOVED), evolution.optimum]
    drawings = [
        (
            caption(evolution, stage) if stage else "The full beam",
            topology_view(case, evolution, stage, width / columns, width, False).finished(),
        )
        for stage in stages
        if stage is not None
    ]
    drawings.append(("Strut-and-tie model", _truss(result, width / columns, width)))
    panels = [
        stacked([scene, note(f"({letter}) {words}", scene.width - 4, INK, 7.0)], 1.0)
        for letter, (words, scene) in zip("abcdef", drawings, strict=False)
    ]
    keys = legend(member_keys(["strut", "tie"], 0.6), width)
    return stacked([tiled(panels, columns, width), keys, history(evolution, options)], 4.0)


def histories(results: Results, options: Options) -> Scene:
    """One chart for each table, since 14 curves on one cannot be told apart. They share their
    axes, which end just past the optima."""
    columns = 2 if options.width > TWO_COLUMNS else 1
    rows = [row_of(result) for result in results.values()]
    lowest_volume = 100 * min(row.volume_fraction for row in rows) - VOLUME_MARGIN
    highest_index = max(row.pi_d for row in rows) + INDEX_MARGIN
    panel = replace(
        options,
        against="volume",
        width=options.width / columns,
        x_axis=AxisChoice(limits=(100.0, lowest_volume)),
        y_axis=AxisChoice(limits=(1.0, highest_index)),
    )
    charts = []
    for name, (_, groups) in TABLES.items():
        beams = [results[beam] for group, _ in groups for beam in group]
        curves = curves_of([(beam.case.name, beam) for beam in beams], "pi_d", panel)
        words = heading(f"Table {name[0]}({name[1]})", panel.width, NORMAL)
        charts.append(stacked([words, overlay(replace(curves, marker=""), panel, CHART_HEIGHT)]))
    key = note("The marker is at the optimum.", options.width)
    return stacked([tiled(charts, columns, options.width), key])


def write_paper(
    results: Results, options: Options, folder: Path, formats: Sequence[str], dpi: float
) -> None:
    worked = results[WORKED_BEAM]
    figures = {
        f"table-{name}": (
            f"Table {name[0]}({name[1]}). {subject}",
            table(name, results, options.width),
        )
        for name, (subject, _) in TABLES.items()
    }
    figures["figure-2"] = (
        f"Figure 2. The evolution of {worked.case.name}",
        development(worked, options),
    )
    figures["histories"] = "The histories of the 14 beams", histories(results, options)
    for stem, (title, scene) in figures.items():
        words = note(title if options.title else "", options.width, INK, NORMAL + 0.5)
        save(finished(stacked([words, scene]), options), folder, stem, title, formats, dpi)
    _write_rows(results, folder / "tables.csv")


def _write_rows(results: Results, path: Path) -> None:
    header = ["table", "group", "beam", "test_load_kN", "a1", "a2", "k1", "k2"]
    header += ["lower_angle_deg", "upper_angle_deg", "pi_d", "volume_fraction", "members", "status"]
    rows = []
    for name, (_, groups) in TABLES.items():
        for group, (beams, _) in enumerate(groups, 1):
            for beam in beams:
                label, test_load, factors, *rest = asdict(row_of(results[beam])).values()
                rows.append([name, group, label, test_load, *factors.values(), *rest])
    write_csv(path, header, rows)
