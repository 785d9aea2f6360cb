import csv
import pickle

import numpy as np
import polars as pl
import pytest

import euroalm
from alm.analysis.sensitivities.grids import GridSpread
from assumptions.support.errors import InputError
from esg.curves.eiopa import read_eiopa
from esg.generator.simulation import Simulation
from euroalm.api.scenarios import write_scenarios
from euroalm.api.sensitivities import sensitivities
from euroalm.study.sensitivity_settings import SensitivityCase, SensitivityShock
from euroalm.variations import series
from euroalm.variations.kept import KeptBlocks
from euroalm.variations.runs import prepare
from euroalm.variations.sensitivities.grids import cells_of
from tests.funds import frame, fund, line

PAID = 1000 * 1.02**10
BOND = line("bond", 1100.0, coupon_rate=0.0, maturity=5.0, issuer_type="corporate")


def fixed_flow(assets=(BOND,), **keys):
    """One payment in ten years, backed by a five-year zero-coupon bond, at a flat 3%."""
    contract = {"guaranteed_rate": 0.02, "term": 10.0}
    return fund([contract], list(assets), **{"horizon": 10, "curve__flat_rate": 0.03} | keys)


def with_own(study, *cases, grids=()):
    named = [{"name": f"case {number}"} | case for number, case in enumerate(cases)]
    own = {"defaults": False, "cases": named, "grids": list(grids)}
    return study.with_values({f"sensitivities.{key}": value for key, value in own.items()})


def prepared(study, **case):
    return prepare(study, study, SensitivityCase.parse({"name": "case"} | case))


@pytest.fixture
def small(cases):
    return euroalm.load(cases / "small-fund", {"run.scenarios": 64})


@pytest.fixture(scope="module")
def whole_set(cases):
    return sensitivities(euroalm.load(cases / "small-fund", {"run.scenarios": 256}))


@pytest.fixture
def no_run(monkeypatch):
    monkeypatch.setattr(series, "value_fund", lambda *_: pytest.fail("a valuation started"))


def test_null_sensitivities_give_exactly_zero(small):
    nulls = [{"shock": {key: 0}} for key in SensitivityShock.known_keys() if "_spreads" not in key]
    nulls += [
        {},
        {"add": {"portfolio.contracts.guaranteed_rate": 0, "curve.file.rate": 0}},
        {"multiply": {"lapse.structural.rate": 1, "balance_sheet.ppb": 1}, "reprice_bonds": True},
        {"set": {"rates.volatility": 0.0306, "run.measure": "Q"}},
    ]
    rows = sensitivities(with_own(small, *nulls)).rows
    assert len(rows) == len(nulls)
    assert {(row.change, row.standard_error, row.own_funds_change) for row in rows} == {(0, 0, 0)}


def test_durations_of_fixed_flows():
    result = sensitivities(fixed_flow(), ["rates", "key-rates"])
    found, owed = result.durations, PAID / 1.03**10
    assert result.table["best_estimate"]["Rates +100 bp"] == pytest.approx(PAID / 1.04**10)
    # A central difference of 50 bp misses T / (1 + r) by (T + 1)(T + 2) h^2 / 6 of itself.
    assert found.best_estimate.value == pytest.approx(10 / 1.03, rel=5.5e-4)
    assert found.assets.value == pytest.approx(5 / 1.03, rel=1.75e-4)
    assert found.best_estimate_convexity.value == pytest.approx(10 * 11 / 1.03**2, rel=4e-4)
    assert found.assets_convexity.value == pytest.approx(5 * 6 / 1.03**2, rel=2e-4)
    assert found.gap.value == pytest.approx((5 - 10 * owed / 1100) / 1.03, abs=0.004)
    for side, maturity in (("assets", 5), ("best_estimate", 10)):
        whole = getattr(found, side).value
        by_key = {key.maturity: getattr(key, side).value for key in result.key_rates}
        assert by_key == pytest.approx(dict.fromkeys(by_key, 0) | {maturity: whole}, abs=1e-9)


def test_a_flow_between_two_key_rates_is_shared_by_them():
    study = fixed_flow(sensitivities__key_rates=[20, 5])
    shares = [key.best_estimate.value * 1.03 / 10 for key in sensitivities(study).key_rates]
    assert shares == pytest.approx([2 / 3, 1 / 3], rel=3e-4)


