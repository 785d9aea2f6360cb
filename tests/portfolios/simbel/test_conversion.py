"""What each of SimBEL's inputs becomes, on the invented workspace of conftest.py."""

from datetime import date

import polars as pl
import pytest

import euroalm
from euroalm.api.import_simbel import import_simbel


@pytest.fixture
def imported(tables, tmp_path):
    def run():
        result = import_simbel(tables.write(), tmp_path / "study")
        notes = "\n".join(f"{note.kind}: {note.place}: {note.text}" for note in result.notes)
        return euroalm.load(result.folder), notes

    return run


def test_the_value_is_that_of_a_hand_calculation(tables, imported):
    """Guarantees only, over two years at 2%. HEAVY lives survive at 90% and LIGHT ones at 95%."""
    for each in tables["taux_pb.csv"]:
        each["taux_pb"] = 0
    tables["param_hyp_canton.csv"][0]["tx_soc"] = 0
    tables["savings.csv"][0] |= {"chgt_enc": 0, "tmg": 0.03}
    tables["pensions.csv"][1:] = [tables["pensions.csv"][2]]
    study = imported()[0].with_values({"profit_sharing.legal_minimum": False})
    result = euroalm.value(study)

    savings, reserve = 0.0, 100_000
    for year, lapse in enumerate((0.04, 0.08)):
        kept = 0.9 * (1 - lapse) * 0.99
        savings += reserve * (1 - kept) * (1.03 / 1.02) ** (year + 0.5) / 1.03**year
        reserve *= kept * 1.03
    savings += reserve / 1.02**2
    pensions = 2000 * sum((0.9 / 1.02) ** year for year in range(1, 51))
    pensions += 1200 * sum((0.95 / 1.02) ** year for year in range(1, 67))
    other = (350 + 101) / 1.02**0.5 + (300 + 102.01) / 1.02**1.5 + 360 / 1.02**2
    by_product = result.by_product["best_estimate"].to_dict()
    expected = {"savings": savings, "pensions": pensions, "(not modelled)": other}
    assert by_product == pytest.approx(expected, rel=1e-11)
    assert result.assets == pytest.approx(200_000.5, rel=1e-12)
    assert result.leakage.accounting < 1e-12


def test_the_rules_carry_over(tables, imported):
    tables["param_ppb.csv"][0]["hist_ppb"], tables["param_ppb.csv"][7]["hist_ppb"] = 100, 800
    study, _ = imported()
    keys = study.settings
    assert (keys.valuation_date, keys.horizon) == (date(2020, 12, 31), 2)
    assert keys.balance_sheet.ppb == (100, 0, 0, 0, 0, 0, 0, 800)
    assert keys.balance_sheet.capitalisation_reserve == 1234.5
    weights = {"bond": 0.65, "equity": 0.1, "property": 0.05, "cash": 0.2}
    assert dict(keys.investment.allocation) == weights
    assert (keys.investment.bond_maturity, keys.tax.social_levy) == (9, 0.172)
    target = keys.expected_rate
    assert (target.tenor, target.years, target.history) == (5, 3, (0.02, 0.02))
    assert (target.weights.rate, target.weights.short_rate) == (0.75, 0.25)
    assert (keys.lapse.dynamic.rc_min, keys.lapse.dynamic.rc_max) == (-0.05, 0.2)
    assert study.portfolio.contracts.table["profit_share"][0] == 0.9
    bond = {name: values[0] for name, values in study.portfolio.assets.table.columns.items()}
    assert (bond["nominal"], bond["rating"], bond["issuer_type"]) == (120_000, "AA", "sovereign")
    assert euroalm.value(study).leakage.accounting < 1e-12


def test_equity_follows_the_opening_mix_of_its_indices(imported):
    study, notes = imported()
    mix = [0.75 * one**2 + 0.25 * two**2 for one, two in ((1.1, 0.9), (1, 1.2), (0.95, 1))]
    assert study.source.paths.indices["equity"][:, 2] == pytest.approx(mix)
    assert study.settings.equity.income_yield == pytest.approx(0.025)
    assert study.source.paths.zero_coupon[0, 1, 5] == pytest.approx(1.02**-5)
    assert "only 3 scenarios and 2 years are in every table" in notes


