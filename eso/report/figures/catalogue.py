"""The figures by name, and which of them a result has."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from eso.report.draw.legend import heading, note
from eso.report.draw.lettering import NORMAL
from eso.report.draw.palette import FAILED
from eso.report.draw.scene import Scene, stacked
from eso.report.figures import simulation as nonlinear
from eso.report.figures.history import history
from eso.report.figures.member import member
from eso.report.figures.overview import overview
from eso.report.figures.reinforcement import reinforcement
from eso.report.figures.stress import demand, stresses
from eso.report.figures.topology import topologies, topology
from eso.report.figures.truss import skeleton_figure, truss_figure
from eso.report.figures.utilisation import member_links, utilisation_figure
from eso.report.formatting import NOT_PASSED
from eso.report.options import Options
from eso.report.sized import sized_trusses
from eso.result import ResultData

SMALL = 220.0  # pt
OF_THE_DESIGN = ("truss", "utilisation", "reinforcement", "overview")


def drawers(result: ResultData) -> dict[str, Callable[[Options], Scene]]:
    case, evolution, simulation = result.case, result.evolution, result.simulation
    given = result.command in ("check", "assess")
    found: dict[str, Callable[[Options], Scene]] = {
        "member": partial(member, case, own_truss=given)
    }
    if evolution is not None:
        found |= {
            "stresses": partial(stresses, case, evolution),
            "demand": partial(demand, case, evolution),
            "history": partial(history, evolution),
            "topologies": partial(topologies, case, evolution),
            "topology": partial(topology, case, evolution),
        }
    if result.extraction is not None and len(result.extraction.skeleton.members):
        found["skeleton"] = partial(skeleton_figure, case, result.extraction.skeleton, evolution)
    if trusses := sized_trusses(result):
        sized = trusses[0]
        found["truss"] = partial(truss_figure, case, sized, evolution, links=member_links(sized))
        found["utilisation"] = partial(utilisation_figure, case, sized, evolution)
    if result.design is not None:
        found["reinforcement"] = partial(reinforcement, case, result.design)
        if evolution is not None:
            found["overview"] = partial(overview, case, evolution, trusses[0])
    if simulation is not None:
        found |= {
            "response": partial(nonlinear.response_figure, result, simulation),
            "cracks": partial(nonlinear.cracks, result, simulation),
            "compression": partial(nonlinear.compression, result, simulation),
        }
        if len(simulation.segments):
            found["bar-stresses"] = partial(nonlinear.bar_stresses, result, simulation)
    return found


class Figures:
    """Lays out each figure once, though both the report and a file may show it."""

    def __init__(self, result: ResultData, options: Options) -> None:
        self.result, self.options = result, options
        self._drawers = drawers(result)
        self._scenes: dict[str, Scene] = {}

    @property
    def names(self) -> list[str]:
        return list(self._drawers)

    def __getitem__(self, name: str) -> Scene:
        if name not in self._scenes:
            self._scenes[name] = self._drawers[name](self.options)
        return self._scenes[name]

    def small(self, name: str, combination: int | None = None) -> Scene:
        """At a height that leaves room on a printed page for more than the figure."""
        return self._drawers[name](replace(self.options, height=SMALL, combination=combination))

    def with_verdict(self, name: str) -> Scene:
        """A figure may travel without its report, so a design that does not pass says so."""
        scene = self[name]
        if name in OF_THE_DESIGN and self.result.status != "pass":
            return stacked([scene, note(NOT_PASSED, scene.width, FAILED, NORMAL)])
        return scene

    def for_file(self, name: str) -> Scene:
        return titled(self.with_verdict(name), self.result.case.name, self.options)


def titled(scene: Scene, name: str, options: Options) -> Scene:
    name = name if options.heading is None else options.heading
    return finished(stacked([heading(name if options.title else "", scene.width), scene]), options)


def finished(scene: Scene, options: Options) -> Scene:
    """In the chosen colours, size of type and font."""
    scene = scene.greyed() if options.greyscale else scene
    scene = scene if options.zoom == 1 else scene.enlarged(options.zoom)
    # Two points more, for the tails of the last line.
    return replace(scene, height=scene.height + 2, font=options.font)
