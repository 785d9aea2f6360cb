"""A fund with no discretionary benefits, worked with plain loops and the regulation's figures."""

from itertools import pairwise
from math import sqrt

import numpy as np
import pytest
from pytest import approx

import euroalm
from euroalm.api.scr import scr_by_rules
from tests.funds import frame, fund, line

RATE, YEARS, DEATHS, LAPSES, PARTIAL = 0.03, 5, 0.02, 0.10, 0.04
# The first guarantee is dearer than the market and the second cheaper, so exits pull both ways.
DEAR = {"reserve": 400.0, "count": 4.0, "guaranteed_rate": 0.05}
CHEAP = {"reserve": 500.0, "count": 2.0, "guaranteed_rate": 0.0}
UNITS = {"reserve": 200.0, "fee_rate": 0.02, "equity_share": 0.5, "property_share": 0.25}
PENSION = {"annuity": 10.0, "technical_rate": 0.01}
LIFE = {"age": 60, "sex": "F"}
BONDS = [  # value, years of a zero-coupon bond that yields 4%, and who owes it
    (500.0, 4, {"rating": "AA", "issuer": "State", "issuer_type": "sovereign"}),
    (200.0, 3, {"rating": "A+", "issuer": "Bank", "issuer_type": "corporate"}),
    (100.0, 8, {"rating": "Baa2", "issuer": "Shop", "issuer_type": "corporate", "currency": "USD"}),
]
OTHERS = [
    line("equity", 120.0, 100.0),
    line("equity", 40.0, equity_type="2", currency="GBP"),
    line("equity", 20.0, equity_type="strategic"),
    line("property", 170.0, issuer="Tower"),
    line("cash", 50.0),
]
ASSETS = 1200 + 200
SUPPLIED = {
    "symmetric_adjustment": 0.02,
    "counterparty_default": 5.0,
    "deferred_tax_adjustment": 7.0,
    "other_own_funds": -3.0,
    "risk_margin_run_off": "best-estimate",
    "earned_premiums": 150.0,
    "previous_earned_premiums": 100.0,
    "mcr_floor": 1.0,
}


def study(**keys):
    bonds = [
        line("bond", value, nominal=value * 1.04**years, coupon_rate=0.0, maturity=years, **issuer)
        for value, years, issuer in BONDS
    ]
    assets = [{"currency": "EUR"} | row for row in bonds + OTHERS]
    table = frame([{"age": age, "qx": DEATHS} for age in range(60, 65)] + [{"age": 65, "qx": 1.0}])
    return fund(
        [row | LIFE for row in (DEAR, CHEAP)],
        assets,
        horizon=YEARS,
        curve__flat_rate=RATE,
        portfolio__unit_linked=frame([UNITS | LIFE]),
        portfolio__annuities=frame([PENSION | LIFE]),
        mortality={"male": table, "female": table},
        lapse={"structural": LAPSES, "partial": PARTIAL},
        expenses={"reserve_rate": 0.0, "per_contract": 0.5, "inflation": 0.02},
        solvency=SUPPLIED,
        **keys,
    )


def flows(row, deaths=1.0, extra=0.0, lapses=1.0, mass=0.0, cost=0.5, inflation=0.02):
    """What is paid at once; then each year's mid-year and year-end outgo, on the forward path."""
    held, count = row.get("reserve", 0) * (1 - mass), row.get("count", 1)
    count *= 1 if row is PENSION else 1 - mass
    years = []
    for year in range(YEARS):
        alive = 1 - DEATHS * deaths - extra * (year == 0)
        stay = alive * (1 - LAPSES * lapses)
        kept, spent = stay * (1 - PARTIAL * lapses), count * cost * (1 + inflation) ** year
        if row is PENSION:
            count *= alive
            years.append([spent, row["annuity"] * count])
            continue
        if row is UNITS:
            years.append([spent, held * (1 + RATE) * (1 - kept)])
            held *= (1 + RATE) * kept * (1 - row["fee_rate"])
        else:
            growth = 1 + row["guaranteed_rate"]
            years.append([spent + held * (1 - kept) * sqrt(growth), 0.0])
            held *= kept * growth
        count *= stay
    years[-1][1] += held
    return row.get("reserve", 0) * mass, np.array(years)


