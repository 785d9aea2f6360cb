"""Calibration and path generation beside QuantLib, and every model's fit to public quotes.

The quotes are read from EUROALM_PUBLIC_DATA (by default ../shared/data). Times are CPU seconds on
one thread, once imports and compilation are done.
"""

import os
import sys
import time
from pathlib import Path

import numpy as np
import polars as pl
import QuantLib as ql  # noqa: N813

import esg
from esg.calibration.calibration_settings import CalibrationSettings
from esg.calibration.quotes.rate_quotes import read_quotes
from esg.calibration.rates.fit import fit_rates
from esg.calibration.solver import forget_fits
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import implied_volatilities
from esg.rates.rate_settings import RateSettings
from esg.sampling.draws import Draws
from esg.scenarios.paths import BLOCK_SIZE

DATA = Path(os.environ.get("EUROALM_PUBLIC_DATA", Path(__file__).parents[2] / "shared" / "data"))
SWAPTIONS = DATA / "vols" / "eur_swaption_atm_20170228.csv"
TODAY, DAYS = ql.Date(15, 2, 2017), ql.SimpleDayCounter()
YEARS, BLOCKS = 50, 160
FITS = [
    ("hull-white", {}, False),
    ("hull-white by term", {}, False),
    ("g2++", {}, False),
    ("cir++", {}, False),
    ("cir++", {"initial_value": 0.01}, True),
    ("cir2++", {}, False),
    ("lmm", {}, False),
    ("lmm", {"shift": 0.02}, False),
    ("lmm+", {}, False),
    ("ho-lee", {}, False),
    ("vasicek", {}, False),
    ("cir", {}, False),
    ("black-karasinski", {"shift": 0.01}, False),
    ("black-karasinski", {"shift": 0.05}, False),
    ("black-karasinski-2f", {"shift": 0.05}, False),
]
# The Institut des actuaires' smile at 5 years by 10, each side out of the money.
SMILE = pl.DataFrame(
    {
        "expiry": 5,
        "tenor": 10,
        "kind": ["receiver", "payer", "payer"],
        "strike_offset": [-0.02, 0.0, 0.02],
        "normal_vol_bp": [34, 44, 54],
    }
)


def timed(job, *arguments, repeats=1, **keywords):
    seconds = []
    for _ in range(repeats):
        forget_fits()
        os.environ["EUROALM_CACHE_DIR"] = "none"
        start = time.process_time()
        result = job(*arguments, **keywords)
        seconds.append(time.process_time() - start)
    return result, min(seconds)


def markets():
    """EIOPA's curve for the swaptions; for the caps, one bootstrapped from that day's swaps."""
    spot = pl.read_csv(DATA / "eiopa" / "eur_20170228.csv", infer_schema_length=None)
    swaps = pl.read_csv(DATA / "vols" / "eur_curve_quotes_20241118.csv")
    swaps, years = swaps.filter(instrument="swap_vs_3M"), np.arange(1, 31)
    par = np.interp(years, swaps["tenor"].str.head(-1).cast(int), swaps["rate_pct"] / 100)
    discounts = np.linalg.solve(np.eye(30) + np.tri(30) * par[:, None], np.ones(30))
    curves = {
        "swaptions": esg.TableCurve(spot["maturity"], spot["rate_no_va"]),
        "caps": esg.TableCurve(years, discounts ** (-1 / years) - 1),
    }
    files = {"swaptions": SWAPTIONS, "caps": DATA / "vols" / "eur_cap_atm_20241118.csv"}
    return {
        key: (curve, read_quotes(CalibrationSettings.parse({key: files[key]}), curve)[0])
        for key, curve in curves.items()
    }


def errors(model, quotes):
    market = np.array([quote.price for quote in quotes])
    return model.prices([quote.instrument for quote in quotes]) / market - 1


def describe(relative):
    return f"mean {np.abs(relative).mean():.3%}, rms {np.sqrt(np.mean(relative**2)):.4%}"


def quantlib_curve(curve):
    ql.Settings.instance().evaluationDate = TODAY
    dates = [TODAY + ql.Period(year, ql.Years) for year in range(YEARS + 11)]
    discounts = curve.discount(np.arange(len(dates))).tolist()
    return ql.YieldTermStructureHandle(ql.DiscountCurve(dates, discounts, DAYS))


