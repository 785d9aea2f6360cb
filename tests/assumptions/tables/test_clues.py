"""Ordinary forms that need no key, and headers that could mean two things."""

import math

import pytest

from assumptions.tables import Day, Number

HISTORY = [Day("date", required=True), Number("value", blank=True)]


def days(files, cells, **keys):
    text = "date;value\n" + "".join(f"{cell};1\n" for cell in cells)
    return list(map(str, files.read(text, "date", kind=HISTORY, **keys)))


def test_sex_codes_are_insees_unless_a_zero_says_otherwise(files):
    assert files.read("PM;sexe\n1;1\n1;2\n", "sex") == ["M", "F"]
    problem = files.problem("PM;sexe\n1;0\n1;1\n")
    assert files.advised(problem) == [{"values": {"sex": {"0": "...", "1": "..."}}}]
    (key,) = files.advised(files.warning("PM;sexe\n1;1\n", "clues.codes.only_ones"))
    assert files.read("PM;sexe\n1;1\n", "sex", **key) == ["F"]


@pytest.mark.parametrize(
    "cell",
    [
        *("31DEC2019", "31dec2019:00:00:00", "31-Dec-2019", "31 déc. 2019", "31 décembre 2019"),
        *("Dec 31, 2019", "2019-12-31T23:00:00-05:00", "2019-12-31 00:00:00Z", "12/31/2019"),
    ],
)
def test_dates_as_other_programs_write_them(files, cell):
    assert days(files, [cell]) == ["2019-12-31"]
    assert files.read(f"PM;ancienneté\n1;{cell}\n", "seniority") == [6]


def test_the_order_of_dates_is_shown_stated_or_asked_for(files):
    assert days(files, ["02/03/2020", "12/13/2020"]) == ["2020-02-03", "2020-12-13"]
    assert days(files, ["02/03/2020"], date_order="month-first") == ["2020-02-03"]
    assert days(files, ["02/03/2020"]) == ["2020-03-02"]
    monthly = [f"{month:02}/01/{year}" for year in (2020, 2021) for month in range(1, 13)]
    assert days(files, monthly)[:2] == ["2020-01-01", "2020-02-01"]
    problem = files.problem("date;value\n" + ";1\n".join([*monthly[:4], ""]), HISTORY)
    read = [days(files, monthly[:4], **key)[1] for key in files.advised(problem)]
    assert read == ["2020-02-01", "2020-01-02"]


@pytest.mark.parametrize(
    "never", ["31/12/9999", "9999-12-31", "31DEC9999", "99991231", "2958465", "."]
)
def test_no_term(files, never):
    text = f"PM;échéance;fin de garantie\n1;{never};{never}\n1;31/12/2030;\n"
    assert files.read(text, "term") == [math.inf, 5]
    assert files.read(f"PM;échéance\n1;{never}\n", "term") == [math.inf]


def test_sas_missing_values_are_empty_cells(files):
    text = "class,VM,VNC,coupon,rating,issuer_type\ncash,1,1,.,.,.\n"
    assert files.read(text, "rating", "issuer_type", kind=files.assets) == [[""], [""]]
    assert "'.' is not a number" in str(files.problem("id,PM\na,.\n"))


def test_empty_model_points_are_left_out_and_no_others(files):
    text = "id;PM;nb;âge;sexe\na;5;2;60;F\nb;0;0;0;\nc;;0;;\nd;0;3;;\n"
    assert files.read(text, "id") == ["a"]
    assert "and 2 more" in files.warning(text, "rows.empty_point")
    assert "0 is not a number above 0" in str(files.problem("id;PM;nb\na;5;0\nb;1;1\n"))


@pytest.mark.parametrize(
    "footer",
    [
        "Source : inventaire, direction technique",
        "\nNote;hors UC;\n(1) provisoire",
        "Total;11;\nExtraction du 05/01/2026",
        "(2 rows affected)",
        "Ce document est strictement confidentiel",
        "\n\n;;vu",
    ],
)
def test_notes_under_the_table_are_left_out(files, footer):
    assert files.read(f"id;PM;âge\na;5;60\nb;6;70\n{footer}\n", "reserve") == [5, 6]