def worth(row, rates=(RATE,) * YEARS, after=0, **shock):
    """Of the flows after some year. Units earn whatever the curve gives, so only costs feel it."""
    at_once, years = flows(row, **shock)
    prices = [1, *((1 + rate) ** -year for year, rate in enumerate(rates, 1))]
    mid_year = np.array([sqrt(start * end) for start, end in pairwise(prices)])
    year_end = (1 + RATE) ** -np.arange(1.0, YEARS + 1) if row is UNITS else np.array(prices[1:])
    return at_once + (years[:, 0] * mid_year + years[:, 1] * year_end)[after:].sum()


ROWS = (DEAR, CHEAP, UNITS, PENSION)
BEST_ESTIMATE = sum(map(worth, ROWS))
UNITS_PAID = worth(UNITS, cost=0.0)


def interest_loss(rates):
    bonds = sum(
        value * (1 - ((1 + RATE) / (1 + rates[years - 1])) ** years) for value, years, _ in BONDS
    )
    return bonds + sum(worth(row, rates[:YEARS]) for row in ROWS) - BEST_ESTIMATE


def shocked_rates(rules):
    if rules == "2015":
        up = np.array([70, 70, 64, 59, 55, 52, 49, 47]) / 100
        down = np.array([75, 65, 56, 50, 46, 42, 39, 36]) / 100
        return RATE * (1 + up), RATE * (1 - down)
    up = np.array([[61, 53, 49, 46, 45, 41, 37, 34], [214, 186, 172, 161, 158, 144, 130, 119]])
    down = np.array([[58, 51, 44, 40, 40, 38, 37, 38], [116, 99, 83, 74, 71, 67, 63, 62]])
    return RATE * (1 + up[0] / 100) + up[1] / 1e4, RATE * (1 - down[0] / 100) - down[1] / 1e4


def rise(rows, **shock):
    return sum(worth(row, **shock) - worth(row) for row in rows)


def root(charges, correlations):
    return sqrt(np.array(charges) @ np.array(correlations) @ charges)


def modules(rules):
    # The fund loses its own lines, and of the units only the fees that they would have paid.
    fees = UNITS["reserve"] - UNITS_PAID
    up, down = map(interest_loss, shocked_rates(rules))
    found = {
        "interest_up": max(up, 0),
        "interest_down": max(down, 0),
        "equity_type_1": 0.41 * (120 + 0.5 * fees) + 0.22 * 20,
        "equity_type_2": 0.51 * 40,
        "property": 0.25 * (170 + 0.25 * fees),
        "spread": 200 * 0.014 * 3 / 1.04 + 100 * (0.125 + 0.015 * (8 / 1.04 - 5)),
        "concentration": np.linalg.norm(
            [0.21 * (200 - 0.03 * 1150), 0.27 * (100 - 0.015 * 1150), 0.12 * (170 - 0.1 * 1150)]
        ),
        "currency": 0.25 * 100 + 0.25 * 40,
        "default": 5.0,
        "mortality": rise([CHEAP, UNITS], deaths=1.15),
        "longevity": rise([DEAR, PENSION], deaths=0.8),
        "lapse_up": rise([CHEAP, UNITS], lapses=1.5),
        "lapse_down": rise([DEAR], lapses=0.5),
        "lapse_mass": rise([CHEAP, UNITS], mass=0.4),
        "expense": rise(ROWS, cost=0.55, inflation=0.03),
        "catastrophe": rise([CHEAP, UNITS], extra=0.0015),
    }
    found["interest"] = max(up, down)
    found["lapse"] = max(found[f"lapse_{kind}"] for kind in ("up", "down", "mass"))
    found["equity"] = root([found["equity_type_1"], found["equity_type_2"]], [[1, 0.75], [0.75, 1]])
    assert up > down
    market = ("interest", "equity", "property", "spread", "concentration", "currency")
    found["market"] = root(
        [found[name] for name in market],
        [
            [1, 0, 0, 0, 0, 0.25],
            [0, 1, 0.75, 0.75, 0, 0.25],
            [0, 0.75, 1, 0.5, 0, 0.25],
            [0, 0.75, 0.5, 1, 0, 0.25],
            [0, 0, 0, 0, 1, 0],
            [0.25, 0.25, 0.25, 0.25, 0, 1],
        ],
    )
    found["life"] = root(
        [found[name] for name in ("mortality", "longevity", "expense", "lapse", "catastrophe")],
        [
            [1, -0.25, 0.25, 0, 0.25],
            [-0.25, 1, 0.25, 0.25, 0],
            [0.25, 0.25, 1, 0.5, 0.25],
            [0, 0.25, 0.5, 1, 0.25],
            [0.25, 0, 0.25, 0.25, 1],
        ],
    )
    return found


