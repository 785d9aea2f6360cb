"""The table of products: the defaults that it lends, and what it refuses."""

from datetime import date

import pytest
from pytest import approx

import euroalm
from assumptions.mortality.life_tables import bundled_table
from assumptions.support.errors import InputError
from tests.funds import CONTRACT, frame, fund, products, years

A, B = {"product": "A"}, {"product": "B"}
UNITS = {"reserve": 500.0, "fee_rate": 0.01, "equity_share": 0.5}


def contracts_of(*rows, **keys):
    return fund(rows, **keys).portfolio.contracts.table


def test_shares_and_fees_by_product_give_the_value_of_the_joined_table(cases):
    study = euroalm.load(cases / "product-parameters", {"run.scenarios": 8})
    joined = frame(
        {"product": ["A", "B"], "reserve": [6e5, 4e5], "age": [55, 60], "sex": ["F", "M"]}
        | {"guaranteed_rate": [0, 0], "profit_share": [0.9, 0.95], "fee_rate": [0.006, 0.008]}
    )
    by_hand = study.with_values({"portfolio.products": None, "portfolio.contracts": joined})
    result = euroalm.value(study)
    assert result.best_estimate == euroalm.value(by_hand).best_estimate == approx(934_985, abs=1)
    assert "portfolio.column_taken_as_zero" not in [each.code for each in result.warnings]
    assert euroalm.check(study).passed


def test_a_contract_with_no_insured_life_needs_no_age_and_never_dies(cases):
    study = euroalm.load(cases / "no-insured-life")
    at_65 = bundled_table("TH00-02").rates[0, 65]
    assert euroalm.trace(study, 0).accounts.deaths[1] == approx(600_000 * at_65)
    insured = frame([{"product": "Vie", "mortality": "none"}, {"product": "Capitalisation"}])
    problems = euroalm.check(study.with_values({"portfolio.products": insured})).problems
    assert {(each.code, "row 3" in each.place) for each in problems} == {
        ("products.no_value", True)
    }


def test_a_cell_of_the_row_wins_over_its_product_and_an_empty_one_does_not():
    listed = products(A | {"fee_rate": 0.007, "term": 5, "guarantee_basis": "gross"}, B)
    table = contracts_of(A | {"fee_rate": 0.0}, A | {"term": 2}, B | {"fee_rate": 0.01}, **listed)
    assert list(table["fee_rate"]) == [0, 0.007, 0.01]
    assert list(table["term"]) == [5, 2, float("inf")]
    assert list(table["guarantee_basis"]) == ["gross", "gross", "net"]


def test_a_guarantee_that_the_row_ends_by_date_takes_no_term_from_its_product():
    rows = [{"guarantee_end": "2027-12-31"}, {}]
    study = fund(rows, valuation_date=date(2025, 12, 31), **products(guarantee_term=8))
    assert study.portfolio.contracts.guarantee_years == approx([2, 8], abs=0.01)


def test_units_take_their_own_defaults_and_not_those_in_euros():
    units = frame([{"reserve": 500.0}])
    listed = products(fee_rate=0.006, unit_fee_rate=0.009, unit_equity_share=0.7, age=50)
    portfolio = fund(portfolio__unit_linked=units, **listed).portfolio
    table = portfolio.unit_linked.table
    assert (table["fee_rate"][0], table["age"][0]) == (0.009, 50)
    assert portfolio.unit_linked.values[0] == approx([350, 0, 150, 0])


def test_a_sensitivity_reaches_the_values_that_come_from_the_products():
    study = fund([{}, {"fee_rate": 0.002}], **products(fee_rate=0.007))
    source = study.settings.portfolio.contracts
    moved = source.with_change("fee_rate", lambda rates: rates + 0.001)
    table = study.with_values({"portfolio.contracts": moved}).portfolio.contracts.table
    assert table["fee_rate"] == approx([0.008, 0.003])
    too_far = source.with_change("fee_rate", lambda rates: rates - 0.005)
    with pytest.raises(InputError, match=r"row 3.*out of its range"):
        _ = study.with_values({"portfolio.contracts": too_far}).portfolio


def test_names_match_whatever_their_case_and_accents():
    listed = products({"product": "EPARGNE  Plus", "fee_rate": 0.004})
    assert contracts_of({"product": "Épargne plus"}, **listed)["fee_rate"][0] == 0.004


