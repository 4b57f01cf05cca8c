"""ACI 318's rules for corbels and dapped ends, which serve every code that has none of its own."""

from eso.codes.base import Code, Provision, product

LONGEST = 2.0  # shear span over effective depth, up to which the rules apply (23.2.10)
SHORT = 1.0  # and up to which a cantilever is a corbel alone, and not also a deep beam (16.5.1)
MINIMUM_PULL = 0.2  # horizontal force over vertical, for shrinkage and friction (16.5.3)
STIRRUP_SHARE = 0.5  # horizontal stirrups over main steel (16.5.5.2)
STIRRUP_ZONE = 2 / 3  # share of the effective depth that holds those stirrups (16.5.6.6)

RULES = "Corbels and dapped ends follow ACI 318-19 16.5 and 23.2.10 under every code."


def minimum_main_steel(code: Code, thickness: float, depth: float) -> Provision:
    """Asc ≥ 0.04 (f'c / fy) bw d, in mm²."""
    fy = min(code.fy, code.strongest_steel)
    return Provision(
        0.04 * code.fc / fy * thickness * depth,
        "ACI 318-19 23.2.10",
        "0.04 (f'c / fy) bw d",
        f"0.04 × {code.stress(code.fc)} / {code.stress(fy)} × {code.length(thickness)} "
        f"× {code.length(depth)}",
        (RULES,),
    )


def minimum_tip_depth(code: Code, depth: float) -> Provision:
    """At the outer edge of the bearing, from the effective depth at the root."""
    numbers = f"{product(0.5)} × {code.length(depth)}"
    return Provision(0.5 * depth, "ACI 318-19 16.5.2.2", "0.5 d", numbers, (RULES,))
