"""Every check, grouped by the member or node that it is about."""

from eso.case.model import Case
from eso.checks.model import EVERY_COMBINATION, Check
from eso.report.formatting import capital, ratio
from eso.report.page.blocks import Cell, CheckGroup, CheckRow, Checks, Shown, usage
from eso.report.sized import SizedTruss, kinds


def check_anchor(sized: SizedTruss, check: Check) -> str:
    number = next((i for i, other in enumerate(sized.checks) if other is check), None)
    return f"{sized.key}-check-{sized.checks.index(check) if number is None else number}"


def check_row(case: Case, check: Check, anchor: str, name: str) -> CheckRow:
    show = Shown(case.units)
    named = len(case.combination_names) > 1 and check.combination != EVERY_COMBINATION
    return CheckRow(
        anchor=anchor,
        name=capital(name),
        clause=check.clause,
        combination=check.combination if named else "",
        formula=check.formula,
        numbers=check.substituted,
        demand=show(check.demand, check.dimension),
        capacity=show(check.capacity, check.dimension),
        usage=usage(check.utilisation, check.ok),
        remedy=check.remedy,
        group=check.group,
    )


def _about_member(case: Case, sized: SizedTruss, member: int, kind: str) -> str:
    show, forces = Shown(case.units), sized.truss.forces[:, member]
    parts = [f"length {show(sized.truss.lengths[member], 'length')}"]
    if "strut" in kind:
        parts.append(f"compression {show(-forces.min(), 'force')}")
        parts.append(f"width {show(sized.widths[member], 'length')}")
    if "tie" in kind:
        parts += [f"tension {show(forces.max(), 'force')}", sized.steel(case, member)]
    return ", ".join(filter(None, parts))


def _about_node(case: Case, sized: SizedTruss, node: int) -> str:
    show = Shown(case.units)
    zones = [zone for zone in sized.design.zones if zone.node == node] if sized.design else []
    about = [f"{zone.kind}, design stress {show(zone.limit, 'stress')}" for zone in zones[:1]]
    return ", ".join([f"at {show.pair(sized.truss.nodes[node].tolist())}", *about])


def checks_block(case: Case, sized: SizedTruss, back: str = "") -> Checks:
    truss = sized.truss
    members = [
        CheckGroup(
            f"{sized.key}-member-{m}",
            f"{'Idle member' if kind == 'idle' else capital(kind)} {name}",
            _about_member(case, sized, m, kind),
        )
        for m, (name, kind) in enumerate(zip(truss.member_ids, kinds(truss.forces), strict=True))
    ]
    nodes = [
        CheckGroup(f"{sized.key}-node-{n}", f"Node {name}", _about_node(case, sized, n))
        for n, name in enumerate(truss.node_ids)
    ]
    homes = {f"node {name}": group for name, group in zip(truss.node_ids, nodes, strict=True)}
    for name, group in zip(truss.member_ids, members, strict=True):
        homes |= {f"strut {name}": group, f"tie {name}": group}

    others: list[CheckGroup] = []
    for i, check in enumerate(sized.checks):
        if check.subject not in homes:
            others.append(CheckGroup(f"{sized.key}-other-{len(others)}", capital(check.subject)))
            homes[check.subject] = others[-1]
        home, anchor = homes[check.subject], f"{sized.key}-check-{i}"
        home.rows.append(check_row(case, check, anchor, check.title))
        involved = [members[m] for m in check.members]
        involved += [] if check.node is None else [nodes[check.node]]
        words = f"{check.name} ({ratio(check.utilisation, check.ok)})"
        for group in involved:
            if group is not home:
                group.elsewhere.append(Cell(words, f"#{anchor}", tone="" if check.ok else "fail"))
    return Checks([*members, *nodes, *others], back)
