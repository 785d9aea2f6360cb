"""Curves as people have them: with a row at 0, as discount factors, as swap rates."""

import zipfile
from datetime import date

import numpy as np
import pytest
import xlsxwriter
from pytest import approx

import euroalm
from assumptions.support.errors import InputError
from esg.curves.curve_settings import CurveSettings, build_curve
from esg.curves.eiopa import read_eiopa
from esg.curves.smith_wilson import SmithWilsonCurve
from euroalm.study.audit.audit_trail import corrections_since
from tests.saved_tables import advice, saved

DAY = date(2025, 12, 31)


@pytest.fixture
def built(tmp_path):
    def build(text, table=(), **keys):
        source = saved(tmp_path, text, **dict(table))
        return build_curve(CurveSettings.parse({"file": source, **keys}), DAY)

    return build


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("maturity,rate\n0,0\n1,0.02\n2,0.03\n", {}),
        ("year,zero_spot\n0,\n1,0.02\n2,0.03\n", {}),
        ("Tenor,Zero (%)\n12Mo,2\n2Yr,3\n", {}),
        (f"Tenor,Discount Factor\n0D,1\n1Y,{1 / 1.02}\n2Y,{1.03**-2}\n", {}),
        (f"Terme,P\n1,{1 / 1.02}\n2,{1.03**-2}\n", {"column": "P", "kind": "discount-factor"}),
        ("Term,Swap rate,Zero rate\n1Y,0.5,0.02\n2Y,0.5,0.03\n", {}),
        ("Zero-coupon swap curve\n\nTerm,Rate\n1Y,0.02\n2Y,0.03\n", {}),
        ("choc,maturity,rate\nA,1,0.02\nA,2,0.03\nB,1,0.04\n", {"table": {"where": {"choc": "A"}}}),
    ],
)
def test_every_form_gives_the_same_spot_rates(built, text, keys):
    assert built(text, **keys)[0].zero_rate([1, 2]) == approx([0.02, 0.03], abs=1e-14)


@pytest.mark.parametrize(
    "text",
    [
        "Tenor,Product,Rate\n6M,Deposit,0.01\n1Y,Deposit,0.05\n1Y,IRS,0.02\n2Y,IRS,0.03\n",
        "tenor,swap_rate_vs_6M\n6M,0.01\n1Y,0.02\n18M,0.025\n2Y,0.03\n",
        "Taux de swap au 31/12/2025\n\nMaturité;Taux\n6 mois;1 %\n1 an;2 %\n2 ans;3 %\n",
    ],
)
@pytest.mark.parametrize("keys", [{}, {"ultimate_forward_rate": 0.033}])
def test_swaps_are_told_by_the_files_words_and_priced_at_par(built, text, keys):
    curve, warnings = built(text, **keys)
    prices = [1 / 1.005, 1 / 1.02, (1 - 0.03 / 1.02) / 1.03]
    assert curve.discount([0.5, 1, 2]) == approx(prices, abs=1e-12)
    assert "curves.read_as_swaps" in [warning.code for warning in warnings]


def test_the_par_rates_of_a_curve_give_that_curve_back(built):
    simple = euroalm.load("simple-fund").source.curve
    years = np.array([*range(1, 11), 12, 15, 20])
    prices = simple.discount(np.arange(1, 21))
    par = ((1 - prices) / prices.cumsum())[years - 1]
    text = "maturity,rate\n" + "".join(
        f"{n},{r + 0.001}\n" for n, r in zip(years, par, strict=True)
    )
    keys = {"kind": "par-swap", "credit_risk_adjustment": 0.001, "ultimate_forward_rate": 0.033}
    curve, warnings = built(text, **keys)
    assert (curve.zero_rate(20), par[-1]) == approx((0.03209, 0.03133), abs=2e-5)
    found = curve.discount(np.arange(1, 21))
    assert ((1 - found) / found.cumsum())[years - 1] == approx(par, abs=1e-12)
    assert warnings == []


