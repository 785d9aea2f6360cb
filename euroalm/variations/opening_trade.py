"""A study as shocks must find it: with any opening trade already made."""

from __future__ import annotations

from dataclasses import replace

from alm.fund.segregated import AnyFund
from alm.fund.trades.opening_trade import after_opening_trade
from esg.curves.curve import Curve
from euroalm.study.study import Study


def once_traded(study: Study, fund: AnyFund | None = None, curve: Curve | None = None) -> Study:
    """`fund` stands for the study's own, and `curve` is the one that its bonds are priced on."""
    portfolio = study.portfolio
    curve = study.source.curve if curve is None else curve
    fund, assets = after_opening_trade(fund or study.fund, portfolio.assets, curve)
    if fund is study.fund:
        return study
    traded = replace(study)
    vars(traded).update(vars(study), fund=fund, portfolio=replace(portfolio, assets=assets))
    return traded
