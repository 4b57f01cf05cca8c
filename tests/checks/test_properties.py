"""Harder never passes sooner, and moving a member changes nothing. See benchmarks/properties.py."""

import pytest

from benchmarks.properties import KINDS, violations
from eso.codes import CODES


@pytest.mark.parametrize("code", range(len(CODES)), ids=list(CODES))
def test_each_kind_of_member_has_the_properties_under_every_code(code):
    seeds = range(len(KINDS) * code, len(KINDS) * (code + 1))
    assert [line for seed in seeds for line in violations(seed)] == []


@pytest.mark.parametrize("seed", [2, 49, 86, 106], ids=["corbel", "nib", "beam", "coupled leg"])
def test_the_whole_design_has_them_too(seed):
    assert violations(seed, cage=True) == []
