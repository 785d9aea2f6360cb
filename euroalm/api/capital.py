"""Own funds in one year, and the capital that covers their fall."""

from __future__ import annotations

from alm.outlook.capital.results import Capital
from euroalm.outlook.capital.run import one_year_capital
from euroalm.study.study import Study, as_study
from euroalm.variations.solvency_rules import Progress


def capital(
    study: Study | str = "demo",
    method: str | None = None,
    *,
    standard_formula: bool = True,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Capital:
    """Find the distribution of own funds in one year under P, and the capital for its tail.

    The first year is real-world, and the fund is then valued under Q. The study's `[capital]`
    section sets the level, 99.5% by default, and the sizes of the run.

    Args:
        study: A study, the path of one, or the name of an example.
        method: "lsmc", a regression whose tail is revalued by nested runs, or "nested", which
            revalues every scenario and is the slow check. By default, `capital.method`.
        standard_formula: Whether to compute the standard formula's charge for the same risks too.
        threads: How many threads project scenarios. The figures do not depend on it.
        progress: Called with the work done so far and the work expected in all.

    Returns:
        A `Capital`: the capital with its standard error, the ruin probability, the expected
        shortfall, each factor's part and the proxy's error out of sample.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("simple-fund", {"run.scenarios": 32, "horizon": 5})
        >>> result = euroalm.capital(study, standard_formula=False)
        >>> result.capital < result.expected_shortfall, [each.factor for each in result.factors]
        (True, ['rates', 'equity', 'property'])
    """
    study = as_study(study)
    if method is not None:
        study = study.with_values({"capital.method": method})
    return one_year_capital(study, standard_formula, threads, progress)
