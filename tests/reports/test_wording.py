import re
from datetime import date

import pytest

import euroalm
from assumptions.support.notices import Notice
from reports.wording.language import FILES, AmountUnit, Language, read_wording
from reports.wording.names import capitalised, case_name, description

ENGLISH, FRENCH = Language("en"), Language("fr")


def pairs(value):
    if isinstance(value, dict):
        return [pair for inner in value.values() for pair in pairs(inner)]
    return [value]


def test_both_languages_take_the_same_values():
    for english, french in pairs({name: read_wording(name) for name in FILES}):
        assert set(re.findall("{.*?}", english)) == set(re.findall("{.*?}", french))


@pytest.mark.parametrize(
    ("value", "form", "english", "french"),
    [
        (1234567.891, ",.2f", "1,234,567.89", "1 234 567,89"),
        (-0.0125, ".2%", "\u22121.25%", "\u22121,25 %"),
        (-0.001, "+,.1f", "0.0", "0,0"),
        (float("nan"), ".1%", "\u2013", "\u2013"),
    ],
)
def test_numbers(value, form, english, french):
    assert ENGLISH.number(value, form) == english
    assert FRENCH.number(value, form) == french.replace(" ", "\xa0")


def test_dates_and_units():
    assert FRENCH.day(date(2026, 8, 1)) == "1er août 2026"
    assert ENGLISH.day(date(2026, 8, 1)) == "1 August 2026"
    shown = [ENGLISH.money(size, AmountUnit.of(size)) for size in (950.5, 2.5e6, 1.2e9)]
    assert shown == ["950.50\xa0€", "2,500.0\xa0k€", "1,200.00\xa0M€"]


def test_the_engines_words_are_translated_and_the_users_are_kept():
    equity = Notice("common.name.equity")
    assert [capitalised(name, FRENCH) for name in (equity, "equity")] == ["Actions", "equity"]
    shock = Notice("sensitivities.name.rates", bp=-50)
    assert case_name(shock, ENGLISH) == "Rates \u221250 bp"
    assert case_name(shock, FRENCH) == "Taux \u221250 pb"
    assert case_name(str(shock), FRENCH) == "Rates -50 bp"


def test_a_sentence_with_no_french_is_marked():
    assert FRENCH.sentence("Something new.") == "(en anglais) Something new."
    assert ENGLISH.sentence("Something new.") == "Something new."


def test_an_examples_description_is_translated_unless_it_was_changed():
    text = euroalm.load("demo").settings.description
    assert description(text, "demo", FRENCH).startswith("Un assureur fictif")
    assert description(text, "demo", ENGLISH) == text
    assert description("Mine", "demo", FRENCH) == "Mine"
    assert description(text, None, FRENCH) == text
