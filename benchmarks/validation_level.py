"""How often validation rejects 2,000 scenarios over 40 years, seed by seed.

python benchmarks/validation_level.py level [SEEDS [LEVEL [SAMPLING [MEASURE [MODEL ...]]]]]
python benchmarks/validation_level.py power [SEEDS [SAMPLING ...]]
python benchmarks/validation_level.py adjustment [SEEDS [SAMPLING ...]]

`level` tests sound sets of each model. `power` tests sound and faulty sets as another generator's
file, at the default level. `adjustment` values `simple-fund` on adjusted sets, against a long run.
"""

import sys
from collections import Counter
from dataclasses import replace

import numpy as np

import esg
import euroalm
from alm.projection.execution import Execution
from alm.valuation.value import value_fund
from esg.adjustment.sources import adjusted
from esg.files.claims import as_sampled
from esg.files.stored import StoredScenarios, gather
from esg.generator.provenance import Provenance, describe
from esg.pricing.instruments import Instrument
from esg.pricing.volatility import implied_volatility
from esg.rates.rate_settings import RateSettings
from esg.validation.market.quotes import CallQuote, Market, RateQuote, read_market
from esg.validation.suite import validate_scenarios
from esg.validation.validation_settings import ValidationSettings

COUNT, HORIZON = 2000, 40
CURVE = esg.SmithWilsonCurve([1, 5, 10, 20], [-0.004, 0.002, 0.008, 0.0136], 0.042, 0.13)
# Invented parameters of a usual size, in each model's own order, and a price of risk.
MODELS = {
    "hull-white": ([0.05, 0.008], -0.1),
    "g2++": ([0.425, 0.011, 0.052, 0.0077, -0.967], -0.1),
    "cir++": ([0.0312, 0.9998, 0.0306, 0.01], -0.0136),
    "cir2++": ([0.3, 0.03, 0.05, 0.02, 0.03, 0.1, 0.035, 0.02], -0.0136),
    "lmm": ([0.08, 0.06, 0.02, 0.2, 0.6, 0.06], -0.1),
    "lmm+": ([0.08, 0.06, 0.02, 0.2, 0.6, 0.06, 0.4, 0.7, 0.3], -0.1),
    "ho-lee": ([0.006], -0.1),
    "vasicek": ([0.08, 0.007, 0.04, -0.004], -0.1),
    "cir": ([0.04, 0.05, 0.05, 0.002], -0.0136),
    "black-karasinski": ([0.08, 0.2], -0.1),
    "black-karasinski-2f": ([0.45, 0.25, 0.08, 0.22, -0.7], -0.1),
}


def economy(name):
    values, price = MODELS[name]
    model = RateSettings.model_class(name)
    shift = {"shift": 0.02} if name.startswith("black") else {}
    return esg.Economy(
        model(curve=CURVE, **dict(zip(model.searches(CURVE), values, strict=True)), **shift),
        {"equity": esg.BlackScholes(volatility=0.2), "property": esg.BlackScholes(volatility=0.08)},
        esg.Correlation(rates_equity=-0.3, rates_property=0.1, equity_property=0.4),
        esg.RealWorld(rate_risk_price=price, equity_premium=0.03, property_premium=0.01),
    )


def own_swaptions(rates):
    """A market that agrees with the model."""
    listed = [
        Instrument("swaption", e, t, 0.0) for e in (1.0, 5.0, 10.0, 20.0) for t in (5.0, 10.0)
    ]
    listed = [replace(each, strike=each.forward(rates.curve)) for each in listed]
    prices = zip(listed, rates.prices(listed), strict=True)
    return Market(tuple(RateQuote(e, implied_volatility(e, rates.curve, p)) for e, p in prices))


def level(seeds="100", share="0.05", sampling="sobol", measure="Q", *models):
    print(f"Rejected of {seeds} seeds, at a level of {share}: {sampling} sampling, under {measure}")
    for name in models or MODELS:
        first = esg.Simulation(economy(name), COUNT, 0, measure, sampling)
        claims, rejected, blamed = describe(first, HORIZON), 0, Counter()
        keys = {"market": own_swaptions(first.economy.rates), "level": float(share)}
        keys["settings"] = ValidationSettings(tolerance=0.15)
        for seed in range(int(seeds)):
            found = validate_scenarios(replace(first, seed=seed), claims, HORIZON, **keys)
            rejected += not found.passed
            blamed.update(test.name for test in found.tests if not test.passed)
        print(f"{name:20}{rejected:3}  {dict(blamed)}", flush=True)


def power(seeds="100", *samplings):
    """`simple-fund`'s models and swaptions, and calls at the money at its equity's volatility."""
    study = euroalm.load("simple-fund")
    sound, calls = study.economy, tuple(CallQuote("equity", e, 1.0, 0.18) for e in (1, 3, 5, 10))
    market = read_market(study.settings, study.curve)._replace(calls=calls)
    calm = {**sound.indices, "equity": esg.BlackScholes(volatility=0.12)}
    cases = {
        "sound": (sound, 0.0),
        "equity drift of 15 bp": (sound, 0.0015),
        "equity drift of 30 bp": (sound, 0.003),
        "rate volatility": (replace(sound, rates=sound.rates.with_volatility_scaled(2 / 3)), 0.0),
        "equity volatility": (replace(sound, indices=calm), 0.0),
    }
    for sampling in samplings or ("sobol", "antithetic", "plain"):
        rejected = dict.fromkeys(cases, 0)
        for seed in range(int(seeds)):
            for name, (models, drift) in cases.items():
                paths = gather(esg.Simulation(models, COUNT, seed, "Q", sampling), HORIZON, 20)
                paths.indices["equity"][:] *= np.exp(drift * np.arange(HORIZON + 1))
                file = as_sampled(StoredScenarios("", paths, Provenance(), study.curve))
                keys = {"market": market, "from_file": True}
                rejected[name] += not validate_scenarios(file, Provenance(), HORIZON, **keys).passed
        print(f"Rejected of {seeds} seeds, {sampling}: {rejected}", flush=True)


def adjustment(seeds="100", *samplings):
    study = euroalm.load("simple-fund", {"horizon": HORIZON})
    fund, execution = study.fund, Execution(1)
    long = value_fund(fund, replace(study.source, count=100_000, seed=10**6), execution)
    print(f"Long run: {long.best_estimate:,.0f} +/- {long.standard_error:,.0f}", flush=True)
    for sampling in samplings or ("plain", "sobol"):
        rows = []
        for seed in range(int(seeds)):
            source = adjusted(replace(study.source, seed=seed, sampling=sampling))
            result = value_fund(fund, source, execution)
            rows.append((result.best_estimate, result.standard_error, *result.plain))
        values, errors, plain, plain_errors = np.transpose(rows)
        gaps = values - long.best_estimate
        print(
            f"{sampling}: mean gap {gaps.mean():,.0f}, spread {gaps.std(ddof=1):,.0f}, mean error "
            f"{errors.mean():,.0f}, covered {np.sum(np.abs(gaps) < 1.96 * errors)} of {seeds}; "
            f"plain spread {plain.std(ddof=1):,.0f}, plain error {plain_errors.mean():,.0f}",
            flush=True,
        )


if __name__ == "__main__":
    command, *arguments = sys.argv[1:] or ["level"]
    {"level": level, "power": power, "adjustment": adjustment}[command](*arguments)
