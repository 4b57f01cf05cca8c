"""What the search is told of a design that it has asked for."""

from eso.case.model import Case
from eso.checks.model import Topic
from eso.design.model import Design
from eso.design.run import design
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


def judged(case: Case, truss: Truss) -> Verdict:
    return verdict_of(design(case, truss, advice=False))
