"""Units wherever people put them."""

import pytest

THOUSANDS = [
    "id;PM (€000)\na;5\n",
    "id;PM (€'000)\na;5\n",
    "id;PM en milliers d'euros\na;5\n",
    "id;PM_kEUR\na;5\n",
    "id;k€ PM\na;5\n",
    "id;PM (k€) au 31/12/2025\na;5\n",
    "id;PM 2025 k€\na;5\n",
    "id;PM (en k€ au 31/12/2025)\na;5\n",
    "id;reserve (EUR thousands)\na;5\n",
    "id;PM (x 1 000 €)\na;5\n",
    "id;PM (Mio €)\na;0,005\n",
    "id;PM (€m)\na;0,005\n",
    "id;PM\na;0,005 Mio €\n",
    "Passif (en k€)\nid;PM;nb\na;5;2\n",
    "Passif au 31/12/2025 - K€\n\nid;PM\na;5\n",
    "Amounts in thousands of euros\nid,reserve\na,5\n",
    "Passif, montants en milliers\nid,PM\na,5\n",
    "Unité :;k€;\n;;\n;;\n;;\nid;PM;nb\na;5;2\n",
    ";en k€\nid;PM\na;5\n",
    ";;(en k€)\nid;PM;nb\na;5;2\n",
    ";;(en k€)\nid;PM;agence\na;5;Lille\n",
    "id;PM\na;5\nMontants en k€\n",
    "id;PM\na;5\n\nSource : inventaire, en milliers d'euros\n",
]


@pytest.mark.parametrize("text", THOUSANDS)
def test_thousands_are_found(files, text):
    table = files.table(text)
    assert table["reserve"].tolist() == [5000]
    assert table["count"][0] in (1, 2)


@pytest.mark.parametrize(
    "title",
    [
        "Contrats de plus de 150 k€",
        "Contrats de plus de 150 000 €",
        "Fonds en euros, fin de mois",
        "PB à 90 %, taux à 3 mois",
        "Total 74 M€",
    ],
)
def test_a_figure_or_a_plain_word_in_a_title_is_no_unit(files, title):
    table = files.table(f"{title}\nPM;TMG;ancienneté\n5;0,01;12\n")
    assert [table[name][0] for name in ("reserve", "guaranteed_rate", "seniority")] == [5, 0.01, 12]
    assert table.warnings == ()


@pytest.mark.parametrize(
    ("top", "expected"),
    [
        ("Montants en k€, taux en %, durées en mois", [5000, 50, 3, 0.015, 1000]),
        ("PM en k€ et primes en €, taux en %", [5000, 50, 36, 0.015, 1]),
        ("k€;;mois;%;€", [5000, 50, 3, 0.015, 1]),
        (";;;en %;en k€", [5, 50, 36, 0.015, 1000]),
    ],
)
def test_each_unit_goes_to_its_own_columns(files, top, expected):
    table = files.table(f"{top}\nPM;âge;ancienneté;TMG;prime annuelle\n5;50;36;1,5;1\n")
    names = ("reserve", "age", "seniority", "guaranteed_rate", "premium")
    assert [table[name][0] for name in names] == expected


def test_a_groups_unit_reaches_the_next_group(files):
    text = ";Montants en k€;;Autres\nclasse;VM;VNC;nominal\ncash;2;2;7\n"
    read = files.read(text, "market_value", "book_value", "nominal", kind=files.assets)
    assert read == [[2000], [2000], [7]]
    assert "nominal" in files.warning(text, "units.others_in_euros", files.assets)


@pytest.mark.parametrize(
    ("text", "name", "readings"),
    [
        ("Taux en %\nPM;TMG\n5;0,02\n", "guaranteed_rate", [0.0002, 0.02]),
        ("en k€\nen M€\nid;PM\na;5\n", "reserve", [5000, 5]),
        ("Encours en k€\nPM;prime annuelle\n5;1\n", "premium", [1000, 1]),
        (";en k€;\nid;PM;prime annuelle\na;5;1\n", "premium", [1000, 1]),
        ("Passif (en K)\nid;PM\na;5\n", "reserve", [5000, 5e6, 5]),
        ("Liabilities ($000)\nid;PM\na;5\n", "reserve", [5000, 5e6, 5]),
        ("id;PM;unité\na;5;k€\n", "reserve", [5000, 5e6, 5]),
        ("id;PM (kUSD)\na;5\n", "reserve", [5]),
        ("id;PM (%)\na;5\n", "reserve", [5]),
    ],
)
def test_a_doubtful_unit_is_refused_and_each_advised_key_works(files, text, name, readings):
    keys = files.advised(files.problem(text))
    assert [files.read(text, name, **key)[0] for key in keys] == readings


def test_a_rate_in_per_cent_is_told_how_to_say_so(files):
    text = "PM;TMG\n5;2,75\n6;0\n"
    (key,) = files.advised(files.problem(text))
    assert files.read(text, "guaranteed_rate", **key) == [0.0275, 0]


def test_a_mapped_header_keeps_a_unit_that_stands_inside_it(files):
    columns = {"reserve": "encours_keur_fin", "seniority": "mois écoulés"}
    read = files.read("encours_keur_fin;mois écoulés\n5;18\n", *columns, columns=columns)
    assert read == [[5000], [1.5]]


def test_an_error_shows_the_cell_and_the_unit_that_it_was_read_in(files):
    assert "holds '350', read in %" in str(files.problem("PM;TMG (%)\n5;350\n"))


@pytest.mark.parametrize(
    ("header", "stored", "shown"),
    [
        ("PM", 1234, '#,##0" k€"'),
        ("PM", 1.234, "0.000\\ \\M\\€"),
        ("PM", 1234, "#,##0 [$k€-40C]"),
        ("PM", 1234000, '#,##0," k€"'),
        ("PM", 1234000, '0.0,,"M"'),
        ("PM", 1234000, "#,##0,"),
        ("PM (k€)", 1234000, "#,##0,"),
        ("PM (M€)", 1234, "#,##0,"),
        ("PM (k€)", 1234, "#,##0.00_);[Red](#,##0.00)"),
        ("PM", 1234000, '_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-'),
    ],
)
def test_an_amount_is_what_excel_shows(files, header, stored, shown):
    name = files.workbook(Passif=[[header, "age"], [(stored, shown), 50]])
    assert files.read(name, "reserve") == [1234000]


def test_a_unit_typed_into_a_number_format_counts(files):
    row = [1, (0.08, '0.00"%"'), (25, '0" bp"'), (18, '0" mois"')]
    name = files.workbook(Passif=[["PM", "fee_rate", "TMG", "seniority"], row])
    read = files.read(name, "fee_rate", "guaranteed_rate", "seniority")
    assert read == [[0.0008], [0.0025], [1.5]]


def test_a_merged_title_and_a_sheets_name_give_units(files):
    rows = [["Passif en k€"], ["PM", "nb"], [5, 2]]
    assert files.read(files.workbook(["A1:B1"], Passif=rows), "reserve", "count") == [[5000], [2]]
    assert files.read(files.workbook(**{"Passif (k€)": rows[1:]}), "reserve") == [5000]
