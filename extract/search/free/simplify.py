"""Improve a draft by small changes to what joins what, each followed by settling."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from extract.search.cost import cost
from extract.search.draft import Draft, draft_of
from extract.search.free.routes import NOWHERE, relaid, round_corners, tied
from extract.search.merit import merit, untied_ends
from extract.search.settle import Objective, settle
from extract.search.space import SearchSpace
from extract.search.tidy import merged, without
from extract.topology.raster import Raster

Change = Callable[[], Draft | None]

LEAST_GAIN = 0.002
LIKELY_OVERHEAD = 0.1  # what the merit of a changed draft will at least add to its bare cost
LONGEST_MERGE = 0.6  # member sizes
HEAVIEST_DROP = 0.45  # of the largest force


def _without_node(space: SearchSpace, draft: Draft, raster: Raster, node: int) -> Draft:
    graph = draft.graph
    kept = ~np.isin(np.arange(len(draft.nodes)), [node, graph.twins[node]])
    members = (np.cumsum(kept) - 1)[graph.members[kept[graph.members].all(axis=1)]]
    rest = draft_of(space, draft.nodes[kept], graph.anchors[kept], members)
    return relaid(space, rest, raster, NOWHERE)


def _changes(
    space: SearchSpace, draft: Draft, raster: Raster
) -> Iterator[tuple[float, str, complex, Change]]:
    """Each with a guess at its harm, its kind and its place."""
    graph, strongest = draft.graph, draft.sizes.max()
    middles = draft.nodes[graph.members].mean(axis=1)
    for m in np.flatnonzero(graph.leading_members):
        share = draft.sizes[m] / strongest
        if draft.lengths[m] < LONGEST_MERGE:
            merge = partial(merged, space, draft, graph.members[m, None])
            yield draft.lengths[m], "merge", middles[m], merge
        if share < HEAVIEST_DROP:
            drop = partial(without, space, draft, np.arange(len(middles)) == m)
            yield 1.2 * share, "drop", middles[m], drop
    members, _, real = graph.slots
    for node in np.flatnonzero(graph.leading_nodes & (graph.anchors < 0)):
        share = np.sort(draft.sizes[members[node]] * real[node])[-3:].min() / strongest
        remove = partial(_without_node, space, draft, raster, int(node))
        yield 0.1 + 0.6 * share, "remove", draft.nodes[node], remove
    if untied_ends(space, draft) >= 1:
        yield 0.0, "tie", 0j, partial(tied, space, draft, raster)
    yield 0.3, "relay", -complex(len(middles)), partial(round_corners, space, draft, raster)
    yield 0.15, "relay", complex(len(middles)), partial(relaid, space, draft, raster, NOWHERE)


def simplify(
    space: SearchSpace, draft: Draft, raster: Raster, objective: Objective, until: float
) -> Iterator[Draft]:
    """Ever better drafts, until no change helps or the solver's effort reaches `until`."""
    failed: list[tuple[str, complex]] = []
    while space.solver.effort < until and len(draft.lengths):
        best = merit(space, draft, raster)
        overhead = min(best - cost(space, draft), LIKELY_OVERHEAD) if not draft.breach else 0.0
        for _, kind, place, change in sorted(_changes(space, draft, raster), key=lambda c: c[0]):
            if space.solver.effort >= until:
                return
            if any(kind == other and abs(place - there) < 0.04 for other, there in failed):
                continue
            failed.append((kind, place))
            trial = change()
            if trial is None or (kind == "relay" and _same_graph(trial, draft)):
                continue
            trial = settle(space, trial, objective, bar=best - overhead)
            if merit(space, trial, raster) < best - LEAST_GAIN:
                draft = trial
                yield draft
                break
        else:
            return


def _same_graph(first: Draft, second: Draft) -> bool:
    return np.array_equal(first.graph.members, second.graph.members)
