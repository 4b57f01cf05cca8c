"""The properties of concrete, and the published formulas that give them from its strength."""

import math
from dataclasses import dataclass

import numpy as np

from fem.grid import Floats

# The share of fc that is left however wide the cracks are: Rijkswaterstaat RTD 1016-1.
MINIMUM_SOFTENING = 0.4


@dataclass(frozen=True)
class ConcreteLaw:
    E: float
    poisson: float
    fc: float
    ft: float
    fracture_energy: float  # N/mm
    crushing_energy: float  # N/mm
    aggregate_size: float  # mm

    @property
    def cracking_strain(self) -> float:
        return self.ft / self.E

    @property
    def peak_strain(self) -> float:
        """The compressive strain at fc, on Feenstra's parabola."""
        return 5 * self.fc / (3 * self.E)


def tensile_strength(fc: float) -> float:
    """Mean strength in direct tension: fib Model Code 2010, 5.1.5.1, with fc for fck."""
    return 0.3 * fc ** (2 / 3) if fc <= 50 else 2.12 * math.log(1 + (fc + 8) / 10)


def fracture_energy(fc: float) -> float:
    """In N/mm: fib Model Code 2010, 5.1.5.2."""
    return 0.073 * fc**0.18


def crushing_energy(fracture_energy: float) -> float:
    """In N/mm: Rijkswaterstaat RTD 1016-1, after Nakamura & Higai (2001)."""
    return 250 * fracture_energy


def bond_strength(ft: float) -> float:
    """Of a ribbed bar: EN 1992-1-1, 8.4.2, with the lower fractile of ft and no safety factor."""
    return 2.25 * 0.7 * ft


def softening(concrete: ConcreteLaw, transverse_strain: Floats) -> Floats:
    """Share of fc that is left between cracks: η 0.9 / √(1 + 400 ε1), after Belarbi & Hsu (1995).

    η = (40 / fc)^(1/3) ≤ 1 is the brittleness of strong concrete, of EN 1992-1-1:2023, 5.1.6.
    The formula is for cracked concrete, and would drop at once as it cracks. So it applies to
    the share of the transverse strain that is past cracking.
    """
    strain = np.maximum(transverse_strain, concrete.cracking_strain)
    cracked = 1 - concrete.cracking_strain / strain
    brittleness = min((40 / concrete.fc) ** (1 / 3), 1.0)
    left = np.maximum(brittleness * 0.9 / np.sqrt(1 + 400 * strain), MINIMUM_SOFTENING)
    return 1 - cracked * (1 - left)


def aggregate_size(fc: float, lightweight: bool) -> float:
    """In mm, as far as it roughens a crack: fib Model Code 2010's usual 16 mm.

    Cracks run through the stones of lightweight concrete, and of strong concrete, so the size
    falls to zero between 60 and 70 MPa: CSA A23.3, 11.3.6.4.
    """
    return 0.0 if lightweight else 16.0 * min(max((70 - fc) / 10, 0.0), 1.0)


def interlock_strength(concrete: ConcreteLaw, width: Floats) -> Floats:
    """Shear across a crack, 0.18 √fc / (0.31 + 24 w / (a + 16)): Vecchio & Collins (1986).

    The width w and the aggregate's size a are in mm. Larger members have wider cracks at the same
    strain, so this gives a size effect.
    """
    return 0.18 * math.sqrt(concrete.fc) / (0.31 + 24 * width / (concrete.aggregate_size + 16))


def confinement(major: Floats, minor: Floats) -> Floats:
    """Multiple of fc under two principal compressions: Kupfer & Gerstle (1973)."""
    ratio = np.clip(major / np.minimum(minor, -1e-9), 0, 1)
    return (1 + 3.65 * ratio) / (1 + ratio) ** 2
