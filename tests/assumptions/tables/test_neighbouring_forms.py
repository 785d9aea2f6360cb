"""Forms one step from those that the reader is told of: read rightly, or left as they are."""

import math
from datetime import date

import pytest

from assumptions.support.errors import InputError
from portfolios.assets.inventory import read_holdings

TABLE = "PM;ancienneté;TMG\n50000;8;0,01\n30000;4;0\n"


@pytest.mark.parametrize(
    "title",
    [
        *("Total PM (M€) : 0,08", "Total PM (M€);0,08", "Total en k€;80", "Total;0,08;M€"),
        *("VA (bp): 20", "UFR (%);3,3", "Préavis (jours) : 30", "Plus de 2000 k€"),
    ],
)
def test_the_unit_of_a_figure_above_the_table_is_not_the_tables(files, title):
    table = files.table(f"{title}\n{TABLE}")
    firsts = [table[name][0] for name in ("reserve", "seniority", "guaranteed_rate")]
    assert (firsts, table.warnings) == ([50000, 8, 0.01], ())


def test_a_total_that_is_the_columns_sum_gives_its_unit(files):
    assert files.read(f"Total (k€);80000\n{TABLE}", "reserve") == [5e7, 3e7]


@pytest.mark.parametrize(
    ("title", "name", "left", "applied"),
    [("PPB (k€);7", "reserve", 50000, 5e7), ("Fréquence : mois", "seniority", 8, 8 / 12)],
)
def test_a_unit_of_something_else_is_named_with_its_key(files, title, name, left, applied):
    text = f"{title}\n{TABLE}"
    assert files.read(text, name)[0] == left
    (key,) = files.advised(files.warning(text, "units.not_applied"))
    assert files.read(text, name, **key)[0] == pytest.approx(applied)


@pytest.mark.parametrize("title", ["Au 31/12/25 k€", "Q4 k€", "en kilo-euros", "Unité : 1000 €"])
def test_thousands_after_a_date_or_in_other_words(files, title):
    assert files.read(f"{title}\n{TABLE}", "reserve") == [5e7, 3e7]


@pytest.mark.parametrize(
    "title",
    ["Montants / 1000", "Scale: 1000", "Échelle;1000", "en dizaines de milliers d'euros"],
)
def test_a_scale_that_is_only_hinted_at_is_refused(files, title):
    text = f"{title}\n{TABLE}"
    assert files.read(text, "reserve", **files.advised(files.problem(text))[0]) == [5e7, 3e7]


def test_so_is_one_in_a_code_or_a_file_name_or_one_that_no_fund_could_have(files):
    problems = [
        files.problem("MT_PM_KE\n50\n", columns={"reserve": "MT_PM_KE"}),
        files.problem(files.save(TABLE, "passif_keur.csv")),
        files.problem("PM\n400000000\n100000000\nNote : le SFCR est en millions d'euros\n"),
        files.problem("PM;DURATIONIF_M\n1;36\n", columns={"seniority": "DURATIONIF_M"}),
    ]
    assert {problem.code for problem in problems} == {"units.unclear"}


@pytest.mark.parametrize(
    "when", ["31/12/25", "202512", "12/2025", "T4 2025", "déc. 2025", "au 31 décembre 2025"]
)
def test_the_closing_reserve_is_chosen_however_it_is_dated(files, when):
    table = files.table(f"PM 01/01/2025;PM {when}\n1;2\n")
    assert table["reserve"].tolist() == [2]
    assert "clues.meanings.other_date" not in [warning.code for warning in table.warnings]


def test_years_under_a_merged_header(files):
    rows = [["Âge", "Sexe", "PM (k€)"], [None, None, 2024, 2025], [60, "H", 50, 20]]
    book = files.workbook(["A1:A2", "B1:B2", "C1:D1"], Passif=rows)
    assert files.read(book, "reserve") == [20000]


def test_a_last_row_that_starts_like_a_note_is_data(files):
    assert files.read("id;PM\n#1: a;10\n#2: b;20\nSource: Vie;30\n", "reserve") == [10, 20, 30]
    assert files.read("id;PM;âge\na;10;1\nb;20;1\nNombre de lignes;2\n", "reserve") == [10, 20]


def test_sas_counts_days_from_1960(files):
    # 21914 is 31 December 2019, 0 is 1 January 1960, and 25932 is 31 December 2030.
    text = "PM;date d'effet;né le;date d'échéance\n1;21914;0;25932\n1;21914;-3653;2936547\n"
    seniority, age, term = files.read(text, "seniority", "age", "term")
    assert (seniority, term) == ([6, 6], [5, math.inf])
    assert age == pytest.approx([66, 76], abs=0.01)
    files.warning(text, "clues.dates.read_as_sas")


