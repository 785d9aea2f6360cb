"""`sensitivities --solvency`: a row is `scr` on a study that is changed by hand."""

import json

import numpy as np
import pytest

import euroalm
from alm.solvency.shocks import runs
from assumptions.support.errors import InputError
from euroalm.variations.sensitivities.shocked_study import symmetric_adjustment_after
from tests.funds import frame, fund, line
from tests.released.runs import command_line
from tests.segregated_cases import COMMON, together

FIGURES = ("own_funds", "scr", "coverage_ratio")
SAVER = {"age": 60, "sex": "M", "profit_share": 0.9, "fee_rate": 0.006, "guaranteed_rate": 0.01}
SAVER["last_credited_rate"] = 0.025
ZERO = {"coupon_rate": 0.0, "rating": "A"}
KEYS = COMMON | {"horizon": 6, "run": {"scenarios": 32}, "solvency": {"symmetric_adjustment": 0.02}}
MATURITIES = np.arange(1.0, 21)


def study(equity=1.0, rates=0.0, corporate=0.0, sovereign=0.0, **keys):
    """Zero-coupon bonds on a flat 3%, so that each is repriced by a power."""
    company, state = (
        1.03**2 / (1.03 + rates) / (1.03 + spread) for spread in (corporate, sovereign)
    )
    assets = [
        line("bond", 400 * company**4, 390.0, maturity=4.0, issuer_type="corporate", **ZERO),
        line("bond", 500 * state**9, 510.0, maturity=9.0, issuer_type="sovereign", **ZERO),
        line("equity", 200.0 * equity, 150.0),
        line("cash", 50.0),
    ]
    return fund([SAVER], assets, **(KEYS | {"curve__flat_rate": 0.03 + rates} | keys))


def on_table(ultimate=0.033, **keys):
    table = frame([{"maturity": m, "rate": 0.02 + m / 2000} for m in MATURITIES])
    curve = {"file": table, "ultimate_forward_rate": ultimate, "convergence_speed": 0.12}
    values = {"curve.flat_rate": None} | {f"curve.{key}": value for key, value in curve.items()}
    return study(horizon=25, **keys).with_values(values)


def one_row(given, rules=None, **case):
    given = given.with_values({"sensitivities.cases": [{"name": "mine", **case}]})
    return euroalm.sensitivities(given, "mine", solvency=True, rules=rules).rows[0]


def assert_is_scr(row, changed, rules=None, rel=1e-8):
    expected = euroalm.scr(changed, rules)
    for name in FIGURES:
        assert getattr(row, name) == pytest.approx(getattr(expected, name), rel=rel), name
        error = pytest.approx(expected.standard_errors[name], rel=max(rel * 100, 1e-3))
        assert getattr(row, f"{name}_error") == error, name


@pytest.fixture(scope="module")
def default_set():
    heard = []
    result = euroalm.sensitivities(study(), solvency=True, progress=lambda *two: heard.append(two))
    return result, heard


FLOOR = {"solvency__symmetric_adjustment": -0.1}
COMBINED = "Combined: Rates -50 bp; Equity values -25%; Corporate spreads +50 bp"


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("Rates +100 bp", {"rates": 0.01}),
        ("Rates -50 bp", {"rates": -0.005}),
        ("Equity values -25%", {"equity": 0.75, **FLOOR}),
        ("Corporate spreads +50 bp", {"corporate": 0.005}),
        ("Sovereign spreads +50 bp", {"sovereign": 0.005}),
        (COMBINED, {"rates": -0.005, "equity": 0.75, "corporate": 0.005, **FLOOR}),
    ],
)
def test_a_default_row_is_the_scr_of_the_changed_study(default_set, name, changes):
    result = default_set[0]
    row = next(each for each in result.rows if each.name == name)
    assert_is_scr(row, study(**changes))
    for figure in FIGURES:
        change = getattr(row, figure) - getattr(result.solvency, figure)
        assert getattr(row, f"{figure}_change") == pytest.approx(change) != 0


def test_the_default_set_is_short_and_reports_its_progress(default_set):
    result, heard = default_set
    assert [row.group for row in result.rows] == [
        *["rates"] * 4,
        *("equity", "spreads", "spreads", "combined"),
    ]
    assert [each.group for each in result.skipped] == ["property", "va", "ufr"]
    shares = [done / total for done, total in heard]
    assert shares == sorted(shares)
    assert len(set(shares)) > 50
    assert shares[-1] == 1
    assert set(FIGURES) <= set(result.table.columns)


