"""What the search for a truss returns."""

from dataclasses import dataclass

from extract.truss import Floats, Ints, Truss


@dataclass(frozen=True)
class Skeleton:
    """The centre lines of a topology, as a graph of the whole member."""

    nodes: Floats  # (nodes, 2)
    members: Ints  # (members, 2)
    tension: Floats  # (members,), the share of each member's stress that pulls, from 0 to 1


@dataclass(frozen=True)
class Candidate:
    """A truss in balance and inside the concrete."""

    truss: Truss
    route: str  # how it was found, in words
    closeness: float  # how well it and the topology cover each other, from 0 to 1
    verdict: str = ""  # why it was passed over, if it was designed and failed a check
    has_diagonal_bars: bool = False  # ties that follow neither an axis nor a face


@dataclass(frozen=True)
class Stoppage:
    """Why a search found nothing."""

    constraint: str  # the name of the one that was broken most; empty if nothing balanced
    place: Floats | None  # (2,)
    solver_failures: int  # programmes that were given up, and so prove nothing


@dataclass(frozen=True)
class Quality:
    steel_ratio: float  # volume of tie steel over volume of concrete
    sts: float  # 1 for a pure truss
    trs: float | None  # likeness of the tension in the topology to that in the full member


@dataclass(frozen=True)
class Extraction:
    skeleton: Skeleton
    candidates: tuple[Candidate, ...]  # best first; empty if there is no truss
    chosen: int | None = None  # position in `candidates` of the one that was designed
    quality: Quality | None = None  # of the chosen one
    reason: str = ""  # why there is no truss
    free_tie_work: float | None = None  # with ties on bar lines: that of `free_truss`
    free_truss: Truss | None = None  # the skeleton's truss, whose ties may lie anywhere
    bar_lines: Floats | None = None  # (lines, 2, 2): where the chosen truss could have had ties
