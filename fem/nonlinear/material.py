"""The properties of concrete, and the published formulas that give them from its strength."""

import math
from dataclasses import dataclass

import numpy as np

from fem.grid import Floats


@dataclass(frozen=True)
class ConcreteLaw:
    E: float
    poisson: float
    fc: float
    ft: float
    fracture_energy: float  # N/mm
    crushing_energy: float  # N/mm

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
    """Share of fc that is left between cracks: Kaufmann & Marti (1998).

    Their formula is for cracked concrete, and would drop at once as it cracks. So it applies to
    the share of the transverse strain that is past cracking.
    """
    cracked = 1 - concrete.cracking_strain / np.maximum(transverse_strain, concrete.cracking_strain)
    left = np.minimum(concrete.fc ** (-1 / 3) / (0.4 + 30 * transverse_strain), 1)
    return 1 - cracked * (1 - left)


def confinement(major: Floats, minor: Floats) -> Floats:
    """Multiple of fc under two principal compressions: Kupfer & Gerstle (1973)."""
    ratio = np.clip(major / np.minimum(minor, -1e-9), 0, 1)
    return (1 + 3.65 * ratio) / (1 + ratio) ** 2
