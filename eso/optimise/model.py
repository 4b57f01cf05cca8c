"""What an optimisation returns: plain arrays for the whole member, in N, mm and MPa.

Images are indexed [row, column]. Element [j, i] spans `xs[i:i + 2]` and `ys[j:j + 2]`, so row 0
is at the bottom. Iteration 0 is the full member.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Image = NDArray[np.bool_]

Stop = Literal[
    "past-optimum",  # the performance index fell from its peak
    "volume",  # the target volume was reached (BESO: and the compliance settled)
    "displacement-limit",
    "exhausted",  # nothing more could go without cutting a load from its supports
    "max-iterations",
    "callback",  # the user's own function ended it
    "given",  # the user gave the topology, and nothing was optimised
]


@dataclass(frozen=True)
class Field:
    """The linear elastic response of one topology to every load combination."""

    stress: Floats  # (combinations, ny, nx, 3): sx, sy, txy at element centres; zero in voids
    displacement: Floats  # (combinations, ny + 1, nx + 1, 2); zero in voids
    reactions: Floats  # (combinations, supports, 2): each support's whole force on the member
    # (combinations, supports): each support's moment on the member, anticlockwise about its centre.
    # None in results that were saved without it.
    moments: Floats | None = None

    @property
    def von_mises(self) -> Floats:
        """(combinations, ny, nx)."""
        sx, sy, txy = np.moveaxis(self.stress, -1, 0)
        return np.sqrt(sx * sx - sx * sy + sy * sy + 3 * txy * txy)

    @property
    def principal(self) -> tuple[Floats, Floats, Floats]:
        """The larger and the smaller principal stress, and the larger's angle to x in radians."""
        sx, sy, txy = np.moveaxis(self.stress, -1, 0)
        centre, radius = (sx + sy) / 2, np.hypot((sx - sy) / 2, txy)
        return centre + radius, centre - radius, np.arctan2(2 * txy, sx - sy) / 2


@dataclass(frozen=True, repr=False)
class Evolution:
    method: Literal["eso", "beso", "given"]
    xs: Floats  # (nx + 1,) grid lines, not evenly spaced
    ys: Floats  # (ny + 1,)
    element_size: float  # the spacing that the grid aims at
    axis: float | None  # x of the line about which every topology is symmetric, if there is one
    initial: Image  # (ny, nx): the full member
    changed: Ints  # flat positions in the image of the elements that went or came back, in order
    change_counts: Ints  # (iterations + 1,): how many of `changed` lead to each iteration
    volume_fraction: Floats  # (iterations + 1,), like the next three
    pi_d: Floats
    pi_vm: Floats
    compliance: Floats  # f·u of the whole member, summed over the combinations
    optimum: int  # the iteration whose topology is the result
    stop: Stop
    reason: str  # why the run stopped, as a sentence for the user
    converged: bool  # False: it missed its volume or did not settle, and the command exits 1
    warnings: tuple[str, ...]
    elastic: Field  # of the full member
    optimal: Field  # of the topology at `optimum`
    rejection_ratio: Floats | None = None  # ESO's, by which each iteration's topology was made
    steered: bool = False  # by the user's own functions or topology, so the case does not repeat it

    def __repr__(self) -> str:
        return f"<Evolution by {self.method}: optimum at {self.optimum} of {self.iterations}>"

    @property
    def iterations(self) -> int:
        """The number of the last iteration."""
        return len(self.volume_fraction) - 1

    @property
    def elements(self) -> int:
        """How many elements the full member has."""
        return int(self.initial.sum())

    def topology(self, iteration: int | None = None) -> Image:
        """The material at an iteration, by default at the optimum."""
        count = self.change_counts[self.optimum if iteration is None else iteration]
        flips = np.bincount(self.changed[:count], minlength=self.initial.size)
        return self.initial ^ (flips % 2 == 1).reshape(self.initial.shape)

    def exchanged(self) -> tuple[Ints, Ints]:
        """How many elements went, and how many came back, to make each iteration's topology."""
        solid = self.initial.ravel().copy()
        added = np.zeros(len(self.change_counts), np.int64)
        for step, cells in enumerate(np.split(self.changed, self.change_counts[:-1])):
            solid[cells] ^= True
            added[step] = solid[cells].sum()
        return np.diff(self.change_counts, prepend=0) - added, added

    def iteration_at(self, volume_fraction: float) -> int | None:
        """The first iteration with no more than that volume, or None if the run stopped sooner."""
        reached = np.flatnonzero(self.volume_fraction <= volume_fraction + 1e-12)
        return int(reached[0]) if reached.size else None

    @property
    def removed_at(self) -> Ints:
        """(ny, nx): the first iteration from which each element is gone for good.

        It is 0 outside the member, and `iterations + 1` for an element that is there at the end.
        """
        steps = np.searchsorted(self.change_counts, np.arange(len(self.changed)), side="right")
        last = np.zeros(self.initial.size, np.int64)
        np.maximum.at(last, self.changed, steps)
        remains = self.topology(self.iterations)
        return np.where(remains, self.iterations + 1, last.reshape(self.initial.shape))
