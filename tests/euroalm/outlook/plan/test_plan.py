"""The plan, against `scr`, against hand calculations, and as an actuary would read it."""

import math

import numpy as np
import polars as pl
import pytest
from pytest import approx

import euroalm
from alm.outlook.plan.statements import BOOK_LINES, RESULT_LINES
from euroalm.outlook.plan import paths
from euroalm.outlook.plan.solvency_keys import symmetric_adjustment
from reports.document.plan.tables import coverage
from reports.wording.language import Language

RATES = {"model": "hull-white", "mean_reversion": 0.03, "volatility": 0.007}
SMALL = {"run.scenarios": 32, "horizon": 12, "rates": RATES, "calibration": None}
SHORT_OF_CAPITAL = ["plan.under_scr", "plan.under_mcr", "plan.own_funds_gone"]
NO_DEATHS = {"male": "none", "female": "none"}
FIGURES = ("own_funds", "scr", "mcr", "coverage_ratio", "best_estimate", "risk_margin")


def plan_of(study, keys=None, **stresses):
    orsa = {"orsa.bundled": [], "orsa.stresses": stresses, "mortality": NO_DEATHS}
    return euroalm.orsa(euroalm.load(study, orsa | (keys or {})), threads=1)


@pytest.fixture(scope="module")
def study():
    sold = [{"product": "Avenir", "premiums": [5e7, 6e7]}]
    keys = {"orsa.years": 2, "orsa.new_business": sold, "curve.volatility_adjustment": 0.002}
    return euroalm.load("simple-fund", SMALL | keys | {"run.scenarios": 48, "orsa.scenarios": 32})


@pytest.fixture(scope="module")
def plan(study):
    return euroalm.orsa(study, threads=1)


@pytest.fixture
def guarantee(cases):
    return cases / "guarantee"


def test_year_0_is_scr(study, plan):
    today = euroalm.scr(study, threads=1)
    assert [getattr(plan.years[0], n) for n in FIGURES] == [getattr(today, n) for n in FIGURES]
    assert plan.years[0].standard_errors["scr"] == today.standard_errors["scr"]
    assert [(y.year, y.date.year, y.rules) for y in plan.years] == [
        (0, 2025, "2015"),
        (1, 2026, "2015"),
        (2, 2027, "2027"),
    ]


def test_scr_on_a_written_node_is_that_node(plan, tmp_path):
    written = euroalm.scr(euroalm.load(plan.write_node(tmp_path, 2, "crash")), threads=1)
    node = plan.stresses["crash"].years[2]
    assert written.valuation.scenarios == plan.scenarios == 32
    assert [getattr(written, n) for n in FIGURES] == [getattr(node, n) for n in FIGURES]


def test_the_change_of_rules_is_measured_on_the_same_node(plan):
    old, new, change = (
        euroalm.scr(plan.node(2), "2015", threads=1),
        plan.years[2],
        plan.rules_change,
    )
    names = ("own_funds", "scr", "coverage_ratio")
    assert change[:4] == approx((2, *(getattr(new, n) - getattr(old, n) for n in names)))
    assert f"coverage by {100 * change.coverage_ratio:+.1f} points" in "".join(plan.notes)


def test_the_accounts_add_up_and_carry_own_funds_from_year_to_year(plan):
    for path in plan.paths.values():
        for before, now in zip(path.years, path.years[1:], strict=False):
            lines, books = now.accounts, now.books
            assert sum(lines[name] for name in RESULT_LINES[:-3]) == approx(lines["result"])
            assert sum(books[name] for name in BOOK_LINES[1:-1]) == approx(books["book_assets"])
            kept = lines["result"] - lines["tax"] - lines["dividend"]
            change = books["book_own_funds"] - before.books["book_own_funds"]
            assert change == approx(kept, abs=1e-3)
            assert books["ppb"] - before.books["ppb"] == approx(-lines["ppb_change"], abs=1e-3)
            owed = now.best_estimate + now.risk_margin + now.deferred_tax
            assert now.own_funds == approx(now.assets - owed)


