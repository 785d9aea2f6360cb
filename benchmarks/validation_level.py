"""How often validation rejects a correct generator: 2,000 scenarios over 50 years, seed by seed.

python benchmarks/validation_level.py [SEEDS [LEVEL [SAMPLING [MODEL ...]]]]
"""

import sys
from collections import Counter

import esg
from esg.generator.provenance import describe
from esg.rates.rate_settings import RateSettings
from esg.validation.suite import validate_scenarios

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


def main(seeds="100", level="0.05", sampling="plain", *models):
    print(f"Rejected of {seeds} seeds, at a level of {level}, with {sampling} sampling")
    for name in models or MODELS:
        for measure in "QP":
            sources = [
                esg.Simulation(economy(name), 2000, seed, measure, sampling)
                for seed in range(int(seeds))
            ]
            claims, rejected, blamed = describe(sources[0], 50), 0, Counter()
            for source in sources:
                found = validate_scenarios(source, claims, 50, level=float(level))
                rejected += not found.passed
                blamed.update(test.name for test in found.tests if not test.passed)
            print(f"{name:20}{measure} {rejected:3}  {dict(blamed)}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
