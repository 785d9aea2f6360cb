"""Each figure that a command prints stands beside its own label, under its own header."""

from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest

import euroalm
from alm.analysis.comparison_outlook import EVENTS
from alm.fund.ledger import ClassTotal, ProductTotal
from esg.sampling.estimator import Estimate
from reports.commands.calibration import calibration_output
from reports.commands.check import check_output
from reports.commands.comparison import comparison_output
from reports.commands.estimates import estimates_output
from reports.commands.movement import movement_output
from reports.commands.sensitivities import sensitivities_output
from reports.commands.simbel import import_lines
from reports.commands.trace import trace_output
from reports.commands.validation import validation_output
from reports.commands.valuation import valuation_output
from reports.document.output import report_output
from reports.papers.output import reproduction_output
from reports.papers.results import Paper, PaperTable, Reproduction
from reports.papers.rows import checked
from tests.reports.reading import assert_table, printed_table, screen_of


def reader(output):
    text = screen_of(output)
    return lambda marker, *rest: assert_table(printed_table(text, marker), *rest)


def test_a_swap_is_caught_and_so_are_figures_too_alike_to_show_one():
    table = [["", "Gross", "Net"], ["Market", "1,200", "3.5%"], ["Life", "7", "7"]]
    assert_table(table, ["Gross", "Net"], {"Market": [1200.4, 0.035]})
    for wrong in ({"Market": [0.035, 1200]}, {"Market": [1201, 0.035]}, {"Life": [7, 7]}):
        with pytest.raises(AssertionError):
            assert_table(table, ["Gross", "Net"], wrong)


def test_value(written):
    result = written.report.valuation
    shown, errors = reader(valuation_output(result, "")), result.standard_errors
    keys = {
        "Best estimate": "best_estimate",
        "guaranteed": "guaranteed",
        "discretionary": "discretionary",
        "net of expenses": "net_of_expenses",
        "expenses": "expenses",
        "Certainty equivalent": "certainty_equivalent",
        "Time value of options": "time_value_of_options",
        "Shareholder value": "shareholder_value",
        "Corporate tax": "tax",
        "Assets": "assets",
    }
    rows = {label: [getattr(result, key), errors.get(key)] for label, key in keys.items()}
    plain = [result.plain.best_estimate, result.plain.standard_error]
    rows["Best estimate without control variates"] = plain
    shown("Euros", ["Euros", "Standard error"], rows)
    rows = {
        row.product: [row.best_estimate, row.standard_error, row.guaranteed, row.discretionary]
        for row in result.product_rows()
    }
    shown("Product", ["Best estimate", "Std error", "Guaranteed", "Discretionary"], rows)
    years, leak = result.duration, result.leakage
    rows = {
        "Duration of all flows, years": [years.total, errors["total_duration"]],
        "Duration of guaranteed flows, years": [years.guaranteed, errors["guaranteed_duration"]],
        "Sampling leak, share of assets": [leak.sampling, errors["sampling_leak"]],
        "Accounting leak, worst path": [leak.accounting, None],
    }
    shown("Value", ["Value", "Standard error"], rows)


def test_report(written):
    report, capital = written.report, written.report.solvency["2015"]
    result, errors = report.valuation, capital.standard_errors
    rows = {
        "Best estimate": [result.best_estimate, result.standard_error],
        "Guaranteed": [result.guaranteed, result.standard_errors["guaranteed"]],
        "Discretionary": [result.discretionary, result.standard_errors["discretionary"]],
        "Risk margin": [capital.risk_margin, errors.get("risk_margin")],
        "Own funds": [capital.own_funds, errors["own_funds"]],
        "SCR": [capital.scr, errors["scr"]],
        "MCR": [capital.mcr, errors.get("mcr")],
        "Coverage of the SCR": [capital.coverage_ratio, errors["coverage_ratio"]],
        "Coverage of the MCR": [capital.mcr_coverage, errors.get("mcr_coverage")],
    }
    reader(report_output(report))("Euros", ["Euros", "Standard error"], rows)