@pytest.fixture(scope="module")
def results():
    return scr_by_rules(study())


@pytest.mark.parametrize("rules", ["2015", "2027"])
def test_every_module_gross_and_net(results, rules):
    result, expected = results[rules], modules(rules)
    assert (result.assets, result.best_estimate) == approx((ASSETS, BEST_ESTIMATE), rel=1e-12)
    assert result.by_module["net"].to_dict() == approx(expected, rel=1e-9)
    assert result.by_module["gross"].to_dict() == approx(expected, rel=1e-9)
    assert all(charge > 0 for name, charge in expected.items() if name != "interest_down")
    assert result.kept == {"interest": "interest_up", "lapse": "lapse_mass"}
    assert max(shock.accounting_leak for shock in result.shocks.values()) < 1e-12


@pytest.mark.parametrize(("rules", "cost", "decay"), [("2015", 0.06, 1), ("2027", 0.0475, 0.96)])
def test_from_the_modules_to_the_coverage(results, rules, cost, decay):
    charges, quarters = modules(rules), 0.25 + 0.75 * np.eye(3)
    bscr = root([charges["market"], charges["life"], 5], quarters)
    on_premiums, on_units = 0.04 * 150 + 0.04 * (150 - 1.2 * 100), 0.25 * 0.5
    assert 0.0045 * (BEST_ESTIMATE - worth(UNITS)) < on_premiums < 0.3 * bscr
    scr = bscr + on_premiums + on_units - 7

    basic = charges["life"]
    reference = basic + min(0.3 * basic, on_premiums) + on_units
    left = [sum(worth(row, after=t) for row in ROWS) * (1 + RATE) ** t for t in range(YEARS)]
    costs = [decay**t * left[t] / left[0] / (1 + RATE) ** (t + 1) for t in range(YEARS)]
    margin = cost * reference * sum(costs)

    at_risk = sum(row["reserve"] - worth(row) for row in (CHEAP, UNITS))
    linear = 0.037 * (BEST_ESTIMATE - worth(UNITS)) + 0.007 * worth(UNITS) + 0.0007 * at_risk
    mcr, funds = min(max(linear, 0.25 * scr), 0.45 * scr), ASSETS - BEST_ESTIMATE - margin - 3
    expected = {
        **{"bscr": bscr, "net_bscr": bscr, "adjustment": 0, "discretionary_benefits": 0},
        **{"operational": on_premiums + on_units, "scr": scr, "risk_margin": margin},
        **{"linear_mcr": linear, "mcr": mcr, "own_funds": funds, "coverage_ratio": funds / scr},
    }
    assert {key: getattr(results[rules], key) for key in expected} == approx(expected, abs=1e-8)


def test_contracts_that_would_merge_are_shocked_apart():
    """Only the costs of its many small contracts make the first row dearer than its reserve."""
    small, large = ({"reserve": 100.0, "count": n, "guaranteed_rate": 0.0} for n in (50.0, 1.0))
    rows = frame([row | LIFE | {"profit_share": 0.0} for row in (small, large)])
    others = dict.fromkeys(["portfolio.annuities", "portfolio.unit_linked"])
    result = euroalm.scr(study().with_values({"portfolio.contracts": rows} | others))
    assert result.valuation.cohorts == 1
    assert result.modules["lapse_mass"].net == approx(0.4 * (100 - worth(large)))
    assert result.modules["lapse_down"].net == approx(rise([small], lapses=0.5))
    assert result.modules["longevity"].net == approx(rise([small], deaths=0.8))
    assert set(result.adverse_reserves.values()) == {100}


def test_a_mass_lapse_is_paid_at_once_less_its_penalty():
    contract = {"guaranteed_rate": 0.01, "surrender_penalty": 0.02, "seniority": 0}
    result = euroalm.scr(fund([contract], horizon=3, curve__flat_rate=0.05))
    assert result.modules["lapse_mass"].net == approx(0.4 * (980 - 1000 * (1.01 / 1.05) ** 3))


def test_lapses_stop_at_all_and_fall_by_twenty_points_at_most():
    def charge(guarantee, name):
        keys = {"curve__flat_rate": 0.03, "lapse__structural": 0.8}
        return euroalm.scr(fund([{"guaranteed_rate": guarantee}], **keys)).modules[name].net

    assert charge(0.0, "lapse_up") == approx(200 * (1.03**-0.5 - 1 / 1.03))
    assert charge(0.05, "lapse_down") == approx(200 * (1.05 / 1.03 - sqrt(1.05 / 1.03)))