def test_market_shocks_by_hand():
    shocks = [{"spreads": 0.01}, {"equity": -0.3}, {"volatility_adjustment": 0.002}]
    study = fixed_flow([BOND, line("equity", 200.0)])
    other_curve = {"set": {"curve.flat_rate": 0.04}}
    own = [
        *({"shock": each} for each in shocks),
        other_curve,
        other_curve | {"reprice_bonds": True},
    ]
    rows = sensitivities(with_own(study, *own)).rows
    repriced = 1100 * (1.03 / 1.04) ** 5 + 200
    assert [row.assets for row in rows] == pytest.approx([repriced, 1240, 1300, 1300, repriced])
    rates = np.array([0.03, 0.03, 0.032, 0.04, 0.04])
    assert [row.best_estimate for row in rows] == pytest.approx(PAID / (1 + rates) ** 10)


def test_an_equity_shock_reaches_unit_linked_contracts():
    units = frame([{"reserve": 500.0, "fee_rate": 0.0, "equity_share": 0.6}])
    study = with_own(fixed_flow(portfolio__unit_linked=units), {"shock": {"equity": -0.5}})
    row = sensitivities(study).rows[0]
    assert (row.change, row.own_funds_change) == pytest.approx((-150, 0), abs=1e-9)


def test_a_case_is_the_study_with_that_input_edited(small, cases):
    contracts = pl.read_csv(cases / "small-fund" / "contracts.csv")
    dearer = contracts.with_columns(pl.col("fee_rate") + 0.001)
    sharper = [-0.05, -0.01, 0.01, 0.03, -0.05, 0.6]
    pairs = [
        ({"add": {"portfolio": {"contracts": {"fee_rate": 0.001}}}}, "portfolio.contracts", dearer),
        ({"multiply": {"lapse.dynamic.rc_max": 2}}, "lapse.dynamic", sharper),
        ({"multiply": {"expenses.per_contract": 2}}, "expenses.per_contract", 50),
        ({"remove": ["tax"]}, "tax", None),
        ({"set": {"horizon": 12}}, "horizon", 12),
        ({"set": {"run.measure": "P"}}, "run.measure", "P"),
        ({"set": {"equity.income_yield": 0.0}}, "equity.income_yield", 0.0),
        ({"shock": {"rate_volatility": 0.5}}, "rates.volatility", 0.0459),
        ({"shock": {"equity_volatility": 1.0}}, "equity.volatility", 0.2068),
        ({"shock": {"ultimate_forward_rate": -0.01}}, "curve.ultimate_forward_rate", 0.032),
        ({"shock": {"volatility_adjustment": 0.001}}, "curve.volatility_adjustment", 0.001),
    ]
    rows = sensitivities(with_own(small, *(case for case, _, _ in pairs))).rows
    base = euroalm.value(small)
    for row, (_, key, value) in zip(rows, pairs, strict=True):
        expected = euroalm.value(small.with_values({key: value})).change_from(base)
        assert abs(expected.value) > 1, key
        assert (row.change, row.standard_error) == pytest.approx(expected, rel=1e-6), key


def test_lapse_and_mortality_shocks_scale_the_rates(cases):
    study = euroalm.load(cases / "guarantee")
    tables = {"mortality.male.qx": 0.9, "mortality.female.qx": 0.9}
    own = [{"shock": {"lapses": 0.1}}, {"set": {"lapse.structural": 0.055}}]
    own += [{"shock": {"mortality": -0.1}}, {"multiply": tables}]
    changes = [row.change for row in sensitivities(with_own(study, *own)).rows]
    assert changes[::2] == pytest.approx(changes[1::2])
    assert changes[0] > 0 > changes[2]


def test_a_case_changes_the_value_that_holds_under_p(small):
    under_p = {"run.measure": "P", "real_world.overrides": {"expenses.per_contract": 100.0}}
    study = with_own(small.with_values(under_p), {"multiply": {"expenses.per_contract": 2}})
    expected = euroalm.value(small.with_values({"expenses.per_contract": 200.0}), "P")
    assert sensitivities(study).rows[0].best_estimate == expected.best_estimate


