"""The factor by which every load can rise before the designed cage fails a check of strength."""

from collections.abc import Mapping, Sequence

from eso.checks.concrete import ConcreteChecks, check_concrete
from eso.checks.model import Check, CheckKind, Topic
from eso.codes.base import Code, WebSteel

HALVINGS = 6  # of the range in which a check that is not linear in the load begins to fail


def load_factor(
    concrete: ConcreteChecks,
    checks: Sequence[Check],
    mesh: WebSteel,
    across: Mapping[int, WebSteel] | None = None,
) -> tuple[float, Check] | None:
    """The factor, and the check that sets it. None if the truss fails its audit.

    Most checks are linear in the load. The rest, which are the steel across struts, the overlap of
    struts and the merging of nodes, are repeated at that factor, and lower it if they fail. `mesh`
    is the web steel that is provided, and `across` that at any struts which have more. Limits in
    service are left out.
    """
    placed = concrete.nodes.placed
    rising = [check for check in checks if _rises(check, placed.member.code) and check.demand > 0]
    if not rising or any(check.group == "audit" and not check.ok for check in checks):
        return None
    limiting = max(rising, key=lambda check: round(check.utilisation, 9))
    factor = 1 / limiting.utilisation
    meshes = {strut.member: mesh for strut in concrete.struts} | dict(across or {})
    if factor <= 1 or (failure := _failure(concrete, meshes, factor)) is None:
        return factor, limiting
    low, high = 1.0, factor
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        if found := _failure(concrete, meshes, middle):
            high, failure = middle, found
        else:
            low = middle
    topic, members = failure
    named = [c for c in checks if c.members == members and c.topic is topic]
    on_strut = [c for c in checks if c.members[:1] == members[:1] and c.kind is CheckKind.STRUT]
    return low, max(named or on_strut or [limiting], key=lambda check: check.utilisation)


def _rises(check: Check, code: Code) -> bool:
    """Whether its demand is proportional to the load, or at worst so."""
    if check.kind is CheckKind.ANCHORAGE and check.dimension == "length":
        is_for_yield = not code.credits_excess or check.topic is Topic.STARTERS
        return not (is_for_yield and check.ok)
    if check.kind is CheckKind.ANCHORAGE and check.dimension == "force":
        return True
    if check.topic in (Topic.CROSS_STEEL, Topic.OPENING_CLEARANCE):
        return True
    return check.group == "strength"


def _failure(
    concrete: ConcreteChecks, meshes: Mapping[int, WebSteel], factor: float
) -> tuple[Topic | None, tuple[int, ...]] | None:
    """What fails at that factor, and in which members."""
    placed = concrete.nodes.placed
    code = placed.member.code
    loaded = check_concrete(
        placed.scaled(factor), concrete.web, concrete.steel, concrete.nodes.bands
    )
    for check in loaded.checks:
        if not check.ok:
            return check.topic, check.members
    for prism in loaded.prisms.values():
        needed = prism.bursting(code)
        provided = meshes[prism.member].crossing(prism.state.slope, code.crossing_power)
        if needed and needed.value > provided * (1 + 1e-6):
            return Topic.SPLITTING, (prism.member,)
    return None
