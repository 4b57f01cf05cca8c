"""Formulas for cracking in service, in N, mm and MPa."""

import math
from dataclasses import dataclass

from eso.units import INCH, KIP

KSI = KIP / INCH**2
STEEL_MODULUS = 200_000.0
LONG_TERM = 0.4  # kt of EN 1992-1-1 Eq. 7.9


@dataclass(frozen=True)
class TensionFace:
    """The bars of a tie, and the concrete that they hold together."""

    diameter: float
    area: float  # of all the bars
    spacing: float  # between centres across the thickness; the thickness, for a single bar
    cover: float  # clear, from the nearest bars to the tension face
    axis_depth: float  # from that face to the bars' centroid, h − d
    thickness: float
    height: float  # of the section
    is_bent: bool = False  # its other face is in compression


def aci_bar_spacing(stress: float, cover: float, inch_pound: bool = False) -> float:
    """ACI 318 Table 24.3.2: min(380 (280 / fs) − 2.5 cc, 300 (280 / fs)).

    In inch-pound units the constants are 15 in, 12 in and 40 ksi.
    """
    first, second, reference = (15 * INCH, 12 * INCH, 40 * KSI) if inch_pound else (380, 300, 280)
    return min(first * reference / stress - 2.5 * cover, second * reference / stress)


def aashto_strain_ratio(to_centre: float, height: float) -> float:
    """βs = 1 + dc / (0.7 (h − dc)), of AASHTO Eq. 5.6.7-2."""
    return 1 + to_centre / (0.7 * max(height - to_centre, to_centre))


def aashto_bar_spacing(stress: float, to_centre: float, height: float, exposure: float) -> float:
    """AASHTO Eq. 5.6.7-1: 700 γe / (βs fss) − 2 dc, in in and ksi."""
    ratio = aashto_strain_ratio(to_centre, height)
    return 700 * exposure / (ratio * stress / KSI) * INCH - 2 * to_centre


def aashto_cracking_factor(span_ratio: float) -> float:
    """k of AASHTO Eq. C5.8.2.2-1, Vcr = k √f'c bw d in ksi, from a / d."""
    return min(max(0.2 - 0.1 * span_ratio, 0.0632), 0.158)


def aashto_cracking_shear(fc: float, thickness: float, depth: float, span: float) -> float:
    return aashto_cracking_factor(span / depth) * math.sqrt(fc / KSI) * KSI * thickness * depth


def effective_ratio(face: TensionFace) -> float:
    """ρp,eff of EN 1992-1-1 Eq. 7.10, on a height of min(2.5 (h − d), h / 2).

    The third bound, (h − x) / 3, needs a neutral axis, which a D-region has not. Leaving it out
    gives the wider crack.
    """
    return face.area / (face.thickness * min(2.5 * face.axis_depth, face.height / 2))


def has_close_bars(face: TensionFace) -> bool:
    return face.spacing <= 5 * (face.cover + face.diameter / 2) * (1 + 1e-9)


def bond_factor(face: TensionFace) -> float:
    """k1 k2 k4 of EN 1992-1-1 Eq. 7.11 for ribbed bars: k2 is 0.5 in bending and 1 in tension."""
    return 0.8 * (0.5 if face.is_bent else 1.0) * 0.425


def crack_spacing(face: TensionFace) -> float:
    """sr,max = 3.4 c + k1 k2 k4 Ø / ρ, of EN 1992-1-1 Eq. 7.11.

    Between bars that are far apart it is that of Eq. 7.14, 1.3 (h − x), with x = 0.
    """
    close = 3.4 * face.cover + bond_factor(face) * face.diameter / effective_ratio(face)
    return close if has_close_bars(face) else max(close, 1.3 * face.height)


def crack_strain(stress: float, ratio: float, tensile_strength: float, modulus: float) -> float:
    """εsm − εcm of EN 1992-1-1 Eq. 7.9, under long-term load."""
    stiffening = LONG_TERM * tensile_strength / ratio * (1 + STEEL_MODULUS / modulus * ratio)
    return max(stress - stiffening, 0.6 * stress) / STEEL_MODULUS
