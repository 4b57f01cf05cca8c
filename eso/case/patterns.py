"""Patterned loads, written out as ordinary load cases and combinations.

Each patterned load becomes a load case of its own. A combination in which k of them act becomes
2^k combinations. The first has them all, and keeps the name.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from eso.case import limits
from eso.case.tables.actions import Load
from eso.errors import InputError

Factors = dict[str, dict[str, float]]
"""The factor on each load case in each combination."""

FrozenFactors = tuple[tuple[str, tuple[tuple[str, float], ...]], ...]
"""The same as the key of a cache."""

UNNAMED = "other loads"  # the load case of a load that names none


@dataclass(frozen=True)
class Patterns:
    load_cases: tuple[str, ...]  # of each load
    factors: Factors


def pattern_count(loads: Sequence[Load], combinations: Factors) -> int:
    """The number of combinations that the patterns make, without making them."""
    return sum(2 ** len(_switched(loads, factors)) for factors in combinations.values())


def expand(loads: tuple[Load, ...], combinations: Factors, has_weight: bool) -> Patterns:
    return _expand(loads, frozen(combinations), has_weight)


def frozen(combinations: Factors) -> FrozenFactors:
    return tuple((name, tuple(factors.items())) for name, factors in combinations.items())


@lru_cache(maxsize=8)
def _expand(loads: tuple[Load, ...], given: FrozenFactors, has_weight: bool) -> Patterns:
    combinations = {name: dict(factors) for name, factors in given}
    if pattern_count(loads, combinations) > limits.PATTERNS:
        raise InputError(f"The patterned loads make more than {limits.PATTERNS} combinations.")
    load_cases = tuple(_own_case(number, load) for number, load in enumerate(loads, 1))
    steady = {load.case or UNNAMED for load in loads if not load.pattern}
    if has_weight:
        steady.add("dead")
    written: Factors = {}
    for name, factors in combinations.items():
        switched = _switched(loads, factors)
        for count in range(len(switched) + 1):
            for absent in itertools.combinations(switched, count):
                own = {case: factor for case, factor in factors.items() if case in steady}
                present = [i for i in switched if i not in absent]
                own |= {load_cases[i]: factors[loads[i].case or UNNAMED] for i in present}
                if not absent or any(own.values()):
                    written[_name(name, absent, combinations)] = own
    return Patterns(load_cases, written)


def _switched(loads: Sequence[Load], factors: Mapping[str, float]) -> list[int]:
    """The patterned loads that act in a combination."""
    return [i for i, load in enumerate(loads) if load.pattern and factors.get(load.case or UNNAMED)]


def _own_case(number: int, load: Load) -> str:
    if not load.pattern:
        return load.case or UNNAMED
    return f"{load.case} (load {number})" if load.case else f"load {number}"


def _name(combination: str, absent: tuple[int, ...], taken: Factors) -> str:
    if not absent:
        return combination
    noun = "load" if len(absent) == 1 else "loads"
    name = f"{combination} without {noun} {', '.join(str(i + 1) for i in absent)}"
    while name in taken:
        name += "*"
    return name