def test_the_default_set_has_the_signs_that_theory_gives(whole_set):
    table = whole_set.table
    assert [(each.name, each.reason) for each in whole_set.skipped] == [
        ("No VA", "the study has no VA")
    ]
    assert table["accounting_leak"].max() < 1e-10
    dearer = ["Rates -50 bp", "Equity values +25%", "Spreads -50 bp", "TMG +50 bp"]
    dearer += ["Expenses +10%", "Opening PPB +25%", "Equity volatility +25%"]
    assert (table["change"] > 3 * table["standard_error"])[dearer].all()
    on_liabilities = table[table["group"].isin(["va", "ufr", "tmg", "ppb", "equity-weight"])]
    assert on_liabilities["assets"].to_numpy() == pytest.approx(whole_set.valuation.assets)
    total = sum(key.best_estimate.value for key in whole_set.key_rates)
    assert total == pytest.approx(whole_set.durations.best_estimate.value, rel=0.02)


def test_standard_errors_match_the_spread_over_seeds(small):
    found = []
    for seed in range(24):
        study = small.with_values({"run.seed": seed, "run.sampling": "plain", "horizon": 8})
        result = sensitivities(study, "rates")
        row, durations = result.rows[0], result.durations
        found.append([(row.change, row.standard_error), durations.best_estimate, durations.gap])
    values, errors = np.moveaxis(found, -1, 0)
    ratios = values.std(axis=0, ddof=1) / np.sqrt((errors**2).mean(axis=0))
    assert np.abs(np.log(ratios)).max() < 3 / np.sqrt(2 * 23)


def test_what_does_not_apply_is_skipped_with_its_reason(cases):
    weights = {"equity.volatility": 0.0, "investment.allocation": {"cash": 1.0}}
    result = sensitivities(euroalm.load(cases / "guarantee", weights))
    reasons = {each.name: each.reason for each in result.skipped}
    assert reasons["Equity values -25%"] == "the fund holds no equity"
    assert reasons["Rate volatility +25%"] == "rates are not random"
    assert reasons["UFR +50 bp"] == "the curve is not extended to a UFR"
    assert "-0.05 is not a number from 0 up to 1" in reasons["Equity weight -5 points"]
    assert not reasons.keys() & set(result.table.index)


def test_a_profit_share_that_stops_at_its_limit_says_so():
    result = sensitivities(fund([{"profit_share": 0.98}, {"profit_share": 0.9}]), "profit-share")
    assert [len(row.warnings) for row in result.rows] == [1, 0]
    assert "row 2, column 'profit_share': the share stops at 100%" in result.warnings[-1]


def test_scenarios_from_a_file_are_rebased(small, tmp_path):
    small = small.with_values({"curve.volatility_adjustment": 0.002})
    write_scenarios(small, tmp_path / "paths.parquet")
    keys = {"scenarios.file": tmp_path / "paths.parquet", "scenarios.control_variates": True}
    groups = ["rates", "va", "rate-volatility"]
    drawn, read = (sensitivities(each, groups) for each in (small, small.with_values(keys)))
    assert [each.reason for each in read.skipped] == ["the scenarios come from a file"] * 2
    changes = read.table["change"]
    assert "No VA" in changes
    assert dict(changes) == pytest.approx(dict(drawn.table["change"][changes.index]), rel=1e-4)


def test_a_workbook_moves_its_va_and_ufr_with_no_rounding(public_data):
    path = sorted((public_data / "eiopa" / "official").rglob("*20251231*Term_Structures.xlsx"))[0]
    curve = {"file": str(path), "volatility_adjustment": True}
    study, years = fixed_flow(curve=curve), np.arange(1, 121)
    base = study.curve.zero_rate(years)

    def moved(**shock):
        return prepared(study, shock=shock).source.curve.zero_rate(years) - base

    assert not moved(ultimate_forward_rate=0, volatility_adjustment=0).any()
    assert moved(ultimate_forward_rate=0.005)[:20] == pytest.approx(0, abs=1e-12)
    assert 0.003 < moved(ultimate_forward_rate=0.005)[-1] < 0.005
    adjustment = read_eiopa(path, volatility_adjustment=True).volatility_adjustment
    # Past the liquid part, EIOPA's two curves also differ in their convergence speed.
    without = read_eiopa(path).rates[:20] - base[:20]
    assert moved(volatility_adjustment=-adjustment)[:20] == pytest.approx(without, abs=1.01e-5)


