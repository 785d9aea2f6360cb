"""The standard-formula SCR."""

from __future__ import annotations

from alm.solvency.results import Solvency
from assumptions.solvency.parameters import RULE_SETS, rules_in_force
from euroalm.study.study import Study, as_study
from euroalm.variations.solvency_rules import Progress, solvency_under


def scr(
    study: Study | str = "demo",
    rules: str | int | None = None,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
    va_impact: bool | None = None,
) -> Solvency:
    """Compute the SCR, the MCR, the risk margin and the coverage by the standard formula.

    The fund is valued again under each shock, under Q and on the same random numbers.

    Args:
        study: A study, the path of one, or the name of an example.
        rules: 2015 or 2027. By default, the rules in force at the valuation date.
        threads: How many threads project scenarios. The figures do not depend on it.
        progress: Called with the work done so far and the work expected in all.
        va_impact: When to compute the whole SCR without the volatility adjustment, for the
            template S.22.01: True is now, False never, and None when `templates` or `without_va`
            is first read.

    Returns:
        A `Solvency`: the requirements, own funds, modules and templates, with standard errors.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("market-2017", {"run.scenarios": 32, "horizon": 10})
        >>> result = euroalm.scr(study)
        >>> result.rules, result.coverage_ratio == result.own_funds / result.scr
        ('2015', True)
    """
    study = as_study(study)
    name = rules_in_force(study.settings.valuation_date) if rules is None else str(rules)
    return solvency_under(study, [name], threads, progress, va_impact=va_impact)[name]


def scr_by_rules(
    study: Study | str = "demo",
    *,
    threads: int | None = None,
    progress: Progress | None = None,
    va_impact: bool | None = None,
) -> dict[str, Solvency]:
    """Compute the standard formula under the 2015 and the 2027 rules, to compare them.

    It costs less than two calls of `scr`, as a run that the rules have in common is made once.

    Args:
        study: A study, the path of one, or the name of an example.
        threads: How many threads project scenarios. The figures do not depend on it.
        progress: Called with the work done so far and the work expected in all.
        va_impact: As for `scr`.

    Returns:
        What `scr` returns for each set of rules, under the keys "2015" and "2027".

    Example:
        >>> import euroalm
        >>> study = euroalm.load("market-2017", {"run.scenarios": 32, "horizon": 10})
        >>> results = euroalm.scr_by_rules(study)
        >>> results["2027"].risk_margin < results["2015"].risk_margin
        True
    """
    return solvency_under(as_study(study), RULE_SETS, threads, progress, va_impact=va_impact)
