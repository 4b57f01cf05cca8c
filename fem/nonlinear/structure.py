"""What is to be analysed: the mesh, its materials, its supports and its loads."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fem.grid import Floats, Grid, Ints
from fem.nonlinear import material, steel


@dataclass(frozen=True)
class Supports:
    held: NDArray[np.bool_]  # (unknowns,), displacements that follow the ground
    bearings: Floats  # (bearings, unknowns), weighted means of displacements that follow it
    lifting: NDArray[np.bool_]  # (bearings,), true if that mean is free to rise above the ground
    stiffness: Floats  # (bearings,), infinite unless it is a spring


@dataclass(frozen=True)
class Loading:
    """Each is (unknowns,). The steady forces and the settlement come first, and then stay."""

    rising: Floats  # forces at a load factor of 1
    steady: Floats
    settlement: Floats  # the ground's movement under the supports

    @property
    def is_staged(self) -> bool:
        return bool(self.steady.any() or self.settlement.any())


@dataclass(frozen=True)
class Structure:
    """The elements are the cells of the grid's mask, row by row."""

    grid: Grid
    thickness: Floats  # (elements,)
    concrete: material.ConcreteLaw
    bearing_strength: Floats  # (elements,), multiple of fc: 1 but under a plate
    gauge: float  # standard deviation of the weights that average the strain for softening
    fibres: steel.Fibres
    supports: Supports
    loading: Loading

    @cached_property
    def boxes(self) -> Floats:
        return element_boxes(self.grid)

    @cached_property
    def dofs(self) -> Ints:
        """(elements, 8)."""
        return self.grid.element_unknowns(np.flatnonzero(self.grid.mask))

    @cached_property
    def sizes(self) -> Floats:
        """(elements, 2)."""
        return self.boxes[:, 1] - self.boxes[:, 0]

    @cached_property
    def volumes(self) -> Floats:
        return self.sizes.prod(axis=1) * self.thickness


def element_boxes(grid: Grid) -> Floats:
    """The lower left and upper right corner of each element: (elements, 2, 2)."""
    return grid.points(grid.corners(np.flatnonzero(grid.mask))[:, ::2])


def element_numbers(grid: Grid) -> Ints:
    """(ny, nx): the number of the element in each cell of the mask."""
    return np.cumsum(grid.mask).reshape(grid.mask.shape) - 1
