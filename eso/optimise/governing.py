"""The few load patterns that drive the optimiser. The design is checked for them all."""

import numpy as np

from eso.optimise.model import Field, Floats, Ints

# Patterns are added until they reach this share of the envelope of all, summed over the member.
COVERAGE = 0.98
MAX_PATTERNS = 12  # each costs the optimiser as much as a combination


def governing_combinations(elastic: Field, volumes: Floats) -> Ints:
    """Those that between them make the envelopes of principal tension and of compression.

    Each in turn is the one that adds most to the envelopes of those before it. One that ties with
    it, as its mirror image does, comes too. `volumes` is (ny, nx).
    """
    larger, smaller, _ = elastic.principal
    demands = np.stack([np.maximum(larger, 0), np.maximum(-smaller, 0)], axis=1) * volumes
    whole = demands.max(axis=0).sum(axis=(1, 2), keepdims=True)
    demands = (demands / np.where(whole > 0, whole, 1.0)).reshape(len(demands), 2, -1)
    envelope, wanted = np.zeros(demands.shape[1:]), COVERAGE * demands.max(axis=0).sum(axis=1)
    chosen: list[int] = []
    while (envelope.sum(axis=1) < wanted).any() and len(chosen) < MAX_PATTERNS:
        gains = np.maximum(demands - envelope, 0).sum(axis=(1, 2))
        best = np.flatnonzero(gains >= (1 - 1e-6) * gains.max())[:2]
        chosen += best.tolist()
        envelope = np.maximum(envelope, demands[best].max(axis=0))
    return np.sort(chosen)