@pytest.mark.parametrize(
    ("before", "change", "after"),
    [(0.02, -0.1, -0.036), (0.0, -0.25, -0.1), (-0.04, 0.1, 0.01), (0.08, 0.25, 0.1)],
)
def test_the_symmetric_adjustment_follows_the_index(before, change, after):
    """An index at 112 on an average of 100 gives 2%. At 100.8 it gives (0.8% - 8%) / 2."""
    assert symmetric_adjustment_after(before, change, 0.1) == pytest.approx(after)


def test_a_case_may_set_the_symmetric_adjustment_itself():
    keys = {"solvency.symmetric_adjustment": 0.05, "lapse.structural": 0.08}
    row = one_row(study(), shock={"equity": -0.1}, set=keys)
    assert_is_scr(row, study(equity=0.9).with_values(keys))


def test_a_row_makes_no_more_runs_than_one_scr(monkeypatch):
    made, project = [], runs.project_totals
    monkeypatch.setattr(runs, "project_totals", lambda *given: made.append(1) or project(*given))
    euroalm.scr(study())
    euroalm.scr(study(rates=0.005, equity=0.9, solvency__symmetric_adjustment=-0.036))
    both = len(made)
    one_row(study(), shock={"rates": 0.005, "equity": -0.1})  # the base, then the row
    assert 10 < both == len(made) - both


def test_a_change_of_nothing_is_exactly_zero():
    row = one_row(study(), shock={"rates": 0, "equity": 0, "spreads": 0})
    changes = [value for key, value in row.figures().items() if "change" in key]
    assert changes == pytest.approx([0] * 7, abs=1e-7)
    assert row.coverage_ratio_error > 1e-3


@pytest.mark.parametrize("rules", [2015, 2027])
def test_the_curve_without_the_va_takes_the_shocks_too(rules):
    """The risk margin and the interest shocks rest on it."""
    va = {"curve__volatility_adjustment": 0.002}
    shock = {"ultimate_forward_rate": -0.005, "volatility_adjustment": 0.001}
    row = one_row(on_table(**va), rules, shock=shock)
    assert_is_scr(row, on_table(0.028, curve__volatility_adjustment=0.003), rules)


def test_a_shift_of_rates_leaves_the_va_as_it_is():
    """Market values follow the curve with its VA, here 3.2%, as in the row without --solvency."""
    row = one_row(study(curve__volatility_adjustment=0.002), shock={"rates": 0.01})
    same_prices = 1.03 * 1.042 / 1.032 - 1.03
    changed = study(rates=same_prices, curve__flat_rate=0.04, curve__volatility_adjustment=0.002)
    assert_is_scr(row, changed)


def test_swap_rates_follow_a_shift_under_the_2027_rules():
    def swaps(rate):
        table = frame([{"maturity": m, "rate": rate, "llfr_weight": m == 20} for m in MATURITIES])
        table = table.cast({"llfr_weight": float})
        keys = {"swaps": table, "credit_risk_adjustment": 0.0, "ultimate_forward_rate": rate}
        return {f"solvency__curve_2027__{key}": value for key, value in keys.items()}

    row = one_row(study(**swaps(0.03)), 2027, shock={"rates": 0.01})
    assert_is_scr(row, study(rates=0.01, **swaps(0.04)), 2027, rel=1e-6)


def test_a_grid_gives_the_coverage_by_rate_model():
    models = [{"name": "ho-lee", "remove": ["rates.mean_reversion"]}]
    models[0]["set"] = {"rates.model": "ho-lee"}
    grid = {"name": "models", "axes": {"model": [*models, {"name": "own"}]}}
    result = euroalm.sensitivities(study(sensitivities__grids=[grid]), "models", solvency=True)
    cells = result.grids["models"].cells
    changed = study().with_values({"rates.mean_reversion": None, "rates.model": "ho-lee"})
    assert_is_scr(cells["ho-lee",], changed)
    ratios = sorted([result.solvency.coverage_ratio, cells["ho-lee",].coverage_ratio])
    assert list(result.grids["models"].coverage_range) == pytest.approx(ratios)


