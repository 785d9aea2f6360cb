"""Where several runs are shown together, each warning names the run that raised it."""

import numpy as np
import pytest

import euroalm
from alm.analysis.sensitivities.rows import SensitivityRow
from alm.analysis.sensitivities.warnings import summarised_warnings
from assumptions.support.notices import Notice
from tests.funds import fund, line

EQUITY = {"model": "black-scholes", "volatility": 0.0}
MIXED = [line("equity", 500.0), line("property", 500.0)]


def on_missing_models(warnings):
    return [each.partition(", and")[0] for each in warnings if each.code == "study.no_index_model"]


def test_a_movement_says_which_study_warns():
    result = euroalm.movement(
        fund(assets=MIXED, equity=EQUITY), fund(assets=MIXED, property=EQUITY)
    )
    assert on_missing_models(result.warnings) == [
        "Old study: The fund holds property",
        "New study: The fund holds equity",
    ]
    shared = euroalm.movement(fund(assets=MIXED, equity=EQUITY), fund(assets=MIXED))
    assert on_missing_models(shared.warnings) == [
        "The fund holds property",
        "New study: The fund holds equity",
    ]


@pytest.mark.parametrize(("under_q", "under_p", "side"), [(2000, 0, "Q"), (0, 2000, "P")])
def test_a_comparison_says_which_measure_warns(under_q, under_p, side):
    """A PPB of twice the assets makes own funds negative."""
    overrides = {"balance_sheet.ppb": [under_p]}
    study = fund(balance_sheet__ppb=[under_q], real_world__overrides=overrides)
    warnings = euroalm.compare(study).warnings
    (found,) = (each for each in warnings if each.code == "fund.negative_own_funds")
    assert found.startswith(f"Under {side}: Book own funds")
    assert found.in_language("fr").startswith(f"Sous {side}\xa0: ")
    assert "real_world.overrides" not in [each.code for each in warnings]


def test_sensitivities_give_each_new_warning_once_whatever_its_numbers():
    def row(name, *warnings):
        return SensitivityRow(name, "group", *np.zeros(9), warnings)

    def missing(index):
        return Notice("study.no_index_model", holding=Notice(f"common.name.{index}"), section=index)

    first, second = Notice("common.year", year=1), Notice("common.year", year=np.int64(2))
    rows = [row("a", first, missing("equity")), row("b", second, missing("property"))]
    assert summarised_warnings([missing("equity")], rows) == [
        missing("equity"),
        "'a' and 1 more: year 1",
        f"'b': {missing('property')}",
    ]
    keys = [Notice("scenarios.unused_key", key=f"volatility_{n}", model="cir") for n in (1, 2)]
    assert summarised_warnings(keys[:1], [row("c", keys[1])]) == keys[:1]


def test_default_names_and_reasons_are_worded_in_french():
    result = euroalm.sensitivities(fund(), ["rates", "equity"])
    assert result.rows[-1].name.in_language("fr") == "Taux \u2212100 pb"
    name, _, reason = result.skipped[0]
    assert name.in_language("fr") == "Valeur des actions +25\xa0%"
    assert reason.code == "sensitivities.skipped.not_held"
    assert "actions" in reason.in_language("fr")


@pytest.mark.parametrize("key", ["lapse.partail", "credit.modle", "real_world.overrides.tax"])
@pytest.mark.parametrize("verb", ["remove", "add"])
def test_a_misspelt_key_is_refused_even_in_a_section_that_the_study_lacks(key, verb):
    case = {"name": "slip", verb: [key] if verb == "remove" else {key: 0.01}}
    with pytest.raises(euroalm.InputError) as refused:
        euroalm.sensitivities(fund(sensitivities__cases=[case]), "slip")
    assert refused.value.problems[0].code == "tables.unknown_key"


def test_sensitivities_give_a_warning_once_whichever_segregated_funds_raise_it():
    def row(name, *warnings):
        return SensitivityRow(name, "group", *np.zeros(9), warnings)

    def overshoot(share, name=None):
        warning = Notice("valuation.target_overshoot", share=share, points=5)
        return Notice("funds.in_fund", fund=name, message=warning) if name else warning

    rows = [row("a", overshoot(0.2, "A"), overshoot(0.3, "B")), row("b", overshoot(0.4))]
    assert summarised_warnings([], rows) == [f"'a' and 1 more: {overshoot(0.2, 'A')}"]
    for base in (overshoot(0.1), overshoot(0.1, "B")):
        assert summarised_warnings([base], rows) == [base]