@pytest.mark.parametrize(
    ("held", "listed", "place", "nearest"),
    [
        (["Patrimoine", "Retriate"], ["Patrimoine", "Retraite"], "contracts, row 3", "Retraite"),
        (["Patrimoine"], ["Patrimoine", "Patrimoines"], "products, row 3", "Patrimoine"),
    ],
)
def test_a_name_that_matches_nothing_is_refused_with_the_nearest(held, listed, place, nearest):
    rows, table = ([{"product": name} for name in names] for names in (held, listed))
    (problem,) = euroalm.check(fund(rows, **products(*table))).problems
    assert problem.code == "products.unknown"
    assert place in problem.place
    assert f"Did you mean '{nearest}'?" in problem.mend
    assert "ne correspond à aucun produit" in problem.in_language("fr")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([A, B, {"product": "a"}], "row 4.*the same product"),
        ([A | {"fee_rate": 0.01}, B], "row 3, column 'fee_rate'.*in either table"),
        ([A | {"mortality": "TH0O-02"}, B], "Did you mean 'TH00-02'"),
        ([A | {"dynamic_lapse": "onc-mid", "beta": 0.02}, B], "row 2.*out of order"),
        ([A | {"switch_to_units": 0.1}, B], "unit_fee_rate.*has switches"),
        ([A | {"unit_bond_share": 0.5}, B], "unit_bond_duration.*hold bonds"),
        ([A | {"exit_rate_share": 0.8}, B], "'last_credited_rate', which exit_rate_share needs"),
        ([A | {"penalty_1": 0.02}, B], "'seniority', which penalty_1 needs"),
        ([A | {"commission_rate": 0.3}, B], "write 0.003 for 0.3%"),
        ([A | {"comission_rate": 0.003}, B], "Rename 'comission_rate' to 'commission_rate'"),
    ],
)
def test_what_is_wrong_is_named(rows, words):
    with pytest.raises(InputError, match=words):
        _ = fund([A, B], **products(*rows)).fund


def test_switches_from_units_need_the_terms_in_euros():
    with pytest.raises(InputError, match=r"guaranteed_rate.*has switches"):
        _ = fund(portfolio__unit_linked=frame([UNITS]), **products(switch_from_units=0.1)).fund


def test_each_product_dies_on_its_own_table():
    own = frame({"age": [60, 61], "qx": [0.1, 0.2]})
    mortality = {"male": "TH00-02", "female": "TH00-02", "named": {"Maison": own}}
    life = {"age": 60, "sex": "F"}
    listed = products(
        A | {"mortality": "maison"}, B | {"mortality_female": "TF00-02"}, {"product": "C"}
    )
    rows = [life | {"product": name, "reserve": 10.0**n} for n, name in enumerate("ABC", 3)]
    female, male = (bundled_table(name).rates[0, 60] for name in ("TF00-02", "TH00-02"))
    deaths = years(rows, mortality=mortality, **listed).deaths[1]
    assert deaths == approx(1e3 * 0.1 + 1e4 * female + 1e5 * male)


def test_premiums_outside_the_boundary_are_left_out():
    listed = products(A | {"premiums_in_boundary": "non"}, B)
    units = frame([UNITS | A | {"premium": 7.0}, UNITS | B | {"premium": 3.0}])
    rows = [A | {"premium": 100.0}, B | {"premium": 40.0}]
    year = years(rows, portfolio__unit_linked=units, **listed).loc[1]
    assert (year.premiums, year.unit_linked_premiums) == (40, 3)


@pytest.mark.parametrize("column", ["guaranteed_rate", "profit_share", "fee_rate"])
def test_a_term_that_neither_the_row_nor_its_product_gives_is_taken_as_0_with_a_warning(column):
    def taken_as_zero(**keys):
        study = fund(
            portfolio__contracts=frame([CONTRACT | {"fee_rate": 0.0}]).drop(column), **keys
        )
        code = "portfolio.column_taken_as_zero"
        return [each.figures["column"] for each in study.fund.warnings if each.code == code]

    assert taken_as_zero() == taken_as_zero(**products(commission_rate=0.001)) == [column]
    assert taken_as_zero(**products(**{column: 0.0})) == []
