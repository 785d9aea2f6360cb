"""The four special functions of a usual valuation, without the time that `scipy.special` takes.

They are SciPy's own, and load in 5 ms. The package around them takes thirty times as long, to wrap
them for other array libraries. Code that a usual valuation does not run imports it as usual.
The short cut relies on how SciPy is laid out, so a version that was not tried takes the long way.
"""

from __future__ import annotations

import sys
import threading
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from operator import attrgetter
from types import ModuleType
from typing import TYPE_CHECKING

import scipy

__all__ = ["exprel", "ndtr", "ndtri", "stdtrit"]
_PACKAGE = "scipy.special"
TRIED = ("1.15.", "1.16.", "1.17.")


def _home() -> ModuleType:
    """SciPy's compiled module, loaded under an empty package that no other thread can see."""
    is_first = _PACKAGE not in sys.modules and threading.active_count() == 1
    if is_first and scipy.__version__.startswith(TRIED) and (spec := find_spec(_PACKAGE)):
        sys.modules[_PACKAGE] = module_from_spec(spec)
        try:
            with suppress(ImportError, AttributeError):  # another build may be laid out otherwise
                compiled = import_module(f"{_PACKAGE}._ufuncs")
                if all(hasattr(compiled, name) for name in __all__):
                    return compiled
        finally:  # so that a later import of the package finds nothing half done
            for name in [name for name in sys.modules if name.startswith(_PACKAGE)]:
                del sys.modules[name]
    return import_module(_PACKAGE)


if TYPE_CHECKING:
    from scipy.special import exprel, ndtr, ndtri, stdtrit
else:
    exprel, ndtr, ndtri, stdtrit = attrgetter(*__all__)(_home())
