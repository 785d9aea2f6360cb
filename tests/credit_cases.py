"""Small credit and inflation sections for tests. The figures are invented."""

import polars as pl

import esg
from esg.credit.credit_settings import CreditSettings
from esg.generator.credit_and_inflation import with_credit_and_inflation
from esg.inflation.inflation_settings import InflationSettings

CURVE = esg.SmithWilsonCurve([1, 5, 10, 20], [0.01, 0.02, 0.025, 0.03], 0.033, 0.13)
HULL_WHITE = esg.HullWhite(curve=CURVE, mean_reversion=0.05, volatility=0.008)
MATRIX = {"A": [0.92, 0.06, 0.015, 0.005], "BBB": [0.04, 0.88, 0.07, 0.01]}
MATRIX["BB"] = [0.01, 0.09, 0.86, 0.04]
SPREADS = {"A": [0.006, 0.009, 0.011], "BBB": [0.012, 0.016, 0.017], "BB": [0.035, 0.033, 0.03]}
INFLATION = {
    "break_evens": pl.DataFrame({"maturity": [2, 10], "rate": [0.015, 0.02]}),
    "volatility": 0.012,
    "real_rate_volatility": 0.007,
    "real_mean_reversion": 0.08,
}


def matrix(rows=MATRIX, columns=None):
    names = ["from", *(columns or [*(name for name in rows if name != "D"), "D"])]
    return pl.DataFrame([[name, *row] for name, row in rows.items()], names, orient="row")


def spreads(rows=SPREADS, maturities=(1, 5, 10)):
    quotes = [(r, m, s) for r, row in rows.items() for m, s in zip(maturities, row, strict=True)]
    return pl.DataFrame(quotes, ["rating", "maturity", "spread"], orient="row")


def credit(model="jlt", **keys):
    section = {"model": model, "spreads": spreads(), "loss_given_default": 0.6}
    section |= {"volatility": 0.4, "mean_reversion": 0.25}
    return section | ({"transitions": matrix()} if model == "jlt" else {}) | keys


def economy(credit=None, inflation=None, rates=HULL_WHITE, **others):
    sections = (
        credit and CreditSettings.parse(credit, "credit"),
        inflation and InflationSettings.parse(inflation, "inflation"),
    )
    return with_credit_and_inflation(esg.Economy(rates, **others), *sections)[0]


def errors(values, expected):
    """The gaps of the means of independent scenarios, in standard errors."""
    return abs(values.mean(axis=0) - expected) / values.std(axis=0) * len(values) ** 0.5
