"""What the insurer spends and what the state takes: `[expenses]` and `[tax]`."""

from __future__ import annotations

from typing import Annotated

from assumptions.support.ranges import CHARGE_RATE, INTEREST_RATE, NON_NEGATIVE, SHARE
from assumptions.support.sections import Section


class Expenses(Section):
    """Frais: what the insurer spends, as against the fees (chargements) that it charges."""

    reserve_rate: Annotated[float, CHARGE_RATE] = 0.0
    """A yearly share of the opening reserves, paid at mid-year."""
    per_contract: Annotated[float, NON_NEGATIVE] = 0.0
    """Euros a year for each contract in force."""
    overhead: Annotated[float, NON_NEGATIVE] = 0.0
    """Euros a year for the whole fund, paid up to the horizon whatever is left in force."""
    inflation: Annotated[float, INTEREST_RATE] = 0.0
    """The yearly growth of `per_contract` and `overhead`, on top of any `[inflation]`."""
    benefit_rate: Annotated[float, CHARGE_RATE] = 0.0
    """A share of the benefits paid."""
    asset_rate: Annotated[float, CHARGE_RATE] = 0.0
    """A yearly share of the fund's opening market value, without units."""


class Tax(Section):
    """Levies on the policyholders' interest, and tax on the insurer's result."""

    social_levy: Annotated[float, SHARE] = 0.0
    """Prélèvements sociaux: the share of the interest that is withheld each year."""
    corporate: Annotated[float, SHARE] = 0.0
    """The rate of tax on the result. Losses are carried forward without limit."""
