"""Strut-and-tie models and reinforcement by evolutionary topology optimisation.

The names in `__all__` are the whole Python API; see docs/api.md. Each is imported when it is first
used, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eso.own_packages import claim_own_packages
from eso.version import __version__

if TYPE_CHECKING:
    from eso.api import (
        Result,
        assess,
        check,
        load_result,
        optimise_topology,
        plot,
        run,
        run_many,
        simulate,
        summarise,
        sweep,
    )
    from eso.case.model import Case
    from eso.case.read import build_case, load_case
    from eso.errors import InputError

__all__ = [
    "Case",
    "InputError",
    "Result",
    "__version__",
    "assess",
    "build_case",
    "check",
    "load_case",
    "load_result",
    "optimise_topology",
    "plot",
    "run",
    "run_many",
    "simulate",
    "summarise",
    "sweep",
]

_HOMES = {
    "Case": "case.model.Case",
    "InputError": "errors.InputError",
    "Result": "api.Result",
    "assess": "api.assess",
    "build_case": "case.read.build_case",
    "check": "api.check",
    "load_case": "case.read.load_case",
    "load_result": "api.load_result",
    "optimise_topology": "api.optimise_topology",
    "plot": "api.plot",
    "run": "api.run",
    "run_many": "api.run_many",
    "simulate": "api.simulate",
    "summarise": "api.summarise",
    "sweep": "api.sweep",
}

claim_own_packages()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'eso' has no attribute {name!r}")
    module, _, attribute = _HOMES[name].rpartition(".")
    return getattr(import_module(f"eso.{module}"), attribute)


def __dir__() -> list[str]:
    return __all__
