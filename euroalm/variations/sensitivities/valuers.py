"""The two ways to value a case: its best estimate alone, or the whole standard formula."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from alm.analysis.sampled import Sampled
from alm.analysis.sensitivities.durations import Position
from alm.analysis.sensitivities.rows import COVERAGE_FIGURES, SensitivityRow
from alm.solvency.results import Solvency
from alm.valuation.results import Valuation
from assumptions.solvency.parameters import standard_formula
from assumptions.support.notices import Notice
from esg.sampling.estimator import Estimate
from euroalm.study.sensitivity_settings import SensitivityCase
from euroalm.study.study import Study
from euroalm.variations.kept import KeptBlocks
from euroalm.variations.runs import Run, apply_case, prepare
from euroalm.variations.sensitivities.shocked_study import shocked_curves, shocked_study
from euroalm.variations.series import ValuationSeries
from euroalm.variations.solvency_rules import solvency_under

_MEASURE = "run.measure"


class Outcome(NamedTuple):
    """What one case, or the base, is worth."""

    valuation: Valuation
    position: Position
    warnings: Sequence[Notice]
    solvency: Solvency | None = None

    def against(self, base: Outcome, name: str, group: str) -> SensitivityRow:
        result, before = self.valuation, base.valuation
        change = (self.position.best_estimate - base.position.best_estimate).estimate
        row = SensitivityRow(
            name=name,
            group=group,
            best_estimate=result.best_estimate,
            change=change.value,
            standard_error=change.standard_error,
            net_of_expenses=result.net_of_expenses,
            expenses=result.expenses,
            assets=result.assets,
            own_funds_change=result.assets - before.assets - change.value,
            best_estimate_error=result.standard_error,
            accounting_leak=result.leakage.accounting,
            warnings=tuple(each for each in self.warnings if each not in base.warnings),
            funds=self._funds_against(before) or None,
        )
        return row._replace(**self._coverage_against(base)) if self.solvency else row

    def _funds_against(self, base: Valuation) -> dict[str, dict[str, float]]:
        """A fund that the case adds has no base, and is left out."""
        found = {}
        for name, fund in self.valuation.funds.items():
            if name in base.funds:
                change, error = fund.change_from(base.funds[name])
                figures = {"change": change, "standard_error": error}
                found[name] = {"best_estimate": fund.best_estimate, **figures}
        return found

    def _coverage_against(self, base: Outcome) -> dict[str, Any]:
        found = {}
        for name in COVERAGE_FIGURES:
            found[name], found[f"{name}_error"] = self.estimate(name)
            change = (self._sampled(name) - base._sampled(name)).estimate
            found[f"{name}_change"], found[f"{name}_change_error"] = change
        return found

    def estimate(self, name: str) -> Estimate:
        """A figure of the standard formula."""
        assert self.solvency is not None
        return Estimate(getattr(self.solvency, name), self.solvency.standard_errors[name])

    def _sampled(self, name: str) -> Sampled:
        """The same, with what each group of scenarios adds to its error."""
        assert self.solvency is not None
        size = self.position.best_estimate.group_size
        return Sampled(getattr(self.solvency, name), self.solvency.scores[name], size)


class BestEstimates:
    """One valuation for each case, under the case's own measure."""

    def __init__(self, given: Study, series: ValuationSeries) -> None:
        self.given, self.base, self.series = given, given.under(None), series

    def check(self, case: SensitivityCase) -> None:
        """Build the case and drop it, so that no more than one is held in memory."""
        prepare(self.given, self.base, case)

    def value_base(self) -> Outcome:
        fund = self.base.fund
        self._kept = KeptBlocks(self.base.source, fund.horizon, fund.longest_tenor)
        result, position = self.series.value(Run(fund, self._kept, self.base.warnings))
        return Outcome(result, position, result.warnings)

    def value(self, case: SensitivityCase) -> Outcome:
        run = prepare(self.given, self.base, case)
        holds_models = case.holds_models and not self.base.settings.sensitivities.recalibrate
        if holds_models or run.source is self.base.source:
            run = run._replace(source=self._kept.standing_for(run.source))
        result, position = self.series.value(run)
        idle = [key for key in case.keys if key.partition(".")[0] == "solvency"]
        unused = [Notice("sensitivities.needs_solvency", key=key) for key in idle]
        return Outcome(result, position, [*result.warnings, *unused])


class Coverages:
    """The standard formula for each case. Like `scr`, it runs under Q whatever the study says."""

    def __init__(self, given: Study, series: ValuationSeries, rules: str) -> None:
        self.given = self.base = given.under("Q")
        self.series, self._name, self._rules = series, rules, standard_formula(rules)

    def check(self, case: SensitivityCase) -> None:
        shocked_study(apply_case(self.given, self.base, _under_q(case)), case, self._rules)

    def value_base(self) -> Outcome:
        fund = self.base.fund
        self._kept = KeptBlocks(self.base.source, fund.horizon, fund.longest_tenor)
        return self._assess(self.base, [], kept=self._kept)

    def value(self, case: SensitivityCase) -> Outcome:
        applied = apply_case(self.given, self.base, _under_q(case))
        study, warnings = shocked_study(applied, case, self._rules), applied.run.warnings
        if case.set.get(_MEASURE, "Q") != "Q":
            warnings = [*warnings, Notice("sensitivities.measure_ignored")]
        kept = self._kept if study.source is self.base.source else None
        curves = partial(shocked_curves, applied, case.shock)
        return self._assess(study, warnings, kept=kept, curves_of=curves, paid_up=False)

    def _assess(self, study: Study, warnings: Sequence[Notice], **options: Any) -> Outcome:
        threads, tell = self.series.threads, self.series.tell
        results = solvency_under(study, [self._name], threads, tell, va_impact=False, **options)
        self.series.advance()
        result = results[self._name]
        position = Position.of(result.valuation, study.source.group_size)
        found = list(dict.fromkeys([*warnings, *result.warnings]))
        return Outcome(result.valuation, position, found, result)


def _under_q(case: SensitivityCase) -> SensitivityCase:
    keys = {key: value for key, value in case.set.items() if key != _MEASURE}
    return case.model_copy(update={"set": keys})