def test_the_bundled_stresses_move_the_fund_as_they_should(plan):
    central = plan.years[1]
    spike, low, crash = (path.years[1] for path in plan.stresses.values())
    assert spike.market["long_rate"] == approx(central.market["long_rate"] + 0.025)
    assert spike.accounts["surrenders"] > central.accounts["surrenders"] + 0.13e9
    assert 2.5e7 < central.accounts["premiums"] - spike.accounts["premiums"] < 2.6e7
    assert spike.books["unrealised_gains"] < 0 < low.books["unrealised_gains"]
    assert crash.market["equity"] == approx(0.65 * central.market["equity"])
    assert crash.market["symmetric_adjustment"] == -0.1
    assert plan.node(1, "crash").settings.curve.volatility_adjustment == approx(0.005)
    for hit in (spike, crash):
        assert hit.gaps["own_funds"] == hit.own_funds - central.own_funds
        assert hit.gaps["coverage_ratio"] < -3 * hit.standard_errors["coverage_ratio_gap"] < 0


def test_the_guarantee_fund_by_hand(guarantee):
    """All in cash at 3%, with 1.5% guaranteed. Exits and expenses are paid at mid-year."""
    study = euroalm.load(guarantee, {"orsa.years": 1, "orsa.dividends.payout": 0.25})
    year = euroalm.orsa(study, []).years[1]
    exits = 0.01 + 0.99 * 0.05
    paid = 1e6 * exits * 1.015**0.5 + 0.003 * 1e6 + 20 * 40
    reserve, cash = 1e6 * (1 - exits) * 1.015, 1.1e6 * 1.03 - paid * 1.03**0.5
    result = cash - reserve - 1e5
    assert (year.books["reserves"], year.accounts["result"]) == approx((reserve, result))
    assert (year.assets, year.credited_rate) == approx((cash - result / 4, 0.015))
    # What is left of the best estimate of tests/cases/README.md, a year later.
    assert year.best_estimate == approx(925_473.589107 * 1.03 - paid * 1.03**0.5, rel=1e-9)


def test_a_shared_node_is_computed_once_and_progress_ends(guarantee, monkeypatch):
    runs, heard, run = [], [], paths.solvency_under
    monkeypatch.setattr(paths, "solvency_under", lambda *a, **k: runs.append(1) or run(*a, **k))
    late = {"late": {"mass_lapse": [0, 0.2]}, "idle": {"lapse_factor": [1]}}
    study = euroalm.load(guarantee, {"orsa": {"years": 2, "bundled": [], "stresses": late}})
    study = study.with_values({"mortality": NO_DEATHS})
    plan = euroalm.orsa(study, progress=lambda *step: heard.append(step))
    assert len(runs) == 4 + 1  # the last is under the old rules
    assert heard == sorted(heard)
    assert heard[-1] == (500, 500)
    assert plan.stresses["late"].years[1].scr == plan.years[1].scr
    reserves = [path.years[2].books["reserves"] for path in plan.paths.values()]
    assert reserves == approx([reserves[0], 0.8 * reserves[0], reserves[0]])


def test_moves_of_the_market_stay_and_factors_do_not(guarantee):
    keys = {"rates": [0.01, 0, -0.01], "expense_factor": [2], "inflation": [0.03]}
    plan = plan_of(guarantee, {"orsa.years": 3}, own=keys)
    years = plan.stresses["own"].years
    assert [year.market["long_rate"] for year in years] == approx([0.03, 0.04, 0.04, 0.03])
    assert years[1].accounts["expenses"] == approx(-2 * 3800)
    dearer = plan.years[2].accounts["expenses"] - years[2].accounts["expenses"]
    assert dearer == approx(20 * 40 * 0.95 * 0.03)