def test_compare(written):
    result = written.report.comparison
    chances = {name: Estimate(0.5 + n / 10, 0.01 + n / 100) for n, name in enumerate(EVENTS)}
    yearly = np.zeros_like(result.outlook.probabilities)
    yearly[[1, 2, 3, 4], [0, 1, 2, 3]] = 0.1, 0.2, 0.3, 0.4
    outlook = replace(result.outlook, at_least_once=chances, probabilities=yearly)
    shown, q, p = (
        reader(comparison_output(replace(result, outlook=outlook), "")),
        result.q,
        result.p,
    )

    def amounts(key):
        first, second = getattr(q, key), getattr(p, key)
        return [first, second, second - first, p.change_from(q, key).standard_error]

    def years(kind):
        first, second = getattr(q.duration, kind), getattr(p.duration, kind)
        return [first, second, second - first, result.duration_gap(kind).standard_error]

    plain = [q.plain.best_estimate, p.plain.best_estimate]
    rows = {
        "Best estimate": amounts("best_estimate"),
        "its standard error": [q.standard_error, p.standard_error, None, None],
        "with no control variates": [*plain, plain[1] - plain[0], result.plain_gap.standard_error],
        "guaranteed": amounts("guaranteed"),
        "discretionary": amounts("discretionary"),
        "Shareholder value": amounts("shareholder_value"),
        "Duration, guaranteed flows": years("guaranteed"),
        "Duration, all flows": years("total"),
    }
    shown("P - Q", ["Q", "P", "P - Q", "Std error"], rows)
    steps = zip(["tax.corporate = 0.2", "Change of measure"], result.attribution, strict=True)
    rows = {label: [step.best_estimate, step.change, step.standard_error] for label, step in steps}
    shown("From Q to P", ["Best estimate", "Change", "Std error"], rows)
    flows = {"Guaranteed": "guaranteed_flow", "Total": "total_flow", "PPB": "ppb"}
    rates = {"Dynamic": "dynamic_lapse_rate", "Credited": "credited_rate"}
    for marker, names, unit in (("Expected flows", flows, 1000), ("dynamic lapses", rates, 1)):
        columns = {f"{label} {side}": (names[label], side) for label in names for side in "QP"}
        rows = {t: result.by_year.loc[t, list(columns.values())] / unit for t in (2, 5, 10)}
        shown(marker, list(columns), rows)
    levels = ["5%", "25%", "50%", "75%", "95%"]
    shown("Quantiles", levels, {t: outlook.credited_rates.loc[t, levels] for t in (5, 10)})
    rows = {
        "The guarantee bites on some": [0.5, 0.01, 0.1, 2],
        "The guarantee bites on all": [0.6, 0.02, 0.2, 3],
        "The PPB is empty": [0.7, 0.03, 0.3, 4],
        "Shareholders pay in": [0.8, 0.04, 0.4, 5],
    }
    shown("Probabilities", ["At least once", "Std error", "Worst year", "Year"], rows)
    health = result.health
    columns = health.effective_sample_size, health.mean_rate, health.forward_rate
    rows = {t: [column[t] for column in columns] for t in (1, 10)}
    shown("The deflator", ["Effective size of 128", "Mean 1-year rate", "Forward"], rows)


def test_sensitivities(written):
    result = written.report.sensitivities
    shown = reader(sensitivities_output(result, ""))
    rows = {
        row.name: [row.change, row.standard_error, row.change / result.base, row.own_funds_change]
        for row in result.rows
        if row.group == "rates"
    }
    shown("Change in BE", ["Change in BE", "Std error", "Of BE", "In own funds"], rows)
    found, key = result.durations, result.key_rates[1]
    rows = {
        "Effective duration": [found.assets.value, *found.best_estimate, *found.gap],
        f"{key.maturity:g}-year key rate": [key.assets.value, *key.best_estimate, *key.gap],
        "Convexity": [found.assets_convexity.value, *found.best_estimate_convexity, None, None],
    }
    shown("Years", ["Assets", "BE", "Std error", "Gap", "Std error"], rows)
    (grid,) = result.grids.values()
    rows = {
        level: [
            row.net_of_expenses,
            row.expenses,
            row.best_estimate,
            row.change,
            row.standard_error,
        ]
        for (level,), row in grid.cells.items()
    }
    shown("@axis", ["Net of expenses", "Expenses", "Best estimate", "Change", "Std error"], rows)
    low, high = sorted(row.best_estimate for row in grid.cells.values())
    rows = {"Mean": [(low + high) / 2], "Minimum": [low], "Maximum": [high]}
    shown("of 2 cells", [""], rows | {"Standard deviation": [(high - low) / 2**0.5]})


