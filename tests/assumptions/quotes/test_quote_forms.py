"""Quotes as screens show them. All figures are invented."""

import numpy as np
import pytest
from pytest import approx

from assumptions.quotes import read_calls, read_caps, read_swaptions
from assumptions.quotes.terms import years_of
from assumptions.support.errors import InputError
from tests.saved_tables import advice, saved

BP = "normal_vol_bp"


@pytest.fixture
def read(tmp_path):
    """Each quote in basis points, by the columns asked for."""

    def quotes(text, quote=BP, by=("expiry", "tenor"), **keys):
        found = read_swaptions(saved(tmp_path, text, **keys), quote)
        places = zip(*(found.table[name].tolist() for name in by), strict=True)
        return dict(zip(places, (1e4 * found.values).round(9).tolist(), strict=True))

    return quotes


def test_terms_as_screens_label_them():
    labels = ["6Mo", "1Yr", "10 YR", "1Y6M", "3 mois", "2 ans", "1Wk", "ON", "0.5"]
    assert years_of(labels) == approx([0.5, 1, 10, 1.5, 0.25, 2, 7 / 365, 1 / 365, 0.5])
    assert np.isnan(years_of(["6M1Y", "5Y10Y", "ATM", "1X"])).all()


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Expiry,1Yr,10Yr\n6Mo,60,68\n5Yr,71,69\n", {}),
        ("Expiry,1,10\n0.5,60,68\n5,71,69\n", {}),
        ("Tenor,1Y,10Y\n6M,60,68\n5Y,71,69\n", {}),
        ("Tenor,6M,5Y\n1Y,60,71\n10Y,68,69\n", {}),
        ("Tenor \\ Expiry,6M,5Y\n1Y,60,71\n10Y,68,69\n", {}),
        ("EUR normal vols (bp)\n\n,1Y,10Y\n6M,60,68\n5Y,71,69\n", {"quote": None}),
        (",1Y,10Y\n6M,60,68\n5Y,71,69\n", {"quote": "normal_vol", "units": {"normal_vol": "bp"}}),
        ("ccy,Expiry,1Y,10Y\nEUR,6M,60,68\nEUR,5Y,71,69\nUSD,5Y,9,9\n", {"where": {"ccy": "EUR"}}),
        ("expiry,tenor,Vol\n6M,1Y,60\n6M,10Y,68\n5Y,1Y,71\n5Y,10Y,69\n", {}),
        ("Swaption,Vol\n6Mx1Y,60\n6M10Y,68\n5x1,71\n5Y x 10Y,69\n", {}),
        ("expiry,tenor,V\n6M,1,60\n6M,10,68\n5,1,71\n5,10,69\n", {"columns": {"normal_vol": "V"}}),
        (
            "expiry,tenor,V\n6M,1,60\n6M,10,68\n5,1,71\n5,10,69\n",
            {"quote": None, "columns": {BP: "V"}},
        ),
    ],
)
def test_every_form_gives_the_same_quotes(read, text, keys):
    assert read(text, **keys) == {(0.5, 1): 60, (0.5, 10): 68, (5, 1): 71, (5, 10): 69}


def test_the_first_cell_gives_the_axes_or_the_study_must(read):
    body = ",2Y,10Y\n1Y,60,68\n"
    assert read("Swap tenor / Option expiry" + body) == {(2, 1): 60, (10, 1): 68}
    assert read("Option tenor / Swap tenor" + body) == {(1, 2): 60, (1, 10): 68}
    assert read(",Expiry,\nTenor" + body) == {(2, 1): 60, (10, 1): 68}
    advice(lambda: read("Strike" + body), "quotes.strikes_down")
    keys = advice(lambda: read("Tenor" + body), "quotes.unclear_axes")
    assert read("Tenor" + body, **keys) == {(1, 2): 60, (1, 10): 68}
    assert read("Tenor" + body, columns={"tenor": "Tenor"}) == {(2, 1): 60, (10, 1): 68}


SMILE = ("expiry", "tenor", "strike_offset", "kind")
WINGS = {(1, 10, -0.01, "receiver"): 72, (1, 10, 0, "payer"): 69, (1, 10, 0.01, "payer"): 76}


@pytest.mark.parametrize(
    "text",
    [
        "Expiry,Tenor,-100bps,ATM,+100bps\n1Y,10Y,72,69,76\n",
        "Expiry,Tenor,-100,0,100\n1Y,10Y,72,69,76\n",
        "Expiry,Tenor,ATM-1%,ATM,ATM+1%\n1Y,10Y,72,69,76\n",
        "Swaption,ATM -100 bp,ATM,ATM +100 bp\n1Yx10Y,72,69,76\n",
        "Expiry,Tenor,-100,ATM,100\n1Y,10Y,3,69,7\n",
    ],
)
def test_a_smile(read, text):
    assert read(text, by=SMILE) == WINGS


def test_spreads_with_no_money_column_are_refused(read):
    advice(lambda: read("Expiry,Tenor,-50,+50\n1Y,10Y,4,3\n"), "quotes.skews_alone")


def test_a_cube_of_grids(read):
    text = "strike_offset_bp,Expiry,10Y\n-100,1Y,72\n0,1Y,69\n"
    assert read(text, by=SMILE[:3]) == {(1, 10, -0.01): 72, (1, 10, 0): 69}


def test_strikes_are_never_taken_for_tenors(read):
    for text in ("Expiry,25,50,100\n1Y,70,72,76\n", "Expiry \\ Strike,1,2,3\n1Y,70,72,76\n"):
        keys = advice(lambda: read(text), "quotes.smile_term")  # noqa: B023
        keys |= advice(lambda: read(text, **keys), "quotes.unclear_strikes")  # noqa: B023
        assert {place[:2] for place in read(text, by=SMILE, **keys)} == {(1, 10)}
    text = "Expiry,Tenor,1,2\n1Y,10Y,70,72\n"
    assert read(text, by=["strike"], units={"strike": "%"}) == {(0.01,): 70, (0.02,): 72}


def test_a_wrong_unit_names_its_cell_and_the_advice_works(read):
    text = "normal_vol,1Y\n1Y,60\n"
    with pytest.raises(InputError, match="row 2, column '1Y': it reads as 6000%"):
        read(text)
    assert read(text, **advice(lambda: read(text), "quotes.implausible")) == {(1, 1): 60}


def test_caps_and_calls_by_strike(tmp_path):
    caps = read_caps(saved(tmp_path, "Maturity,ATM,1%,2.5%\n5Y,80,75,85\n"), BP, 0.5)
    assert caps.table["strike"] == approx([np.nan, 0.01, 0.025], nan_ok=True)
    assert caps.values == approx([0.008, 0.0075, 0.0085])
    calls = read_calls(saved(tmp_path, "Expiry,90%,100%\n1Y,22%,19%\n", "calls.csv"))
    assert (*calls["strike"], *calls["implied_vol"]) == approx((0.9, 1, 0.22, 0.19))
