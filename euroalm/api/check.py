"""Read everything that a study names, and value nothing."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any

from alm.fund.ledger import Check
from assumptions.support.errors import Problem
from assumptions.support.notices import Notice
from euroalm.api.compare import compare
from euroalm.api.scr import scr
from euroalm.api.sensitivities import sensitivities
from euroalm.api.validate import validate
from euroalm.study.checking import check_study
from euroalm.study.study import Study
from euroalm.variations.rehearsal import rehearse


def check(
    study: Study | str | os.PathLike[str] = "demo",
    values: Mapping[str, Any] | None = None,
    *,
    trust: bool = False,
) -> Check:
    """List every problem in a study and its tables, and what was read, without valuing it.

    Problems are returned, not raised. Only a study that cannot be opened raises `InputError`.
    They include what `scr`, `sensitivities`, `compare` and `validate` would refuse.

    Args:
        study: A `Study`, a folder, a `study.toml` or the name of a bundled example.
        values: Keys to change first, as in `Study.with_values`.
        trust: Whether to run the file of rules that the study names, as in `euroalm.load`.

    Returns:
        A `Check`: the problems, the warnings, how each table was read, and the opening balance
        sheet to tie to your accounts.

    Example:
        >>> import euroalm
        >>> found = euroalm.check("paper-2017", {"horizon": -1, "run.sed": 7})
        >>> found.passed, [problem.place for problem in found.problems]
        (False, ['run.sed', 'horizon'])
    """
    return check_study(study, values or {}, _rehearsed, trust)


def _rehearsed(study: Study) -> tuple[list[Problem], list[Notice]]:
    on_a_fund: dict[str, Callable[[Study], object]] = {
        "scr": scr,
        "sensitivities": sensitivities,
        "compare": compare,
    }
    return rehearse(
        study, {"validate": validate, **(on_a_fund if study.settings.portfolio else {})}
    )
