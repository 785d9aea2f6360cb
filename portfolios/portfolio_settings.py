"""The `[portfolio]` and `[balance_sheet]` sections."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import BeforeValidator, StrictBool

from assumptions.ratings import Grade
from assumptions.support.errors import InputError
from assumptions.support.ranges import NON_NEGATIVE
from assumptions.support.sections import Section
from assumptions.tables import TableSource

PPB_YEARS = 8


class PortfolioSettings(Section):
    """The `[portfolio]` section: the tables of assets and liabilities.

    `merge = false` projects every row apart, which gives the same result more slowly.

    `unrated` is the rating that a credit model takes for a corporate bond that has none.
    """

    contracts: TableSource | None = None
    assets: TableSource
    look_through: TableSource | None = None
    products: TableSource | None = None
    annuities: TableSource | None = None
    unit_linked: TableSource | None = None
    schedule: TableSource | None = None
    unrated: Grade | None = None
    merge: StrictBool = True


def _vintages(given: Any) -> Any:
    if given == 0:
        return ()
    if not isinstance(given, list | tuple) or len(given) > PPB_YEARS:
        raise InputError.of("", "keys.ppb_vintages")
    return given


class BalanceSheetSettings(Section):
    ppb: Annotated[tuple[Annotated[float, NON_NEGATIVE], ...], BeforeValidator(_vintages)] = ()
    capitalisation_reserve: Annotated[float, NON_NEGATIVE] = 0.0
    pre: Annotated[float, NON_NEGATIVE] = 0.0
