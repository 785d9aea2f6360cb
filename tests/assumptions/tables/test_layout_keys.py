"""Any layout, from the study's keys alone."""

from datetime import date

import numpy as np
import pytest
from pytest import approx

from assumptions.support.errors import InputError
from assumptions.support.ranges import SHARE
from assumptions.tables import Number, header_of
from assumptions.tables.layout.formulas import Formula
from assumptions.tables.reading import recorded_readings
from assumptions.tables.wide import read_wide, survey

RUNS = (
    "run;an;arrêté;PM;sexe\nBASE;1;31/12/2025;10;H\nbase;2;31/12/2024;20;F\nUP;01;31/12/2025;40;H\n"
)


@pytest.mark.parametrize(
    ("where", "reserves"),
    [
        ({"run": "BASE"}, [10, 20]),
        ({"Run": ["UP", "BASE"], "an": 1}, [10, 40]),
        ({"run": {"not": "base"}}, [40]),
        ({"arrete": date(2024, 12, 31)}, [20]),
        ({"sex": "M"}, [10, 40]),
    ],
)
def test_where_keeps_the_rows_that_match(files, where, reserves):
    assert files.read(RUNS, "reserve", where=where) == reserves


def test_rows_that_where_leaves_out_are_not_judged_and_the_others_keep_their_numbers(files):
    text = "run;PM\nUP;?\nBASE;5\nBASE;x\nTotal;5\n"
    assert files.problem(text, where={"run": "BASE"}).place.startswith("t.csv, row 4,")


def test_where_hides_no_slipped_or_unlabelled_row(files):
    assert (
        files.problem("id;run;PM\na;A;1\nA;2\nc;A;3\n", where={"run": "A"}).code == "rows.misshapen"
    )
    assert "1 row" in files.warning(
        "run;PM\nA;1\n;2\n", "layout.blank_left_out", where={"run": "A"}
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"where": {"run": "DOWN"}}, "keeps no row. Column 'run' has: BASE, base, UP"),
        ({"where": {"runs": "UP"}}, "Did you mean 'run'"),
        ({"values": {"sx": {"H": "M"}}}, "values names 'sx'"),
        ({"units": {"reserve": "%"}}, "'%' is not a unit of 'reserve'"),
        ({"units": {"reserve": "furlongs"}}, "not a known unit"),
        ({"constants": {"fee_rat": 0.01}}, "Did you mean 'fee_rate'"),
        ({"constants": {"fee_rate": 0.6}}, "constants.fee_rate: 0.6 is not"),
        ({"constants": {"sex": "F"}}, "also gives 'sex' as a constant"),
        ({"computed": {"reserve": "PM * nb"}}, "computed.reserve names 'nb'"),
        ({"computed": {"reserve": "PM / 0"}}, "'inf' is not a number"),
        ({"computed": {"reserve": "PM * run"}}, "row 2, column 'run'.*'BASE' is not a number"),
        ({"computed": {"age": "1"}, "constants": {"age": 1}}, "more than one"),
    ],
)
def test_a_wrong_key_is_refused_by_name(files, keys, message):
    with pytest.raises(InputError, match=message):
        files.table(RUNS, **keys)


def test_values_recode_words_and_numbers(files):
    text = "PM;genre;TMG\n1;0;aucun\n2;1;0,015\n3;;A\n"
    codes = {"sex": {0: "M", 1: "F", "": "F"}, "TMG": {"aucun": 0, "A": 0.025}}
    read = files.read(text, "sex", "guaranteed_rate", values=codes)
    assert read == [["M", "F", "F"], [0, 0.015, 0.025]]


@pytest.mark.parametrize(
    ("header", "unit", "value"),
    [("PM", "k€", 2500), ("PM", "Mio €", 2.5e6), ("PM", 1000, 2500), ("PM (k€)", "€", 2.5)],
)
def test_units_state_or_overrule_a_unit(files, header, unit, value):
    for key in ("reserve", header):
        assert files.read(f"id;{header}\na;2,5\n", "reserve", units={key: unit}) == [value]


@pytest.mark.parametrize("unit", ["per 100000", "pour 100 000", "1/100,000", 1e-5])
def test_a_rate_may_be_per_hundred_thousand(files, unit):
    assert files.read("qx\n10\n", "qx", kind=[Number("qx", SHARE)], units={"qx": unit}) == [1e-4]


def test_constants_fill_a_column_whatever_the_files_decimal_mark(files):
    constants = {"fee_rate": 0.006, "sex": "F", "birth_date": date(1965, 12, 31), "count": 1.234}
    read = files.read("id;PM\na;1,5\nb;2\n", "fee_rate", "sex", "age", "count", constants=constants)
    assert read == [[0.006] * 2, ["F"] * 2, [60] * 2, [1.234] * 2]


def test_formulas_work_on_the_files_own_columns(files):
    text = "av pp;pols;entry_age;duration_mth;marge\n50 000,5;20;50;36;0,5 %\n"
    computed = {
        "reserve": "`av pp` * pols",
        "seniority": "duration_mth / 12",
        "age": "entry_age + seniority",
        "fee_rate": "max(marge, 0.001) * 2^2",
    }
    table = files.table(text, computed=computed, columns={"count": "pols"})
    assert [table[name][0] for name in (*computed, "count")] == [1000010, 3, 53, 0.02, 20]
    assert table.warnings == ()