def test_excels_counts_stay_and_old_births_alone_are_warned_of(files):
    table = files.table("PM;date d'effet;né le\n1;43830;21915\n")
    assert (table["seniority"][0], table["age"][0], table.warnings) == (6, 66, ())
    text = "PM;né le\n1;10957\n"  # 1929 for Excel, and 31 December 1989 for SAS
    (key,) = files.advised(files.warning(text, "clues.dates.read_as_excel"))
    assert files.read(text, "age", **key) == pytest.approx([36], abs=0.01)


@pytest.mark.parametrize(
    ("name", "header", "meant"),
    [
        *(("premium", "PRIME_MENS", 480), ("premium", "prime_trim", 160)),
        *(("premium", "Prime mensuelle annualisée", 40), ("premium", "Prime/contrat", 400)),
        *(
            ("age", "ISS_AGE", 48),
            ("age", "Âge à l'effet", 48),
            ("term", "Durée rest. contrat", 40),
        ),
    ],
)
def test_abbreviated_headers(files, name, header, meant):
    text = f"PM;ancienneté;nombre;{header}\n90000;8;10;40\n"
    assert files.read(text, name, columns={name: header}) == [meant]


@pytest.mark.parametrize(
    ("header", "other", "kept", "code"),
    [
        ("Flag UC", "O", "N", "support"),
        ("Poche", "U.C.", "€", "support"),
        ("Situation", "Résilié", "En cours", "status"),
        ("Vision", "Cédé", "Brut", "run"),
        ("Date de sortie", "12/03/2025", "", "exits"),
    ],
)
def test_the_advice_on_an_unused_column_keeps_the_rows_in_force(files, header, other, kept, code):
    text = f"PM;{header}\n1;{other}\n2;{kept}\n"
    key = files.advised(files.warning(text, f"clues.unused.{code}"))[0]
    assert files.read(text, "reserve", **key) == [2]


def test_a_share_in_units_is_warned_of_and_harmless_columns_are_not(files):
    files.warning("PM;% UC\n1;30\n", "clues.unused.share")
    table = files.table("PM;Devise;État civil;Version CG\n1;978;Marié;V1\n2;EUR;Veuf;V2\n")
    assert [warning.code for warning in table.warnings] == ["tables.unused_columns"]


def test_a_contract_with_no_insured_is_told_how_to_say_so(files):
    assert "portfolio.products" in files.problem("PM;âge\n1;60\n2;\n").mend


def test_a_tripartite_template_serves_as_a_look_through(files):
    text = "12_CIC_code_of_the_instrument;26_Valuation_weight\nFR31;0,9\nXT71;0,1\n"
    source = files.source(text, constants={"look_through": "F1"})
    held = read_holdings(source, date(2025, 12, 31))
    assert (held["class"].tolist(), held["weight"].tolist()) == (["equity", "cash"], [0.9, 0.1])


def test_totals_of_a_pivot_table_of_rows_left_out_and_a_repeated_header(files):
    pivot = "Produit;PM;âge\nA;500;60\nA Total;500;\nB;100;50\nB Total;100;\nGrand Total;600;\n"
    assert files.read(pivot, "reserve") == [500, 100]
    both = "Produit;PM;âge;Support\nA;500;60;EUR\nA;300;60;UC\nTotal;800;;\n"
    assert files.read(both, "reserve", where={"Support": {"not": "UC"}}) == [500]
    assert files.read("PM;âge\n5;60\nPM;âge\n3;50\n", "reserve") == [5, 3]


def test_where_takes_a_date_in_quotes(files):
    text = "PM;jour\n5;31/12/2025\n3;31/12/2024\n"
    assert files.read(text, "reserve", where={"jour": "2025-12-31"}) == [5]


def test_a_titles_unit_spares_its_exception_and_a_formulas_count(files):
    text = "En k€, sauf les primes\nPM;premium\n50;1200\n"
    key = files.advised(files.problem(text))[1]
    assert files.read(text, "reserve", "premium", **key) == [[50000], [1200]]
    with pytest.raises(InputError) as caught:
        files.table("en k€\nu;nombre\n5;10\n", computed={"reserve": "u * nombre"})
    assert ["'u'" in problem.place for problem in caught.value.problems] == [True]


@pytest.mark.parametrize(
    ("title", "name", "meant"),
    [("Âges à la souscription", "age", 50), ("Primes mensuelles", "premium", 24)],
)
def test_a_title_that_changes_a_plain_header(files, title, name, meant):
    text = f"{title}\nPM;Âge;Prime;seniority\n5000;40;2;10\n"
    assert files.read(text, name, **files.advised(files.problem(text))[0]) == [meant]


def test_a_premium_beside_frequencies_under_any_header(files):
    text = "PM;premium;Mode\n5000;10;Mensuel\n5000;10;Annuel\n"
    assert files.problem(text).code == "clues.meanings.frequency"
    assert files.read(text, "premium", ignore=["Mode"]) == [10, 10]
