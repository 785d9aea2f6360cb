"""Write the invented tables of the example `demo`: python benchmarks/demo_tables.py

Rows are drawn at random, then scaled to the market's averages of docs/explanation/market.md.
"""

import invented
import numpy as np
import polars as pl
from scipy.optimize import brentq

import euroalm
from euroalm.study.study_file import EXAMPLES

RESERVES, UNITS = 1e9, 1e9 * 612 / 1361
BOOK_ASSETS = RESERVES * (1 + 0.04 + 0.016 + 0.065)  # with the PPB, the reserve and own funds
ASSETS = BOOK_ASSETS / (1 - 0.02)
WEIGHTS = {"bond": 0.765, "equity": 0.092, "property": 0.071, "cash": 0.072}
# The guarantee, the fee and the last credited rate, before they are moved to the market's means.
TERMS = {
    "Patrimoine": (0.02, 0.005, 0.026),
    "Sérénité": (0.005, 0.006, 0.025),
    "Horizon": (0.0, 0.0065, 0.0255),
    "Avenir": (0.0, 0.007, 0.028),
    "Projet": (0.0, 0.006, 0.027),
}
# Kind of issuer, rating, country, share of the bonds, spread and number of lines.
BONDS = [
    ("sovereign", "AA", "BE", 0.06, 0.003, 4),
    ("sovereign", "AA", "AT", 0.06, 0.002, 4),
    ("sovereign", "A", "FR", 0.259, 0.005, 16),
    ("sovereign", "BBB", "IT", 0.03, 0.006, 2),
    ("corporate", "AA", "FR", 0.08, 0.005, 8),
    ("corporate", "A", "FR", 0.2, 0.007, 18),
    ("corporate", "A", "DE", 0.151, 0.007, 14),
    ("corporate", "BBB", "FR", 0.15, 0.01, 16),
    ("corporate", "BB", "FR", 0.01, 0.02, 2),
]
# Normal volatilities in bp of options on the 10-year swap, by expiry.
TEN_YEAR_VOLATILITIES = {1: 64, 2: 66, 5: 66, 10: 62, 15: 57, 20: 52, 30: 45}


def contracts():
    rows = invented.contracts(300, RESERVES)
    terms = pl.DataFrame(
        [(name, *each) for name, each in TERMS.items()],
        ["product", "guaranteed_rate", "fee_rate", "last_credited_rate"],
        orient="row",
    )
    kept = rows.select("id", "product", "reserve", "count", "age", "sex", "seniority")
    rows = kept.with_columns(rows["profit_share"]).join(terms, "product", maintain_order="left")

    def mean(name):
        return (pl.col(name) * pl.col("reserve")).sum() / RESERVES

    return rows.with_columns(
        (pl.col("guaranteed_rate") * 0.0032 / mean("guaranteed_rate")).round(5),
        (pl.col("fee_rate") + 0.0063 - mean("fee_rate")).round(5),
        (pl.col("last_credited_rate") + 0.0263 - mean("last_credited_rate")).round(5),
    )