def test_segregated_funds_and_the_measure():
    given = together(run={"scenarios": 32, "measure": "P"}, horizon=5)
    keys = {"funds.A.balance_sheet.ppb": [60.0]}
    row = one_row(given, set=keys | {"run.measure": "P"})
    assert_is_scr(row, given.with_values(keys))
    assert row.funds["A"]["change"] > 0 == row.funds["B"]["change"]
    assert "sensitivities.measure_ignored" in [each.code for each in row.warnings]


def test_the_error_of_a_change_is_its_spread_over_seeds():
    """With 16 seeds, the ratio of the two lies in 0.55 to 1.5 with a probability of 99%."""
    seeded = ({"scenarios": 128, "seed": seed} for seed in range(16))
    rows = [one_row(study(run=run, horizon=4), shock={"equity": -0.05}) for run in seeded]
    spread = np.std([row.coverage_ratio_change for row in rows], ddof=1)
    error = np.sqrt(np.mean([row.coverage_ratio_change_error**2 for row in rows]))
    assert 0.55 < spread / error < 1.5
    assert error < 0.7 * np.mean([row.coverage_ratio_error for row in rows])


def test_a_reverse_stress_gives_its_level_when_it_is_applied(default_set):
    level = default_set[0].solvency.coverage_ratio - 0.3
    asked = {"corporate_spreads": level, "mortality": 0.0}
    found, *others = euroalm.sensitivities(study(), "reverse", reverse=asked).reverse
    again = euroalm.scr(study(corporate=found.size))
    assert again.coverage_ratio == pytest.approx(level, abs=5e-4)
    assert 0 < found.standard_error < found.size
    assert [(each.outcome, each.limit) for each in others] == [
        ("not_reached", -0.9),
        ("not_reached", 3),
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"reverse": {"equty": 1}}, "Did you mean 'equity'"),
        ({"reverse": {"equity": 120}}, "write 1.2 for 120%"),
        ({"reverse": {"property": 1}}, "reverse stress 'property'.*holds no property"),
        ({"only": "combined"}, "Add --solvency"),
        ({"rules": 2027}, "Add --solvency"),
        ({"only": "reverse", "solvency": True}, "no reverse stress"),
        ({"rules": 2020, "solvency": True}, "2015"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        euroalm.sensitivities(study(), **options)


def test_a_key_of_solvency_says_that_it_needs_the_option():
    case = {"name": "mine", "set": {"solvency.symmetric_adjustment": 0.05}}
    row = euroalm.sensitivities(study(sensitivities__cases=[case]), "mine").rows[0]
    assert (row.change, row.scr) == (0, None)
    assert [each.code for each in row.warnings] == ["sensitivities.needs_solvency"]


def test_the_command(tmp_path, cases):
    small = [str(cases / "small-fund"), "--set", "run.scenarios=16", "--set", "horizon=4"]
    small += ["--out", str(tmp_path)]
    asked = ["--only", "combined", "--reverse", "equity=900%"]
    shown = command_line("sensitivities", *small, *asked).out
    document = json.loads((tmp_path / "sensitivities.json").read_text())
    (row,), (stress,) = document["rows"], document["reverse"]
    assert row["scr"] - document["scr"] == pytest.approx(row["scr_change"])
    assert f"{row['coverage_ratio']:.1%}" in shown
    assert f"Equity values up: {stress['answer']}" in shown
    assert (stress["target"], stress["size"]) == (9, None)
    assert "coverage_ratio_change_error" in (tmp_path / "sensitivities.csv").read_text()
    assert "not_reached" in (tmp_path / "reverse.csv").read_text()


def test_the_report_shows_it_on_request_and_reruns(tmp_path, cases):
    own = {"defaults": False, "cases": [{"name": "<crash>", "shock": {"equity": -0.4}}]}
    own["grids"] = [{"name": "grid", "shock": {"rates": [0.01]}}]
    own["reverse"] = [{"shock": "equity", "coverage_ratio": 9}]
    keys = {"run.scenarios": 16, "horizon": 4, "sensitivities": own}
    given = euroalm.load(cases / "small-fund", keys)
    assert "coverage" not in euroalm.report(given, only=[]).left_out
    result = euroalm.report(given, tmp_path, "fr", only=[], solvency=True)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    points = f"{100 * result.coverage.rows[0].coverage_ratio_change:+.1f}"
    assert points.replace(".", ",").replace("-", "\u2212") in page
    for words in ("Variation, en points", "&lt;crash&gt;", "Aucune amplitude", "grid"):
        assert words in page
    assert euroalm.rerun(tmp_path).reproduced
