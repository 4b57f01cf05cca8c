"""What a notebook shows of a result."""

from collections.abc import Mapping
from html import escape

from eso.report.draw.svg import inline_svg
from eso.report.figures.catalogue import Figures
from eso.report.options import DOUBLE, Options
from eso.result import ResultData

SHOWN = ("response", "overview", "truss", "topology", "member")  # the first that a result has
LEFT = 'style="text-align: left"'


def result_html(result: ResultData, facts: Mapping[str, str]) -> str:
    """A fragment: the verdict, the facts, one figure, and any reasons and warnings."""
    figures = Figures(result, Options(height=0.45 * DOUBLE))
    name = next(name for name in SHOWN if name in figures.names)
    title = f"{result.case.name or 'Result'}: {result.command}, {result.status}"
    if result.design is None and result.command in ("optimise", "simulate"):
        title += " (not a check to a code)"
    rows = "".join(
        f"<tr><th {LEFT}>{escape(key)}</th><td {LEFT}>{escape(value)}</td></tr>"
        for key, value in facts.items()
    )
    remarks = "".join(f"<li>{escape(line)}</li>" for line in (*result.reasons, *result.warnings))
    picture = inline_svg(figures.with_verdict(name), f"The {name} of the result")
    return (
        f"<div><b>{escape(title)}</b><table>{rows}</table>"
        f'<div style="max-width: 760px; background: #fff">{picture}</div><ul>{remarks}</ul></div>'
    )
