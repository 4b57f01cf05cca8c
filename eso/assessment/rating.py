"""The highest load at which a truss passes the design's checks, with the steel that is there."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from eso.assessment.edges import at_edges
from eso.assessment.lintels import Lintels
from eso.assessment.merged_nodes import with_merged_nodes
from eso.assessment.model import Rating
from eso.assessment.steel import bar_pieces
from eso.assessment.strengths import Strengths
from eso.assessment.ties import Bars, Ties
from eso.case.model import Case
from eso.case.spelling import listed
from eso.checks import audit
from eso.checks.chords import chord_of
from eso.checks.concrete import ConcreteChecks, check_concrete, tidy
from eso.checks.detailing import size_checks
from eso.checks.joints import PlacedTruss
from eso.checks.model import ROUNDING, Check, CheckKind, Topic
from eso.member.model import Bearing, Member, subject_of
from extract.plane import cross, points, unit
from extract.truss import SELF_WEIGHT, Floats, NodalForce, Truss

CLOSE = 2e-4  # share of the load within which the highest one is found
NOTHING = 1e-6  # share of the first load tried, below which a truss carries nothing
AT_LIMIT = 0.995  # utilisation from which a check may be the one that governs
MAXIMUM_TRIALS = 60


def alone(case: Case, combination: int, load_factor: float = 1.0) -> Case:
    """The case with only that combination, multiplied by the factor."""
    case = case.written_out()
    load_cases = {"dead", *(load.case or "" for load in case.loads)}
    factors = {
        name: load_factor * float(case.factors(name)[combination]) for name in sorted(load_cases)
    }
    return case.model_copy(update={"combinations": {case.combination_names[combination]: factors}})


def scaled(truss: Truss, factor: float, combination: int = 0) -> Truss:
    """The truss with only that combination, multiplied by the factor."""

    def parts(forces: tuple[NodalForce, ...]) -> tuple[NodalForce, ...]:
        return tuple(replace(part, force=factor * part.force[[combination]]) for part in forces)

    forces = factor * truss.forces[[combination]]
    return replace(truss, forces=forces, loads=parts(truss.loads), reactions=parts(truss.reactions))


class Rater:
    """Rates trusses under a case's one combination, at nominal or at design strength."""

    def __init__(self, case: Case, strengths: Strengths) -> None:
        self.case, self.strengths = case, strengths
        self.member = Member(case, strengths.code)
        self.pieces = bar_pieces(case, strengths)

    def ties(self, truss: Truss) -> Ties:
        return Ties(self.member, truss, self.pieces)

    def rate(self, truss: Truss, trial: float, own: bool = False) -> Rating | Check:
        """`truss` has its forces at a load factor of 1, and `trial` is a first guess.

        If it carries nothing, the answer is the check that it fails.
        """
        placed = PlacedTruss(self.member, truss)
        for check in (*audit.audit(placed), *audit.lift_off(placed)[0]):
            if not check.ok and (own or not _waived(check, placed)):
                return check
        return _highest(self._loaded(truss), trial)

    def _loaded(self, truss: Truss) -> Callable[[float], Rating]:
        """The truss and its checks at any load factor."""
        ties = self.ties(truss)
        placed = PlacedTruss(self.member, truss)
        bars = {tie: ties.bars(tie, self._is_transverse(placed, tie)) for tie in ties.members}
        lintels = Lintels(placed, self.strengths, self.pieces)
        return partial(self._at, ties, bars, self._compression_steel(ties), lintels)

    def _is_transverse(self, placed: PlacedTruss, tie: int) -> bool:
        """Whether a tie is no longitudinal chord, where the code holds such ties to less."""
        if all(piece.stress <= piece.transverse_stress for piece in self.pieces):
            return False
        chord = chord_of(placed, tie)
        return not (chord and chord.is_longitudinal)

    def within_shear_limit(self, rating: Rating) -> Rating:
        """With the code's limits on the shear of a section or a corbel, which may lower it."""
        limits = size_checks(PlacedTruss(self.member, rating.truss))
        if limits and not limits[0].ok:
            truss = scaled(rating.truss, 1 / rating.load_factor)
            rating = self._loaded(truss)(rating.load_factor / limits[0].utilisation)
            limits = size_checks(PlacedTruss(self.member, rating.truss))
            rating = replace(rating, governing=tidy(limits)[0])
        return replace(rating, checks=(*rating.checks, *tidy(limits)))

    def _compression_steel(self, ties: Ties) -> Floats:
        """The force in the bars along each strut, if the case says that they are tied for it."""
        forces, code = np.zeros(len(ties.pulls)), self.member.code
        if self.case.design.compression_steel:
            for strut in np.flatnonzero(ties.pulls < 0).tolist():
                if (bars := ties.bars(strut)).force:
                    fy = min(self.case.bars[n].fy or code.fy for n in bars.numbers)
                    stress = self.strengths.code_for(fy).compression_steel_stress()
                    developed = bars.area * bars.force / bars.yield_force
                    forces[strut] = developed * stress.value if stress else 0.0
        return forces

    def _at(
        self, ties: Ties, bars: dict[int, Bars], in_struts: Floats, lintels: Lintels, factor: float
    ) -> Rating:
        truss = scaled(ties.truss, factor)
        placed = PlacedTruss(self.member, truss)
        concrete = check_concrete(placed, self.strengths.web_steel, in_struts)
        widths, areas = np.zeros((2, len(truss.members)))
        for strut in concrete.struts:
            widths[strut.member] = strut.width
        steel, checks = [""] * len(widths), []
        needs = {
            m: max(truss.forces[0, m] - found.force, 0.0) / per_width
            for m, found in bars.items()
            if (per_width := self.per_width(ties, m))
        }
        bands = ties.bands(needs)
        for m, found in bars.items():
            need = needs.get(m, 0.0)
            widths[m], areas[m] = max(found.width * bool(found.force), need), found.area
            areas[m] += need and need * ties.thickness(m) * ties.web_ratio(m)
            steel[m] = " and ".join(filter(None, [_names(found), "web steel" * bool(need)]))
            checks.append(self._steel_check(placed, ties, m, found, bands.get(m)))
        if self.case.truss:
            checks += concrete.checks
        else:  # the search would make the most of what the design's checks idealise
            checks = [*at_edges(placed, checks), *with_merged_nodes(placed, concrete)]
        if not self.member.code.nominal:
            checks += self._splitting(placed, concrete)
        every = tidy([*checks, *lintels.checks(factor)])
        angles = [check.capacity for check in audit.angles(placed)]
        return Rating(
            load_factor=float(factor),
            combination=placed.combinations[0],
            truss=truss,
            widths=widths,
            areas=areas,
            steel=tuple(steel),
            checks=every,
            governing=_governing(every, concrete.struts),
            least_angle=min([90.0, *angles]),
        )

    def _splitting(self, placed: PlacedTruss, concrete: ConcreteChecks) -> Iterator[Check]:
        """In a code whose factor for a strut does not depend on the steel across it."""
        member = self.member
        for prism in (prism for prism in concrete.prisms.values() if not prism.state.boundary):
            if limit := member.code.splitting_limit(
                prism.state, prism.width, self.strengths.web_steel
            ):
                yield Check(
                    subject=f"strut {placed.ids[prism.member]}",
                    title="splitting",
                    kind=CheckKind.STRUT,
                    topic=Topic.SPLITTING,
                    clause=limit.clause,
                    formula=f"Fu ≤ {limit.formula}",
                    substituted=f"{member.force(prism.state.force)} ≤ {limit.substituted}",
                    demand=prism.state.force,
                    capacity=limit.value,
                    dimension="force",
                    combination=placed.combinations[0],
                    members=(prism.member,),
                    remedy="Add web steel across it.",
                )

    def per_width(self, ties: Ties, tie: int) -> float:
        web = self.strengths.web_steel
        ratio = ties.web_ratio(tie)
        return (
            ratio
            and ratio * ties.thickness(tie) * self.strengths.steel(web.fy, ties.ways[tie]).value
        )

    def _steel_check(
        self, placed: PlacedTruss, ties: Ties, tie: int, bars: Bars, band: float | None
    ) -> Check:
        """Of a tie's bars and its band of web steel together. The stronger of the two names it."""
        of_bars = self._bar_check(placed, tie, bars)
        if band is None:
            return of_bars
        of_web = self._web_check(placed, ties, tie, band)
        if not bars.force:
            return of_web
        main, other = sorted([of_bars, of_web], key=lambda check: -check.capacity)
        added = "its band of web steel" if main is of_bars else "its bars"
        return replace(
            main,
            formula=f"{main.formula} + {added}",
            substituted=f"{main.substituted} + {self.member.force(other.capacity)}",
            capacity=main.capacity + other.capacity,
        )

    def _tie_check(
        self, placed: PlacedTruss, tie: int, title: str, formula: str, numbers: str, capacity: float
    ) -> Check:
        force, member = float(placed.truss.forces[0, tie]), self.member
        return Check(
            subject=f"tie {placed.ids[tie]}",
            title=title,
            kind=CheckKind.TIE,
            topic=Topic.TIE_BARS,
            clause=member.code.tie_stress().clause,
            formula=f"Fu ≤ {member.code.tie_stress().formula} {formula}",
            substituted=f"{member.force(force)} ≤ {numbers}",
            demand=force,
            capacity=float(capacity),
            dimension="force",
            combination=placed.combinations[0],
            members=(tie,),
            remedy="Put the tie where the steel is: along a [[bar]], at the centroid of a group of "
            "them, or horizontal or vertical in [web]. A bar that pulls on a held edge or a cut "
            "section must reach it.",
        )

    def _bar_check(self, placed: PlacedTruss, tie: int, bars: Bars) -> Check:
        member = self.member
        if not bars.force:
            return self._tie_check(placed, tie, "no steel lies along it", "As", "0", 0.0)
        numbers = (
            f"{member.text(bars.yield_force / bars.area, 'stress')} × "
            f"{member.text(bars.area, 'area')}"
        )
        share = bars.force / bars.yield_force
        if share > 1 - 1e-9:
            return self._tie_check(
                placed, tie, f"yield of {_names(bars)}", "As", numbers, bars.force
            )
        title, formula = f"anchorage of {_names(bars)}", "As × embedment / development length"
        check = self._tie_check(placed, tie, title, formula, f"{numbers} × {share:.3g}", bars.force)
        return replace(check, clause=member.code.anchorage_clause)

    def _web_check(self, placed: PlacedTruss, ties: Ties, tie: int, band: float) -> Check:
        member, ratio, thickness = self.member, ties.web_ratio(tie), ties.thickness(tie)
        stress = self.strengths.steel(self.strengths.web_steel.fy, points(placed.axes[tie]))
        section = f"{member.length(thickness)} × {member.length(band)}"
        numbers = f"{stress.substituted} × {ratio:.4g} × {section}"
        capacity = stress.value * ratio * thickness * band
        check = self._tie_check(
            placed, tie, "yield of the web steel", "ρ t w, w = its band", numbers, capacity
        )
        return replace(check, topic=Topic.TIE_WEB)