def test_each_status_of_an_annuity(tables, imported):
    tables["pensions.csv"][0] |= {"echu": "F", "diff": 4, "freq_rente": 12}
    table = imported()[0].portfolio.annuities.table
    assert table["annuity"] == pytest.approx([2000, 2000, 1200])
    assert (list(table["age"]), list(table["sex"])) == ([70, 70, 65], ["M", "M", "F"])
    assert list(table["reversion_rate"]) == [0, 0.6, 0]
    assert (table["spouse_age"][1], table["spouse_sex"][1]) == (65, "F")
    first = [table[name][0] for name in ("timing", "deferral", "payments_per_year")]
    assert first == ["advance", 4, 12]


@pytest.mark.parametrize(
    ("terms", "by_year"),
    [
        ({}, [0.02, 0.02]),
        ({"terme_tmg": 1}, [0.02, -0.005]),
        ({"terme_tmg": 1, "ind_chgt_enc_pos": "T"}, [0.02, 0]),
        ({"tmg": 0.003, "ind_chgt_enc_pos": "T"}, [0, 0]),
        ({"tx_tech": 0.035, "terme_tx_tech": 50}, [0.03, 0.03]),
        ({"tx_tech": 0.035, "terme_tx_tech": 0}, [0.02, 0.02]),
        ({"tx_tech": 0.035, "terme_tx_tech": 1}, [0.025, 0.025]),
    ],
    ids=str,
)
def test_the_net_guarantee(tables, imported, terms, by_year):
    tables["savings.csv"][0] |= terms
    study, notes = imported()
    guarantee = study.fund.liabilities.savings.cohorts.guarantee[:, 0]
    assert [guarantee[0], guarantee[-1]] == pytest.approx(by_year)
    assert ("one guaranteed rate follows the other" in notes) == (terms.get("terme_tx_tech") == 1)


def test_expenses_keep_their_opening_totals(tables, imported):
    tables["savings.csv"][0]["prime"] = 500
    savings, pensions = tables["frais_passif.csv"]
    savings |= {"frais_fixe_enc": 20, "frais_var_enc": 0.004, "frais_var_prime": 0.01}
    pensions |= {"frais_fixe_enc": 50, "ind_inf_frais_fixe_enc": "F", "frais_fixe_prest": 9}
    savings["frais_var_prest"], pensions["frais_var_prest"] = 0.003, 0.007
    study, notes = imported()
    spent = study.settings.expenses
    assert study.portfolio.contracts.table["premium"][0] == 5000
    assert spent.per_contract * 16 == pytest.approx(200 + 50 + 300)
    assert spent.inflation == pytest.approx(0.01 * 200 / 550)
    assert spent.reserve_rate * 127_000 == pytest.approx(400)
    assert spent.benefit_rate * 127_000 == pytest.approx(0.003 * 100_000 + 0.007 * 27_000)
    assert "left out: donnees/passif/frais_passif.csv, column 'frais_fixe_prest'" in notes


@pytest.mark.parametrize(("cash", "rates"), [(45_000, (0.001, 0)), (1e6, (0, 0.001))])
def test_investment_fees_fall_on_reserves_where_own_funds_dominate(tables, imported, cash, rates):
    tables["fees.csv"][0]["tx_chargement"] = 0.001
    tables["cash.csv"][0] |= {"val_marche": cash, "val_nc": cash}
    study, notes = imported()
    assert (study.settings.expenses.asset_rate, study.settings.expenses.reserve_rate) == rates
    assert "approximated: donnees/actif/fees.csv" in notes


