import numpy as np
import pytest
from scipy.stats import norm

import esg
from esg.calibration.calibration_settings import CalibrationSettings
from esg.calibration.quotes.rate_quotes import read_quotes

CURVE = esg.FlatCurve(0.02)
ANNUITY = 1.02**-5 + 1.02**-6
NORMAL = ANNUITY * 0.006 * 2 / np.sqrt(2 * np.pi)  # of a swaption 4 x 2 at 60 bp


@pytest.fixture
def read(tmp_path):
    def read(text, key="swaptions", curve=CURVE, **keys):
        (path := tmp_path / "quotes.csv").write_text(text.replace(" | ", "\n"), encoding="utf-8")
        settings = CalibrationSettings.parse({key: str(path), **keys}, "calibration")
        quotes, read.warnings = read_quotes(settings, curve)
        return quotes

    return read


def black(shift):
    return ANNUITY * (0.02 + shift) * (2 * norm.cdf(0.2) - 1)


@pytest.mark.parametrize(
    ("text", "keys", "price"),
    [
        ("expiry,tenor,normal_vol_bp | 4,2,60", {}, NORMAL),
        ("expiry,tenor,normal_vol | 48M,2Y,0.006", {}, NORMAL),
        ("Expiry;Tenor;Normal vol (%) | 4;2;0,60", {}, NORMAL),
        ("expiry,tenor,lognormal_vol_pct | 4,2,20", {}, black(0)),
        ("expiry,tenor,lognormal_vol | 4,2,0.2", {"shift": 0.01}, black(0.01)),
        ("expiry,tenor,shifted_black_vol_pct,shift_pct | 4,2,20,3", {}, black(0.03)),
        ("expiry,tenor,premium_bp | 4,2,85", {}, 0.0085),
        ("expiry,tenor,price,normal_vol_bp | 4,2,0.0085,60", {}, NORMAL),
        ("expiry,tenor,price,normal_vol_bp | 4,2,0.0085,60", {"quote": "price"}, 0.0085),
        ("normal_vol_bp,1Y,2Y | 4Y,,60", {}, NORMAL),
        ("black_vol_pct;1;2 | 4;;20,0", {}, black(0)),
        ("expiry,2 | 4,60", {"quote": "normal_vol_bp"}, NORMAL),
        (",1,2 | 4,,60", {"quote": "normal_vol_bp"}, NORMAL),
    ],
)
def test_every_form_of_one_quote(read, text, keys, price):
    (quote,) = read(text, **keys)
    assert (quote.instrument.expiry, quote.instrument.tenor) == (4, 2)
    assert quote.instrument.strike == pytest.approx(0.02)
    assert quote.price == pytest.approx(price, rel=1e-12)
    assert not read.warnings


def test_a_grid_is_its_list(read):
    listed = read("expiry,tenor,normal_vol_bp | 0.5,1,40 | 0.5,10,50 | 5,10,70")
    assert read("normal_vol_bp,1Y,10Y | 6M,40,50 | 5Y,,70") == listed


def test_strikes_kinds_and_weights(read):
    header = "expiry,tenor,normal_vol_bp,strike_pct,strike_offset_bp,kind,weight"
    payer, receiver = read(f"{header} | 4,2,60,3,,payer,2 | 4,2,60,,100,receiver,0")
    assert payer.price == pytest.approx(
        ANNUITY * (0.012 * norm.pdf(0.01 / 0.012) - 0.01 * norm.cdf(-0.01 / 0.012))
    )
    assert receiver.price - payer.price == pytest.approx(0.01 * ANNUITY)
    assert (payer.weight, receiver.weight) == (2, 0)


def test_a_cap_leaves_out_its_first_period(read):
    (quote,) = read("maturity,normal_vol_bp | 3,60", "caps", cap_period=1)
    expected = 0.006 * (1.02**-2 + np.sqrt(2) * 1.02**-3) / np.sqrt(2 * np.pi)
    assert quote.price == pytest.approx(expected)
    (quote,) = read("maturity,index_tenor,kind,normal_vol_bp | 1,3M,floor,60", "caps")
    assert quote.instrument.kind == "floor"
    np.testing.assert_allclose(quote.instrument.schedule(), [0.25, 0.5, 0.75, 1])


def test_a_lognormal_quote_on_a_negative_forward_names_a_shift_that_does(read):
    text, curve = "expiry,tenor,lognormal_vol_pct | 1,1,50", esg.FlatCurve(-0.0035)
    with pytest.raises(esg.InputError, match=r"row 2.*-0\.350%.*at least 0\.004"):
        read(text, curve=curve)
    assert read(text, curve=curve, shift=0.004)[0].price > 0


def test_an_unused_shift_is_mentioned(read):
    read("expiry,tenor,normal_vol_bp | 4,2,60", shift=0.01)
    assert "calibration.shift is not used" in read.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("expiry,tenor,vol | 4,2,60", "what type its quotes are"),
        ("expiry,1,2 | 4,50,60", "does not say what its numbers are"),
        ("normal_vol_bp,1,2 | 4,,", "no quote in its cells"),
        ("normal_vol_bp,1,2 | 4,50,x", r"row 2, column '2'.*not a number"),
        ("expiry,tenor,normal_vol | 4,2,0.25", "reads as 25%, and a normal volatility"),
        ("expiry,tenor,normal_vol_bp | 4,2,0.006", "a normal volatility lies"),
        ("expiry,tenor,lognormal_vol | 4,2,0.006", "a Black volatility lies"),
        ("expiry,tenor,shifted_black_vol | 4,2,0.2", "have no shift"),
        ("expiry,tenor,normal_vol_bp | soon,2,60", "'soon' is not a term"),
        ("expiry,tenor,normal_vol_bp | 30,2,60", "row 2.*ends after the curve"),
        ("expiry,tenor,price,strike | 4,2,0.001,0", "leaves nothing for volatility"),
        ("expiry,tenor,price | 4,2,1.5", "more than any volatility"),
        ("expiry,tenor,price,strike,strike_offset | 4,2,0.1,0,0", "also has a strike_offset"),
    ],
)
def test_bad_quotes_are_named(read, text, message):
    with pytest.raises(esg.InputError, match=message):
        read(text, curve=esg.TableCurve([30], [0.02]))