@pytest.mark.parametrize("last", ["C123", "C123;;", "Source;7;", "Export;7 k€;"])
def test_a_last_row_that_is_cut_short_is_no_note(files, last):
    assert "row 4" in files.problem(f"id;PM;âge\na;5;60\nb;6;70\n{last}\n").place


def test_a_dated_header_is_read_at_the_valuation_date(files):
    assert files.read("PM au 31/12/2024;PM au 31/12/2025\n1;2\n", "reserve") == [2]
    assert files.table("id;PM au 31/12/2025\na;2\n").warnings == ()
    assert files.warning("id;PM 2024\na;1\n", "clues.meanings.other_date")
    assert files.read("PM;Prime 2025\n9;1\n", "premium") == [0]


def test_cic_codes_give_the_class_and_more(files):
    codes = ["FR11", "DE21", "FR26", "XL31", "FR31", "LU42", "FR43", "XT91", "XT71"]
    text = "CIC;VM;VNC\n" + "".join(f"{code};1;1\n" for code in codes)
    names = ("class", "issuer_type", "covered", "equity_type")
    classes, issuers, covered, types = files.read(text, *names, kind=files.assets)
    assert classes == [*["bond"] * 3, "equity", "equity", "bond-fund", "cash", "property", "cash"]
    assert (issuers[:2], covered[1:3]) == (["sovereign", "corporate"], ["no", "yes"])
    assert types[3:5] == ["2", "1"]
    assert "'XLD1' is not known" in str(files.problem(f"{text}XLD1;1;1\n", files.assets))


def test_the_tripartite_template(files):
    header = (
        "4_Portfolio_currency_(B);12_CIC_code_of_the_instrument;19_Nominal_amount;"
        "21_Quotation_currency_(A);22_Market_valuation_in_quotation_currency_(A);"
        "24_Market_valuation_in_portfolio_currency_(B);32_Interest_rate_type;33_Coupon_rate;"
        "39_Maturity_date;52_Issuer_country;59_Credit_quality_step;"
        "126_Accrued_income_(Portfolio Denominated Currency)"
    )
    text = f"{header}\nEUR;US21;100;USD;110;99;Fixed;2.75;2030-12-31;US;2;1\n"
    (key,) = files.advised(files.problem(text, files.assets))
    table = files.table(text, files.assets, **key)
    # Field 24 includes the accrued interest, which the inventory adds back.
    expected = {"class": "bond", "market_value": 98, "book_value": 98, "coupon_rate": 0.0275}
    expected |= {"maturity": 5, "rating": "2", "country": "US", "currency": "USD", "nominal": 100}
    assert {name: table[name][0] for name in expected} == expected


def test_the_list_of_assets_is_joined_and_its_accrued_interest_is_not_added_again(files):
    positions = [
        ["S.06.02.01.01"],
        ["Asset ID Code", "Acquisition value", "Total Solvency II amount", "Accrued interest"],
        ["C0040", "C0160", "C0170", "C0180"],
        *(["B", 90, 101, 1], ["E", 10, 20, 0], ["B", 45, 50.5, 0.5]),
    ]
    assets = [["C0040", "C0290", "C0390"], ["E", "FR31"], ["B", "FR11", "2030-12-31"]]
    name = files.workbook(Positions=positions, Assets=assets)
    with_cost = {"columns": {"book_value": "C0160"}}
    table = files.table(name, files.assets, **with_cost)
    assert table["class"].tolist() == ["bond", "equity", "bond"]
    assert (table["market_value"] + table["accrued_interest"]).tolist() == [101, 20, 50.5]
    assert table["maturity"][2] == 5
    assert table.rows.tolist() == [4, 5, 6]


@pytest.mark.parametrize(
    ("text", "columns", "name", "value"),
    [
        ("PM;âge à la souscription;ancienneté\n9;50;3\n", {}, "age", 53),
        ("PM;IssueAge;date d'effet\n9;50;31/12/2022\n", {}, "age", 53),
        ("PM;policy_term;ancienneté\n9;20;3\n", {"term": "policy_term"}, "term", 17),
        ("av_pp;nb\n9;20\n", {"reserve": "av_pp"}, "reserve", 180),
        ("PM;prime (€/mois)\n900;10\n", {"premium": "prime (€/mois)"}, "premium", 120),
        ("PM;prime mensuelle\n900;10\n", {}, "premium", 120),
    ],
)
def test_a_header_is_read_as_it_says_and_can_be_overruled(files, text, columns, name, value):
    assert files.read(text, name, columns=columns) == [value]
    (key,) = files.advised(files.warning(text, "clues.meanings.read_as", columns=columns))
    assert str(int(files.read(text, name, **key)[0])) in text.split()[-1].split(";")


