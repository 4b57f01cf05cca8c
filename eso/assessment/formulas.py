"""Two empirical formulas for the shear at failure of a deep beam, term by term, in N and mm."""

import math

KONG_SHARP = "Q = C1 (1 − 0.35 k1 x / (k2 D)) ft b k2 D + Σ λ C2 A (y / D) sin² α"
RAY = "Q = 0.1 f'c b D λ1 λ2 λ3 + 0.85 ψs As fsy + ψw Σ Kw Aw fwy"

C1_NORMAL, C1_LIGHTWEIGHT = 1.40, 1.35
C2_DEFORMED, C2_PLAIN = 300.0, 130.0  # MPa
BESIDE_OPENING = 1.5  # Kong & Sharp's λ for web bars above or below an opening
PSI_MAIN, PSI_WEB = 0.65, 0.5
KW_HORIZONTAL, KW_INCLINED = 0.85, 1.15


def splitting_strength(fc: float, lightweight: bool) -> float:
    return (0.42 if lightweight else 0.5) * math.sqrt(fc)


def kong_sharp_concrete(c1: float, ft: float, b: float, run: float, rise: float) -> float:
    """The concrete's part, or zero where the formula gives less.

    `run` and `rise` are x and D for a solid web, and k1 x and k2 D below an opening.
    """
    return c1 * max(rise - 0.35 * run, 0.0) * ft * b


def kong_sharp_bar(c2: float, area: float, y: float, depth: float, alpha: float) -> float:
    """A bar that crosses the crack at `alpha` radians, `y` below the top."""
    return c2 * area * y / depth * math.sin(alpha) ** 2


def ray_position(across: float, up: float) -> float:
    """λ1, for an opening centred K1 XN from the support and K2 D above the soffit."""
    return max(2 / 3, 1 - max(across, 0.0) / up / 3)


def ray_offset(ex: float, ey: float, x_net: float, y_net: float) -> float:
    """λ3. The offsets of the opening from the middle of the load's line are signed."""
    if min(x_net, y_net) <= 0:
        return 0.5
    factors = (max(0.85 + 0.3 * e / net, 0.0) for e, net in ((ex, x_net), (ey, y_net)))
    return min(max(math.prod(factors), 0.5), 1.0)


def ray_concrete(fc: float, b: float, depth: float, reduction: float = 1.0) -> float:
    """`reduction` is λ1 λ2 λ3, and λ2 is the share of the load's line that is in concrete."""
    return 0.1 * fc * b * depth * reduction


def ray_main_steel(area: float, fy: float) -> float:
    return 0.85 * PSI_MAIN * area * fy


def ray_web_steel(kw: float, area: float, fy: float) -> float:
    return PSI_WEB * kw * area * fy