def test_gross_is_net_on_random_scenarios_too():
    rates = {"model": "hull-white", "mean_reversion": 0.05, "volatility": 0.01}
    result = euroalm.scr(study(rates=rates, equity__volatility=0.2, run__scenarios=256))
    table, expected = result.by_module, modules("2015")
    assert table["gross"].to_numpy() == approx(table["net"].to_numpy(), abs=1e-9)
    for name in ("interest_up", "equity", "lapse_mass"):
        assert 0 < table["net_standard_error"][name] < 0.1 * expected[name]
        assert abs(table["net"][name] - expected[name]) < 4 * table["net_standard_error"][name]


def test_the_volatility_adjustment_is_in_the_best_estimate_and_not_in_the_risk_margin():
    """1,000 is owed in three years. Rates are 3%, and 4% with the adjustment."""
    bond = line("bond", 1100.0, coupon_rate=0.0, maturity=3.0, issuer_type="sovereign")
    keys = {"curve__flat_rate": 0.03, "curve__volatility_adjustment": 0.01}
    result = euroalm.scr(fund(assets=[bond], horizon=3, **keys))
    owed = 1000 / 1.04**3
    assert (result.best_estimate, result.best_estimate_without_va) == approx((owed, 1000 / 1.03**3))
    # The margin is that of a fund on the 3% curve. What is at stake goes with the years left.
    basic, left = 1000 / 1.03**3, np.array([1 + 1 / 1.03 + 1 / 1.03**2, 1 + 1 / 1.03, 1])
    mass, catastrophe = 0.4 * (1000 - basic), 0.0015 * (1000 / sqrt(1.03) - basic)
    life = root([mass, catastrophe], [[1, 0.25], [0.25, 1]]) * left / left[0]
    future = life + np.minimum(0.3 * life, 0.0045 * basic * 1.03 ** np.arange(3))
    assert result.risk_margin == approx(0.06 * future @ 1.03 ** -np.arange(1.0, 4))


def test_the_expenses_of_a_schedule_rise_and_inflate_from_the_second_year():
    schedule = frame([{"year": 1, "expenses": 30.0}, {"year": 3, "expenses": 70.0}])
    result = euroalm.scr(fund(horizon=3, portfolio__schedule=schedule))
    assert result.modules["expense"].net == approx(1.1 * (30 + 70 * 1.01**2) - 100)
    assert result.provisions.other == approx(100)


def test_the_balance_sheet_after_each_shock_and_the_assets_that_it_hits(results):
    result, charges = results["2015"], modules("2015")
    exposures = {
        **dict.fromkeys(["interest_up", "interest_down"], 500 + 200 + 100),
        **{"equity_type_1": 120 + 20 + 0.5 * 200, "equity_type_2": 40, "spread": 200 + 100},
        **{"property": 170 + 0.25 * 200, "concentration": 200 + 100 + 170},
        **{"currency_GBP": 40, "currency_USD": 100},
        **dict.fromkeys(["mortality", "longevity", "expense", "catastrophe"], ASSETS),
        **dict.fromkeys(["lapse_up", "lapse_down", "lapse_mass"], ASSETS),
    }
    assert {name: shock.exposure for name, shock in result.shocks.items()} == approx(exposures)
    for name in charges.keys() & exposures.keys():
        after = result.shocks[name]
        loss = (ASSETS - BEST_ESTIMATE) - (after.assets - after.best_estimate)
        assert max(loss, 0) == approx(charges[name])
        assert (after.guaranteed, after.discretionary_benefits) == approx((after.best_estimate, 0))


def test_the_parts_of_the_provisions(results):
    parts, with_profit = results["2015"].provisions, (DEAR, CHEAP, PENSION)
    expected = {
        "unit_linked": worth(UNITS),
        "unit_linked_expenses": 0.5,
        "expenses": -rise(with_profit, cost=0.0),
        "surrender_value": 400 + 500,
        "with_surrender_option": worth(DEAR) + worth(CHEAP),
        "capital_at_risk": (500 - worth(CHEAP)) + (200 - worth(UNITS)),
    }
    assert {name: getattr(parts, name) for name in expected} == approx(expected)
