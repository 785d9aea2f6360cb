"""From a case to a fund and its scenarios, building only what the case changes."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from alm.fund.fund_settings import Portfolio
from alm.fund.portfolio_shocks import (
    holds,
    sharing_rows,
    with_behaviour,
    with_bonds_repriced,
    with_index_scaled,
    with_profit_share,
    with_unit_bonds_repriced,
)
from alm.fund.segregated import AnyFund
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.curves.shifted import ShiftedCurve
from esg.curves.shocked import MovedCurve
from esg.generator.market_settings import MarketSettings
from esg.scenarios.paths import INDICES, ScenarioSource
from euroalm.study.sensitivity_settings import SensitivityCase, SensitivityShock
from euroalm.study.study import Study
from euroalm.variations.keys import changed_sections, changed_study, funds_giving, reuse
from euroalm.variations.market import (
    does_not_apply,
    on_curve,
    with_parameters_moved,
    with_volatilities,
)
from euroalm.variations.opening_trade import once_traded
from euroalm.variations.spreads import holds_bonds, with_wider_spreads
from portfolios.liabilities.product_terms import LAW_PARAMETERS


class Run(NamedTuple):
    """All that one valuation needs."""

    fund: AnyFund
    source: ScenarioSource
    warnings: list[Notice]


class Applied(NamedTuple):
    """A case once it is made. `study` has its changes to keys, but none of its shocks.

    `observed` is the curve on which the market values of `portfolio` hold: a shift of rates is in
    the scenarios alone, which reprice the bonds.
    """

    study: Study
    portfolio: Portfolio
    observed: Curve
    run: Run


def prepare(given: Study, base: Study, case: SensitivityCase) -> Run:
    return apply_case(given, base, case).run


def apply_case(given: Study, base: Study, case: SensitivityCase) -> Applied:
    """`base` is `given` under its own measure. It lends the parts that the case leaves alone."""
    _ = base.fund
    study, shock = changed_study(given, case), case.shock
    sections = changed_sections(base, study, case)
    reuse(base, study, sections)
    warnings = _with_file_scenarios(base, study, sections) + _not_reaching_funds(study, case)
    study = once_traded(study, curve=base.curve if case.reprice_bonds else None)

    # A VA or a UFR is a convention for the liabilities: it moves no market value.
    observed = with_parameters_moved(study, shock, study.source.curve)
    curve = observed if shock.rates is None else ShiftedCurve(observed, shock.rates)
    source, found = on_curve(study, curve, study.settings.sensitivities.recalibrate)
    source = with_volatilities(source, shock)

    fund, before = study.fund, study.portfolio
    after, stopped = _shocked_contracts(study, _shocked_assets(study, shock), shock)
    if case.reprice_bonds:
        assets = with_bonds_repriced(after.assets, base.curve, study.curve, fund.forwards)
        after = with_unit_bonds_repriced(replace(after, assets=assets), base.curve, study.curve)
    if shock.rates is not None:  # the scenarios reprice the fund's bonds, but not those of units
        after = with_unit_bonds_repriced(after, observed, curve)
    if after.assets is not before.assets or observed is not study.source.curve:
        fund = fund.with_assets(after.assets, observed)
    business = ("contracts", "annuities", "unit_linked")
    if any(getattr(after, name) is not getattr(before, name) for name in business):
        fund = fund.with_business(after)
    run = Run(fund, source, [*study.warnings, *warnings, *found, *stopped])
    return Applied(study, after, observed, run)


def _not_reaching_funds(study: Study, case: SensitivityCase) -> list[Notice]:
    """A fund's own key wins over the study's, in a case as anywhere else."""
    return [
        Notice("sensitivities.fund_keeps_key", fund=fund, key=key)
        for key in case.keys
        for fund in funds_giving(study, key)
        if not any(each.startswith(f"funds.{fund}.") for each in case.keys)
    ]


def _with_file_scenarios(base: Study, study: Study, sections: set[str]) -> list[Notice]:
    """Move a file's scenarios onto a changed curve, and warn of changes that cannot reach them."""
    if not study.settings.scenarios.is_given() or "scenarios" in sections:
        return []
    unused = sections & set(MarketSettings.known_keys()) - {"curve", "valuation_date", *INDICES}
    warnings = [Notice("study.unused_with_file", section=name) for name in sorted(unused)]
    if "curve" in sections:
        document = {**study.document, "curve": base.document["curve"]}
        unmoved = replace(study, document=document)
        reuse(base, unmoved, sections - {"curve"})
        curve = MovedCurve(unmoved.source.curve, base.curve, study.curve)
        vars(study)["source"], found = on_curve(unmoved, curve, False)
        warnings += found
    return warnings


def _shocked_assets(study: Study, shock: SensitivityShock) -> Portfolio:
    portfolio, curve = study.portfolio, study.source.curve
    for name in INDICES:
        if (change := getattr(shock, name)) is not None:
            if not holds(portfolio, name):
                raise _not_held(name, Notice(f"common.name.{name}"))
            portfolio = with_index_scaled(portfolio, name, 1 + change)
    for issuer in ("", "sovereign", "corporate"):
        key = f"{issuer}_spreads".lstrip("_")
        if (change := getattr(shock, key)) is not None:
            if not holds_bonds(portfolio, issuer):
                bonds = f"sensitivities.bonds.{issuer}" if issuer else "common.name.bond"
                raise _not_held(key, Notice(bonds))
            portfolio = with_wider_spreads(portfolio, issuer, change, curve, study.fund.forwards)
    return portfolio


def _not_held(shock: str, holding: Notice) -> InputError:
    return does_not_apply(shock, Notice("sensitivities.skipped.not_held", holding=holding))


def _shocked_contracts(
    study: Study, portfolio: Portfolio, shock: SensitivityShock
) -> tuple[Portfolio, list[Notice]]:
    lapse, mortality = study.settings.lapse, study.settings.mortality
    products = portfolio.products
    is_dynamic = lapse.is_dynamic or products.gives("dynamic_lapse", *LAW_PARAMETERS)
    own_rules = (member.settings.management.by_decision for member in study.fund.members.values())
    is_dynamic = is_dynamic or any("dynamic_lapse" in each for each in own_rules)
    if shock.lapses is not None and not (lapse.structural or lapse.partial or is_dynamic):
        raise does_not_apply("lapses", Notice("sensitivities.skipped.no_lapses"))
    if shock.mortality is not None:
        tables = [*mortality.tables().values(), *mortality.tables(annuitants=True).values()]
        if not (any(tables) or products.gives("mortality", "mortality_male", "mortality_female")):
            raise does_not_apply("mortality", Notice("sensitivities.skipped.no_mortality"))
    if shock.lapses is not None or shock.mortality is not None:
        portfolio = with_behaviour(portfolio, 1 + (shock.lapses or 0), 1 + (shock.mortality or 0))
    if shock.profit_share is None:
        return portfolio, []
    if not sharing_rows(portfolio):
        raise does_not_apply("profit_share", Notice("sensitivities.skipped.no_profit_share"))
    return with_profit_share(portfolio, shock.profit_share)
