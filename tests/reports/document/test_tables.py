"""Each figure of the report's tables stands beside its own label, under its own header.

They are read from the workbook, which is unrounded. test_page.py ties the page to it.
"""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest

import euroalm
from alm.rules.accounts import FIELDS
from tests.reports.reading import assert_table


def reader(folder):
    book = openpyxl.load_workbook(folder / "report.xlsx")
    return lambda name, *rest: assert_table([list(row) for row in book[name].values], *rest)


@pytest.fixture(scope="module")
def sheet(written):
    return reader(written.folder("en"))


def test_the_first_screen(written, sheet):
    result, capital = written.report.valuation, written.report.solvency["2015"]
    reach = 1.959964 * result.standard_error
    rows = {
        "Best estimate": [result.best_estimate, result.standard_error],
        "95% interval, from": [result.best_estimate - reach, None],
        "95% interval, to": [result.best_estimate + reach, None],
        "SCR": [capital.scr, capital.standard_errors["scr"]],
        "Own funds": [capital.own_funds, capital.standard_errors["own_funds"]],
    }
    sheet("Key figures", ["Value", "Std error"], rows)
    held = {row.asset_class: row.market_value for row in written.report.ledger.assets}
    rows = {"Bonds": held["bond"], "Equity": held["equity"], "Total liabilities": result.assets}
    rows |= {"Guaranteed BE": capital.valuation.guaranteed, "Risk margin": capital.risk_margin}
    rows |= {"Discretionary BE": capital.valuation.discretionary, "Own funds": capital.own_funds}
    sheet("Economic balance sheet", ["Value"], {label: [x] for label, x in rows.items()})


def test_the_portfolio(written, sheet):
    ledger, rows = written.report.ledger, {}
    held = {row.product: [row.contracts, row.reserve] for row in ledger.products}
    for row in written.report.valuation.product_rows():
        parts = [row.best_estimate, row.standard_error, row.guaranteed, row.discretionary]
        rows[row.product] = held[row.product] + parts
    headers = ["Contracts", "Reserves", "Best estimate", "Std error", "Guaranteed", "Discretionary"]
    sheet("Products", headers, rows)
    bonds = next(row for row in ledger.assets if row.asset_class == "bond")
    row = [bonds.rows, bonds.market_value, bonds.book_value]
    sheet("Assets", ["Lines", "Market value", "Book value"], {"Bonds": row})
    rows = {"PPB": ledger.ppb, "Capitalisation reserve": ledger.capitalisation_reserve}
    rows |= {"PRE": ledger.pre, "Book own funds": ledger.book_own_funds}
    rows["Assets at book value"] = sum(row.book_value for row in ledger.assets)
    sheet("Opening books", ["Value"], {label: [x] for label, x in rows.items()})


def test_the_market(written, sheet):
    report, price = written.report, written.study.curve.discount(np.arange(11.0))
    rows = {t: [price[t] ** (-1 / t) - 1, price[t - 1] / price[t] - 1, price[t]] for t in (2, 10)}
    sheet("Curve", ["Spot rate", "One-year forward rate", "Discount factor"], rows)
    fan = report.fans["equity"]
    row = [*fan.percentiles[5, [0, 2, 4]], fan.mean[5], 1 / price[5]]
    headers = ["5th percentile", "Median", "95th percentile", "Mean", "Forward path"]
    sheet("Fan, Equity", headers, {5: row})
    row = [*fan.percentiles[10, [0, 2, 4]], fan.mean[10]]
    sheet("Percentiles in year 10", ["5%", "50%", "95%", "Mean"], {"Equity": row})
    quote = report.calibration.instruments.iloc[0]
    headers = ["Market price", "Model price", "Market normal volatility", "Model normal volatility"]
    row = [quote.market_price, quote.model_price, quote.market_normal_vol, quote.model_normal_vol]
    sheet("Repricing", headers, {"swaption": row})
    fitted = report.calibration.parameters
    rows = {f"Rates: {key.replace('_', ' ')} fitted": [fitted[key]] for key in fitted}
    sheet("Model parameters", ["Value"], rows)


def test_the_tests_of_the_scenarios(written, sheet):
    result = written.report.validation
    point, band = result.tests[0].worst, ["Band, from", "Band, to"]
    sheet("Tests", ["Measured", *band], {"Deflator": [point.measured, point.low, point.high]})
    row = [point.expected, point.measured, point.standard_error, point.low, point.high]
    headers = ["Expected", "Measured", "Std error", *band]
    sheet("Test points", headers, {f"Deflator {point.label}": row})
    quote = result.quotes[0]
    row = [quote.market, quote.model, quote.simulated, quote.low, quote.high]
    headers = [f"{side} normal volatility" for side in ("Market", "Model", "Simulated")]
    sheet("Quoted options, simulated", headers + band, {str(quote.instrument): row})
    rows = {f"Correlation of {pair}, from prices": [x] for pair, x in result.correlations.items()}
    rows["One-year rates below 0, in the worst year"] = [max(result.negative_rates)]
    sheet("Reported, not tested", ["Value"], rows)
    headers = ["One-year rates below 0", "One-year rates above 30%"]
    sheet("Extreme rates by year", headers, {12: [result.negative_rates[11], 0]})