def units(savings):
    """The part in units of the three newest products. Their contracts are counted in euros."""
    rows = savings.filter(pl.col("product").is_in(["Horizon", "Avenir", "Projet"]))
    band = (pl.col("age") // 20).clip(2, 3).alias("band")
    means = [
        ((pl.col(name) * pl.col("reserve")).sum() / pl.col("reserve").sum()).round().cast(int)
        for name in ("age", "seniority")
    ]
    rows = rows.group_by("product", "sex", band).agg(pl.col("reserve").sum(), *means)
    reserve = (pl.col("reserve") * UNITS / pl.col("reserve").sum()).round().cast(int)
    rows = rows.sort("product", "sex", "band").drop("band")
    return rows.with_columns(reserve)


def bonds(discount, rng):
    """Priced on the curve plus a spread, and booked at the yield at which each was bought."""
    kind, rating, country, share, spread, count = map(np.array, zip(*BONDS, strict=True))
    value = np.concatenate([rng.dirichlet(np.full(n, 30)) for n in count]) * share.repeat(count)
    value *= WEIGHTS["bond"] * ASSETS
    kind, rating, country, spread = (each.repeat(count) for each in (kind, rating, country, spread))
    is_state = kind == "sovereign"
    maturity = np.round(0.6 + rng.beta(1.4, 3, len(kind)) * np.where(is_state, 29, 18), 2)
    times = np.maximum(maturity[:, None] - np.arange(31), 0)
    luck, gap = rng.normal(0, 0.009, len(kind)), rng.normal(0, 0.001, len(kind))

    def price(coupon, factors):
        return coupon * (factors * (times > 0)).sum(axis=1) + factors[:, 0]

    def lines(mean_yield):
        bought_at = np.maximum(mean_yield + spread + luck, 0.002)
        coupon = np.maximum(np.rint((bought_at + gap) * 800) / 800, 0)
        nominal = value / price(coupon, discount(times) * np.exp(-spread[:, None] * times))
        return coupon, nominal, nominal * price(coupon, (1 + bought_at[:, None]) ** -times)

    mean_yield = brentq(lambda y: (value - lines(y)[2]).sum() + 0.02 * ASSETS, 0, 0.06)
    coupon, nominal, book = lines(mean_yield)
    accrued = nominal * coupon * (-maturity % 1)
    amounts = {"market_value": value - accrued, "book_value": book - accrued}
    amounts |= {"accrued_interest": accrued, "nominal": nominal}
    numbers = range(1, len(kind) + 1)
    return pl.DataFrame(
        {
            "id": [f"Bond {number}" for number in numbers],
            "class": "bond",
            **{name: np.rint(amount).astype(int) for name, amount in amounts.items()},
            "coupon_rate": coupon,
            "maturity": maturity,
            "rating": rating,
            "issuer": np.where(is_state, country, [f"Company {number}" for number in numbers]),
            "issuer_type": kind,
            "country": country,
        }
    )


def assets(discount):
    rng = np.random.default_rng(1)
    parts = [bonds(discount, rng)]
    # Equity and property share pro rata the gains that bring the whole to +2% of assets.
    gain = 0.04 / (WEIGHTS["equity"] + WEIGHTS["property"])
    for name, count in (("equity", 12), ("property", 5), ("cash", 3)):
        value = rng.dirichlet(np.full(count, 30)) * WEIGHTS[name] * ASSETS
        gains = value * rng.uniform(0.4, 1.6, count)
        gains *= 0 if name == "cash" else gain * value.sum() / gains.sum()
        names = [f"{name.replace('cash', 'bank').capitalize()} {n + 1}" for n in range(count)]
        lines = {"id": names, "class": name, "issuer": names}
        lines["market_value"] = np.rint(value).astype(int)
        lines["book_value"] = np.rint(value - gains).astype(int)
        if name == "equity":
            lines["equity_type"] = [1] * 9 + [2] * 3
            lines["currency"] = ["EUR"] * 7 + ["USD"] * 2 + ["EUR"] * 3
        if name == "cash":
            lines["rating"] = "A"
        parts.append(pl.DataFrame(lines))
    return pl.concat(parts, how="diagonal_relaxed")


def swaptions():
    """Volatility falls with the tenor, and the more so at long expiries."""
    rows = [
        (expiry, tenor, round(level * np.exp(-min(0.01 + expiry / 1000, 0.02) * (tenor - 10)), 1))
        for expiry, level in TEN_YEAR_VOLATILITIES.items()
        for tenor in (2, 5, 10, 15, 20)
    ]
    return pl.DataFrame(rows, ["expiry", "tenor", "normal_vol_bp"], orient="row")


def tables():
    savings = contracts()
    return {
        "contracts": savings,
        "unit_linked": units(savings),
        "assets": assets(euroalm.load("simple-fund").curve.discount),  # the curve with no VA
        "swaptions": swaptions(),
    }


if __name__ == "__main__":
    for name, table in tables().items():
        table.write_csv(EXAMPLES / "demo" / f"{name}.csv")
