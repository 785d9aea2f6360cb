"""Expected and target rates, deaths and lapses (docs/model.md, steps 1 and 2)."""

from functools import cache

from tests.alm.from_the_manual.arithmetic import within
from tests.alm.from_the_manual.inputs import FOLDER, read_rows

PARAMETERS = ("alpha", "beta", "gamma", "delta", "rc_min", "rc_max")
LAWS = {
    "onc-min": (-0.06, -0.02, 0.01, 0.02, -0.06, 0.2),
    "onc-mid": (-0.05, -0.01, 0.01, 0.03, -0.05, 0.3),
    "onc-max": (-0.04, 0.0, 0.01, 0.04, -0.04, 0.4),
    "none": (-0.05, -0.01, 0.01, 0.03, 0.0, 0.0),
}
BENCHMARK_KEYS = ("fixed", "tenor", "years", "history", "weights", "last_returns")


def benchmark(study, section, market, t):
    fixed = study(f"{section}.fixed", None)
    if fixed is not None:
        return fixed[min(t, len(fixed)) - 1] if isinstance(fixed, list) else fixed
    tenor = study(f"{section}.tenor", 10)
    known = [market.price(u, tenor) ** (-1 / tenor) - 1 for u in reversed(range(t))]
    known = (known + study(f"{section}.history", []))[: study(f"{section}.years", 1)]
    rates = {"rate": sum(known) / len(known), "short_rate": market.short_rate(t)}
    if t == 1:
        rates |= study(f"{section}.last_returns", {})
    else:
        rates |= {index: market.growth(t - 1, index) - 1 for index in ("equity", "property")}
    weights = study(f"{section}.weights", {"rate": 1})
    return sum(weight * rates[name] for name, weight in weights.items())


def expected_rate(study, market, t):
    return benchmark(study, "expected_rate", market, t) + study("expected_rate.spread")


def target_rate(study, market, t, last):
    has_its_own = any(f"target_rate.{key}" in study.keys for key in BENCHMARK_KEYS)
    rate = benchmark(study, "target_rate" if has_its_own else "expected_rate", market, t)
    rate += study("target_rate.spread")
    largest = study("target_rate.largest_change", None)
    if largest is None or last is None:
        return rate
    return within(rate, last - largest, last + largest)


def dynamic_rate(study, product, gap):
    law = LAWS[product.get("dynamic_lapse", study("lapse.dynamic", "none"))]
    alpha, beta, gamma, delta, rc_min, rc_max = map(product.get, PARAMETERS, law)
    return rc_max * within((beta - gap) / (beta - alpha)) + rc_min * within(
        (gap - gamma) / (delta - gamma)
    )


@cache
def rates_in(file, key, rate):
    return {row[key]: row[rate] for row in read_rows(FOLDER / file)}


def death_rate(study, product, row, t):
    if product.get("mortality") == "none" or "age" not in row:
        return 0.0
    if "mortality" in product:
        file = study("mortality.named")[product["mortality"]]
    else:
        file = study("mortality.male" if row["sex"] == "M" else "mortality.female")
    return rates_in(file, "age", "qx").get(row["age"] + t - 1, 1.0)


def structural_rate(study, row, t):
    rates = rates_in(study("lapse.structural"), "seniority", "rate")
    return rates[max(start for start in rates if start <= row["seniority"] + t - 1)]


def penalty(study, product, row, t):
    seniority = int(row["seniority"]) + t - 1
    if seniority >= study("lapse.penalty_years", 10):
        return 0.0
    return row.get("surrender_penalty") or product.get(f"penalty_{seniority + 1}", 0.0)


def expense(study, product, key):
    return product.get(key, study(f"expenses.{key}"))


def premium(product, row, t, contracts_left):
    if product.get("premiums_in_boundary") == "no" or not row.get("premium"):
        return 0.0
    still_due = within(row.get("premium_term", t) - (t - 1))
    return row["premium"] * contracts_left / row.get("count", 1) * still_due
