"""A solver that gives up has not shown that a truss is impossible."""

import pytest
import scipy.optimize

import eso

# Symmetric loads balance on this kinematic truss. The concrete's weight is not symmetric.
CASE = {
    "geometry": {"thickness": 300, "outline": {"x": [0, 5000], "y": [0, 2000]}},
    "concrete": {"fc": 30, "unit_weight": 25},
    "steel": {"fy": 420},
    "support": [
        {"at": [500, 0], "plate": 400, "fix": "xy"},
        {"at": [4100, 0], "plate": 400, "fix": "y"},
    ],
    "load": [{"at": [x, 2000], "plate": 400, "force": [0, -300]} for x in (1700, 2900)],
    "truss": {
        "nodes": {"A": [500, 120], "B": [1700, 1880], "C": [2900, 1880], "D": [4100, 120]},
        "members": ["A-B", "B-C", "C-D", "A-D"],
    },
}


def test_sharing_the_self_weight_has_a_work_limit_and_reports_reaching_it(monkeypatch):
    def exhausted(*arguments, options, **others):
        assert options["maxiter"] > 0
        return scipy.optimize.OptimizeResult(status=1, success=False, message="Iteration limit")

    monkeypatch.setattr(scipy.optimize, "linprog", exhausted)
    with pytest.raises(eso.InputError, match="solver could not.*Iteration limit"):
        eso.check(eso.build_case(CASE))
