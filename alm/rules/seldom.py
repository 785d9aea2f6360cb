"""Rules that are called, where the others are copied into their caller."""

from __future__ import annotations

from typing import cast

from numba.extending import register_jitable

from alm.compiled import _OPTIONS
from assumptions.jit import Function


def seldom_rule(function: Function) -> Function:
    """A rule that runs once a scenario, or in some studies only. Called, it compiles faster."""
    return cast(Function, register_jitable(**_OPTIONS)(function))
