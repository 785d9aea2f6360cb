"""The figures of the page docs/explanation/market.md, and what the VA is worth to `demo`.

python benchmarks/market.py
"""

import numpy as np

import euroalm

EXAMPLE, SCENARIOS, VA = "demo", 512, 0.0014
EURO_ONLY = {"portfolio.unit_linked": None}
FULL_RELIEF = {"solvency.future_taxable_profits": 1e9}
FASTER = {"lapse.structural": 0.055}  # 7% with partial surrenders
VARIANTS = {
    "Euros only, before tax": EURO_ONLY | {"solvency.tax_rate": 0.0},
    "Euros only": EURO_ONLY,
    "As bundled": {},
    "Half the VA": {"curve.volatility_adjustment": VA / 2},
    "Full tax relief": FULL_RELIEF,
    "Surrenders at 7%": FASTER,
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


def main():
    published_ratios()
    study = euroalm.load(EXAMPLE, {"run.scenarios": SCENARIOS})
    for name, keys in VARIANTS.items():
        print_cost_of_no_va(name, euroalm.scr(study.with_values(keys)))


if __name__ == "__main__":
    main()
