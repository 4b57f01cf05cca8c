"""How the failure load of a deep beam changes when the default element size is halved.

    python benchmarks/simulation_mesh.py

Prints the table of docs/simulation.md. The beams are made up, and span the usual range.
"""

from eso.case.read import build_case
from eso.simulation.run import simulate

DEPTH, THICKNESS, LEVEL, PLATE, OVERHANG, BETWEEN_LOADS = 600, 150, 60, 150, 300, 450
SHEAR_SPANS = (0.5, 1.0, 1.5, 2.0)  # in depths
# Ratios of the main steel, and of the web steel each way.
STEEL = ((0.008, 0.0025), (0.02, 0.0025), (0.02, 0.006), (0.02, 0.0))


def beam(shear_span, main, web, size=None):
    length = 2 * (OVERHANG + shear_span * DEPTH) + BETWEEN_LOADS
    supports = (OVERHANG, "xy"), (length - OVERHANG, "y")
    loads = ((length + way * BETWEEN_LOADS) / 2 for way in (-1, 1))
    bar = {
        "points": [[LEVEL, LEVEL], [length - LEVEL, LEVEL]],
        "area": main * THICKNESS * (DEPTH - LEVEL),
        "anchored": True,
    }
    return build_case(
        {
            "geometry": {"thickness": THICKNESS, "outline": {"x": [0, length], "y": [0, DEPTH]}},
            "concrete": {"fc": 35},
            "steel": {"fy": 500},
            "support": [{"at": [x, 0], "plate": PLATE, "fix": fix} for x, fix in supports],
            "load": [{"at": [x, DEPTH], "plate": PLATE, "force": [0, -100]} for x in loads],
            "bar": [bar],
            "web": {"vertical": web, "horizontal": web},
            "simulate": {"element_size": size} if size else {},
        }
    )


def change(*shape):
    coarse = simulate(beam(*shape), service=False)
    fine = simulate(beam(*shape, size=coarse.element_size / 2), service=False)
    if not (coarse.converged and fine.converged):
        return "THE SOLVER GAVE UP"
    return f"{100 * (fine.load_factor / coarse.load_factor - 1):+.1f} %"


def main():
    print("| Main steel | Web steel | " + " | ".join(f"a/h = {a:g}" for a in SHEAR_SPANS) + " |")
    print("|--:" * (2 + len(SHEAR_SPANS)) + "|")
    for steel in STEEL:
        cells = [f"{100 * ratio:g} %" for ratio in steel] + [change(a, *steel) for a in SHEAR_SPANS]
        print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