def test_a_workbook_keeps_the_convergence_point_of_the_study_when_its_ufr_moves(public_data):
    path = sorted((public_data / "eiopa" / "official").rglob("*20251231*Term_Structures.xlsx"))[0]
    curve, years = {"file": str(path), "convergence_point": 35}, np.arange(1, 121)
    moved = prepared(fixed_flow(curve=curve), shock={"ultimate_forward_rate": -0.005}).source.curve
    lower = read_eiopa(path).ultimate_forward_rate - 0.005
    expected = fixed_flow(curve=curve | {"ultimate_forward_rate": lower}).curve
    assert moved.zero_rate(years) == pytest.approx(expected.zero_rate(years), abs=1e-10)


def test_models_are_held_or_fitted_again_after_a_shift():
    study = euroalm.load("simple-fund")
    refitting = study.with_values({"sensitivities.recalibrate": True})
    held, fitted = (prepared(s, shock={"rates": 0.01}).source.economy for s in (study, refitting))
    assert held.rates.parameters == study.economy.rates.parameters != fitted.rates.parameters


def test_shocks_reuse_what_they_do_not_change(small, monkeypatch):
    def kept(**case):
        run = prepared(small, **case)
        parts = {name for name in ("liabilities", "holdings") if shared(run.fund, small.fund, name)}
        return parts | ({"source"} if shared(run, small, "source") else set())

    def shared(ours, theirs, name):
        return getattr(ours, name) is getattr(theirs, name)

    assert kept(shock={"rates": 0.01}) == {"liabilities", "holdings"}
    assert kept(set={"rates.volatility": 0.02}) == {"liabilities", "holdings"}
    assert kept(shock={"equity": -0.2}) == {"liabilities", "source"}
    assert kept(shock={"lapses": 0.2}) == {"holdings", "source"}
    assert kept(add={"expenses.per_contract": 1}) == {"liabilities", "holdings", "source"}

    drawn, draw = [], Simulation.block
    monkeypatch.setattr(Simulation, "block", lambda *given: drawn.append(1) or draw(*given))
    assert len(sensitivities(small, ["equity", "tmg", "expenses"]).rows) == 6
    assert len(drawn) == 1


def test_kept_blocks_can_go_to_another_machine(small):
    sent = pickle.loads(pickle.dumps(KeptBlocks(small.source, 5, 2)))
    assert (sent.block(0, 5, 2).deflator == small.source.block(0, 5, 2).deflator).all()


@pytest.mark.usefixtures("no_run")
@pytest.mark.parametrize(
    ("case", "message"),
    [
        ({"set": {"lapse.structurel": 0.1}}, "Did you mean 'structural'"),
        ({"set": {"lapses.partial": 0.1}}, "Did you mean 'lapse'"),
        ({"add": {"expenses.per_contrat": 1}}, "Did you mean 'per_contract'"),
        ({"remove": ["tax.corporat"]}, "Did you mean 'corporate'"),
        ({"add": {"portfolio.contracts.fee_rat": 0.001}}, "Did you mean 'fee_rate'"),
        ({"add": {"portfolio.contracts.profit_share": 0.5}}, "Make the change smaller"),
        ({"add": {"lapse.partial": -0.5}}, "is not a number from 0 up to 1"),
        ({"multiply": {"lapse.structural": 2}}, "lapse.structural.rate"),
        ({"multiply": {"rates.model": 2}}, "its value is not a number"),
        ({"set": {"calibration.caps.sheet": "x"}}, "calibration.caps"),
        ({"set": {"sensitivities.defaults": True}}, "does not depend on it"),
        ({"shock": {"sovereign_spreads": 0.01}, "set": {"horizon": 0}}, "horizon"),
    ],
)
def test_a_bad_case_is_refused_before_anything_runs(small, case, message):
    with pytest.raises(InputError, match=f"(?s)sensitivity 'case 1', .*{message}"):
        sensitivities(with_own(small, {}, case), ["rates", "case 0", "case 1"])