def test_the_valuation(written, sheet):
    result = written.report.valuation
    keys = {"of which guaranteed": "guaranteed", "of which discretionary": "discretionary"}
    keys |= {"Expenses": "expenses", "Best estimate net of expenses": "net_of_expenses"}
    keys |= {"Shareholder value": "shareholder_value", "Corporate tax": "tax"}
    rows = {label: result.estimate(key) for label, key in keys.items()}
    sheet("Valuation", ["Value", "Std error"], rows)
    errors = result.standard_errors
    rows = {
        "Guaranteed flows": [result.duration.guaranteed, errors["guaranteed_duration"]],
        "All flows": [result.duration.total, errors["total_duration"]],
    }
    sheet("Durations", ["Duration, years", "Std error"], rows)
    rows = {"Best estimate, as reported": result.estimate("best_estimate")}
    rows["Without control variates"] = result.plain
    rows["Sampling leak, share of assets"] = [result.leakage.sampling, errors["sampling_leak"]]
    sheet("Precision", ["Value", "Std error"], rows)
    headers = ["Best estimate", "Std error", "Plain mean", "Plain mean, std error"]
    sheet("Convergence", headers, {128: [*result.estimate("best_estimate"), *result.plain]})
    kinds = {"Deaths": "deaths", "Surrenders": "surrenders", "Expenses": "expenses"}
    places = [result.kinds.index(kind) for kind in kinds.values()]
    flows = result.flow_means
    for name, table in (
        ("Cash flows", flows.mean),
        ("Cash flows, standard errors", flows.standard_error),
    ):
        sheet(name, list(kinds), {t: table[t, places] for t in (3, 4)})
    fields = {"Credited rate": "credited_rate", "Expected rate": "expected_rate"}
    fields |= {"Portfolio yield": "portfolio_yield", "PPB": "ppb", "Reserves": "reserves"}
    fields |= {"Structural lapses": "structural_lapse_rate", "Dynamic lapses": "dynamic_lapse_rate"}
    means = result.account_means.mean[:, [FIELDS.index(name) for name in fields.values()]]
    sheet("Crediting and lapses", list(fields), {t: means[t] for t in (3, 4)})


def test_p_against_q(written, sheet):
    result = written.report.comparison
    q, p, health = result.q, result.p, result.health
    rows = {
        "Best estimate": [q.best_estimate, p.best_estimate, *p.change_from(q)],
        "Without control variates": [q.plain[0], p.plain[0], *result.plain_gap],
        "Guaranteed": [q.guaranteed, p.guaranteed, *p.change_from(q, "guaranteed")],
        "Duration of all flows, years": [
            q.duration[1],
            p.duration[1],
            *result.duration_gap("total"),
        ],
    }
    sheet("Value and durations", ["Q", "P", "P less Q", "Std error"], rows)
    last = result.attribution[-1]
    rows = {f"Best estimate under {side.measure}": [side.best_estimate, None] for side in (q, p)}
    rows["Change of measure"] = [last.change, last.standard_error]
    sheet("From Q to P", ["Value", "Std error"], rows)
    once = result.outlook.at_least_once
    rows = {
        "The PPB is empty": once["ppb_empty"],
        "Shareholders pay in": once["shareholders_pay_in"],
    }
    sheet("Strains on the fund under P", ["In at least one year", "Std error"], rows)
    row = [*result.by_year.loc[5, "ppb"], *result.by_year_errors.loc[5, "ppb"]]
    headers = ["PPB, Q", "PPB, P", "PPB, Q, std error", "PPB, P, std error"]
    sheet("Q and P by year", headers, {5: row})
    row = [health.effective_sample_size[5], health.mean_rate[5], health.forward_rate[5]]
    headers = ["Effective sample size", "Mean one-year rate", "One-year forward rate"]
    sheet("The deflator under P", headers, {5: row})
    rows = {test.name.capitalize(): [test.worst_gap] for test in result.martingale_tests}
    sheet("Martingale tests under P", ["Worst year, in std errors"], rows)


