"""A design resistance from two analyses, by the ECOV format of fib Model Code 2010, 7.11.3.

One analysis has the mean materials and the other the characteristic ones. Their ratio gives the
scatter of the resistance, VR = ln(Rm / Rk) / 1.65, and Rd = Rm / (γR γRd) with γR = exp(α β VR).

The Model Code's γRd = 1.06 is for a model that scatters by 5 %. This one scatters more than its
materials do, so both count as leading variables: γR γRd = exp(α β √(VR² + Vθ²)) / μθ.
"""

import math
from dataclasses import replace

import numpy as np

from eso.progress import Progress
from eso.simulation.failure import CRACKING
from eso.simulation.model import DesignResistance, Verdict
from eso.simulation.response import follow
from eso.simulation.structure import MeshedMember, meshed
from fem.nonlinear import material

# α β: the sensitivity of a resistance, and the reliability index of ordinary members for 50 years.
RELIABILITY = 0.8 * 3.8
# μθ and Vθ: the mean and the coefficient of variation of test / simulated. They are the tables'
# (docs/simulation.md), rounded to the safe side for members unlike those tested.
MODEL_BIAS, MODEL_SCATTER = 1.0, 0.18
# No resistance scatters less than the yield strength of its steel, whatever two analyses give.
MINIMUM_SCATTER = 0.05
# Mean from characteristic values: fcm = fck + 8 MPa, fym = 1.1 fyk, and fctk = 0.7 fctm.
CONCRETE_MARGIN, STEEL_MARGIN, TENSILE_FRACTILE = 8.0, 1.1, 0.7
# Tensile over yield strength that may be relied on: that of class B, in EN 1992-1-1, Annex C.
GUARANTEED_HARDENING = 1.08


def verdict(model: MeshedMember, combinations: list[int], progress: Progress) -> Verdict:
    """The case's strengths are taken as characteristic, and all loads are raised together."""
    mean, characteristic = _mean_and_characteristic(model)
    nothing_held = np.zeros(len(model.member.loads) + 1)
    resistances = []
    for done, combination in enumerate(combinations):
        progress("checking safety", done / len(combinations))
        failures = [
            follow(one, combination, nothing_held, lambda *_: None).response.failure
            for one in (mean, characteristic)
        ]
        name = model.member.combinations[combination]
        if failures[0] is None or failures[1] is None:
            reason = (
                f"There is no design verdict, because the solver gave up on {name!r}. "
                "Try another simulate.element_size."
            )
            return Verdict((), reason)
        modes = failures[0].mode, failures[1].mode
        mode = CRACKING if CRACKING in modes else modes[0]
        factors = failures[0].load_factor, failures[1].load_factor
        resistances.append(design_resistance(name, *factors, mode))
    return Verdict(tuple(resistances), _shortfall(resistances))


def design_resistance(
    combination: str, mean: float, characteristic: float, mode: str
) -> DesignResistance:
    scatter = max(math.log(mean / characteristic) / 1.65, MINIMUM_SCATTER)
    resistance_factor = math.exp(RELIABILITY * scatter)
    both = math.exp(RELIABILITY * math.hypot(scatter, MODEL_SCATTER)) / MODEL_BIAS
    return DesignResistance(
        combination=combination,
        mean=mean,
        characteristic=characteristic,
        resistance_factor=resistance_factor,
        model_factor=both / resistance_factor,
        mode=mode,
    )


def _mean_and_characteristic(model: MeshedMember) -> tuple[MeshedMember, MeshedMember]:
    member, concrete = model.member, model.concrete
    hardening = member.case.simulate.steel_hardening or GUARANTEED_HARDENING
    steel, fcm = replace(model.steel, hardening=hardening), concrete.fc + CONCRETE_MARGIN
    lightweight = member.case.concrete.lightweight_factor < 1
    mean = replace(concrete, fc=fcm, aggregate_size=material.aggregate_size(fcm, lightweight))
    characteristic = replace(
        concrete,
        ft=TENSILE_FRACTILE * concrete.ft,
        fracture_energy=TENSILE_FRACTILE * concrete.fracture_energy,
        crushing_energy=TENSILE_FRACTILE * concrete.crushing_energy,
    )
    return meshed(member, mean, steel.stronger(STEEL_MARGIN)), meshed(member, characteristic, steel)


def _shortfall(resistances: list[DesignResistance]) -> str:
    weakest = min(resistances, key=lambda resistance: resistance.load_factor)
    if weakest.load_factor < 1:
        return (
            f"By the safety format of fib Model Code 2010, the design resistance is "
            f"{int(100 * weakest.load_factor)} % of the loads of {weakest.combination!r}. "
            f"Strengthen the member against {weakest.mode}."
        )
    if brittle := next((r for r in resistances if r.mode == CRACKING), None):
        return (
            f"The resistance to {brittle.combination!r} rests on the tensile strength of the "
            "concrete, which a design may not rely on. Add steel across the crack."
        )
    return ""
