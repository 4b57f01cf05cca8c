"""Weighted means over the elements round each one."""

import numpy as np

from fem.grid import Floats
from fem.nonlinear.structure import Structure


class Averaging:
    """Means by volume round each element, with Gaussian weights that split into x and y."""

    def __init__(self, structure: Structure, deviation: float) -> None:
        self._mask, self._volumes = structure.grid.mask, structure.volumes
        distances = ((c[:, None] - c) / deviation for c in structure.grid.centres)
        self._x, self._y = (np.exp(-0.5 * d**2) * (np.abs(d) < 4) for d in distances)
        self._totals = self._sums(np.ones(len(self._volumes)))
        dx, dy = np.diff(structure.grid.xs), np.diff(structure.grid.ys)[:, None]
        # The length of concrete that the weights cover along x and along y: less near an edge.
        self.reaches = (
            ((self._mask * dx) @ self._x)[self._mask],
            (self._y @ (self._mask * dy))[self._mask],
        )

    def __call__(self, values: Floats) -> Floats:
        return self._sums(values) / self._totals

    def _sums(self, values: Floats) -> Floats:
        image = np.zeros(self._mask.shape)
        image[self._mask] = values * self._volumes
        return (self._y @ image @ self._x)[self._mask]
