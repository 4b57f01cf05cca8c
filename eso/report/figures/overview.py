"""The three steps from a member to its steel, in one figure."""

from eso.case.model import Case
from eso.optimise.model import Evolution
from eso.report.draw.legend import heading, legend, note
from eso.report.draw.lettering import NORMAL
from eso.report.draw.scene import Scene, stacked, tiled
from eso.report.figures.member import dimensions
from eso.report.figures.reinforcement import BAR, draw_reinforcement
from eso.report.figures.topology import draw_topology
from eso.report.figures.truss import draw_forces
from eso.report.figures.view import BARE_SIDE, View
from eso.report.formatting import percent
from eso.report.options import SINGLE, Options
from eso.report.sized import SizedTruss

LONGEST = 2.0  # length over height, of a member that is legible three abreast
MOST_MEMBERS = 18  # whose forces are legible three abreast


def overview(case: Case, evolution: Evolution, sized: SizedTruss, options: Options) -> Scene:
    assert sized.design is not None
    left, bottom, right, top = case.region.bounds
    is_compact = right - left <= LONGEST * (top - bottom) and len(sized.widths) <= MOST_MEMBERS
    columns = 3 if is_compact and options.width > 1.8 * SINGLE else 1
    width, tallest = options.width / columns, options.tallest / (1.25 if columns > 1 else 2)

    bars = [bar.points for bar in sized.design.cage]
    topology, truss, steel = (View(case, width, tallest, False, BARE_SIDE, bars) for _ in range(3))
    draw_topology(topology, evolution, evolution.optimum)
    keys, forces = draw_forces(truss, sized, evolution)
    bar_keys, unlabelled = draw_reinforcement(steel, sized.design)
    keys += [key for key in bar_keys if key.pen != BAR]  # main bars look like ties
    left_over = percent(evolution.volume_fraction[evolution.optimum])
    views = {
        f"(a) Topology, {left_over} of the volume": topology,
        "(b) Strut-and-tie model": truss,
        "(c) Reinforcement": steel,
    }
    panels = [heading(words, width, NORMAL) for words in views]
    boxes = [view.scene.bounds() for view in views.values()]
    highest = min(box[1] for box in boxes)
    for panel, view, box in zip(panels, views.values(), boxes, strict=True):
        lift = panel.height + 1 - (highest if columns > 1 else box[1])  # members stand level
        panel.place(view.scene, 0.0, lift)
        panel.height = lift + box[3] + 1

    words = [dimensions(case), forces, *unlabelled]
    below = [legend(keys, options.width), note(" ".join(words), options.width)]
    return stacked([tiled(panels, columns, options.width), *below])
