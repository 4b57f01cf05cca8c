"""What is to be analysed, and how it resists a displacement."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fem.grid import Floats, Grid, Ints
from fem.nonlinear import concrete as kernels
from fem.nonlinear import material, steel

# mm. Steel smears a crack over many elements. If each spent the whole fracture energy, a finer mesh
# would be stronger. Real cracks are seldom closer than this, so all within it count as one.
CLOSEST_CRACKS = 100.0


@dataclass(frozen=True)
class Structure:
    """The elements are the cells of the grid's mask, row by row."""

    grid: Grid
    thickness: Floats  # (elements,)
    concrete: material.ConcreteLaw
    bearing_strength: Floats  # (elements,), multiple of fc: 1 but under a plate
    gauge: float  # standard deviation of the weights that average the strain for softening
    fibres: steel.Fibres
    loads: Floats  # (unknowns,), at a load factor of 1
    held: NDArray[np.bool_]  # (unknowns,), displacements that are zero
    bearings: Floats  # (bearings, unknowns), weighted means of displacements that are zero
    lifting: NDArray[np.bool_]  # (bearings,), true if that mean is free to rise above zero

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


@dataclass(frozen=True)
class Memory:
    """All that the materials remember of the path so far."""

    history: Floats  # (elements, 4, HISTORY)
    poisson: Floats  # (elements, 4)
    confinement: Floats  # (elements, 4)
    plastic: Floats  # (fibres,), strain


class Resistance:
    """The internal forces of a structure. `state` and `trial` are those of the last call."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        concrete, self.dofs, self.sizes = structure.concrete, structure.dofs, structure.sizes
        self._averaging = Averaging(structure, structure.gauge)
        self._one_crack = Averaging(structure, CLOSEST_CRACKS / np.sqrt(2 * np.pi))
        self.constants = (
            float(concrete.E),
            float(concrete.fc),
            float(concrete.ft),
            float(concrete.fracture_energy),
            float(concrete.crushing_energy),
        )
        points = (len(self.dofs), 4)
        history = np.zeros((*points, kernels.HISTORY))
        bands = [kernels.CRACK_BAND, kernels.CRUSH_BAND]
        history[..., bands] = np.sqrt(self.sizes.prod(axis=1))[:, None, None]
        self.state = np.zeros((*points, kernels.STATE))
        self.trial = np.zeros(len(structure.fibres.element))
        self.softening = np.ones(len(self.dofs))
        self.memory = Memory(
            history,
            np.full(points, concrete.poisson),
            structure.bearing_strength[:, None].repeat(4, axis=1),
            np.zeros_like(self.trial),
        )

    def forces(self, u: Floats) -> Floats:
        memory, fibres = self.memory, self.structure.fibres
        forces = np.zeros_like(u)
        kernels.add_forces(
            u,
            self.dofs,
            self.sizes,
            self.structure.thickness,
            self.constants,
            memory.poisson,
            self.softening,
            memory.confinement,
            memory.history,
            self.state,
            forces,
        )
        steel.add_forces(
            u,
            self.dofs,
            fibres.element,
            fibres.strain,
            fibres.volume,
            fibres.modulus,
            fibres.strength,
            memory.plastic,
            self.trial,
            forces,
        )
        return forces

    def matrices(self) -> Floats:
        """Positive definite stand-ins for the elements' tangent stiffness: (elements, 8, 8)."""
        fibres, matrices = self.structure.fibres, np.zeros((len(self.dofs), 8, 8))
        kernels.add_stiffness(
            self.sizes, self.structure.thickness, self.memory.poisson, self.state, matrices
        )
        steel.add_stiffness(
            fibres.element,
            fibres.strain,
            fibres.volume,
            fibres.modulus,
            fibres.strength,
            self.trial,
            matrices,
        )
        return matrices

    def soften(self, present: bool = True, recover: bool = True) -> None:
        """Weaken the concrete for its cracks so far, and for its `present` strains too.

        If it may not `recover`, it keeps any weakness that the last call gave it.
        """
        stretch = self.memory.history[..., kernels.STRETCH_1]
        if present:
            stretch = np.maximum(stretch, self.state[..., kernels.STRAIN_1])
        # As the mesh is refined, a crack's band narrows and the strain in it grows. Its mean over a
        # gauge does neither, so the same width of concrete is weakened, and by as much.
        mean = self._averaging(stretch @ np.full(4, 0.25))
        left = material.softening(self.structure.concrete, mean)
        self.softening = left if recover else np.minimum(left, self.softening)

    def remembered(self) -> Memory:
        """The memory that the materials have if the last displacements are accepted."""
        concrete, fibres = self.structure.concrete, self.structure.fibres
        strains = self.state[..., kernels.STRAIN_1 : kernels.STRAIN_2 + 1]
        history = self.memory.history.copy()
        history[..., :4] = np.maximum(history[..., :4], np.concatenate([strains, -strains], axis=2))
        stretch, squeeze = history[..., kernels.STRETCH_1], history[..., kernels.SQUEEZE_2]
        # A band is as wide as the element's shadow on its normal, and is fixed once it has formed.
        cos = np.sqrt(np.clip(0.5 + 0.5 * self.state[..., kernels.COS_2], 0, 1))
        sin, (dx, dy) = np.sqrt(1 - cos**2), self.sizes.T[:, :, None]
        whole = stretch < concrete.cracking_strain
        np.copyto(history[..., kernels.CRACK_BAND], dx * cos + dy * sin, where=whole)
        sound = squeeze < concrete.peak_strain
        np.copyto(history[..., kernels.CRUSH_BAND], dx * sin + dy * cos, where=sound)
        history[..., kernels.SMEAR] = self._smear(stretch, cos)
        # An open crack does not narrow the concrete beside it, so Poisson's ratio fades.
        poisson = concrete.poisson / np.maximum(stretch / concrete.cracking_strain, 1) ** 2
        confinement = material.confinement(
            self.state[..., kernels.STRESS_1], self.state[..., kernels.STRESS_2]
        )
        bearing = self.structure.bearing_strength[:, None]
        confinement = np.where(bearing < 1, bearing, np.maximum(confinement, bearing))
        excess = self.trial - np.clip(self.trial, -fibres.strength, fibres.strength)
        return Memory(
            history,
            poisson,
            np.where(sound, confinement, self.memory.confinement),
            self.memory.plastic + excess / fibres.modulus,
        )

    def _smear(self, stretch: Floats, cos: Floats) -> Floats:
        """The width that gives a crack's whole opening at each point's own strain."""
        concrete = self.structure.concrete
        own = np.maximum(stretch - concrete.cracking_strain, 0).mean(axis=1)
        share = np.minimum(self._one_crack(own), own) / np.maximum(own, 1e-30)
        # A band wider than this would lower the tensile strength.
        widest = concrete.E * concrete.fracture_energy / concrete.ft**2
        along_x, along_y = (share * reach for reach in self._one_crack.reaches)
        return np.minimum(along_x[:, None] * cos**2 + along_y[:, None] * (1 - cos**2), widest)