def test_the_sensitivities(written, sheet):
    result = written.report.sensitivities
    row = next(row for row in result.rows if row.name == "Rates +100 bp")
    figures = [row.best_estimate, row.change, row.standard_error, row.change / result.base]
    headers = ["Best estimate", "Change", "Std error", "Share of BE", "Change in own funds"]
    sheet("Sensitivities", headers, {row.name: [*figures, row.own_funds_change]})
    found = result.durations
    rows = {
        "Effective duration": [found.assets.value, *found.best_estimate, *found.gap],
        "Convexity": [found.assets_convexity.value, *found.best_estimate_convexity, None, None],
    }
    headers = ["Assets", "Best estimate", "Std error", "Gap", "Std error"]
    sheet("Effective durations, in years", headers, rows)
    (grid,) = result.grids.values()
    rows = {
        level: [
            row.best_estimate,
            row.change,
            row.standard_error,
            row.net_of_expenses,
            row.expenses,
        ]
        for (level,), row in grid.cells.items()
    }
    headers = ["Best estimate", "Change", "Std error", "Best estimate net of expenses", "Expenses"]
    sheet("Grid A1 x i", headers, rows)


def test_the_scr(written, sheet):
    by_rules = written.report.solvency
    labels = {"Market": "market", "Equity": "equity", "Life": "life", "Expense": "expense"}
    for rules, result in by_rules.items():
        modules = {label: result.modules[name] for label, name in labels.items()}
        rows = {
            label: [m.gross, m.gross_standard_error, m.net, m.net_standard_error]
            for label, m in modules.items()
        }
        sheet(f"Modules, {rules} rules", ["Gross", "Std error", "Net", "Std error"], rows)
    keys = {"Basic SCR, gross": "bscr", "Basic SCR, net": "net_bscr", "SCR": "scr", "MCR": "mcr"}
    keys |= {"Loss absorption by provisions": "adjustment", "Operational risk": "operational"}
    keys |= {"Risk margin": "risk_margin", "Own funds": "own_funds"}
    keys |= {"Coverage of the SCR": "coverage_ratio", "Coverage of the MCR": "mcr_coverage"}
    rows = {
        label: [x for r in by_rules.values() for x in (getattr(r, key), r.standard_errors.get(key))]
        for label, key in keys.items()
    }
    sheet("SCR and own funds", ["2015 rules", "Std error", "2027 rules", "Std error"], rows)


def test_own_funds_by_tier_and_a_balance_sheet_with_every_item(cases, tmp_path):
    given = {"subordinated_debt": {"tier_1": 1e6, "tier_2": 9e6}, "surplus_funds": "flat"}
    given |= {"receivables": 3e5, "other_liabilities": 2e5, "foreseeable_dividends": 1e5}
    keys = {"run.scenarios": 32, "horizon": 5, "solvency": given | {"deferred_tax": 4e5}}
    report = euroalm.report(euroalm.load(cases / "small-fund", keys), tmp_path, only="scr")
    result, (assets, liabilities) = report.capital, report.balance_sheet
    assert sum(assets.values()) == pytest.approx(sum(liabilities.values()), rel=1e-12)
    assert liabilities["not_eligible"] > 0
    rows = {"Tier 2": [9e6, result.scr / 2, result.standard_errors["scr"] / 2, result.mcr / 5]}
    headers = ["Available", "For the SCR", "Std error", "For the MCR"]
    reader(tmp_path)("Own funds by tier, 2015 rules", headers, rows)


@pytest.mark.parametrize(("own_funds", "scr", "mcr"), [(30, 1, 1), (15, 0, 1), (12, 0, 0)])
def test_own_funds_are_checked_against_each_requirement(written, own_funds, scr, mcr):
    capital = SimpleNamespace(own_funds=own_funds, mcr_own_funds=own_funds - 4, scr=20, mcr=10)
    checks = replace(written.report, solvency={"2015": capital}).checks
    assert (checks["scr"], checks["mcr"]) == (scr, mcr)


def test_a_study_with_only_spreads_has_its_credit_fit(tmp_path):
    study = euroalm.load("credit-inflation", {"run.scenarios": 32, "horizon": 5})
    report = euroalm.report(study, tmp_path, only="calibration")
    assert report.sections == ["calibration"]
    sheet, fit, rows = reader(tmp_path), euroalm.calibrate(study).credit, {}
    for row in fit.rows():
        market, model = 1e4 * row["market_spread"], 1e4 * row["model_spread"]
        rows[f"{row['rating']} {row['maturity']}"] = [market, model, model - market]
    headers = ["Market, bp", "Model, bp", "Gap, bp"]
    sheet("Credit spreads", headers, rows)
    worst = max(rows, key=lambda label: abs(rows[label][2]))
    sheet("Worst fit by rating, jlt", headers, {worst: rows[worst]})
    rows = {"Credit: loading of BB fitted": [fit.model.loadings["BB"]]}
    rows["Credit: loss given default given"] = [study.settings.credit.loss_given_default]
    sheet("Model parameters", ["Value"], rows)
    report.write(tmp_path, "fr")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("Spreads de crédit (pb)", "Pire écart par notation"))
