"""Invented but realistic portfolios, for the bundled examples and the benchmarks."""

import numpy as np
import polars as pl

# Share of reserves, range of seniority, guarantees, profit share, fee, last credited rate.
RANGES = {
    "Patrimoine": (0.10, (28, 38), (0.035, 0.03, 0.025), 0.90, 0.005, 0.026),
    "Sérénité": (0.22, (17, 28), (0.02, 0.015, 0.01), 0.90, 0.006, 0.025),
    "Horizon": (0.38, (6, 18), (0.005, 0.0, 0.0), 0.85, 0.007, 0.025),
    "Avenir": (0.22, (0, 7), (0.0,), 0.85, 0.008, 0.027),
    "Projet": (0.08, (0, 10), (0.0075, 0.0), 0.90, 0.006, 0.026),
}


def contracts(rows, total, products=5, seed=1):
    """Products past the fifth repeat the five ranges with slightly higher fees."""
    rng = np.random.default_rng(seed)
    parts = []
    weights = np.resize([terms[0] for terms in RANGES.values()], products)
    sizes = np.diff(np.rint(np.cumsum([0, *weights]) / weights.sum() * rows)).astype(int)
    for number, size in enumerate(sizes):
        series, kind = divmod(number, len(RANGES))
        name, (_, seniorities, guarantees, share, fee, credited) = list(RANGES.items())[kind]
        seniority = rng.integers(*seniorities, size)
        guarantee = rng.choice(guarantees, size)
        age = np.clip(np.rint(rng.normal(46, 12, size)) + seniority, seniority + 18, 97)
        reserve = rng.lognormal(0, 0.7, size)
        reserve *= total * weights[number] / weights.sum() / reserve.sum()
        saves = name == "Projet"
        part = {
            "product": f"{name} {series + 1}" if series else name,
            "reserve": np.round(reserve, 2),
            "count": np.maximum(np.rint(reserve / (12_000 + 1_400 * seniority)), 1).astype(int),
            "age": (np.minimum(age, 64) if saves else age).astype(int),
            "sex": rng.choice(["F", "M"], size, p=[0.52, 0.48]),
            "seniority": seniority,
            "guaranteed_rate": guarantee,
            "guarantee_basis": "gross" if name == "Avenir" else "net",
            "profit_share": share,
            "fee_rate": round(fee + 0.0002 * series, 4),
            "last_credited_rate": np.maximum(guarantee, credited),
            "term": 20 - seniority if saves else None,
            "surrender_penalty": 0.01 if saves else None,
            "premium": np.round(0.06 * reserve, 2) if saves else None,
            "premium_term": 10 - seniority if saves else None,
            "premium_loading": 0.02 if saves else None,
        }
        parts.append(pl.DataFrame(part))
    return pl.concat(parts, how="vertical_relaxed").with_row_index("id", 1)


def assets(bonds, total, discount, coupons=(0.025, 0.011), seed=1):
    """76% bonds, priced on the curve `discount` plus a spread; 12% equity, 8% property."""
    rng = np.random.default_rng(seed)
    sovereign = np.arange(bonds) < 0.45 * bonds
    maturity = np.round(0.6 + rng.beta(1.4, 3, bonds) * np.where(sovereign, 29, 18), 2)
    rating = np.where(
        sovereign,
        rng.choice(["AAA", "AA", "A"], bonds, p=[0.2, 0.3, 0.5]),
        rng.choice(["AA", "A", "BBB", "BB"], bonds, p=[0.15, 0.45, 0.35, 0.05]),
    )
    spreads = {"AAA": 0.001, "AA": 0.004, "A": 0.006, "BBB": 0.01, "BB": 0.02}
    spread = np.array([spreads[name] for name in rating])
    coupon = np.maximum(np.rint((rng.normal(*coupons, bonds) + spread / 2) * 800) / 800, 0)
    times = np.maximum(maturity[:, None] - np.arange(31), 0)
    factors = discount(times) * np.exp(-spread[:, None] * times)
    price = coupon * (factors * np.minimum(times, 1)).sum(axis=1) + factors[:, 0]
    nominal = rng.lognormal(0, 0.4, bonds) * np.where(sovereign, 1.4, 1)
    nominal = np.round(nominal * 0.76 * total / (nominal @ price), -3)
    kind = np.where(sovereign, "State", "Company")
    issuer = [
        f"{name} {grade}{1 if name == 'State' else rng.integers(1, 2 + bonds // 6)}"
        for name, grade in zip(kind, rating, strict=True)
    ]
    lines = {
        "id": [f"Bond {number}" for number in range(1, bonds + 1)],
        "class": "bond",
        "market_value": np.rint(nominal * price).astype(int),
        "book_value": np.rint(nominal * rng.normal(1, 0.012, bonds)).astype(int),
        "nominal": nominal.astype(int),
        "coupon_rate": coupon,
        "maturity": maturity,
        "rating": rating,
        "issuer": issuer,
        "issuer_type": np.where(sovereign, "sovereign", "corporate"),
    }
    parts = [pl.DataFrame(lines)]
    for name, share, count in [("equity", 0.12, 12), ("property", 0.08, 5)]:
        value = np.round(rng.dirichlet(np.full(count, 8)) * share * total, -3)
        lines = {
            "id": [f"{name.capitalize()} {number}" for number in range(1, count + 1)],
            "class": name,
            "market_value": value.astype(int),
            "book_value": np.round(value * rng.normal(0.82, 0.12, count), -3).astype(int),
        }
        if name == "equity":
            lines["equity_type"] = [1] * 9 + [2] * 3
            lines["currency"] = ["EUR"] * 7 + ["USD"] * 2 + ["EUR"] * 3
        parts.append(pl.DataFrame(lines))
    cash = round(total - sum(part["market_value"].sum() for part in parts))
    bank = {"id": "Bank", "class": "cash", "market_value": cash, "book_value": cash}
    return pl.concat([*parts, pl.DataFrame(bank)], how="diagonal_relaxed")


def unmergeable(rows, total, seed=1):
    """Contracts with the columns of `small-fund`, no two of which share their terms."""
    rng = np.random.default_rng(seed)
    kept = contracts(rows, total, seed=seed).select(pl.col("*").exclude(_NOT_IN_SMALL_FUND))
    apart = {
        name: pl.col(name) + rng.uniform(0, 0.001, rows)
        for name in ("guaranteed_rate", "fee_rate", "last_credited_rate")
    }
    return kept.with_columns(**apart)


_NOT_IN_SMALL_FUND = "^(guarantee_basis|term|surrender_penalty|premium.*)$"