def test_spreads_with_no_credit_model_reprice_the_bonds(guarantee):
    price = 1.1e6 * 1.03**-6
    bond = {"class": "bond", "market_value": price, "book_value": price, "coupon_rate": 0.0}
    bond |= {"maturity": 6, "rating": "A", "issuer_type": "corporate"}
    cash = {"class": "cash", "market_value": 3e5, "book_value": 3e5}
    keys = {"portfolio.assets": pl.DataFrame([bond, cash]), "investment": None, "orsa.years": 1}
    plan = plan_of(guarantee, keys, wide={"spreads": [0.01]}, state={"sovereign_spreads": [0.01]})
    central, wide, state = (path.years[1].assets for path in plan.paths.values())
    assert (wide - central, state - central) == approx((1.1e6 * (1.04**-5 - 1.03**-5), 0))


def test_losses_stay_in_the_fund_until_own_funds_run_out(guarantee):
    plan = plan_of(guarantee, {"orsa.years": 2, "solvency.mcr_floor": 0}, low={"rates": [-0.04]})
    low = plan.stresses["low"]
    assert low.years[2].accounts["result"] < 0 == low.years[2].accounts["dividend"]
    assert low.lowest.own_funds < 0
    assert low.shortfall == max(year.scr - year.own_funds for year in low.years)
    assert (low.first_year_under("coverage_ratio"), plan.paths["central"].shortfall) == (1, 0)
    assert [each.code for each in plan.warnings[:3]] == SHORT_OF_CAPITAL


def test_a_dividend_is_cancelled_where_it_would_leave_too_little_coverage(guarantee):
    def years(least, extra=()):
        policy = {"least_coverage": least, "extra": extra}
        return plan_of(guarantee, {"orsa.years": 1, "orsa.dividends": policy}).years[1]

    paid, kept = years(0), years(0.5, [1e5 + 7e4])
    assert paid.accounts["dividend"] > 0 == kept.accounts["dividend"]
    assert (paid.dividend_cancelled, kept.dividend_cancelled) == (False, True)
    assert kept.assets - paid.assets == approx(paid.accounts["dividend"])
    assert years(0.5, [1e9]).assets == kept.assets  # more than the fund has


def test_a_path_goes_on_with_no_contract_and_ends_with_no_money(guarantee):
    keys = {"orsa.years": 2, "orsa.dividends": {"extra": [0, 2e5], "least_coverage": 0}}
    plan = plan_of(guarantee, keys, run={"mass_lapse": [1]})
    run = plan.stresses["run"]
    assert (run.years[1].best_estimate, run.years[1].own_funds) == approx((0, 1e5), abs=1e-6)
    assert "plan.no_contract_left" in [each.code for each in plan.warnings]
    assert (len(plan.years), len(run.years)) == (3, 2)
    assert "the assets are worth -100,000 euros" in run.ended
    assert run.ended in plan.warnings
    assert coverage(plan, Language("en")).rows[1].cells[-1] == "Stopped"
    assert math.isnan(plan.coverage.loc[2, "run"])


def test_a_short_horizon_shortens_the_plan(cases):
    plan = plan_of(cases / "cliquet", {"run.scenarios": 32}, late={"equity": [-0.1]})
    assert len(plan.years) == 1
    assert {"plan.short_horizon", "plan.stress_too_long"} <= {each.code for each in plan.warnings}


def test_the_plan_says_what_it_assumes_and_what_it_cannot_use(guarantee):
    keys = {"orsa.years": 1, "orsa.dividends": {"least_coverage": 10, "extra": [0, 5]}}
    plan = plan_of(guarantee, keys | {"horizon": 4}, calm={"volatility_adjustment": [0.01]})
    said = " ".join(plan.notes)
    for words in ("take 100% of", "under 1000%", "cancelled for 2026", "from 4 years to 3"):
        assert words in said
    assert {"plan.nothing_to_stress", "plan.extra_too_late"} <= {w.code for w in plan.warnings}
    assert plan.rules_change is None


