import re
from datetime import date

import pytest

from reports.wording.language import AmountUnit, Language, read_wording
from reports.wording.messages import translated

ENGLISH, FRENCH = Language("en"), Language("fr")


def pairs(value):
    if isinstance(value, dict):
        return [pair for inner in value.values() for pair in pairs(inner)]
    return [value]


def test_both_languages_take_the_same_values():
    messages = read_wording("messages").items()
    for english, french in pairs({name: read_wording(name) for name in ("labels", "page")}):
        assert set(re.findall("{.*?}", english)) == set(re.findall("{.*?}", french))
    for english, french in messages:
        assert set(re.findall("{.*?}", french)) <= set(re.findall("{.*?}", english))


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


@pytest.mark.parametrize(
    ("english", "french"),
    [
        (
            "Under P: The books miss by 1.5e-09 of assets on the worst path.",
            "Sous P : Le bilan est déséquilibré de 1,5e\u221209 de l\u2019actif dans le pire "
            "scénario.",
        ),
        (
            "rates {0}.csv, row 1204, column 'rates' (and 1,500 more): "
            "it is under the guaranteed rate.",
            "rates {0}.csv, ligne 1204 (et 1 500 de plus), colonne « rates » : "
            "valeur inférieure au taux garanti.",
        ),
        (
            "g2++ misses the quoted prices by 25% on average. Try another model.",
            "g2++ s\u2019écarte des prix cotés de 25 % en moyenne. Essayez un autre modèle.",
        ),
    ],
)
def test_a_warning_gets_french_numbers_and_keeps_the_users_words(english, french):
    assert translated(english, FRENCH).replace("\xa0", " ") == french
    assert translated(english, ENGLISH) == english


def test_a_message_is_never_half_translated():
    assert translated("Under P: Something new.", FRENCH) is None
    assert translated("Try another model. Something new.", FRENCH) is None
