"""What a year of the plan asks of the fund: its experience, its new business and its dividend."""

from __future__ import annotations

from alm.outlook.plan.plan_settings import OrsaSettings
from alm.outlook.plan.stresses import StressYear
from alm.outlook.restart.events import YearEvents


def year_events(
    plan: OrsaSettings, year: int, stress: StressYear, declared: float, pays: bool
) -> YearEvents:
    """A dividend that is `declared` is paid in any case. Without `pays`, no other is."""
    policy = plan.dividends
    extra = policy.extra_in(year) if pays else min(policy.extra_in(year), 0.0)
    dividends = {"payout": policy.payout * pays, "extra": (extra + declared,) * year}
    sold = (
        line.model_copy(update={"premiums": (line.in_year(year) * stress.new_business_factor,)})
        for line in plan.new_business
    )
    return YearEvents(
        year=year,
        mass_lapse=stress.mass_lapse,
        lapse_factor=stress.lapse_factor,
        death_factor=stress.death_factor,
        expense_factor=stress.expense_factor,
        new_business=tuple(sold),
        dividends=policy.model_copy(update=dividends),
    )
