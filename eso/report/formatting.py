"""Users' text and numbers, made fit to show."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from eso.units import INCH

INDICES = ("PI_d", "PI_vM")  # set with a subscript where that can be done
NOT_PASSED = "THIS RESULT DOES NOT PASS: see the report."

# Line breaks and control characters, which XML and DXF forbid; lone surrogates, which no
# encoding takes; and the marks that reverse the direction of the text that follows them.
_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]+"
)


def plain(text: str) -> str:
    """The text on one line, with a space for whatever cannot be printed."""
    return _UNPRINTABLE.sub(" ", text)


def minus(text: str) -> str:
    """With a true minus sign on each negative number."""
    return re.sub(r"(?<![\w)])-(?=\d)", "−", text)


def site_length(length: float, system: str, feet: bool = True) -> str:
    """A length in mm as a drawing gives it: in whole millimetres, or as 4'-6 1/2" to an eighth."""
    if system == "SI":
        return f"{length:.0f}"
    inches, eighths = divmod(round(8 * length / INCH), 8)
    fraction = f" {Fraction(eighths, 8)}" if eighths else ""
    if feet and inches >= 12:
        return f"{inches // 12}'-{inches % 12}{fraction}\""
    return f'{inches}{fraction}"' if inches or not eighths else f'{fraction.strip()}"'


def site_lengths(stations: Sequence[float], system: str) -> list[float]:
    """The lengths between stations, rounded so that a chain adds up to its whole."""
    step = 1.0 if system == "SI" else INCH / 8
    places = [step * round((station - stations[0]) / step) for station in stations]
    return [after - before for before, after in pairwise(places)]


def percent(share: float) -> str:
    return f"{100 * share:.0f} %"


def ratio(utilisation: float, ok: bool = True) -> str:
    """To two decimals, or to as many as show that a failing check is over 1."""
    if not math.isfinite(utilisation):
        return "∞"
    shown = (f"{utilisation:.{decimals}f}" for decimals in range(2, 8))
    return next((text for text in shown if ok or float(text) != 1), f"{utilisation:.2f}")


def factor(load_factor: float) -> str:
    """A load factor rounded down, so that 0.998 does not read as enough."""
    if not 0.1 <= load_factor < math.inf:
        return f"{load_factor:.2g}"
    return f"{math.floor(load_factor * 100 + 1e-4) / 100:.2f}"


def reserve(load_factor: float) -> str:
    """A design's load factor in words. It is a lower bound, as another truss may carry more."""
    return f"this reinforcement carries at least {factor(load_factor)} times the loads"


def sentence(text: str) -> str:
    """With a capital and a full stop."""
    return capital(text) + ("" if text.endswith((".", "?", "!")) else ".")


def capital(text: str) -> str:
    """With a capital first, unless that is a symbol such as φ."""
    return text[:1].upper() + text[1:] if text[:1].isascii() else text
