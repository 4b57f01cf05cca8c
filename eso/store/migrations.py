"""What a result means by a field that did not yet exist when it was saved.

Most new fields need only a default. `ADDED_FIELDS` is for the rest: those whose default would
misstate an earlier result. This is the only place that may read a check's wording, as the wording
of a past release can no longer change.
"""

import re
from collections.abc import Callable
from typing import Any

Saved = dict[str, Any]  # an object as `eso.store.tree` saved it: plain data by field name

# The kind and the topic of each check of 0.1.0, by how its title begins. The first match holds.
_FIRST_CHECKS = (
    ("bearing", "bearing", None),
    (r"body \(", "strut", "strut body"),
    ("end at ", "strut", "strut end"),
    ("splitting", "strut", "splitting"),
    ("face of ", "node", "strut face"),
    ("face on ", "node", "edge face"),
    ("back face", "node", "back face"),
    ("inner face", "node", "inner face"),
    ("neck to ", "node", "neck"),
    ("yield of the web steel", "tie", "tie web"),
    (r"steel \(|yield of |anchorage of |no steel lies along it", "tie", "tie bars"),
    ("shear at ", "section", "shear"),
    ("anchorage at |bars across it from ", "anchorage", None),
    ("angle of strut ", "detailing", "angle"),
    ("balance", "audit", "balance"),
    ("applied in full", "audit", "applied in full"),
    ("line of action", "audit", "line of action"),
    ("node at its bearing", "audit", "node depth"),
    ("spread over its plate", "audit", "spread"),
    ("lumping", "audit", "lumping"),
    ("reacts only where held", "audit", "free direction"),
    ("reaction through the edge", "audit", "through edge"),
    ("lift-off", "audit", "lift-off"),
    ("crossing strut |overlap with strut ", "audit", "overlap"),
    ("clearance to an opening", "audit", "opening clearance"),
)


def _kind_and_topic(check: Saved) -> tuple[str, str | None]:
    for beginning, kind, topic in _FIRST_CHECKS:
        if re.match(beginning, check["title"]):
            return kind, topic
    return ("detailing" if check["group"] == "detailing" else "audit"), None


ADDED_FIELDS: dict[str, dict[str, Callable[[Saved], Any]]] = {
    # The default would be the libraries of today. `Result` is the class of the Python API.
    "ResultData": {"libraries": lambda result: []},
    "Result": {"libraries": lambda result: []},
    "Check": {
        "kind": lambda check: _kind_and_topic(check)[0],
        "topic": lambda check: _kind_and_topic(check)[1],
    },
}
"""By a class's name today: for a field that a saved object lacks, its value in saved form."""
