"""Value French participating savings funds (fonds en euros) by simulation."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from assumptions.errors import InputError as InputError
    from euroalm.api.examples import examples as examples
    from euroalm.api.examples import init as init
    from euroalm.api.trace import trace as trace
    from euroalm.api.value import value as value
    from euroalm.study import Study as Study
    from euroalm.study import load as load

# Each name is imported on first use, so that `euroalm --help` loads no numerical library.
_HOMES = {
    "InputError": "assumptions.errors",
    "Study": "euroalm.study",
    "examples": "euroalm.api.examples",
    "init": "euroalm.api.examples",
    "load": "euroalm.study",
    "trace": "euroalm.api.trace",
    "value": "euroalm.api.value",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("euroalm")
    if name not in _HOMES:
        raise AttributeError(f"module 'euroalm' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
