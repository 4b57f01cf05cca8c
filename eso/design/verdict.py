"""What the search is told of a design that it has asked for."""

from eso.case.model import Case
from eso.checks.joints import PlacedTruss
from eso.checks.model import Topic
from eso.design.model import Design
from eso.design.run import checked
from eso.member.model import Member
from extract.search.pool import Verdict
from extract.truss import Truss

# These follow from the member, its loads and its materials, so another truss would fail them too.
OF_THE_MEMBER = {Topic.CORBEL_SHEAR, Topic.CORBEL_TIP, Topic.MATERIAL, Topic.LIFT_OFF}
HOPELESS_SHEAR = 1.15  # the shear limit grows with the lever arm, but not by more than this


def verdict_of(made: Design) -> Verdict:
    if made.ok:
        ends = (end for run in made.runs for end in run.anchorages)
        return Verdict(is_last_resort=any(end.kind == "plate" for end in ends))
    is_final = any(
        check.topic in OF_THE_MEMBER
        or (check.topic is Topic.SHEAR and check.utilisation > HOPELESS_SHEAR)
        for check in made.failures
    )
    return Verdict(f"{made.governing.name} fails", is_final)


class Judge:
    """Designs each truss that the search offers, and keeps the design."""

    def __init__(self, case: Case) -> None:
        self.member = Member(case)
        self._designs: list[tuple[Truss, Design]] = []

    def __call__(self, truss: Truss) -> Verdict:
        return verdict_of(self.design(truss))

    def design(self, truss: Truss) -> Design:
        """It has no remedies."""
        made = next((made for known, made in self._designs if known is truss), None)
        if made is None:
            made = checked(PlacedTruss(self.member, truss), with_reserve=True)
            self._designs.append((truss, made))
        return made