def test_a_formula_may_replace_the_column_that_it_reads(files):
    computed = {"reserve": "reserve * count"}
    assert files.read("reserve,count\n5,3\n", "reserve", computed=computed) == [15]


@pytest.mark.parametrize("text", ["PM (k€);nb\n5;3\n", "En k€\nPM;nb\n5;3\n"])
def test_a_formula_cannot_lose_a_unit(files, text):
    problem = files.problem(text, computed={"reserve": "PM * nb"})
    (key,) = files.advised(problem)
    assert files.read(text, "reserve", computed={"reserve": "PM * nb"}, **key) == [15000]
    assert files.read(text, "reserve", computed={"reserve": "PM * nb * 1000"}) == [15000]


@pytest.mark.parametrize(
    "text",
    [
        "open('x')",
        "a.real",
        "a if a else 1",
        "lambda: 1",
        "a < 1",
        "a *",
        "",
        "-" * 499 + "(",
        "1j",
    ],
)
def test_a_formula_is_arithmetic_only(text):
    with pytest.raises(InputError, match="is not a formula"):
        Formula(text)


def test_a_huge_power_is_infinite_and_takes_no_time():
    assert Formula("9 ** 9 ** 9 ** 9").of({}) == np.inf


def test_the_advice_on_a_near_name_works_both_ways(files):
    text = "reserve,premium_pp\n1000,85\n"
    mapped, ignored = files.advised(files.problem(text))
    assert [files.read(text, "premium", **key) for key in (mapped, ignored)] == [[85], [0]]
    assert files.table(text, **ignored).warnings == ()


@pytest.mark.parametrize("name", ["TMG", "guaranteed_rate"])
def test_ignore_hides_a_known_column(files, name):
    assert files.read("PM;TMG\n1;x\n", "guaranteed_rate", ignore=[name]) == [0]


def test_one_column_serves_twice(files):
    text = "Classe;VM (k€)\nTrésorerie;11\n"
    (key,) = files.advised(files.problem(text, files.assets))
    both = {"columns": {"market_value": "VM", "book_value": "VM"}}
    for keys in (key, both):
        read = files.read(text, "market_value", "book_value", kind=files.assets, **keys)
        assert read == [[11000], [11000]]


def test_files_of_a_list_share_its_keys_and_keep_their_own(files):
    first = files.save("PM;TMG\n1;1,5\n2;2\n", "a.csv")
    second = {"file": files.save("mv,TMG\n4,3\n", "b.csv"), "columns": {"reserve": "mv"}}
    table = files.table([first, second], units={"guaranteed_rate": "%"})
    assert table["guaranteed_rate"].tolist() == [0.015, 0.02, 0.03]
    assert table.place(1, "reserve") == "a.csv, row 3, column 'PM' (reserve)"
    assert table.take(np.array([2])).place(0, "reserve") == "b.csv, row 2, column 'mv' (reserve)"


def test_a_list_says_what_one_of_its_files_lacks_or_repeats(files):
    names = [files.save("PM;age;TMG\n1;50;0\n", "a.csv"), files.save("id;PM\nx;2\n", "b.csv")]
    assert files.problem(names).code == "layout.absent_in_one"
    aged = [names[0], {"file": names[1], "constants": {"age": 60}}]
    assert "guaranteed_rate" in files.warning(aged, "layout.default_in_one")
    assert files.problem([names[0], names[0]]).code == "layout.file_twice"


def test_a_list_of_sheets_takes_each_class_from_its_name(files):
    name = files.workbook(Actions=[["VM", "VNC"], [2, 1]], Immobilier=[["VM", "VNC"], [3, 3]])
    read = files.read(name, "class", kind=files.assets, sheet=["Actions", "Immobilier"])
    assert read == ["equity", "property"]


def test_the_keys_reach_a_grid(files):
    text = "run;seniority;A;B\nup;1;9;9\nbase;1;4;5\nbase;2;6;\n"
    keys = {"where": {"run": "base"}, "units": {"rate": "%"}, "first_policy_year": 1}
    source = files.source(text, values={"product": {"A": "Alpha"}}, **keys)
    seniority = Number("seniority", quantity="time")
    assert survey(source, [seniority]) == ({"seniority"}, ["A", "B"])
    assert header_of(source) == ["seniority", "A", "B"]
    table = read_wide(source, [seniority], "product", {"A": "A", "B": "B"}, Number("rate", SHARE))
    assert table["product"].tolist() == ["Alpha", "B", "Alpha"]
    assert (table["seniority"].tolist(), table["rate"]) == ([0, 0, 1], approx([0.04, 0.05, 0.06]))


def test_the_effect_of_each_key_is_recorded(files):
    keys = {"where": {"run": "base"}, "values": {"sex": {"H": "F"}}, "units": {"reserve": "k€"}}
    with recorded_readings() as readings:
        files.table(RUNS, **keys, constants={"age": 50}, computed={"count": "an"}, ignore="arrêté")
    assert readings[0].effects == (
        "ignore leaves out arrêté",
        'where = { run = "base" } keeps 2 of 3 rows',
        'values = { sex = { H = "F" } } changes 1 cell',
        "reserve is read in k€",
        "constants = { age = 50 }",
        'computed = { count = "an" }',
    )