def test_the_correction_concerns_only_a_study_on_swap_rates(tmp_path):
    swaps = saved(tmp_path, "maturity,swap rate\n1,0.02\n20,0.03\n")
    for values, concerned in (({}, False), ({"curve.file": swaps}, True)):
        found = corrections_since({}, euroalm.load("simple-fund", values))
        assert ("swaps-read-as-spot" in [each.id for each in found]) == concerned


def test_what_could_be_either_is_refused_and_the_advice_works(built):
    vague = "EUR swap curve\n\nmaturity,rate\n1,0.02\n2,0.03\n"
    assert 'kind = "spot"' in advice(lambda: built(vague), "curves.swaps_or_spot")
    assert built(vague, kind="spot")[0].zero_rate(2) == approx(0.03)
    factors = "maturity,rate\n1,0.98\n10,0.755\n"
    assert "discount-factor" in advice(lambda: built(factors), "curves.looks_like_factors")
    assert built(factors, kind="discount-factor")[0].zero_rate(10) == approx(0.0285, abs=1e-5)
    mixed = "type,maturity,rate\nFRA,6M,0.05\nSwap,1Y,0.02\n"
    keys = advice(lambda: built(mixed), "curves.other_instruments")
    assert built(mixed, keys, kind="par-swap")[0].zero_rate(1) == approx(0.02)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("maturity,DF\n0,0.98\n1,0.96\n", "row 2.*maturity 0 is not 1"),
        ("maturity,DF\n1,0.02\n", "row 2.*outside"),
        ("maturity,rate\n1,\n2,0.02\n", "row 2.*empty"),
        ("maturity,rate\n0,0.02\n", "no maturity above 0"),
        ("choc,maturity,rate\nCENTRAL,1,0.03\nHAUSSE,1,0.04\n", 'where = { choc = "CENTRAL" }'),
    ],
)
def test_a_faulty_curve_is_refused(built, text, message):
    with pytest.raises(InputError, match=message):
        built(text)


def test_a_workbook_of_2015_in_its_zip_file(tmp_path):
    rows = [("", "Euro"), ("", "EUR_31_12_2025_SWP"), ("Coupon_freq", 1), ("LLP", 1)]
    rows += [("Convergence", 10), ("UFR", 3.3), ("alpha_fit", 0.1), (1, 0.03), (2, 0.03)]
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet("RFR_spot_no_VA")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    with zipfile.ZipFile(tmp_path / "EIOPA_RFR.zip", "w") as archive:
        for name in ("Qb_SW", "Term_Structures", "PD_Cod"):
            archive.write(tmp_path / "book.xlsx", f"EIOPA_RFR_20251231_{name}.xlsx")
    keys = {"file": tmp_path / "EIOPA_RFR.zip"}
    published = read_eiopa(keys["file"])
    assert (published.convergence_speed, published.convergence_point) == (0.1, 11)
    assert build_curve(CurveSettings.parse(keys), DAY)[0].zero_rate(2) == approx(0.03)
    curve, _ = build_curve(CurveSettings.parse(keys | {"convergence_point": 30}), DAY)
    forward = np.log(curve.discount(29.999) / curve.discount(30.001)) / 0.002
    assert abs(forward - np.log(1.033)) == approx(1e-4, rel=1e-3)


def test_sweden_converges_at_twenty_years(public_data):
    file = public_data / "eiopa/official/EIOPA_RFR_20251231_Term_Structures.xlsx"
    sweden = read_eiopa(file, "Sweden")
    liquid = sweden.maturities[:10], sweden.rates[:10], sweden.ultimate_forward_rate
    own, usual = (SmithWilsonCurve(*liquid, convergence_point=p) for p in (20, None))
    assert sweden.convergence_point == 20
    assert own.zero_rate(sweden.maturities) == approx(sweden.rates, abs=0.5e-4)
    assert usual.zero_rate(sweden.maturities) != approx(sweden.rates, abs=2e-4)