@pytest.mark.parametrize(
    ("text", "columns", "name", "readings"),
    [
        ("PM;prime;fractionnement\n900;10;12\n", {}, "premium", [120, 10]),
        ("PM;prime;ancienneté\n900;850;7\n", {}, "premium", [0, 850]),
        ("PM;prime unique\n900;850\n", {"premium": "prime unique"}, "premium", [0, 850]),
        ("PM;mensuel\n9;0,0005\n", {"fee_rate": "mensuel"}, "fee_rate", [0.006, 0.0005]),
        ("PM moyenne;nb\n9;20\n", {"reserve": "PM moyenne"}, "reserve", [180, 9]),
    ],
)
def test_a_header_with_two_meanings_is_refused_and_each_advised_key_works(
    files, text, columns, name, readings
):
    keys = files.advised(files.problem(text, columns=columns))
    assert [files.read(text, name, **key)[0] for key in keys] == readings


def test_policy_years_an_age_at_issue_alone_and_a_price_are_refused(files):
    text, columns = "PM;policy_year\n9;8\n", {"seniority": "policy_year"}
    keys = files.advised(files.problem(text, columns=columns))
    assert [files.read(text, "seniority", columns=columns, **key) for key in keys] == [[7], [8]]
    assert "an age at issue" in str(files.problem("PM;entry_age\n9;50\n"))
    priced = {"market_value": "Cours"}
    assert "a price" in str(
        files.problem("class;Cours;VNC\ncash;1;1\n", files.assets, columns=priced)
    )


@pytest.mark.parametrize(
    ("header", "values", "kind"),
    [
        ("Support", ("UC", "EURO"), "support"),
        ("type", ("UC", "Euro"), "support"),
        ("Devise", ("USD", "EUR"), "currency"),
        ("RUN_ID", ("UP", "BASE"), "run"),
        ("Statut", ("racheté", "en cours"), "status"),
    ],
)
def test_an_unused_column_that_splits_the_rows_has_its_own_warning(files, header, values, kind):
    text = f"PM;{header}\n1;{values[0]}\n2;{values[1]}\n"
    warning = files.warning(text, f"clues.unused.{kind}")
    assert ", ".join(values) in warning
    where, ignore = files.advised(warning)
    assert files.read(text, "reserve", **where) == [2]
    assert files.table(text, **where).warnings == files.table(text, **ignore).warnings == ()


def test_a_column_of_unit_linked_reserves_is_pointed_out(files):
    assert files.warning("PM Euro;PM UC\n5;6\n", "clues.unused.unit_linked")


def test_a_source_line_may_hold_the_separator(files):
    assert files.read("id,PM,age\na,5,60\nSource: ACPR, 2025\n", "reserve") == [5]


def test_a_harmless_column_is_only_listed(files):
    table = files.table("PM;Devise;agence;run\n1;EUR;Lille;7\n2;EUR;Metz;7\n")
    assert [warning.code for warning in table.warnings] == ["tables.unused_columns"]
    assert files.warning("PM;Devise\n1;CHF\n", "clues.unused.currency")


def test_an_unused_column_that_may_be_an_absent_one_is_pointed_out(files):
    text = "PM;Chgt annuel\n1;0,006\n"
    key, _ = files.advised(files.warning(text, "clues.unused.may_be"))
    assert files.read(text, "fee_rate", **key) == [0.006]


@pytest.mark.parametrize(
    ("name", "header", "readings"),
    [("reserve", "PM_UNIT", [120, 40]), ("age", "AGE_ENT", [45, 40])],
)
def test_an_abbreviation_with_two_readings_is_asked_about(files, name, header, readings):
    text = f"{header},count,seniority{',PM' * (name == 'age')}\n40,3,5{',1' * (name == 'age')}\n"
    keys = files.advised(files.problem(text, columns={name: header}))
    assert [files.read(text, name, **key)[0] for key in keys] == readings