def quantlib_fit(name, handle):
    """One start, which is our first, with Levenberg-Marquardt on relative errors in price."""
    if name == "hull-white":
        model = ql.HullWhite(handle, 0.02, 0.007)
        engine = ql.JamshidianSwaptionEngine(model, handle)
    else:
        model = ql.G2(handle, 0.5, 0.01, 0.05, 0.008, -0.7)
        engine = ql.G2SwaptionEngine(model, 6, 32)
    year, calendar = ql.Period(1, ql.Years), ql.NullCalendar()
    index = ql.IborIndex(
        "", year, 0, ql.EURCurrency(), calendar, ql.Unadjusted, False, DAYS, handle
    )
    helpers = []
    for expiry, tenor, basis_points in pl.read_csv(SWAPTIONS).iter_rows():
        quote = ql.QuoteHandle(ql.SimpleQuote(basis_points / 1e4))
        terms = (expiry * year, tenor * year, quote, index, year, DAYS, DAYS, handle)
        relative = ql.BlackCalibrationHelper.RelativePriceError
        helpers.append(ql.SwaptionHelper(*terms, relative, ql.nullDouble(), 1.0, ql.Normal))
        helpers[-1].setPricingEngine(engine)
    model.calibrate(helpers, ql.LevenbergMarquardt(), ql.EndCriteria(500, 50, 1e-8, 1e-8, 1e-8))
    return np.array([each.modelValue() / each.marketValue() - 1 for each in helpers])


def our_paths(model):
    """The discount factor and the one-year bond, which is more than QuantLib's state."""
    return [model.simulate(Draws(1, block, BLOCK_SIZE, YEARS), 1, 0.0) for block in range(BLOCKS)]


def quantlib_paths(model, handle):
    numbers = list(model.parameters.values())
    factors = len(model.speeds)
    uniform = ql.UniformRandomSequenceGenerator(factors * YEARS, ql.UniformRandomGenerator(1))
    normals = ql.GaussianRandomSequenceGenerator(uniform)
    paths = np.empty((BLOCKS * BLOCK_SIZE, factors, YEARS + 1))
    if factors == 1:
        process = ql.HullWhiteProcess(handle, max(numbers[0], 1e-4), numbers[1])
        generator = ql.GaussianPathGenerator(process, YEARS, YEARS, normals, False)
    else:
        grid = ql.TimeGrid(YEARS, YEARS)
        generator = ql.GaussianMultiPathGenerator(ql.G2Process(*numbers), grid, normals, False)
    steps = range(YEARS + 1)
    for row in paths:
        drawn = generator.next().value()
        for factor in range(factors):
            row[factor] = list(map((drawn if factors == 1 else drawn[factor]).value, steps))
    return paths


def main():
    if not DATA.is_dir():
        sys.exit("The public data folder is absent: set EUROALM_PUBLIC_DATA.")
    quoted = markets()
    curve, quotes = quoted["swaptions"]
    handle = quantlib_curve(curve)
    for name in ("hull-white", "g2++"):
        model, ours = timed(fit_rates, RateSettings.model_class(name), curve, quotes, repeats=2)
        missed, theirs = timed(quantlib_fit, name, handle)
        print(f"{name} calibration: {ours:.2f} s ({describe(errors(model, quotes))})")
        print(f"  QuantLib: {theirs:.2f} s ({describe(missed)}), {theirs / ours:.1f} times as long")
        ours = timed(our_paths, model, repeats=3)[1]
        theirs = timed(quantlib_paths, model, handle, repeats=3)[1]
        print(f"{name}, {BLOCKS * BLOCK_SIZE:,} paths of {YEARS} yearly steps: {ours:.3f} s")
        print(f"  QuantLib: {theirs:.3f} s, {theirs / ours:.1f} times as long")
    smile = read_quotes(CalibrationSettings.parse({"swaptions": SMILE}), curve)[0]
    options = SwapOptions([quote.instrument for quote in smile], curve)
    print("\nThe smile of 34, 44 and 54 bp")  # which also compiles the formulas
    for name in ("ho-lee", "hull-white", "g2++", "cir++", "lmm", "lmm+", "black-karasinski"):
        held = {"shift": 0.03} if name == "black-karasinski" else {}
        for label, used in [("alone", smile), ("with the swaptions", [*quotes, *smile])]:
            model, seconds = timed(fit_rates, RateSettings.model_class(name), curve, used, held)
            found = implied_volatilities(options, model.prices_of(options), None) * 1e4
            others = describe(errors(model, quotes)) if used is not smile else ""
            print(f"  {name}, {label}: {found.round(1)} {others} {seconds:.2f} s")
    for kind, (curve, quotes) in quoted.items():
        print(f"\n{len(quotes)} {kind}")
        for name, held, feller in FITS:
            chosen = RateSettings.model_class(name.split()[0])
            options = {"feller": feller, "by_term": name.endswith("by term")}
            model, seconds = timed(fit_rates, chosen, curve, quotes, held, **options)
            relative, label = errors(model, quotes), f"{name} {held or ''}{' Feller' * feller}"
            worst = np.abs(relative).max()
            print(f"  {label}: {describe(relative)}, largest {worst:.1%}, {seconds:.2f} s")


if __name__ == "__main__":
    main()
