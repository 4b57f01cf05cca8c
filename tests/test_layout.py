"""Which package may import which."""

import ast
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
DRAWING = {"matplotlib", "PIL"}


@cache
def imports(package):
    """Every import in a package, wherever in a file it stands, as (file, top-level name)."""
    found = []
    for path in sorted((ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found += [(path, alias.name.split(".")[0]) for alias in node.names]
            elif isinstance(node, ast.ImportFrom) and not node.level:
                found.append((path, node.module.split(".")[0]))
    assert found
    return found


@pytest.mark.parametrize(("package", "other"), [("fem", "extract"), ("extract", "fem")])
def test_the_engines_know_nothing_of_each_other_or_of_the_product(package, other):
    assert [found for found in imports(package) if found[1] in {"eso", other, *DRAWING}] == []


def test_only_the_report_draws():
    drawing = {path for path, name in imports("eso") if name in DRAWING}
    # One names Matplotlib's axes in an annotation, and the other reads a picture.
    others = {ROOT / "eso" / "api.py", ROOT / "eso" / "optimise" / "densities.py"}
    assert drawing
    assert [path for path in drawing - others if ROOT / "eso" / "report" not in path.parents] == []


@pytest.mark.parametrize("package", ["eso", "fem", "extract"])
def test_the_product_needs_nothing_that_is_for_tests_or_benchmarks(package):
    extras = {"tests", "benchmarks", "pytest", "hypothesis", "skfem", "cvxopt", "pymoto"}
    extras |= {"sksparse", "pypardiso"}
    assert [found for found in imports(package) if found[1] in extras] == []
