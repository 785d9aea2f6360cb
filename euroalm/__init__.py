"""Value French participating savings funds (fonds en euros) by simulation."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from euroalm import shadowing

if TYPE_CHECKING:
    from alm.projection.cluster import cluster as cluster
    from assumptions.support.errors import InputError as InputError
    from euroalm import closed_forms as closed_forms
    from euroalm import figures as figures
    from euroalm.api.allocate import allocate as allocate
    from euroalm.api.by_policy import by_policy as by_policy
    from euroalm.api.calibrate import calibrate as calibrate
    from euroalm.api.capital import capital as capital
    from euroalm.api.check import check as check
    from euroalm.api.compare import compare as compare
    from euroalm.api.estimate import estimate as estimate
    from euroalm.api.examples import examples as examples
    from euroalm.api.examples import init as init
    from euroalm.api.import_simbel import import_simbel as import_simbel
    from euroalm.api.movement import movement as movement
    from euroalm.api.orsa import orsa as orsa
    from euroalm.api.report import report as report
    from euroalm.api.rerun import rerun as rerun
    from euroalm.api.scenarios import write_scenarios as write_scenarios
    from euroalm.api.scr import scr as scr
    from euroalm.api.scr import scr_by_rules as scr_by_rules
    from euroalm.api.sensitivities import sensitivities as sensitivities
    from euroalm.api.trace import trace as trace
    from euroalm.api.validate import validate as validate
    from euroalm.api.value import value as value
    from euroalm.reproduction.reproduce import reproduce as reproduce
    from euroalm.study.study import Study as Study
    from euroalm.study.study import load as load

# Each name is imported on first use, so that `euroalm --help` loads no numerical library.
_HOMES = {
    "InputError": "assumptions.support.errors",
    "Study": "euroalm.study.study",
    "allocate": "euroalm.api.allocate",
    "by_policy": "euroalm.api.by_policy",
    "calibrate": "euroalm.api.calibrate",
    "capital": "euroalm.api.capital",
    "check": "euroalm.api.check",
    "cluster": "alm.projection.cluster",
    "compare": "euroalm.api.compare",
    "estimate": "euroalm.api.estimate",
    "examples": "euroalm.api.examples",
    "import_simbel": "euroalm.api.import_simbel",
    "init": "euroalm.api.examples",
    "load": "euroalm.study.study",
    "movement": "euroalm.api.movement",
    "orsa": "euroalm.api.orsa",
    "report": "euroalm.api.report",
    "reproduce": "euroalm.reproduction.reproduce",
    "rerun": "euroalm.api.rerun",
    "scr": "euroalm.api.scr",
    "scr_by_rules": "euroalm.api.scr",
    "sensitivities": "euroalm.api.sensitivities",
    "trace": "euroalm.api.trace",
    "validate": "euroalm.api.validate",
    "value": "euroalm.api.value",
    "write_scenarios": "euroalm.api.scenarios",
}
_MODULES = ("closed_forms", "figures")
__all__ = [*_HOMES, *_MODULES]

shadowing.check_on_import()


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("euroalm")
    if name not in __all__:
        raise AttributeError(f"module 'euroalm' has no attribute {name!r}")
    try:
        if name in _MODULES:
            return import_module(f"euroalm.{name}")
        return getattr(import_module(_HOMES[name]), name)
    except ImportError:
        shadowing.refuse_shadowing(shadowing.shadowing_files())
        raise


def __dir__() -> list[str]:
    return __all__
