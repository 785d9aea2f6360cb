"""The bonds that a trade buys, as rows of the inventory."""

from __future__ import annotations

from typing import Any

import numpy as np

from alm.fund.fund import Fund
from assumptions.support.arrays import Floats
from assumptions.tables import InputTable
from portfolios.assets.holdings import FIXED, FLOATING, LINKED
from portfolios.assets.inventory import COUPON_TYPES

AMOUNTS = ("market_value", "book_value", "nominal")


def bought_bonds(
    fund: Fund, held: InputTable, prices: Floats, amounts: Floats, label: str
) -> list[dict[str, Any]]:
    """One row for each line of the purchases, at par on `prices[pool, kind, year]`."""
    lines, rows = fund.settings.investment.purchases, []
    for number, (line, (pool, kind, maturity), amount) in enumerate(
        zip(lines, fund.purchases.terms.tolist(), amounts.tolist(), strict=True), 1
    ):
        own = prices[pool, :, : maturity + 1]
        paid = own[LINKED] / own[LINKED, 0] if kind == LINKED else own[FIXED]
        floating = own[FLOATING, 1:].sum() if kind == FLOATING else 0.0
        issuer = {"issuer_type": "corporate", "rating": line.rating, "country": ""}
        if amount > 0:
            rows.append(
                {"id": f"(bought {label}, {number})", "class": "bond"}
                | dict.fromkeys(AMOUNTS, amount)
                | {"coupon_rate": float((1 - floating - paid[-1]) / paid[1:].sum())}
                | {"coupon_type": COUPON_TYPES[kind], "maturity": float(maturity)}
                | ({"issuer": "", **issuer} if line.rating else _usual_state(held))
            )
    return rows


def _usual_state(table: InputTable) -> dict[str, str]:
    """Riskless purchases are owed by the state behind the fund's largest line of such debt."""
    states = (table["class"] == "bond") & (table["issuer_type"] == "sovereign")
    states &= table["currency"] == "EUR"
    largest = np.argmax(np.where(states, table["market_value"], -np.inf))
    named = {n: table[n][largest] if states.any() else "" for n in ("issuer", "rating", "country")}
    return {"issuer_type": "sovereign", **named}
