import numpy as np
import polars as pl
import pytest

import esg
from assumptions.tables import SourceFolder
from esg.files.file_settings import FileSettings
from esg.files.opening import open_file
from esg.files.stored import gather

CURVE = esg.SmithWilsonCurve([1, 5, 10, 20], [-0.004, 0.002, 0.008, 0.0136], 0.042, 0.13)
INDICES = {"equity": esg.BlackScholes(volatility=0.2), "property": esg.BlackScholes(volatility=0.1)}
RATES = esg.HullWhite(curve=CURVE, mean_reversion=0.05, volatility=0.008)
COUNT, HORIZON, TENORS = 64, 3, range(1, 6)
PATHS = gather(esg.Simulation(esg.Economy(RATES, INDICES), COUNT), HORIZON, 20)
SPOT = {"name": "ZC_{maturity}", "compounding": "annual"}
NAMES = {key: {"name": key} for key in ("deflator", "equity", "property")} | {"rates": SPOT}


def wide(tenors=TENORS):
    scenario, time = np.indices((COUNT, HORIZON + 1))
    columns = {"scenario": scenario + 1, "time": time, "deflator": PATHS.deflator, **PATHS.indices}
    columns |= {f"ZC_{m}": PATHS.zero_coupon[..., m] ** (-1 / m) - 1 for m in tenors}
    return pl.DataFrame({name: values.ravel() for name, values in columns.items()})


def long():
    return wide().unpivot(index=["scenario", "time"])


def opened(folder, files, curve=CURVE, horizon=HORIZON, french=False, **keys):
    for name, frame in files.items():
        text = frame.write_csv(separator=";" if french else ",")
        (folder / name).write_text(text.replace(".", ",") if french else text)
    return open_file(FileSettings.parse(keys, "scenarios", SourceFolder(folder)), curve, horizon)


def one_file(folder, frame, layout="wide", **keys):
    return opened(folder, {"s.csv": frame}, file="s.csv", layout=layout, **NAMES | keys)


def assert_same(found):
    source, warnings = found
    assert warnings == []
    np.testing.assert_allclose(source.paths.deflator, PATHS.deflator, rtol=1e-12)
    np.testing.assert_allclose(source.paths.zero_coupon, PATHS.zero_coupon[..., :6], rtol=1e-12)
    for name, index in PATHS.indices.items():
        np.testing.assert_allclose(source.paths.indices[name], index, rtol=1e-12)


@pytest.mark.parametrize("french", [False, True])
def test_wide(tmp_path, french):
    assert_same(one_file(tmp_path, wide().reverse(), french=french))


def test_a_tables_keys_serve_scenario_files(tmp_path):
    frame = wide().with_columns(run=pl.lit("base"), cash=1 / pl.col("deflator")).drop("deflator")
    other = frame.with_columns(pl.col("equity") * 2, run=pl.lit("up"))
    early = pl.col("scenario") <= COUNT / 2
    files = {"a.csv": pl.concat([frame, other]).filter(early), "b.csv": frame.filter(~early)}
    keys = {"file": list(files), "where": {"run": "base"}, "computed": {"deflator": "1 / cash"}}
    source, _ = opened(tmp_path, files, file=keys, layout="wide", **NAMES)
    assert_same((source, []))


def test_long_with_its_own_headers_and_a_column_of_maturities(tmp_path):
    frame = long().select(
        Trial="scenario",
        Step="time",
        Series=pl.col("variable").str.replace(r"_\d+", ""),
        Term=pl.col("variable").str.extract(r"_(\d+)"),
        Result="value",
    )
    columns = dict(
        zip(["scenario", "time", "variable", "maturity", "value"], frame.columns, strict=True)
    )
    assert_same(one_file(tmp_path, frame, "long", columns=columns, rates=SPOT | {"name": "zc"}))


def test_a_grid_with_calendar_years_across(tmp_path):
    frame = long().with_columns(pl.col("time") + 2025).pivot("time", index=["scenario", "variable"])
    assert_same(one_file(tmp_path, frame, "grid", first_time=2025))


@pytest.mark.parametrize("rates", ["ZC_{maturity}.csv", "curve {time}.csv"])
def test_one_file_per_variable(tmp_path, rates):
    frame = wide()
    files = {
        f"{name}.csv": frame.pivot("time", index="scenario", values=name).drop("scenario")
        for name in frame.columns[2:]
    }
    for year in range(HORIZON + 1):
        curves = frame.filter(time=year).select(**{str(m): f"ZC_{m}" for m in TENORS})
        files[f"curve {year}.csv"] = curves
    keys = {key: {"file": f"{key}.csv"} for key in ("deflator", "equity", "property")}
    keys["rates"] = {"file": rates, "compounding": "annual"}
    assert_same(opened(tmp_path, files, french=True, layout="grid", **keys))


@pytest.mark.parametrize(
    ("key", "change", "mapping"),
    [
        ("deflator", lambda x: x**-1 * 100, {"kind": "cash-account"}),
        ("equity", lambda x: x * 4500, {}),
        ("equity", lambda x: x.pct_change() * 100, {"kind": "return", "unit": "percent"}),
        ("equity", lambda x: x.log().diff(), {"kind": "log-return"}),
        ("rates", lambda x: x.log1p() * 1e4, {"compounding": "continuous", "unit": "bp"}),
        ("rates", lambda x: (x * 100).cast(pl.String) + " %", {"unit": "percent"}),
    ],
)
def test_units_and_kinds(tmp_path, key, change, mapping):
    column = pl.col("^ZC_.*$" if key == "rates" else key)
    frame = wide().with_columns(change(column).over("scenario"))
    assert_same(one_file(tmp_path, frame, **{key: NAMES[key] | mapping}))