def test_calibrate_on_rates_and_on_an_index():
    result = euroalm.calibrate("market-2017")
    result = replace(result, model_prices=result.model_prices * 1.1)  # far from the market's
    shown, quote = reader(calibration_output(result, "")), result.instruments.iloc[0]
    name = f"{'receiver' if quote.receiver else 'payer'} {quote.expiry:g} x {quote.tenor:g}"
    prices = [1e4 * quote.market_price, 1e4 * quote.model_price, quote.relative_error]
    row = [quote.strike, *prices, 1e4 * quote.market_normal_vol, 1e4 * quote.model_normal_vol]
    headers = ["Strike", "Market", "Model", "Error", "Market vol", "Model vol"]
    shown("Repricing", [*headers, "Gap"], {name: [*row, row[-1] - row[-2]]})
    rows = {
        "Mean error in normal volatility, bp": [1e4 * result.mean_volatility_error],
        "Largest error in normal volatility, bp": [1e4 * result.max_volatility_error],
        "Mean relative error": [result.mean_relative_error],
        "Largest relative error": [result.max_relative_error],
        "Squared errors over squared prices": [result.relative_squared_error],
    }
    shown("Fit to quotes", [""], rows)
    shown("Rates:", ["Value"], {f"{key} fitted": [result.parameters[key]] for key in result.fitted})

    fit = result.indices["equity"]
    fit = replace(fit, model_prices=fit.model_prices * 1.1)
    call, market, model = fit.calls, fit.calls.prices[0], fit.model_prices[0]
    row = [call.strikes[0], 1e4 * market, 1e4 * model, model / market - 1]
    row += [call.implied[0], fit.model_volatilities[0]]
    shown = reader(calibration_output(replace(result, indices={"equity": fit}), ""))
    shown("Calls on equity", headers, {f"{call.expiries[0]:g}": row})


def test_calibrate_on_spreads():
    result = euroalm.calibrate("credit-inflation")
    shown, rows = reader(calibration_output(result, "")), {}
    for row in result.credit.rows():
        market, model = 1e4 * row["market_spread"], 1e4 * row["model_spread"]
        rows[f"{row['rating']} {row['maturity']}"] = [market, model, model - market]
    shown("Spreads", ["Market", "Model", "Gap"], rows)
    loadings = result.credit.model.loadings
    shown("Credit:", ["Value"], {f"loading of {name}": [loadings[name]] for name in ("A", "BB")})


def test_validate(written):
    result = written.report.validation
    volatilities = {"market": 1e-3, "model": 2e-3, "simulated": 3e-3, "low": 4e-3, "high": 5e-3}
    quote = replace(result.quotes[0], **volatilities)
    shares = {"negative_rates": [0.1, 0.3, 0.2], "explosive_rates": [0.02, 0.01, 0.04]}
    text = screen_of(validation_output(replace(result, quotes=[quote], **shares), ""))
    headers = ["Strike", "Market", "Model", "Simulated", "Low", "High"]
    row = [quote.instrument.strike, 10, 20, 30, 40, 50]
    assert_table(printed_table(text, "Quoted"), headers, {str(quote.instrument): row})
    rows = {f"Correlation of {pair}, from prices": [x] for pair, x in result.correlations.items()}
    rows["One-year rates below 0, at most (year 2)"] = [0.3]
    rows["One-year rates above 30%, at most (year 3)"] = [0.04]
    rows["Mean gap to the market's volatilities, bp"] = [10]
    assert_table(printed_table(text, "not tested"), [""], rows)
    headers, first, *_ = printed_table(text, "Worst point")
    worst = result.tests[0].worst
    assert dict(zip(headers, first, strict=True)) == {
        "Test": "deflator",
        "Result": "pass",
        "Worst point": worst.label,
        "Mean": f"{worst.measured:.5f}",
        "Band": f"{worst.low:.5f} to {worst.high:.5f}",
    }


