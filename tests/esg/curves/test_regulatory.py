from datetime import date

import numpy as np
import polars as pl
import pytest
from pytest import approx

from assumptions.solvency.parameters import rules_in_force, standard_formula
from assumptions.solvency.solvency_settings import Curve2027Settings
from assumptions.support.errors import InputError
from assumptions.tables import TableSource
from esg.curves.curve import TableCurve
from esg.curves.curve_settings import CurveSettings, build_curve
from esg.curves.extrapolation_2027 import read_swaps
from esg.curves.regulatory import regulatory_curves
from esg.curves.shocked import ShockedCurve

BP = 1e-4
YEARS = np.arange(1.0, 151)
DAY = date(2025, 12, 31)


def table(**columns):
    return TableSource.of(pl.DataFrame(columns, strict=False))


def curves(rules, curve, **amended):
    settings = CurveSettings(**curve)
    given = (settings, Curve2027Settings(**amended), DAY)
    return regulatory_curves(standard_formula(rules), build_curve(settings, DAY)[0], *given)


def gap(curve, rates, years=YEARS):
    return np.abs(curve.zero_rate(years) - np.asarray(rates)).max()


@pytest.fixture
def example(public_data):
    """EIOPA's example of 19 May 2026: its swap rates, and the six curves that they give."""
    swaps, expected = (
        pl.read_csv(public_data / f"eiopa/method2027_example_{name}.csv")
        for name in ("inputs", "expected")
    )
    return swaps.rename({"par_swap_rate_before_cra": "rate"}), expected


def test_shocked_curves_are_eiopas_at_every_date(public_data):
    paths = sorted((public_data / "eiopa").glob("eur_*.csv"))
    assert len(paths) >= 13
    shock = standard_formula("2015").interest.apply
    for path in paths:
        published = pl.read_csv(path)
        plain, adjusted = (TableCurve(YEARS, published[f"rate_{k}_va"]) for k in ("no", "with"))
        for way in ("up", "down"):
            for kind, base in (("no", plain), ("with", adjusted)):
                ours = ShockedCurve(plain, base, lambda t, r, way=way: shock(t, r, way == "up"))
                assert gap(ours, published[f"{way}_{kind}_va"]) < 0.0501 * BP, (path, way, kind)


@pytest.mark.parametrize("year", [2017, 2025])
@pytest.mark.parametrize("kind", ["no_va", "with_va"])
def test_a_workbook_gives_its_own_shocked_curves(public_data, year, kind):
    path = public_data / f"eiopa/official/EIOPA_RFR_{year}1231_Term_Structures.xlsx"
    found = curves("2015", {"file": str(path), "volatility_adjustment": kind == "with_va"})
    published = pl.read_csv(public_data / f"eiopa/eur_{year}1231.csv")
    assert gap(found.up, published[f"up_{kind}"]) < 0.0501 * BP
    assert gap(found.down, published[f"down_{kind}"]) < 0.0501 * BP
    assert gap(found.basic, published["rate_no_va"]) < 1e-12


def test_the_2027_factors_are_the_published_ones(public_data):
    factors, rates = pl.read_csv(public_data / "eiopa/shock_factors_2027.csv"), np.full(150, 0.03)
    shock = standard_formula("2027").interest.apply
    up = 0.03 * (1 + factors["s_up"]) + factors["b_up"]
    down = 0.03 * (1 - factors["s_down"]) - factors["b_down"]
    assert shock(YEARS, rates, True) == approx(up.to_numpy(), abs=1e-6)
    assert shock(YEARS, rates, False) == approx(down.to_numpy(), abs=1e-6)
    assert shock(YEARS, -rates, False) == approx(factors["floor"].to_numpy(), abs=1e-6)


