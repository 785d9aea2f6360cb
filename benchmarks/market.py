"""The figures of the page docs/explanation/market.md, and what the VA is worth to `market-2025`.

python benchmarks/market.py
"""

import numpy as np

import euroalm

EXAMPLE, SCENARIOS, VA = "market-2025", 512, 0.0014
EURO_ONLY = {"portfolio.unit_linked": None}
FULL_RELIEF = {"solvency.future_taxable_profits": 1e9}
_SHARE = {"constants": {"profit_share": 0.95}, "ignore": ["profit_share"]}
ALL_95 = {"portfolio.products": {"file": "products.csv", **_SHARE}}


def assets_with(**formulas):
    return {"portfolio.assets": {"file": "assets.csv", "computed": formulas}}


VARIANTS = {
    "Euros only, before tax": EURO_ONLY | {"solvency.tax_rate": 0.0},
    "Euros only": EURO_ONLY,
    "As bundled": {},
    "Half the VA": {"curve.volatility_adjustment": VA / 2},
    "Bonds 30% shorter": assets_with(maturity="maturity * 0.7"),
    "No dynamic lapses": {"lapse.dynamic": "none"},
    "Full tax relief": FULL_RELIEF,
    "Surrenders at 7%": {"lapse.structural": 0.055},
    "Profit share of 95%": ALL_95,
    "Profit share of 95%, no target": ALL_95 | {"profit_sharing.smoothing": False},
    "Surrenders at 7%, full tax relief": {"lapse.structural": 0.055} | FULL_RELIEF,
}


def published_ratios():
    result = euroalm.scr(EXAMPLE)
    figures = {name: result.modules[name].gross for name in ("market", "life")}
    figures |= {name: getattr(result, name) for name in ("bscr", "scr", "risk_margin")}
    print({name: f"{amount / result.best_estimate:.2%}" for name, amount in figures.items()})
    print(f"Coverage {result.coverage_ratio:.1%} ± {result.standard_errors['coverage_ratio']:.1%}")
    print_cost_of_no_va(EXAMPLE, result)


def print_cost_of_no_va(name, result):
    bare, total = result.without_va, result.best_estimate

    def change(figure, unit):
        error = np.linalg.norm(bare.scores[figure] - result.scores[figure])
        difference = getattr(bare, figure) - getattr(result, figure)
        return f"{difference / unit:+.3f} ± {error / unit:.3f}"

    print(
        f"{name}: own funds {change('own_funds', total / 100)}% of the best estimate,",
        f"SCR {change('scr', result.scr / 100)}%,",
        f"coverage {change('coverage_ratio', 0.01)} points;",
        f"absorbed {(result.bscr + result.operational - result.scr) / result.bscr:.0%},",
        f"SCR {result.scr / total:.2%} of the best estimate",
    )


def parts_of_the_va(study):
    """With market values held, losing the VA is a fall in rates and an equal rise in spreads."""
    shocks = {"rates": -VA, "spreads": VA, "volatility_adjustment": -VA}
    cases = [{"name": f"shock to {key}", "shock": {key: size}} for key, size in shocks.items()]
    study = study.with_values({"sensitivities.cases": cases})
    result = euroalm.sensitivities(study, ["rates", *(case["name"] for case in cases)])
    for row in result.rows[-len(cases) :]:
        changes = (row.assets - result.valuation.assets, row.own_funds_change, row.standard_error)
        print(
            row.name,
            "assets {:+.3%}, own funds {:+.3%} ± {:.3%}".format(*np.divide(changes, result.base)),
        )
    durations = result.durations
    print(f"Durations: assets {durations.assets.value:.1f}, gap {durations.gap.value:.2f}")


def main():
    published_ratios()
    study = euroalm.load(EXAMPLE, {"run.scenarios": SCENARIOS})
    for name, keys in VARIANTS.items():
        print_cost_of_no_va(name, euroalm.scr(study.with_values(keys)))
    parts_of_the_va(study.with_values(EURO_ONLY))


if __name__ == "__main__":
    main()