def _waived(check: Check, placed: PlacedTruss) -> bool:
    """Whether a force misses its line of action only because another shares its nodes.

    The search keeps the resultant of a plate's loads on its line, and the nodes of a leaning
    reaction on the plate's normal. The audit of their spread still holds both to the plate.
    """
    if check.topic is not Topic.LINE_OF_ACTION:
        return False
    truss = placed.truss
    for load in placed.member.loads:
        if load.is_section and check.subject == load.subject:
            return _section_has_its_moment(placed, load)
    for part in truss.reactions:
        if check.subject == subject_of("support", part.source):
            return bool(np.abs(part.force).min() > 0)
    loads = [p for p in truss.loads if check.subject == _load_name(p.source)]
    return any(
        p.node == q.node and abs(cross(unit(points(p.force[0])), unit(points(q.force[0])))) > 1e-6
        for p in loads
        for q in truss.loads
    )


def _section_has_its_moment(placed: PlacedTruss, section: Bearing) -> bool:
    """Of all its loads together. One node can take a thrust and a moment, but not each alone."""
    member, truss = placed.member, placed.truss
    sources = [
        load.index
        for load in member.loads
        if load.is_section and np.allclose(load.centre, section.centre)
    ]
    parts = [part for part in truss.loads if part.source in sources]
    arms = points(truss.nodes[[part.node for part in parts]] - section.centre)
    forces = points(np.array([part.force[0] for part in parts]))
    missing = cross(arms, forces).sum() - member.moments[sources, 0].sum()
    return bool(abs(missing) <= audit.OFF_LINE * member.size * abs(forces.sum()))