def test_given_amounts_are_carried(guarantee):
    given = {"foreseeable_dividends": 5000, "earned_premiums": 1e4, "counterparty_default": 1000}
    given |= {"deferred_tax": 9000, "tax_rate": 0.25, "other_assets": 700}
    keys = {"solvency": given, "orsa.years": 1, "orsa.dividends.payout": 0}
    plan = plan_of(guarantee, keys)
    (today, later), node = plan.years, plan.node(1).settings.solvency
    assert (later.accounts["dividend"], node.foreseeable_dividends) == approx((5000, 0))
    assert (node.earned_premiums, node.previous_earned_premiums, node.other_assets) == (0, 1e4, 700)
    assert node.counterparty_default == approx(later.books["reserves"] / 1000)
    gains = [y.books["reserves"] - y.best_estimate - y.risk_margin for y in (today, later)]
    assert euroalm.scr(plan.node(1)).deferred_tax == approx(9000 + 0.25 * (gains[1] - gains[0]))


@pytest.mark.parametrize("today", [-0.05, 0.0, 0.03])
def test_the_symmetric_adjustment_starts_from_the_studys(today):
    assert symmetric_adjustment(today, [1.0], 0.13) == approx(today, abs=1e-12)
    assert symmetric_adjustment(today, [1, 0.8, 0.8, 0.8, 0.8], 0.13) == approx(-0.04)


def test_the_symmetric_adjustment_after_a_fall():
    """An adjustment of -4% is that of a level index, which then falls by 10% over 12 months."""
    average = (24 + np.sum(0.9 ** (np.arange(1, 13) / 12))) / 36
    assert symmetric_adjustment(-0.04, [1, 0.9], 0.13) == approx((0.9 / average - 1.08) / 2)
    assert symmetric_adjustment(-0.04, [1, 0.5], 0.13) == -0.13


def test_a_users_rule_decides_in_the_plan_and_its_fault_is_not_hidden(guarantee):
    def dynamic_lapse(year, last_rate_10y):
        return math.nan if last_rate_10y > 0.1 else 0.1 * (year == 2)

    keys = {"management.rules": [dynamic_lapse], "orsa.years": 2}
    reserves = [year.books["reserves"] for year in plan_of(guarantee, keys).years]
    assert reserves == approx([1e6, 0.95e6 * 1.015, 0.95e6 * 0.85 * 1.015**2])
    with pytest.raises(euroalm.InputError) as error:
        plan_of(guarantee, keys | {"orsa.years": 1}, high={"rates": [0.08]})
    assert error.value.problems[0].code.startswith("rules.")
    assert error.value.problems[-1].place == "year 1 of the stress 'high'"


def test_segregated_funds_add_up(cases):
    year = plan_of(cases / "two-cantons", {"orsa.years": 1, "horizon": 5}).years[1]
    assert len(year.funds) == 2
    for name, total in (year.books | year.accounts).items():
        assert sum(fund[name] for fund in year.funds.values()) == approx(total, abs=1e-6)


@pytest.mark.parametrize(
    ("keys", "place", "code"),
    [
        ({"stresses": {"a": {"equity": -0.3}}}, "orsa.stresses.a.equity", "plan.not_by_year"),
        ({"stresses": {"a": {"equity": [-30]}}}, "orsa.stresses.a.equity", "keys.per_cent"),
        ({"stresses": {"a": {"rate": [0.01]}}}, "orsa.stresses.a.rate", "tables.unknown_key"),
        ({"stresses": {"../a": {}}}, "orsa.stresses", "plan.bad_name"),
        ({"stresses": {"Central": {}}}, "orsa.stresses", "plan.name_taken"),
        (
            {"new_business": [{"product": "none", "premiums": 1}]},
            "orsa.new_business[1].product",
            "restart.no_product",
        ),
    ],
)
def test_a_bad_plan_is_refused(guarantee, keys, place, code):
    with pytest.raises(euroalm.InputError) as error:
        euroalm.orsa(euroalm.load(guarantee, {"orsa": keys}))
    assert (error.value.problems[0].place, error.value.problems[0].code) == (place, code)
