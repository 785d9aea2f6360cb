"""Sensitivities of the best estimate and of the coverage, on common random numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from alm.analysis.sensitivities.results import Sensitivities
from assumptions.solvency.parameters import rules_in_force
from assumptions.support.errors import InputError
from euroalm.study.sensitivity_settings import ReverseSettings
from euroalm.study.study import Study, as_study
from euroalm.variations.sensitivities.runner import run_sensitivities
from euroalm.variations.sensitivities.selection import REVERSE


def sensitivities(
    study: Study | str = "demo",
    only: str | Iterable[str] | None = None,
    *,
    solvency: bool = False,
    reverse: Mapping[str, float] | None = None,
    rules: str | int | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Sensitivities:
    """Value the default sensitivities, and the cases and grids of `[sensitivities]`.

    Every run uses the base's random numbers, so a change has far less error than a value.

    Args:
        study: A `Study`, a folder, a `study.toml` or the name of a bundled example.
        only: The name, or names, of what to run: groups of the default set, such as "rates" or
            "lapses", and the study's own cases and grids. By default, everything.
        solvency: Whether to run the standard formula for each row and cell, which then has its
            `own_funds`, `scr` and `coverage_ratio`. The default set is then a short one.
        reverse: Reverse stresses, in place of the study's own: a level of coverage by shock, such
            as `{"equity": 1.0}`. It implies `solvency`. `only="reverse"` runs nothing else.
        rules: With `solvency`, 2015 or 2027. By default, those in force at the valuation date.
        threads: How many threads to use; all cores by default. It changes no figure.
        progress: Called as the work advances, with the amount done and the total.

    Returns:
        A `Sensitivities`: a row for each case, the defaults that do not apply and why, effective
        durations, the grids and the reverse stresses.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> result = euroalm.sensitivities(study, only="equity")
        >>> [(row.name, row.change > 0) for row in result.rows]
        [('Equity values +25%', True), ('Equity values -25%', False)]
        >>> study = euroalm.load("demo", {"run.scenarios": 16, "horizon": 5})
        >>> row = euroalm.sensitivities(study, only="property", solvency=True).rows[0]
        >>> row.coverage_ratio == row.own_funds / row.scr, row.own_funds_change < 0
        (True, True)
    """
    study = as_study(study)
    if reverse:
        stresses = [{"shock": shock, "coverage_ratio": level} for shock, level in reverse.items()]
        for stress in stresses:
            ReverseSettings.parse(stress, "reverse")
        study = study.with_values({"sensitivities.reverse": stresses})
        only = only if only is None else [*([only] if isinstance(only, str) else only), REVERSE]
    if not (solvency or reverse):
        if rules is not None:
            raise InputError.of("rules", "cases.only_with_solvency", name=str(rules))
        return run_sensitivities(study, only, threads, progress)
    name = rules_in_force(study.settings.valuation_date) if rules is None else str(rules)
    return run_sensitivities(study, only, threads, progress, name)
