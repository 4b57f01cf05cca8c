"""How a structure resists a displacement, and what its materials remember."""

from dataclasses import dataclass

import numpy as np

from fem.grid import Floats
from fem.nonlinear import concrete as kernels
from fem.nonlinear import material, steel
from fem.nonlinear.averaging import Averaging
from fem.nonlinear.structure import Structure

# mm. Steel smears a crack over many elements. If each spent the whole fracture energy, a finer mesh
# would be stronger. Real cracks are seldom closer than this, so all within it count as one.
CLOSEST_CRACKS = 100.0
# mm. The standard deviation of Gaussian weights that cover that width.
ONE_CRACK = CLOSEST_CRACKS / np.sqrt(2 * np.pi)
# Multiple of the cracking strain at which a crack has formed, and its plane is remembered.
FORMED = 3.0
_POINT_WEIGHTS = np.full(4, 0.25)


@dataclass(frozen=True)
class Memory:
    """All that the materials remember of the path so far."""

    history: Floats  # (elements, 4, HISTORY)
    poisson: Floats  # (elements, 4)
    confinement: Floats  # (elements, 4)
    plastic: Floats  # (fibres,), strain
    hardened: Floats  # (fibres,), the stress in the middle of the elastic range


class Resistance:
    """The internal forces of a structure. `state` and the steel's are those of the last call."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        concrete, self.dofs, self.sizes = structure.concrete, structure.dofs, structure.sizes
        self._averaging = Averaging(structure, max(structure.gauge, ONE_CRACK))
        self._one_crack = Averaging(structure, ONE_CRACK)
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
        self.steel_stress = np.zeros_like(self.trial)
        self.softening = np.ones(len(self.dofs))
        self.interlock = np.zeros((*points, 2))
        self.memory = Memory(
            history,
            np.full(points, concrete.poisson),
            structure.bearing_strength[:, None].repeat(4, axis=1),
            np.zeros_like(self.trial),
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
            self.interlock,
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
            fibres.ultimate,
            memory.plastic,
            memory.hardened,
            self.trial,
            self.steel_stress,
            forces,
        )
        return forces

    def matrices(self) -> Floats:
        """Positive definite stand-ins for the elements' tangent stiffness: (elements, 8, 8)."""
        fibres, matrices = self.structure.fibres, np.zeros((len(self.dofs), 8, 8))
        memory, thickness = self.memory, self.structure.thickness
        kernels.add_stiffness(
            self.sizes, thickness, memory.poisson, memory.history, self.state, matrices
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
        left = material.softening(self.structure.concrete, self._transverse_strain(stretch))
        self.softening = left if recover else np.minimum(left, self.softening)
        if recover:
            self.interlock = self._interlock(stretch)

    def _transverse_strain(self, stretch: Floats) -> Floats:
        """The mean opening of the cracks round each element, across its own compression.

        As the mesh is refined, a crack's band narrows and the strain in it grows. Its mean over a
        gauge does neither, so the same width of concrete is weakened, and by as much. Taken across
        the compression, it leaves a chord unharmed by the bending cracks that end under it.
        """
        transverse = self._averaging(stretch @ _POINT_WEIGHTS)
        for column in (kernels.COS_2, kernels.SIN_2):
            direction = self.state[..., column]
            around = self._averaging((stretch * direction) @ _POINT_WEIGHTS)
            transverse += around * (direction @ _POINT_WEIGHTS)
        return transverse / 2

    def _interlock(self, stretch: Floats) -> Floats:
        """A crack reaches its strength in shear when it has slipped as far as it has opened."""
        concrete, history = self.structure.concrete, self.memory.history
        band = np.maximum(history[..., kernels.CRACK_BAND], history[..., kernels.SMEAR])
        strain = np.maximum(stretch, concrete.cracking_strain)
        width = (strain - concrete.cracking_strain) * band
        strength = material.interlock_strength(concrete, width)
        modulus = np.minimum(strength / strain, concrete.E / (2 + 2 * concrete.poisson))
        # Interlock takes over as the crack loses its cohesion, which carries the shear until then.
        parted = 1 - np.exp(-width * concrete.ft / concrete.fracture_energy)
        return np.stack([modulus * parted, strength], axis=-1)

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
        plane = history[..., kernels.CRACK_COS_2 :]
        forming = (stretch > FORMED * concrete.cracking_strain) & ~plane.any(axis=-1)
        plane[forming] = self.state[forming, kernels.COS_2 : kernels.SIN_2 + 1]
        # An open crack does not narrow the concrete beside it, so Poisson's ratio fades.
        poisson = concrete.poisson / np.maximum(stretch / concrete.cracking_strain, 1) ** 2
        confinement = material.confinement(
            self.state[..., kernels.STRESS_1], self.state[..., kernels.STRESS_2]
        )
        bearing = self.structure.bearing_strength[:, None]
        confinement = np.where(bearing < 1, bearing, np.maximum(confinement, bearing))
        hardened = self.steel_stress - np.clip(self.trial, -fibres.strength, fibres.strength)
        excess = self.trial + self.memory.hardened - self.steel_stress
        return Memory(
            history,
            poisson,
            np.where(sound, confinement, self.memory.confinement),
            self.memory.plastic + excess / fibres.modulus,
            hardened,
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
