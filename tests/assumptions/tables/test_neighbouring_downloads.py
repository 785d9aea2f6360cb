"""Market and assumption files whose own words change what their figures mean."""

import math
from datetime import date

import pytest

from assumptions.lapse.rate_tables import read_lapses
from assumptions.mortality.layouts import read_rows
from assumptions.quotes import read_swaptions
from assumptions.ratings import letter_grade
from assumptions.support.errors import InputError
from assumptions.support.ranges import POSITIVE
from assumptions.tables import TableSource
from esg.credit.matrix import read_generator
from esg.curves.curve_settings import CurveSettings, build_curve
from esg.history.files import Hints, read_history


@pytest.fixture
def saved(files):
    return lambda text: str(files.folder / files.save(text))


def refusal(read, *arguments, **keys):
    with pytest.raises(InputError) as caught:
        read(*arguments, **keys)
    return caught.value.problems[0]


def lapses(file, key="lapse.structural", **keys):
    return read_lapses(TableSource.of({"file": file, **keys}, key=key)).table


@pytest.mark.parametrize("header", ["Taux de rachat part.", "pw_rate"])
def test_an_abbreviated_partial_rate(saved, header):
    file = saved(f"Ancienneté;Taux de rachat;{header}\n0;0,03;0,01\n")
    assert (lapses(file)["rate"][0], lapses(file, "lapse.partial")["rate"][0]) == (0.03, 0.01)


def test_a_title_that_names_the_other_surrenders(files, saved):
    file = saved("Rachats totaux\nAncienneté;Taux\n0;0,03\n")
    (key,) = files.advised(refusal(lapses, file, "lapse.partial"))
    assert lapses(file)["rate"][0] == lapses(file, "lapse.partial", **key)["rate"][0] == 0.03
    both = saved("Rachats totaux et partiels\nAncienneté;Taux\n0;0,03\n")
    assert lapses(both, "lapse.partial")["rate"][0] == 0.03


@pytest.mark.parametrize(
    "top", ["Ancienneté;Taux de rachat mensuel", "Monthly lapse rates\nseniority;rate"]
)
def test_monthly_lapses(files, saved, top):
    file = saved(f"{top}\n0;0,01\n")
    yearly, as_it_is = files.advised(refusal(lapses, file))
    assert lapses(file, **yearly)["rate"][0] == pytest.approx(1 - 0.99**12)
    assert lapses(file, **as_it_is)["rate"][0] == 0.01


@pytest.mark.parametrize(
    "text",
    [
        "Ancienneté;Taux\n[0-4[;0,03\n[4-8[;0,04\n",
        "Année de police;Taux\n1ère année;0,03\n5ème année;0,04\n",
        "Pol Yr,Lapse rate\n1,0.03\n5,0.04\n",
    ],
)
def test_years_as_intervals_and_ordinals(saved, text):
    assert lapses(saved(text))["seniority"].tolist() == [0, 4]


def discount(file, **keys):
    curve, _ = build_curve(CurveSettings.parse({"file": file, **keys}), date(2025, 12, 31))
    return curve.discount(2.0)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Taux forward 1 an\nMaturité;Taux\n1;0,02\n2;0,03\n", "forwards"),
        ("maturity,rate,source\n1,0.02,swap\n2,0.03,extrapolated\n", "swaps_or_spot"),
    ],
)
def test_rates_that_may_not_be_spot(saved, text, code):
    assert refusal(discount, saved(text)).code == f"curves.{code}"
    assert discount(saved(text), kind="spot") == pytest.approx(1.03**-2)


def test_a_curve_that_says_it_is_continuous(saved):
    file = saved("maturity,rate,compounding\n1,0.02,continuous\n2,0.03,continuous\n")
    assert refusal(discount, file).code == "curves.said_continuous"
    assert discount(file, compounding="continuous") == pytest.approx(math.exp(-0.06))


def test_prices_in_dollars_are_not_passed_over_for_the_volume(saved):
    file = saved("Date,Close/Last,Volume\n01/13/2024,$184.25,5\n01/12/2024,$185.50,6\n")
    assert read_history(file, "equity", POSITIVE, Hints())[0]["value"].tolist() == [184.25, 185.5]


@pytest.mark.parametrize(("corner", "expiry"), [("Durée \\ Échéance", 1), ("Maturité / Ténor", 2)])
def test_a_french_corner_gives_the_axes(files, corner, expiry):
    quotes = read_swaptions(files.source(f"{corner};1Y;5Y\n2Y;60;70\n"), "normal_vol_bp")
    assert quotes.table["expiry"][0] == expiry


def test_daily_volatilities_and_a_five_year_matrix_are_refused(files):
    daily = files.source("Normal vols (bp/day)\nExpiry,1Y,5Y\n2Y,4.1,4.5\n")
    assert refusal(read_swaptions, daily, None).code == "quotes.daily"
    text = "Five-year transition rates\nFrom/To,AAA,BBB,D\nAAA,90,9,1\nBBB,2,90,8\n"
    (key,) = files.advised(refusal(read_generator, files.source(text)))
    assert read_generator(files.source(text, **key)).ratings == ("AAA", "BBB")


def test_ratings_with_an_agencys_marks():
    written = ["(P)A1", "AAu", "A (sf)", "AA- *-", "CCC à C", "#N/A"]
    assert list(map(letter_grade, written)) == ["A", "AA", "A", "AA", "CCC", "NR"]


@pytest.mark.parametrize(
    ("text", "column", "meant"),
    [
        ("Quotients pour mille\nAge;qx\n20;0,5\n21;1,5\n", "qx", 0.0005),
        ("Rates per 1,000\nAge,qx\n20,0.5\n21,1.5\n", "qx", 0.0005),
        ("Table pour 100 000 naissances\nAge;lx;qx\n20;90000;0,01\n21;89100;0,02\n", "qx", 0.01),
        ("Age;lx_TH00_02;lx_TF00_02\n60;90000;95000\n61;89000;94500\n", "lx", 95000),
    ],
)
def test_life_tables(files, text, column, meant):
    assert read_rows(files.source(text), "F")[column][0] == meant
