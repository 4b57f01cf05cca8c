"""Set symbols and quantities as the codes print them."""

import re
from collections.abc import Callable

from markupsafe import Markup, escape

from eso.report.formatting import INDICES, plain

# A small Latin letter begins many words too, so it takes only the subscripts that are listed.
_SYMBOL = re.compile(
    r"""(?<![\w'’])(?!(?:For|The|Tie|Node|Load|All|At)\b)(?:
        [α-ω](?:[a-z]{1,3}|\d)?
      | [AFHLMNTV](?:[a-z]{1,3}(?:[,.][a-z]{1,3})?|\d)?
      | ν' | f'c | f(?:bd|c[dekt]?|ctm|s[iy]?|y[dk]?|t)
      | b[sw] | c[bc] | [dlr]b | k\d
      | [b-df-hk-lr-tw-z]
    )(?![\w'’])""",
    re.VERBOSE,
)


_INDEX = re.compile(rf"\b(?:{'|'.join(INDICES)})\b")
_QUANTITY = re.compile(r"(?:sin|cos) [\d.]+°|[\d.]+ (?:mm|in|kN|kip|MPa|[kp]si|%)(?![a-z])²?")


def _symbol(text: str) -> Markup:
    letter, subscript = (f"{text[0]}′", text[2:]) if "'" in text else (text[0], text[1:])
    lowered = Markup("<sub>{}</sub>").format(subscript) if subscript else ""
    return Markup("<var>{}</var>{}").format(letter, lowered)


def _marked(text: str, pattern: re.Pattern[str], mark: Callable[[str], Markup]) -> Markup:
    text, parts, end = plain(text), [], 0
    for match in pattern.finditer(text):
        parts += [escape(text[end : match.start()]), mark(match[0])]
        end = match.end()
    return Markup("").join([*parts, escape(text[end:])])


def typeset(formula: str) -> Markup:
    """Symbols in italics, with their subscripts."""
    return _marked(formula, _SYMBOL, _symbol)


def unbroken(text: str) -> Markup:
    """A number stays on one line with its unit."""
    return _marked(text, _QUANTITY, Markup('<span class="q">{}</span>').format)


def indexed(text: str) -> Markup:
    """The performance indices with their subscripts."""
    return _marked(text, _INDEX, lambda name: Markup("{}<sub>{}</sub>").format(*name.split("_")))