@pytest.mark.usefixtures("no_run")
@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"set": {"tax.corporat": [0.1, 0.2]}}, "grid 'g', cell '0.1', tax.corporat: unknown"),
        ({"shock": {"rate": [0.01]}}, "Did you mean 'rates'"),
        ({"shock": {"rates": [1]}}, "write 0.01 for 1%"),
        ({"set": {"horizon": []}}, "has no cell"),
        ({"set": {"horizon": 5}}, "Write a list"),
        ({"set": {"horizon": [5, 5]}}, "is twice on horizon"),
        ({"set": {"horizon": [5]}, "add": {"horizon": [1]}}, "changed by two axes"),
        ({"name": "rates", "set": {"horizon": [5]}}, "a name in the default set"),
    ],
)
def test_a_bad_grid_is_refused_before_anything_runs(small, grid, message):
    with pytest.raises(InputError, match=message):
        sensitivities(with_own(small, grids=[{"name": "g"} | grid]))


def test_a_grid_by_hand():
    grid = {"name": "g", "shock": {"rates": [0, 0.01]}}
    column = "portfolio.contracts.guaranteed_rate"
    grid["axes"] = {"TMG": [{"name": "as is"}, {"name": "none", "set": {column: 0}}]}
    found = sensitivities(with_own(fixed_flow(), grids=[grid])).grids["g"]
    expected = np.outer([PAID, 1000], [1.03**-10, 1.04**-10]).ravel()
    assert found.axes == ("TMG", "rates shock")
    assert list(found.table["best_estimate"]) == pytest.approx(expected)
    assert found.cells["none", "0.01"].best_estimate == pytest.approx(expected[-1])
    over = np.ptp(expected) / np.array([expected.mean(), 1000, 1100 - expected[0], 100])
    assert found.spread[-4:] == pytest.approx(over)


def test_the_spread_is_that_of_the_papers_table_8():
    cir = [90.54, 90.55, 90.89, 91.47, 91.78, 92.37, 90.56, 90.94, 90.74, 90.94, 92.30, 92.05]
    spread = GridSpread.of(cir, 70, 8, -1)
    assert spread.deviation_over_mean == pytest.approx(0.0077, abs=5e-5)
    assert spread.range_over_mean == pytest.approx(0.0200, abs=1e-4)
    assert spread.range_over_book_own_funds is None


def test_the_model_risk_example_fits_each_cell():
    study = euroalm.load("model-risk")
    cells = cells_of(study.settings.sensitivities.grids[0])
    assert len(cells) == 7 * 2 * 3 * 2
    # The stand-in quotes come from the paper's tables 1 and 2, so a fit gives those back.
    for quotes, published in (("caps", (0.0312, 0.0306)), ("swaptions", (0.0385, 0.0665))):
        source = prepare(study, study, cells["cir++ 1%", quotes, "0.01", "P"]).source
        rates = source.economy.rates
        assert (rates.mean_reversion, rates.volatility) == pytest.approx(published, rel=0.02)
        assert source.measure == "P"


def test_the_command(cli, tmp_path):
    euroalm.init(tmp_path / "fund", "paper-2017")
    with (tmp_path / "fund" / "study.toml").open("a", encoding="utf-8") as file:
        file.write('[[sensitivities.cases]]\nname = "=cmd() [bold]"\nadd.lapse.partial = 0.01\n')
        file.write('[[sensitivities.grids]]\nname = "g"\nset.tax.social_levy = [0.1, 0.2]\n')
    arguments = ["sensitivities", tmp_path / "fund", "--scenarios", 32]
    for name in ("rates", "va", "=cmd() [bold]", "g"):
        arguments += ["--only", name]
    document = cli(*arguments, "--json", "--out", tmp_path / "out").json()
    base = cli("value", tmp_path / "fund", "--scenarios", 32, "--json").json()["best_estimate"]
    assert document["base"] == base
    assert all(row["best_estimate"] - base == row["change"] for row in document["rows"])
    with (tmp_path / "out" / "sensitivities.csv").open(encoding="utf-8") as file:
        assert [row["name"] for row in csv.DictReader(file)][-3:] == [
            "'=cmd() [bold]",
            "0.1",
            "0.2",
        ]
    shown = cli(*arguments).out
    for text in ("=cmd() [bold]", "Effective duration", "Range over reserves", "Skipped No VA"):
        assert text in shown
    assert f"{document['rows'][0]['own_funds_change']:+,.0f}" in shown
    assert cli("sensitivities", "--only", "ratse").code == 2