def test_trace(written):
    result = euroalm.trace(written.study, 3)
    shown = reader(trace_output(result, "", None))
    tables = {
        "Rates": {
            "Deflator": "deflator",
            "Cash": "cash_rate",
            "Equity": "equity_return",
            "Yield": "portfolio_yield",
            "Expected": "expected_rate",
            "Credited": "credited_rate",
            "Lapses": "structural_lapse_rate + dynamic_lapse_rate",
        },
        "Flows": {
            "Premiums": "premiums",
            "Benefits": "deaths + surrenders + partial_surrenders + maturities + ppb_paid",
            "Expenses": "contract_expenses + asset_expenses",
            "Income": "financial_income",
            "Result": "result",
        },
        "Closing balances": {
            "Assets": "bonds + equity + property + cash",
            "Reserves": "reserves",
            "PPB": "ppb",
            "Cap. reserve": "capitalisation_reserve",
            "PRE": "pre",
        },
    }
    for title, sums in tables.items():
        columns = [result.accounts.eval(formula) for formula in sums.values()]
        shown(title, list(sums), {t: [column[t] for column in columns] for t in range(1, 12)})


def test_movement(written):
    new = written.study.with_values({"lapse.structural": 0.09, "curve.ultimate_forward_rate": 0.03})
    result = euroalm.movement(written.study, new)
    old, new = result.old, result.new
    rows = {s.name: [s.change, s.standard_error, s.assets_change] for s in result.steps if s.keys}
    rows["Old"] = [old.best_estimate, old.standard_error, old.assets]
    rows["New"] = [new.best_estimate, new.standard_error, new.assets]
    change = new.best_estimate - old.best_estimate
    rows["Change"] = [change, result.standard_error, new.assets - old.assets]
    reader(movement_output(result, ""))("Assets", ["Best estimate", "Std error", "Assets"], rows)


def test_check(cases):
    result = euroalm.check(cases / "small-fund")
    ledger = result.ledger._replace(
        products=[ProductTotal("A", 1, 20, 300), ProductTotal("B", 2, 30, 400)],
        assets=[ClassTotal("bond", 3, 900, 800), ClassTotal("cash", 4, 60, 50)],
        other_reserves=11,
        ppb=12,
        capitalisation_reserve=13,
        pre=14,
        book_own_funds=100,
    )
    shown = reader(check_output(replace(result, ledger=ledger, tables=[])))
    shown("Savings", ["Rows", "Contracts", "Reserve"], {"A": [1, 20, 300], "Total": [3, 50, 700]})
    rows = {"bond": [3, 900, 800], "Total": [7, 960, 850]}
    shown("Class", ["Rows", "Market value", "Book value"], rows)
    rows = {"Book assets": [850], "Savings reserves": [700], "Other reserves": [11], "PPB": [12]}
    rows |= {"Capitalisation reserve": [13], "PRE": [14], "Book own funds": [100]}
    shown("Balance sheet", ["Euros"], rows)


def test_estimate():
    found = SimpleNamespace(value=0.18, standard_error=0.02, changes=120)
    found.start, found.end = date(2010, 1, 31), date(2020, 1, 31)
    result = SimpleNamespace(parameters={"a": found}, rows=[], study_lines="", warnings=[])
    reader(estimates_output(result))(
        "Period", ["Value", "Error", "Changes"], {"a": [0.18, 0.02, 120]}
    )


def test_import_simbel():
    totals = {"assets_market_value": 1, "assets_book_value": 2, "savings_reserves": 3, "ppb": 6}
    totals |= {"annuity_reserves": 4, "scheduled_reserves": 5, "book_own_funds": 7}
    _, *lines = import_lines(SimpleNamespace(model_points=1, totals=totals, notes=[]))
    assert [" ".join(line.split()) for line in lines] == [
        "Assets at market value 1.00",
        "Assets at book value 2.00",
        "Savings reserves 3.00",
        "Annuity reserves, recomputed 4.00",
        "Reserves not modelled 5.00",
        "PPB 6.00",
        "Book own funds 7.00",
    ]


def test_reproduce():
    rows = [checked("a: x", "1.50", Estimate(1.52, 0.03)), checked("a: y", "2.50", 2.9)]
    tables = [PaperTable("List", rows), PaperTable("Grid", rows, grid=True)]
    shown = reader(reproduction_output(Reproduction([Paper("paper", "", tables)])))
    expected = {"a: x reproduced": [1.5, 1.52, 0.03], "a: y not reproduced": [2.5, 2.9, None]}
    shown("List", ["Published", "Computed", "Standard error"], expected)
    expected = {"a published": [1.5, 2.5], "computed": [1.52, 2.9], "± error": [0.03, None]}
    shown("Verdict: ", ["x", "y"], expected)