def _load_name(source: int) -> str:
    return "self-weight" if source == SELF_WEIGHT else subject_of("load", source)


def _highest(rated: Callable[[float], Rating], trial: float) -> Rating | Check:
    """The rating at the highest load factor that passes, or the check that always fails."""
    found, low, high, factor = None, 0.0, np.inf, trial
    for count in range(MAXIMUM_TRIALS):
        rating = rated(factor)
        worst = max(rating.checks, key=lambda check: check.utilisation)
        linear = max(check.utilisation for check in rating.checks if check.group == "strength")
        if worst.ok:
            found, low = rating, factor
        else:
            high = factor
        bracketed = high < (1 + CLOSE) * low or high < NOTHING * trial
        if bracketed or (worst.ok and linear > 1 - ROUNDING) or np.isinf(linear):
            break
        # Checks of strength are nearly linear in the load. Those of overlap need bisection.
        factor /= linear
        if not low < factor < high or (count > 5 and np.isfinite(high)):
            factor = (low + high) / 2 if low else high * max(1 - 0.005 * 3**count, 0.25)
    return found or worst


def _names(bars: Bars) -> str:
    numbers = listed([number + 1 for number in bars.numbers], "and")
    return f"bar{'s' * (len(bars.numbers) > 1)} {numbers}" if numbers else ""


def _governing(checks: tuple[Check, ...], struts: tuple) -> Check:
    """Of the checks at their limit, the one that the others were fitted to.

    Free nodes are placed to suit the forces, so a chord or a node that is just large enough says
    less than a bar at yield, a full bearing or a full diagonal.
    """
    diagonals = {strut.member for strut in struts if strut.kind == "interior"}
    highest = max(check.utilisation for check in checks)

    def rank(check: Check) -> tuple:
        tie = check.kind is CheckKind.TIE
        kinds = (check.topic is Topic.TIE_BARS, check.kind is CheckKind.BEARING, tie)
        full = check.utilisation >= AT_LIMIT * highest
        return (full, *kinds, not diagonals.isdisjoint(check.members), round(check.utilisation, 6))

    return max(checks, key=rank)