def test_a_product_with_two_lapse_tables_is_split(tables, imported):
    tables["savings.csv"].append(tables["savings.csv"][0] | {"num_rach_tot": "PART"})
    study, notes = imported()
    savings = study.fund.liabilities.savings
    rates = dict(zip(savings.products, savings.cohorts.structural.T.tolist(), strict=True))
    assert rates == {"savings/TOT/PART": [0.04, 0.08], "savings/PART/PART": [0.01, 0.01]}
    assert "'savings' is split" in notes


def test_a_third_mortality_table_takes_the_nearer_one(tables, imported):
    tables.add("third.csv", "light.csv", [each | {"valeur": 0.09} for each in tables["light.csv"]])
    listed, saver = tables["empl_tables_morta.csv"], tables["savings.csv"][0]
    listed.append(listed[0] | {"nom_table_R": "THIRD", "nom_table_csv": "third.csv"})
    tables["savings.csv"] += [
        saver | {"num_tab_mort": "LIGHT"},
        saver | {"num_tab_mort": "THIRD", "pm": 5},
    ]
    study, notes = imported()
    assert list(study.portfolio.contracts.table["sex"]) == ["M", "F", "M"]
    assert "contracts on 'THIRD' follow 'HEAVY'" in notes


def test_generations_outside_a_table_take_its_nearest(tables, imported):
    tables["light.csv"] = [
        {"gen": born, "age": age, "valeur": (born - 1950) / 1000}
        for born in (1959, 1960, 1961)
        for age in range(50, 70)
    ]
    saver = tables["savings.csv"][0] | {"num_tab_mort": "LIGHT"}
    tables["savings.csv"] = [saver | {"age": x, "gen": 2020 - x} for x in (65, 60, 55)]
    study = imported()[0].with_values({"portfolio.merge": False})
    assert study.fund.liabilities.savings.cohorts.death[0] == pytest.approx([0.009, 0.01, 0.011])


@pytest.mark.parametrize(
    "empty", ["empl_tables_epeuroind.csv", "empl_tables_reteurorest.csv", "equity.csv", "bonds.csv"]
)
def test_a_table_with_no_rows(tables, imported, empty):
    tables[empty] = []
    result = euroalm.value(imported()[0])
    assets = 200_000.5 - {"equity.csv": 20_000, "bonds.csv": 125_000.5}.get(empty, 0)
    assert result.assets == pytest.approx(assets)
    assert result.contracts == {
        "empl_tables_epeuroind.csv": 3,
        "empl_tables_reteurorest.csv": 1,
    }.get(empty, 4)


def test_nothing_goes_silently(tables, imported):
    tables["savings.csv"][0] |= {"pm_gar": 90_000, "agency": "Lyon"}
    tables["pensions.csv"][2] |= {"pm": 0, "nb_contr": 0}
    tables["autres_reserves.csv"][0]["psap_debut"] = 700
    tables["param_revalo.csv"][0]["solde_pb_regl"] = -50
    tables["off.csv"][0]["RCMAX"] = 0.1
    tables["bonds.csv"][0]["cessible"] = "FALSE"
    tables.add("forgotten.csv", "savings.csv", [{"a": 1}])
    left_out = [line for line in imported()[1].splitlines() if line.startswith("left out")]
    words = "pm_gar agency nb_contr psap_debut solde_pb_regl off.csv cessible forgotten.csv"
    assert [word for word in words.split() if word not in "\n".join(left_out)] == []


@pytest.mark.parametrize(("name", "kept"), [("=1+1", "'=1+1"), ("[red]épargne", "[red]épargne")])
def test_a_product_name_stays_text(tables, tmp_path, cli, name, kept):
    tables["empl_tables_epeuroind.csv"][0]["nom_table_R"] = name
    tables["taux_pb.csv"][1]["nom_prod"] = tables["frais_passif.csv"][0]["nom_prod"] = name
    tables["savings.csv"].append(tables["savings.csv"][0] | {"num_rach_tot": "PART"})
    assert f"'{name}' is split" in cli("import-simbel", tables.write(), tmp_path / "study").out
    assert pl.read_csv(tmp_path / "study/contracts.csv")["product"][0] == f"{kept}/TOT/PART"
