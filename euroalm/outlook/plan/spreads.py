"""Credit spreads and break-even inflation at a later year end, as the keys of a study."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.credit.model import CreditModel
from esg.credit.spreads import read_sovereign_spreads, read_spreads
from esg.scenarios.credit_paths import SOVEREIGN
from euroalm.study.study import Study

_SAME_RATE = 1e-14
SPREADS_MISSED = "plan.spreads_missed"
_SAME_PRICE = 1e-9


def quoted_years(study: Study) -> int:
    """The longest maturity at which the study gives a spread."""
    credit = study.settings.credit
    assert credit is not None
    tables = [read_spreads(credit.spreads)]
    tables += [read_sovereign_spreads(credit.sovereign.spreads)] if credit.sovereign else []
    return max(int(each.maturities.max()) for each in tables)


def credit_keys(study: Study, year: int, pools: Sequence[str], spreads: Floats) -> dict[str, Any]:
    """`spreads` are continuously compounded, by pool and by maturity from one year.

    The cycle's parameters are held. What each rating loads on it is fitted to these spreads, as
    it is to today's.
    """
    economy, credit = study.economy, study.settings.credit
    assert credit is not None
    assert economy.credit is not None
    years, quoted = np.arange(1, spreads.shape[1] + 1), read_spreads(credit.spreads).ratings
    table = {
        "rating": np.repeat(quoted, len(years)),
        "maturity": np.tile(years, len(quoted)),
        "spread": np.concatenate([spreads[pools.index(rating)] for rating in quoted]),
    }
    keys = {"credit.spreads": pl.DataFrame(table), **_cycle("credit", economy.credit, year)}
    if credit.model == "jlt" and not isinstance(credit.premium, str):
        keys["credit.premium"] = "common"
    if economy.sovereign:
        own = pl.DataFrame({"maturity": years, "spread": spreads[pools.index(SOVEREIGN)]})
        keys["credit.sovereign.spreads"] = own
        keys |= _cycle("credit.sovereign", economy.sovereign, year)
    return keys


def missed_spreads(node: Study, wanted: Floats) -> list[Notice]:
    """The worst price, if the node's credit model does not give back the spreads `wanted`."""
    credit, tenors = node.forwards.credit, np.arange(1, wanted.shape[1] + 1)
    assert credit is not None
    logs = np.log(credit.relative_prices(0, len(tenors))[0, :, 1:]) + wanted * tenors
    pool, tenor = np.unravel_index(np.argmax(np.abs(logs)), logs.shape)
    gap, years = float(logs[pool, tenor]), int(tenors[tenor])
    figures = {"rating": credit.ratings[pool], "years": years, "spread": -1e4 * gap / years}
    return [Notice(SPREADS_MISSED, price=float(np.expm1(gap)), **figures)] * (
        abs(gap) > _SAME_PRICE
    )


def _cycle(section: str, model: CreditModel, year: int) -> dict[str, float]:
    """A cycle starts at 1, so it is divided by its mean at the node, which leaves its law alone."""
    cycle = model.cycle
    reached = float(cycle.mean(year)[-1])
    return {
        f"{section}.mean_reversion": cycle.mean_reversion,
        f"{section}.long_run_level": cycle.long_run_level / reached,
        f"{section}.volatility": cycle.volatility / reached**0.5,
    }


def inflation_keys(break_evens: Floats) -> dict[str, Any]:
    """From annual zero-coupon rates at 1, 2, ... years. The last forward rate goes on."""
    years = np.arange(1, len(break_evens) + 1)
    table = pl.DataFrame({"maturity": years, "rate": break_evens})
    is_level = np.ptp(break_evens) < _SAME_RATE
    return {
        "inflation.break_evens": float(break_evens[-1]) if is_level else table,
        "inflation.long_run_rate": None,
    }
