"""What the insurer spends and what the state takes: `[expenses]` and `[tax]`."""

from __future__ import annotations

from typing import Annotated

from assumptions.support.ranges import CHARGE_RATE, INTEREST_RATE, NON_NEGATIVE, SHARE
from assumptions.support.sections import Section


class Expenses(Section):
    """Frais: what the insurer spends, as against the fees (chargements) that it charges.

    `overhead` is a yearly amount that stays when contracts leave. `inflation` is its yearly growth,
    and that of `per_contract`, on top of the scenarios' price index if any.
    """

    reserve_rate: Annotated[float, CHARGE_RATE] = 0.0
    per_contract: Annotated[float, NON_NEGATIVE] = 0.0
    overhead: Annotated[float, NON_NEGATIVE] = 0.0
    inflation: Annotated[float, INTEREST_RATE] = 0.0
    benefit_rate: Annotated[float, CHARGE_RATE] = 0.0
    asset_rate: Annotated[float, CHARGE_RATE] = 0.0


class Tax(Section):
    """Social levies (prelevements sociaux) fall on interest, and corporate tax on the result."""

    social_levy: Annotated[float, SHARE] = 0.0
    corporate: Annotated[float, SHARE] = 0.0