@pytest.mark.parametrize("weighted", [True, False])
def test_the_six_curves_of_the_2027_example(example, weighted):
    swaps, expected = example
    source = TableSource.of(swaps if weighted else swaps.drop("llfr_weight"))
    given = {"swaps": source, "ultimate_forward_rate": 0.033}
    plain = curves("2027", {"flat_rate": 0.0}, **given)
    adjusted = curves("2027", {"flat_rate": 0.0}, volatility_adjustment=0.0034, **given)
    found = {"basic": plain.base, "up": plain.up, "down": plain.down, "va": adjusted.base}
    found |= {"up_va": adjusted.up, "down_va": adjusted.down}
    for name, curve in found.items():
        assert gap(curve, expected[name], expected["maturity"]) < 0.2 * BP, name
    forwards = [found[name].last_liquid_forward_rate for name in ("basic", "up", "down")]
    assert forwards == approx([0.0322488712783, 0.0404702331208, 0.0101223960361], abs=1e-9)
    assert gap(adjusted.basic, plain.base.zero_rate(YEARS)) == 0
    codes = ["curves.example_weights"] * (not weighted) + ["curves.swaps_far_from_curve"]
    assert [warning.code for warning in plain.warnings] == codes  # the study's curve is at 0

    phased_in = curves("2027", {"flat_rate": 0.0}, convergence_speed=0.2, **given)
    assert gap(phased_in.down, expected["down"], expected["maturity"]) > 10 * BP


def test_a_published_curve_approximates_the_2027_shocks_past_20_years(example):
    _, expected = example
    liquid = table(maturity=expected["maturity"][:20], rate=expected["basic"][:20])
    found = curves("2027", {"file": liquid, "ultimate_forward_rate": 0.033})
    assert "the 2027 curves are approximated past 20 years" in found.warnings[0]
    for name, curve in (("basic", found.base), ("up", found.up), ("down", found.down)):
        assert gap(curve, expected[name][:20], YEARS[:20]) < 0.2 * BP
        assert 0.2 * BP < gap(curve, expected[name], expected["maturity"]) < 15 * BP


def test_the_extrapolation_by_hand():
    """Level par rates are level spot rates, so the last liquid forward rate is ln 1.02."""
    swaps = table(maturity=[1, 10, 20, 30], rate=[0.021] * 4, llfr_weight=[0, 0, 0.4, 0.6])
    base = curves("2027", {"flat_rate": 0.0}, swaps=swaps, ultimate_forward_rate=0.04).base
    forward = np.log(1.04) + np.log(1.02 / 1.04) * (1 - np.exp(-0.11 * 15)) / (0.11 * 15)
    assert base.discount([7, 35]) == approx([1.02**-7, 1.02**-20 * np.exp(-15 * forward)])


def test_the_adjustment_is_not_shocked_and_negative_rates_do_not_fall():
    found = curves("2015", {"flat_rate": -0.004, "volatility_adjustment": 0.01})
    assert gap(found.down, 0.006) < 1e-12
    assert gap(found.up, 0.016) < 1e-12


def test_a_curve_with_no_ufr_is_shocked_as_it_is_and_says_so():
    found = curves("2027", {"flat_rate": 0.02})
    assert found.up.zero_rate(30) == approx(0.02 * 1.2 + 0.0069)
    assert "The curve has no UFR" in found.warnings[0]
    with pytest.raises(InputError, match="ultimate_forward_rate: missing"):
        curves("2027", {"flat_rate": 0.02}, convergence_speed=0.2)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"maturity": [10, 30]}, "no 20-year swap"),
        ({"maturity": [2.5, 20]}, "not a whole number"),
        ({}, "no column 'llfr_weight'"),
        ({"llfr_weight": [0.0, 0.9]}, "sums to 0.9, not 1"),
        ({"llfr_weight": [0.5, 0.5]}, "weights start at 20 years"),
        ({"rate": [0.001, 0.15]}, "no forward rate prices this swap"),
    ],
)
def test_bad_swaps_are_refused(columns, message):
    swaps = table(**{"maturity": [10, 20], "rate": [0.02, 0.02]} | columns)
    with pytest.raises(InputError, match=message):
        read_swaps(swaps, 0.001, standard_formula("2027").extrapolation)


def test_the_rules_change_on_30_january_2027():
    assert [rules_in_force(date(2027, 1, day)) for day in (29, 30)] == ["2015", "2027"]
