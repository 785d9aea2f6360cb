"""Every warning has a code and its French, from the engine to the JSON."""

import json
import re
import tomllib
from pathlib import Path
from string import Formatter

import pytest

import euroalm
from assumptions.support.notices import Notice, wording
from reports.output import plain
from tests.funds import fund, line

KNOWN = tomllib.loads(Path(__file__).with_name("known_sentences.toml").read_text("utf-8"))
SMALL = {"run.scenarios": 32, "horizon": 6}
ENGLISH = re.compile(r"\b(the|is|are|and|of|with|has|not)\b")


def faults_of(warning):
    if not isinstance(warning, Notice):
        return ["is plain text"]
    parts = list(Formatter().parse(wording(warning.code)["en"]))
    has_words = any(re.search("[a-z]{2}", words) for words, *_ in parts)
    is_bare = "message" in warning.core.figures or not has_words
    found = ["is a frame around plain text"] if is_bare else []
    french = warning.in_language("fr")
    return found + ["has English in its French"] * bool(ENGLISH.search(french))


def odd_fund():
    usual = {"id": "a", "age": 50, "seniority": 5, "last_credited_rate": 0.01, "colour": "red"}
    contracts = [
        usual | {"guaranteed_rate": 0.06, "profit_share": 0.02},
        usual | {"seniority": 60},
        usual | {"id": "b", "reserve": 0.0},
    ]
    assets = [line("equity", 900.0, 20.0), line("cash", 100.0, 90.0)]
    return fund(contracts, assets, curve__ultimate_forward_rate=0.03, horizon=3)


def results():
    odd = odd_fund()
    yield from (euroalm.check(odd), euroalm.value(odd), euroalm.trace(odd, 0))
    yield from (euroalm.sensitivities(odd), euroalm.scr(odd, "2027"))
    yield euroalm.movement(odd, odd.with_values({"horizon": 4}))
    steep = {"real_world.equity_premium": 0.2, "real_world.overrides": {"tax.corporate": 0.2}}
    yield euroalm.compare(euroalm.load("with-vasicek", SMALL | steep))
    yield euroalm.validate(euroalm.load("simple-fund", SMALL))
    yield euroalm.calibrate(euroalm.load("market-2017", {"rates.model": "ho-lee"}))
    yield euroalm.report(euroalm.load("credit-inflation", SMALL), only="calibration,validation")


def test_every_warning_of_many_studies_has_a_code_and_its_french(written):
    found = list(written.report.warnings)
    for result in (*results(), written.report.sensitivities, *written.report.solvency.values()):
        found += [*result.warnings, *getattr(result, "notes", ())]
        found += [skipped.reason for skipped in getattr(result, "skipped", ())]
    assert {warning: faults_of(warning) for warning in found if faults_of(warning)} == {}
    assert len({warning.code for warning in found}) >= 30


def test_a_warning_that_lost_its_code_or_its_french_is_found():
    assert faults_of(f"{Notice('fund.no_reserve')}") == ["is plain text"]
    framed = Notice("common.at", place="a.csv", message="Odd.")
    assert faults_of(framed) == ["is a frame around plain text"]
    half = Notice("calibration.rates_not_fitted", reason="rates are deterministic")
    assert faults_of(half) == ["has English in its French"]


@pytest.mark.parametrize("code", KNOWN)
def test_a_sentence_that_users_know_keeps_its_code_and_its_words(code):
    notice = Notice(code, **KNOWN[code].get("figures", {}))
    french = notice.in_language("fr").replace("\xa0", " ").replace("\u2019", "'")
    assert (notice, french) == (KNOWN[code]["en"], KNOWN[code]["fr"])


def test_codes_follow_each_list_of_warnings_or_notes_at_any_depth():
    first, second = Notice("fund.no_reserve"), Notice("fund.seniority_over_age")
    framed = Notice("common.at", place="a.csv", message=second)
    document = plain({"warnings": [first, framed], "rows": [{"notes": (second,), "warnings": ()}]})
    assert json.loads(json.dumps(document)) == {
        "warnings": ["there is none.", "a.csv: it exceeds the age."],
        "warning_codes": ["fund.no_reserve", "fund.seniority_over_age"],
        "rows": [
            {
                "notes": ["it exceeds the age."],
                "note_codes": ["fund.seniority_over_age"],
                "warnings": [],
                "warning_codes": [],
            }
        ],
    }


def test_the_reports_json_has_a_code_for_every_warning(written):
    document = written.json
    parts = [document, document["value"], document["compare"]["p"], document["scr"]["2027"]]
    for part in parts:
        assert len(part["warning_codes"]) == len(part["warnings"]) > 0
        assert all(part["warning_codes"])
    assert all("warning_codes" in row for row in document["sensitivities"]["rows"])


def test_the_report_does_not_repeat_a_warning_under_its_own_measure(written):
    report = written.report
    repeated = [f"Under Q: {warning}" for warning in report.valuation.warnings]
    assert len(set(report.warnings)) == len(report.warnings)
    assert set(report.comparison.warnings) - set(report.warnings) <= set(repeated)
    assert not set(repeated) & set(report.warnings)
