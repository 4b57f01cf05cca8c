"""What `result.json` holds: a result as plain data, in the case's own units.

Other programs read these keys, so each is spelt out here and none follows a class's field name by
itself. A key may be added, but never renamed or dropped.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from eso.case.write import case_data
from eso.store.loading import FORMAT
from eso.store.measure import Measure
from eso.store.trusses import Data, check_data, design_data, sized_truss_data, truss_data
from eso.units import UNITS

if TYPE_CHECKING:
    from eso.assessment.model import Capacity, Estimate, Rating
    from eso.case.model import Case
    from eso.optimise.model import Evolution
    from eso.result import ResultData
    from eso.simulation.model import Response, Simulation, Verdict
    from extract.outcome import Extraction


def document(result: ResultData) -> Data:
    case, design = result.case, result.design
    unit, names = Measure(case.units), case.combination_names
    return {
        "format": FORMAT,
        "version": result.version,
        "libraries": dict(result.libraries),
        "command": result.command,
        "name": case.name,
        "units": case.units,
        "status": result.status,
        "reasons": list(result.reasons),
        "warnings": list(result.warnings),
        "optimisation": result.evolution and _optimisation(result.evolution, unit),
        "truss": design and sized_truss_data(design, names, unit),
        "checks": [check_data(check, unit) for check in design.checks] if design else [],
        "design": design and design_data(design, unit),
        "extraction": result.extraction and _extraction(result.extraction, names, unit),
        "capacity": result.capacity and _capacity(result.capacity, unit),
        "estimates": [_estimate(estimate, unit) for estimate in result.estimates],
        "nonlinear": result.simulation and _nonlinear(result.simulation, unit),
        "input": case_data(case, defaults=True),
        "derived": _derived(case, unit),
        "unit_labels": {dimension: name for dimension, (name, _) in UNITS[case.units].items()},
    }


def _derived(case: Case, unit: Measure) -> Data:
    """What the program worked out from the input."""
    total = np.abs(case.self_weight) + sum(np.hypot(*case.factored(load).T) for load in case.loads)
    return {
        "elastic_modulus": unit.stress(case.elastic_modulus),
        "area": unit.area(case.region.area),
        "combinations": case.load_factors and {k: dict(v) for k, v in case.load_factors.items()},
        "total_load": dict(zip(case.combination_names, unit.force(total), strict=True)),
    }


def _optimisation(evolution: Evolution, unit: Measure) -> Data:
    at = int(evolution.optimum)
    return {
        "method": evolution.method,
        "elements": evolution.elements,
        "iterations": evolution.iterations,
        "optimum": {
            "iteration": at,
            "volume_fraction": unit(evolution.volume_fraction[at]),
            "pi_d": unit(evolution.pi_d[at]),
            "pi_vm": unit(evolution.pi_vm[at]),
            "compliance": unit(evolution.compliance[at], "work"),
        },
        "element_size": unit.length(evolution.element_size),
        "symmetry_axis": unit.length(evolution.axis),
        "stop": evolution.stop,
        "reason": evolution.reason,
        "converged": bool(evolution.converged),
    }


def _extraction(extraction: Extraction, combinations: Sequence[str], unit: Measure) -> Data:
    skeleton, quality, chosen = extraction.skeleton, extraction.quality, extraction.chosen
    return {
        "route": None if chosen is None else extraction.candidates[chosen].route,
        "chosen": None if chosen is None else int(chosen) + 1,
        "reason": extraction.reason,
        "quality": quality
        and {
            "steel_ratio": unit(quality.steel_ratio),
            "sts": unit(quality.sts),
            "trs": unit(quality.trs),
        },
        "free_tie_work": unit(extraction.free_tie_work, "work"),
        "skeleton": {
            "nodes": unit.length(skeleton.nodes),
            "members": skeleton.members.tolist(),
            "tension": unit(skeleton.tension),
        },
        "candidates": [
            {
                "candidate": number,
                "route": candidate.route,
                "closeness": unit(candidate.closeness),
                "verdict": candidate.verdict,
                "truss": truss_data(candidate.truss, combinations, unit),
            }
            for number, candidate in enumerate(extraction.candidates, 1)
        ],
    }


def _capacity(capacity: Capacity, unit: Measure) -> Data:
    return {
        "load_factor": unit(capacity.load_factor),
        "design_load_factor": unit(capacity.design_load_factor),
        "own_truss": bool(capacity.own_truss),
        "flags": list(capacity.flags),
        "assumptions": list(capacity.assumptions),
        "reason": capacity.reason,
        "detailing": [check_data(check, unit) for check in capacity.detailing],
        "nominal": capacity.nominal and _rating(capacity.nominal, unit),
        "design": capacity.design and _rating(capacity.design, unit),
    }


def _rating(rating: Rating, unit: Measure) -> Data:
    truss = truss_data(rating.truss, [rating.combination], unit)
    for index, member in enumerate(truss["members"]):
        member["width"] = unit.length(rating.widths[index])
        if rating.steel[index]:
            area = unit.area(rating.areas[index])
            member["steel"] = {"provided": area, "bars": rating.steel[index]}
    return {
        "load_factor": unit(rating.load_factor),
        "combination": rating.combination,
        "governing": check_data(rating.governing, unit),
        "least_angle": unit(rating.least_angle),
        "truss": truss,
        "checks": [check_data(check, unit) for check in rating.checks],
    }


def _estimate(estimate: Estimate, unit: Measure) -> Data:
    return {
        "name": estimate.name,
        "shear": unit.force(estimate.shear),
        "load_factor": unit(estimate.load_factor),
        "span": unit.length(estimate.span),
        "formula": estimate.formula,
        "terms": {name: unit.force(value) for name, value in estimate.terms},
        "warnings": list(estimate.warnings),
    }


def _nonlinear(simulation: Simulation, unit: Measure) -> Data:
    return {
        "load_factor": unit(simulation.load_factor),
        "converged": simulation.converged,
        "combination": simulation.response.combination,
        "element_size": unit.length(simulation.element_size),
        "elements": len(simulation.elements),
        "materials": {
            name: unit(value, "intensity" if "energy" in name else "stress")
            for name, value in simulation.materials.items()
        },
        "responses": {each.combination: _response(each, unit) for each in simulation.responses},
        "verdict": simulation.verdict and _verdict(simulation.verdict, unit),
    }


def _verdict(verdict: Verdict, unit: Measure) -> Data:
    return {
        "ok": verdict.ok,
        "reason": verdict.reason,
        "design_load_factor": unit(verdict.load_factor),
        "resistances": {
            each.combination: {
                "mean": unit(each.mean),
                "characteristic": unit(each.characteristic),
                "resistance_factor": unit(each.resistance_factor),
                "model_factor": unit(each.model_factor),
                "design_load_factor": unit(each.load_factor),
                "mode": each.mode,
            }
            for each in verdict.resistances
        },
    }


def _response(response: Response, unit: Measure) -> Data:
    failure, service = response.failure, response.service
    return {
        "total_load": unit.force(response.total_load),
        "permanent_load": unit.force(response.permanent_load),
        "cracking": unit(response.cracking),
        "yielding": unit(response.yielding),
        "bar_yielding": unit(response.bar_yielding),
        "failure": failure
        and {
            "load_factor": unit(failure.load_factor),
            "deflection": unit.length(failure.deflection),
            "mode": failure.mode,
            "place": unit.length(failure.place),
            "description": failure.description,
        },
        "gave_up": response.gave_up,
        "service": service
        and {
            "load_factor": unit(service.load_factor),
            "deflection": unit.length(service.deflection),
            "crack_width": unit.length(service.crack_width),
            "crack_place": unit.length(service.crack_place),
            "long_term_deflection": unit.length(service.long_term_deflection),
            "characteristic_crack_width": unit.length(service.characteristic_crack_width),
        },
        "residual": unit(response.residual),
        "load_factors": unit(response.load_factors),
        "deflections": unit.length(response.deflections),
    }
