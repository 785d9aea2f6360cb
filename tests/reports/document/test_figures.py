"""The public figures, the series behind them, and results in a notebook."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy.stats import norm

import euroalm
from alm.rules.accounts import FIELDS
from assumptions.support.notices import Notice
from esg.curves.curve import TableCurve
from euroalm import figures
from euroalm.report_plan import study_fans
from reports.document.series import convergence_of, curve_points
from tests.funds import fund


def test_a_figure_shows_in_a_notebook_and_keeps_names_as_text(written):
    figure = figures.tornado(written.report.sensitivities, lang="fr")
    assert isinstance(figure, Figure)
    assert figure.get_suptitle() == "Variation de la meilleure estimation (M€)"
    assert figure._repr_png_().startswith(b"\x89PNG")  # "$\bad{$" would not parse as mathematics


def test_the_tornado_has_each_factors_extremes_widest_first(written):
    result = written.report.sensitivities
    (axes,) = figures.tornado(result).axes
    rates = [row.change for row in result.rows if row.group == "rates"]
    assert axes.get_yticklabels()[0].get_text() == "Rates"
    assert [bar.get_width() for bar in axes.patches[:2]] == [min(rates), max(rates)]


def test_the_tornado_pairs_shocks_by_their_group_and_code(written):
    result = written.report.sensitivities
    names = [("tmg", "tmg"), ("tmg", "no_tmg"), ("va", "volatility_adjustment"), ("va", "no_va")]
    rows = [
        result.rows[0]._replace(
            name=Notice(f"sensitivities.name.{entry}", bp=50), group=group, change=1e6 / rank
        )
        for rank, (group, entry) in enumerate(names, 1)
    ]
    (axes,) = figures.tornado(replace(result, rows=rows)).axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["TMG", "VA +50 bp", "No VA"]


def test_the_waterfalls_steps_lead_to_its_totals(written):
    result = written.report.solvency["2015"]
    ends = [bar.get_x() + bar.get_width() for bar in figures.scr_waterfall(result).axes[0].patches]
    assert ends[3:5] == approx([result.bscr] * 2)
    assert ends[-2:] == approx([result.scr] * 2)


def test_the_flows_bars_add_up_to_the_total(written):
    result = written.report.valuation
    stacks = figures.cash_flows(result).axes[0].containers
    assert sum(bars.datavalues for bars in stacks) == approx(result.cash_flows["total"].to_numpy())


def test_figures_of_a_study_and_of_both_rules(written):
    spot = figures.curve(fund(curve__flat_rate=0.03)).axes[0].lines[0]
    assert spot.get_ydata() == approx(0.03)
    assert figures.fan(written.study, "long_rate").get_suptitle() == "10-year rate"
    assert len(figures.scr_modules(*written.report.solvency.values()).axes[0].containers) == 2
    with pytest.raises(euroalm.InputError, match="Did you mean 'equity'"):
        figures.fan(written.study, "equities")


def test_a_fan_is_that_of_the_lognormal_law():
    study = fund(equity={"volatility": 0.2}, run__scenarios=4096, horizon=4)
    found = study_fans(study)
    levels = norm.ppf([0.05, 0.25, 0.5, 0.75, 0.95])
    # A 5% quantile of 4,096 normals has a standard error of 0.033.
    assert np.log(found["equity"].percentiles[4]) == approx(-0.08 + 0.4 * levels, abs=0.4 * 0.1)
    assert "property" not in found


def test_forward_rates_by_hand():
    points = curve_points(TableCurve([1, 2], [0.01, 0.02]), horizon=1)
    assert points.forward_rate == approx([0.01, 1.02**2 / 1.01 - 1])


@pytest.mark.parametrize("sampling", ["plain", "antithetic", "sobol"])
def test_without_controls_both_running_means_are_the_plain_one(cases, sampling):
    values = {"run.scenarios": 301, "run.sampling": sampling}
    result = euroalm.value(euroalm.load(cases / "cliquet", values))
    assert convergence_of(result).best_estimate[-1] == approx(result.best_estimate, rel=1e-12)
    run = convergence_of(replace(result, estimator=result.plain_estimator))
    means = [result.values["best_estimate"][:count].mean() for count in run.scenarios]
    assert run.plain == approx(means, rel=1e-12)
    assert run.best_estimate == approx(means, rel=1e-12)


def test_results_show_as_tables_in_a_notebook(written):
    report = written.report
    results = [report.valuation, report.calibration, report.validation, report.comparison]
    for result in (report, *results, report.sensitivities, report.solvency["2015"]):
        assert "<table" in result._repr_html_()
    shown = report.valuation._repr_html_()
    assert f"{report.valuation.best_estimate:,.2f}" in shown
    assert f"{report.valuation.standard_error:,.2f}" in shown
    assert "&lt;script&gt;" in shown
    assert "<script>" not in shown


def test_the_long_rate_of_a_flat_curve_is_that_rate():
    found = study_fans(fund(curve__flat_rate=0.03, equity={"volatility": 0.2}, run__scenarios=32))
    for name in ("short_rate", "long_rate"):
        assert found[name].percentiles == approx(0.03)
        assert found[name].forward == approx(0.03)


def test_each_line_has_its_own_name_and_years(written):
    result = written.report.valuation
    names = {"Credited rate": "credited_rate", "Expected rate": "expected_rate"}
    names |= {"Portfolio yield": "portfolio_yield", "Dynamic lapses": "dynamic_lapse_rate"}
    names |= {"Structural lapses": "structural_lapse_rate"}
    lines = [*figures.credited_rates(result).axes[0].lines, *figures.lapses(result).axes[0].lines]
    assert {line.get_label() for line in lines} == set(names)
    for line in lines:
        years, field = line.get_xdata().astype(int), FIELDS.index(names[line.get_label()])
        assert years[0] == 1
        assert line.get_ydata() == approx(result.account_means.mean[years, field])


def test_each_bar_has_its_own_name(written):
    def bars(figure):
        return {each.get_label(): list(each.datavalues) for each in figure.axes[0].containers}

    report, held = written.report, written.report.ledger.assets
    assert bars(figures.assets(report)) == {
        "Market value": [row.market_value for row in held],
        "Book value": [row.book_value for row in held],
    }
    parts = bars(figures.products(report.valuation))
    assert sum(parts["Guaranteed BE"]) == approx(report.valuation.guaranteed)
    assert sum(parts["Discretionary BE"]) == approx(report.valuation.discretionary)
    result = report.solvency["2015"]
    for net, charge in (
        (True, result.modules["equity"].net),
        (False, result.modules["equity"].gross),
    ):
        figure = figures.scr_modules(result, net=net)
        names = [label.get_text() for label in figure.axes[0].get_yticklabels()]
        assert bars(figure)["2015 rules"][names.index("Equity")] == charge


def test_credit_spreads_have_rings_for_the_market_and_a_line_for_the_model():
    result = euroalm.calibrate("credit-inflation")
    rings, model = figures.credit_spreads(result).axes[0].lines[:2]
    rows = [row for row in result.credit.rows() if row["rating"] == model.get_label()]
    assert rings.get_ydata() == approx([row["market_spread"] for row in rows])
    assert model.get_ydata() == approx([row["model_spread"] for row in rows])
    with pytest.raises(euroalm.InputError, match="no spreads"):
        figures.credit_spreads(replace(result, credit=None))
