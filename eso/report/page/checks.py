"""Every check, grouped by the member or node that it is about."""

from collections.abc import Iterator
from dataclasses import replace

from eso.case.model import Case
from eso.checks.model import EVERY_COMBINATION, Check, CheckKind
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


def _rows(case: Case, sized: SizedTruss, audit: bool) -> Iterator[tuple[Check, CheckRow]]:
    for i, check in enumerate(sized.checks):
        if (check.group == "audit") == audit:
            yield check, check_row(case, check, f"{sized.key}-check-{i}", check.title)


def _home(check: Check, members: list[CheckGroup], nodes: list[CheckGroup]) -> CheckGroup | None:
    """The group of the one member or node that a check is about, if there is one."""
    member = members[check.members[0]] if len(check.members) == 1 else None
    node = None if check.node is None else nodes[check.node]
    if check.kind in (CheckKind.STRUT, CheckKind.TIE, CheckKind.ANCHORAGE):
        return member or node
    return node or member


def checks_block(case: Case, sized: SizedTruss, back: str = "") -> Checks:
    """The code's checks."""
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
    others: dict[str, CheckGroup] = {}
    for check, row in _rows(case, sized, audit=False):
        home = _home(check, members, nodes)
        if home is None:
            new = CheckGroup(f"{sized.key}-other-{len(others)}", capital(check.subject))
            home = others.setdefault(check.subject, new)
        elif not home.title.casefold().endswith(check.subject.casefold()):
            row = replace(row, name=capital(check.name))
        home.rows.append(row)
        involved = [members[m] for m in check.members]
        involved += [] if check.node is None else [nodes[check.node]]
        words = f"{check.name} ({ratio(check.utilisation, check.ok)})"
        for group in involved:
            if group is not home:
                tone = "" if check.ok else "fail"
                group.elsewhere.append(Cell(words, f"#{row.anchor}", tone=tone))
    return Checks([*members, *nodes, *others.values()], back)


def audit_block(case: Case, sized: SizedTruss) -> Checks:
    """The program's own checks that the truss is a valid model of the member."""
    rows = [replace(row, name=capital(c.name)) for c, row in _rows(case, sized, audit=True)]
    title = sized.loading.removesuffix(".") or "The designed truss"
    return Checks([CheckGroup(f"{sized.key}-audit", title, rows=rows)], "model")
