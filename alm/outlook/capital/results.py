"""The result of `euroalm.capital`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from alm.outlook.capital.factors import FactorPart
from alm.outlook.capital.revaluation import Checks
from alm.outlook.capital.standard_formula import FormulaCharge
from assumptions.support.arrays import Floats
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice


class Percentile(NamedTuple):
    """Own funds in one year that are not reached with the probability `level`."""

    level: float
    own_funds: float
    standard_error: float


class ProxyCheck(NamedTuple):
    """The regression, against nested runs on scenarios that it was not fitted on.

    Attributes:
        terms: The number of terms that it kept.
        capital: What the proxy alone would give.
        error: The proxy's root mean square error on all the revalued scenarios, in euros, net of
            their inner noise: 0 if that noise hides it. None for scenarios from a file, as are
            the next two.
        tail_error: The same, around the quantile.
        inner_noise: The standard deviation of one scenario's nested value, around the quantile.
    """

    terms: int
    capital: float
    error: float | None
    tail_error: float | None
    inner_noise: float | None


class MartingaleCheck(NamedTuple):
    """The mean under Q of next year's deflated own funds, which must be today's own funds.

    Attributes:
        mean: That mean, by the proxy.
        gap: `mean` less today's own funds.
        standard_error: That of `gap`.
        passed: Whether the gap is within four standard errors, or a thousandth of the capital.
    """

    mean: float
    gap: float
    standard_error: float
    passed: bool


class CapitalSizes(NamedTuple):
    """The size of a run.

    Attributes:
        today: The scenarios of today's valuation.
        outer: The first years that make the distribution.
        fitting: The paths that the proxy is fitted on.
        revalued: The outer scenarios that are valued by nested runs.
        inner: The paths of each such run.
    """

    today: int
    outer: int
    fitting: int
    revalued: int
    inner: int

    @property
    def paths(self) -> int:
        """How many times the fund is projected."""
        return self.today + self.fitting + self.revalued * self.inner


@dataclass(frozen=True, repr=False, eq=False)
class Capital(Tabular):
    """Own funds in one year under P, and the capital that covers their fall.

    Own funds are the fund's assets less its best estimate, with no risk margin and before tax.
    Next year's are taken before that year's dividend. Amounts are euros.

    Attributes:
        capital: Today's own funds, less `discount` times `quantile`.
        standard_error: That of `capital`, from every source in `error_sources`.
        own_funds: Today's.
        level: The probability that the capital is enough, such as 0.995.
        method: "lsmc", "nested", or "regression" for scenarios from a file.
        measure: That of the first year: "P", unless a file holds scenarios under Q.
        discount: The price today of 1 paid in a year.
        quantile: The own funds in one year that are exceeded with the probability `level`.
        expected_own_funds: Their mean.
        expected_shortfall: As `capital`, with the mean of the own funds below `quantile`.
        net_outside: The assets outside the fund, less other liabilities and subordinated debt.
            They earn the one-year rate, and count in the next two figures only.
        ruin_probability: The probability that nothing is left in one year.
        capital_coverage: `own_funds` and `net_outside`, over `capital`. NaN if none is needed.
            The regulatory ratio is `standard_formula.coverage_ratio`.
        standard_errors: The error of each figure above, by name.
        error_sources: The parts of `standard_error`, whose squares add up to its square: "today",
            "outer", "inner" and "proxy".
        inner_bias: What inner noise added to plain nesting's capital, and was taken off it.
        percentiles: Of own funds in one year.
        factors: Each risk factor's part.
        drift: The loss if every factor ends at its mean. It is usually a gain, and so negative.
        revaluation: What the nested runs add. With `drift` and the factors' parts, it makes
            `capital`.
        scenario: The mean market move of the scenarios around the quantile, by name.
        scenario_in_words: The same, as a sentence.
        proxy: The regression, and its error out of sample.
        martingale: The test of next year's own funds against today's; None where
            `[real_world.overrides]` gives the first year other models.
        standard_formula: The charge for the same risks and for the others; None if not computed.
        sizes: The numbers of scenarios and paths.
        values: Own funds in one year in each outer scenario. They are equally likely.
        checks: The proxy's value and the nested value of each revalued scenario; None if none is.
        notes: What the figures assume and leave out.
        warnings: What is doubtful in the study or the run.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("simple-fund", {"run.scenarios": 32, "horizon": 5})
        >>> result = euroalm.capital(study, standard_formula=False)
        >>> parts = sum(each.part for each in result.factors) + result.drift + result.revaluation
        >>> round(parts / result.capital, 9)
        1.0
    """

    capital: float
    standard_error: float
    own_funds: float
    level: float
    method: str
    measure: str
    discount: float
    quantile: float
    expected_own_funds: float
    expected_shortfall: float
    net_outside: float
    ruin_probability: float
    capital_coverage: float
    standard_errors: dict[str, float]
    error_sources: dict[str, float]
    inner_bias: float
    percentiles: list[Percentile]
    factors: list[FactorPart]
    drift: float
    revaluation: float
    scenario: dict[str, float]
    scenario_in_words: Notice
    proxy: ProxyCheck
    martingale: MartingaleCheck | None
    standard_formula: FormulaCharge | None
    sizes: CapitalSizes
    values: Floats
    checks: Checks | None
    notes: list[Notice]
    warnings: list[Notice]

    _shown = (
        *("capital", "own_funds", "expected_shortfall", "ruin_probability"),
        *("capital_coverage", "scenario_in_words", "factors", "percentiles"),
    )

    def __repr__(self) -> str:
        return f"Capital({self.capital:,.2f} ± {self.standard_error:,.2f} at {self.level:.2%})"
