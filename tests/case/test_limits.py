import re
from pathlib import Path

import numpy as np
import pytest

from eso.batch.sweep import MAX_CASES
from eso.case import limits


def polygon(count):
    turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
    points = np.c_[4500 + 400 * np.cos(turn), 900 + 400 * np.sin(turn)]
    return f"{{ points = {points.round(3).tolist()} }}, "


DUCT = "{ centre = [900, 900], diameter = 30 }, "
LOAD = '[[load]]\nat = [1800, 3000]\nplate = 450\nforce = [0, -1]\ncase = "dead"\n'
PAST = {
    "elements": ("element_size = 50", "element_size = 0.001", "Use at least 2.123 mm"),
    "refined": ("element_size = 50", "opening_element_size = 0.5", "limit is 4,000,000. Use about"),
    "filter": ("element_size = 50", "element_size = 5\nfilter_radius = 900", "Is over 500 mm"),
    "nonlinear": ("[design]", "[simulate]\nelement_size = 1\n[design]", "limit is 200,000"),
    "vertices": ("openings = [", "openings = [" + 2 * polygon(2600), "Use at most 5,000"),
    "entries": ("openings = [", "openings = [" + polygon(5001), "Use at most 5,000"),
    "openings": ("openings = [", "openings = [" + 200 * DUCT, "There are 202. Use at most 200"),
    "loads": ("[combinations]", 500 * LOAD + "[combinations]", "Use at most 500"),
    "combinations": (
        '"1.4D"',
        "".join(f"c{i} = {{ dead = 1 }}\n" for i in range(200)) + '"1.4D"',
        "Use at most 200",
    ),
    "file": ("[steel]", "#" * limits.FILE_BYTES + "\n[steel]", "larger than 300 kB"),
    "brackets": ("420", "[" * 100_000, "nested more than 20 deep"),
    "dots": ("fy", "a." * 100_000 + "fy", "nested more than 20 deep"),
    "digits": ("420", "9" * 100_000, "too long to be a number"),
    "name": ("Wall", "W" * 1001, "longer than 1,000 characters"),
    "slender": ("6000], y = [0, 3000]", "6e6], y = [0, 3000]", "x and y are in the same unit"),
    "problems": ("fy = 420", "".join(f"k{i} = 1\n" for i in range(4000)), "more problems"),
}


@pytest.mark.parametrize("limit", PAST)
def test_past_a_limit_the_message_says_what_to_change(wall, limit):
    old, new, words = PAST[limit]
    message = wall.refusal(old, new, command="optimise")
    assert words in message and len(message) < 5000, message


def test_a_case_at_the_limit_of_vertices_is_read(wall):
    assert len(wall.read("openings = [", "openings = [" + polygon(4990)).region.interiors) == 3


def test_the_docs_state_every_limit():
    page = (Path(__file__).parents[2] / "docs/case-file.md").read_text(encoding="utf-8")
    stated = set(re.findall(r"\| ([\d,]+)(?: [kM]B)?[ |]", page.split("## Limits")[1]))
    counted = "NESTING TEXT ENTRIES VERTICES OPENINGS CONTACTS COMBINATIONS SLENDERNESS ELEMENTS"
    values = [getattr(limits, name) for name in counted.split()]
    values += [limits.NONLINEAR_ELEMENTS, limits.FILTER_REACH, limits.DRAWING_ENTITIES, MAX_CASES]
    values += [limits.FILE_BYTES // 1000, limits.DRAWING_BYTES // 10**6]
    assert stated == {f"{value:,}" for value in values}