def test_prices_with_no_valuation_date(tmp_path):
    frame = wide().with_columns((pl.col(f"ZC_{m}") + 1) ** -m for m in TENORS)
    frame = frame.with_columns(pl.col("equity", "property").pct_change()).filter(pl.col("time") > 0)
    keys = {key: {"name": key, "kind": "return"} for key in INDICES}
    assert_same(one_file(tmp_path, frame, rates={"name": "ZC_{maturity}", "kind": "price"}, **keys))


def test_half_yearly_steps_give_year_ends_and_compound_returns(tmp_path):
    ends = wide().with_columns(
        pl.col("time") * 2, (pl.col("equity").pct_change().over("scenario") + 1).sqrt() - 1
    )
    middles = ends.filter(pl.col("time") > 0).with_columns(pl.col("time") - 1, deflator=0.5)
    equity = {"name": "equity", "kind": "return"}
    assert_same(one_file(tmp_path, pl.concat([ends, middles]), steps_per_year=2, equity=equity))


def test_sparse_maturities_keep_the_curves_shape(tmp_path):
    prices = one_file(tmp_path, wide([1, 5, 10, 20]))[0].paths.zero_coupon
    gaps = np.log(prices / PATHS.zero_coupon)[..., 1:] / np.arange(1, 21)
    assert np.abs(gaps[..., [0, 4, 9, 19]]).max() < 1e-14
    assert np.abs(gaps[:, 0]).max() < 1e-14
    # Straight lines between the log prices themselves miss the mean 15-year rate by 3 bp or more.
    straight = np.log(prices[..., 10] * prices[..., 20]) / 2 - np.log(PATHS.zero_coupon[..., 15])
    assert np.abs(straight.mean(axis=0) / 15).max() > 3e-4
    assert np.abs(gaps.mean(axis=0)).max() < 1e-4


def test_what_is_left_out_or_filled_in_is_said(tmp_path):
    source, warnings = one_file(tmp_path, wide(), property=None)
    assert "not used in the scenarios: property" in warnings[0]
    assert "property earns the one-year rate" in warnings[1]
    np.testing.assert_allclose(source.paths.indices["property"][:, 1], 0.996)


@pytest.mark.parametrize(
    ("frame", "keys", "message"),
    [
        (wide(), {"rates": {"name": "ZC_{maturity}"}}, "rates.compounding: missing"),
        (wide(), {"rates": SPOT | {"name": "ZC_1"}}, "row 2, column 'ZC_1'.*no maturity"),
        (wide(), {"rates": SPOT | {"unit": "percent"}}, "in the scenarios and .* study's curve"),
        (wide(), {"equity": {"name": "equty"}}, "Did you mean 'equity'"),
        (wide(), {"equity": {"name": "equity", "kind": "return"}}, "return at the valuation date"),
        (wide(), {"horizon": 4}, "there is no year 4"),
        (wide(), {"layout": None}, "layout: missing"),
        (wide(), {"rates": None}, "rates: missing"),
        (wide(), {"rates": SPOT | {"file": "r{time}.csv"}}, "no file is named like"),
        (wide().drop("time"), {}, "no column 'time'"),
        (wide()[:-1], {}, "scenario 64, year 3, maturity 1 has no value"),
        (pl.concat([wide(), wide()[5]]), {}, "row 258.*row 7, column 'deflator' already gives"),
        (wide().with_columns(-pl.col("equity")), {}, "row 2, column 'equity': -1 cannot be"),
        (wide().with_columns(pl.col("deflator") * 100), {}, "does not start at 1"),
        (wide().filter(pl.col("time") > 0), {}, "equity: the scenarios do not all start"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(tmp_path, frame, keys, message):
    with pytest.raises(esg.InputError, match=message):
        one_file(tmp_path, frame, **keys)


def test_simbels_tables(public_data):
    folder = public_data / "simbel/workspace/input/parametres/esg/ESG"
    rates = "Courbe_Taux_dans_{time}_an_HLG-HW_20170321_15h58m44s_QZCsto _.csv"
    rates = f"Simulation_CourbeDesTaux/{rates}"
    rows = (folder / rates.format(time=0)).read_text().replace(",", ".").splitlines()
    curve = esg.TableCurve(*(np.array(row.split(";"), dtype=float) for row in rows[:2]))
    keys = {
        "deflator": {"file": "Simulation_Deflateurs/Deflateur.csv"},
        "equity": {"file": "Simulation_Indices/ActionsGlobales.csv"},
        "property": {"file": "Simulation_Indices/Immobilier.csv"},
        "rates": {"file": rates, "compounding": "annual"},
    }
    source, warnings = opened(folder, {}, curve, 10, layout="grid", **keys)
    assert (source.count, source.longest_tenor) == (30, 50)
    assert "Only 30 scenarios" in warnings[0]
    assert source.paths.deflator[0, 2] == 1.005233387
    assert source.paths.zero_coupon[0, 1, 2] == pytest.approx((1 - 0.001606017) ** -2)
