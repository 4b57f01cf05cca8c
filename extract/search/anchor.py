"""The place for a node that takes a load or a reaction, in the search's own coordinates."""

from dataclasses import dataclass, replace

import numpy as np

from extract.plane import Points, cross, dot
from extract.truss import Floats, Ints


@dataclass(frozen=True)
class LoadPart:
    """What one load puts on an anchor."""

    source: int  # position among the problem's loads
    force: Points  # (combinations,)
    moment: Floats  # (combinations,), about the anchor's origin; zero but on a section


@dataclass(frozen=True)
class Anchor:
    """Its node lies on the line from `origin` along `direction`, between two depths.

    A section, which is a held edge or a cut, has any number of nodes, each up to `half_length` to
    one side of that line. Their forces are unknowns, and only their resultant is known.

    The lines of the forces on a `faced` anchor meet only on the face, where no tie has cover. The
    search takes their resultant along `direction`, and the finished truss has a node on the face
    with a short strut along that line.
    """

    origin: complex
    direction: complex
    normal: complex  # of the face, into the concrete
    reach: float  # the greatest depth of its node, along `direction`
    plate: float  # its length, or zero on a stretch of the face
    width_share: float
    reaction: Points  # (combinations,): the elastic one, or zero
    reaction_moment: Floats  # (combinations,): the same, about `origin`
    loads: tuple[LoadPart, ...] = ()
    minimum_depth: float = 0.0
    max_depth: float = 0.0  # the reach where nothing is in the way
    support: int = -1
    fix: str = ""
    centre: complex = 0j  # of the whole plate, if the anchor has only a half
    half_length: float = 0.0
    aimed: bool = False  # its line is that of its reaction, whatever that turns out to be
    faced: bool = False
    inside: bool = False

    @property
    def is_section(self) -> bool:
        return self.half_length > 0

    @property
    def load(self) -> Points:
        """What is known to act on its node: (combinations,)."""
        parts = () if self.is_section else self.loads
        return sum((part.force for part in parts), 0 * self.reaction)

    @property
    def is_hung(self) -> bool:
        """Its load is inside the concrete, or pulls on the face."""
        return self.inside or bool((dot(self.normal, self.load) < 0).any())

    @property
    def resultant(self) -> Points:
        """What the unknown forces on its nodes add up to: elastically, if it is a support."""
        parts = self.loads if self.is_section else ()
        return sum((part.force for part in parts), self.reaction)

    @property
    def moment(self) -> Floats:
        """The same for their moment about `origin`."""
        return sum((part.moment for part in self.loads), self.reaction_moment)

    def under(self, combinations: Ints) -> "Anchor":
        loads = tuple(
            LoadPart(part.source, part.force[combinations], part.moment[combinations])
            for part in self.loads
        )
        return replace(
            self,
            loads=loads,
            reaction=self.reaction[combinations],
            reaction_moment=self.reaction_moment[combinations],
        )

    def shared_out(self, nodes: Points, forces: Points) -> list[Points]:
        """Each load's part of the forces on a section's nodes: (combinations, nodes) for each.

        Every load gets the simplest forces that have its own resultant. What is left over balances
        itself, and goes to the largest load.
        """
        arms = nodes - nodes.mean()
        unit_couple = 1j * arms / max((abs(arms) ** 2).sum(), 1e-18)
        parts = []
        for load in self.loads:
            couple = load.moment - cross(nodes.mean() - self.origin, load.force)
            parts.append(load.force[:, None] / len(nodes) + np.outer(couple, unit_couple))
        rest = forces - sum(parts)
        largest = np.argmax([abs(load.force) + abs(load.moment) for load in self.loads], axis=0)
        return [part + rest * (largest == rank)[:, None] for rank, part in enumerate(parts)]
