"""Life tables in the layouts of HMD, INSEE and the SOA, with invented figures; select tables."""

import numpy as np
import pytest
from pytest import approx

from assumptions.lapse.laws import read_lapses
from assumptions.mortality.life_tables import read_mortality
from tests.funds import fund
from tests.saved_tables import advice, saved


@pytest.fixture
def read(tmp_path):
    return lambda text, sex="M", **keys: read_mortality(saved(tmp_path, text, **keys), sex)


def path(table, seniority=None, years=3):
    seniorities = None if seniority is None else np.array([seniority])
    return table.paths(np.array([60]), np.array([1950]), years, seniorities)[0].tolist()


def xtbml(*tables, content="Insured Lives Mortality", name="Invented"):
    def values(cells):
        if not isinstance(next(iter(cells.values())), dict):
            return "<Axis>" + "".join(f'<Y t="{t}">{y}</Y>' for t, y in cells.items()) + "</Axis>"
        return "".join(f'<Axis t="{t}">{values(inner)}</Axis>' for t, inner in cells.items())

    text = f"<ContentClassification><ContentType>{content}</ContentType>"
    text += f"<TableName>{name}</TableName></ContentClassification>"
    for axes, cells in tables:
        names = "".join(f"<AxisDef><AxisName>{axis}</AxisName></AxisDef>" for axis in axes.split())
        text += f"<Table><MetaData>{names}</MetaData><Values>{values(cells)}</Values></Table>"
    return f'<?xml version="1.0"?>\n<XTbML>{text}</XTbML>'


HMD = """Erewhon, Life tables ({} 1x1), Males\tLast modified: 15 Mar 2023;  Protocol: v6

  Year          Age         mx       qx    ax      lx      dx      Lx       Tx     ex
  1949          60      0.30000  0.30000  0.50  100000   30000   85000   200000   2.00
  1949          61      0.30000  0.30000  0.50   70000   21000   59500   115000   1.64
  1949          62+     0.90000  1.00000  1.10   49000   49000   55500    55500   1.13
  1950          60      0.10000  0.10000  0.50  100000   10000   95000   250000   2.50
  1950          61      0.20000  0.20000  0.50   90000   18000   81000   155000   1.72
  1950          62+     0.90000  1.00000  1.10   72000   72000   74000    74000   1.03
"""
INSEE = """TABLE DE MORTALITÉ DES ANNÉES 2020 - 2022;;;;;;
;Sexe masculin;;Sexe féminin;;Les deux sexes;
Âge x;S(x);E(x);S(x);E(x);S(x);E(x)
60;100 000;2,5;100 000;2,7;100 000;2,6
61;90 000;1,7;95 000;1,8;92 500;1,8
62;72 000;1,0;85 500;1,1;78 750;1,1
Champ : France;;;;;;
"""


@pytest.mark.parametrize(
    "text",
    [
        HMD.format("period"),
        HMD.format("cohort"),
        "Year,Age,qx\n2024,60,0.1\n2024,61,0.2\n2024,62+,1\n",
        INSEE,
        ";Hommes;Femmes\nÂge" + ";Quotient de mortalité pour 100 000" * 2 + "\n"
        "60;10000;5000\n61;20000;10000\n",
        "Âge;Hommes;Femmes\n60;1000;1000\n61;900;950\n62;720;855\n",
        "age,qx_female,qx_male\n60,0.05,0.1\n61,0.1,0.2\n",
        "Quotients pour 100 000\n\nAnnée;60 ans;61 ans\n2019;30000;40000\n2020;10000;20000\n",
        "Génération \\ Âge,60,61\n1949,0.3,0.4\n1950,0.1,0.2\n",
        xtbml(("", {60: 0.1, 61: 0.2})),
        xtbml(("Age Year", {60: {1950: 1}, 61: {1950: 0.9}, 62: {1950: 0.72}}), name="Generation"),
    ],
)
def test_every_published_form_gives_the_same_rates(read, text):
    assert path(read(text)) == approx([0.1, 0.2, 1])


def test_women_have_their_own_columns(read):
    assert path(read(INSEE, "F")) == approx([0.05, 0.1, 1])


def test_several_years_are_never_mixed_up(read):
    assert "mortality.last_year" in [
        warning.code for warning in read(HMD.format("period")).warnings
    ]
    assert path(read(HMD.format("period"), where={"Year": 1949}))[0] == 0.3
    text = "Year,Age,qx\n2023,60,0.3\n2024,60,0.1\n"
    assert path(read(text, **advice(lambda: read(text), "mortality.several_years")))[0] == 0.1
    assert read(text, columns={"generation": "Year"}).first_generation == 2023


BY_ISSUE = {59: {1: 0.01, 2: 0.12}, 60: {1: 0.02, 2: 0.13}}
SELECT = "Age,0,1,2\n60,0.02,0.12,0.3\n61,0.03,0.13,0.4\n62,0.04,0.14,0.5\n"


@pytest.mark.parametrize(
    "text",
    [
        SELECT,
        SELECT.replace("0,1,2", "Duration 1,Duration 2,Durations 3+"),
        "Issue age,1,2,Ultimate\n58,0.01,0.11,0.3\n59,0.01,0.12,0.4\n60,0.02,0.13,0.5\n",
        "age,duration,qx\n60,0,0.02\n60,1,0.12\n61,1,0.13\n60,2,0.3\n61,2,0.4\n62,2,0.5\n",
        xtbml(("Age Duration", BY_ISSUE), ("Age", {60: 0.3, 61: 0.4, 62: 0.5})),
    ],
)
def test_a_select_table_follows_the_seniority(read, text):
    table = read(text)
    assert path(table, 0) == [0.02, 0.13, 0.5]
    assert path(table, 1) == [0.12, 0.4, 0.5]
    assert path(table, 9) == path(table) == [0.3, 0.4, 0.5]


def test_a_plain_age_is_the_age_reached_unless_the_study_says_otherwise(read):
    assert [warning.code for warning in read(SELECT).warnings] == ["mortality.age_reached"]
    assert read(SELECT, columns={"age": "Age"}).warnings == ()
    assert path(read(SELECT, columns={"issue_age": "Age"}), 0) == [0.02, 0.12, 0.3]


def liabilities(tmp_path, table):
    rows = [
        {"reserve": 100, "age": 60, "seniority": 0},
        {"reserve": 300, "age": 60, "seniority": 1},
    ]
    file = saved(tmp_path, table)
    return fund(rows, horizon=3, mortality={"male": file, "female": file}).fund.liabilities


def test_select_lives_merge_exactly(tmp_path):
    deaths = liabilities(tmp_path, SELECT).cohorts.death
    # Of 100 and 300, 2 and 36 die in year 1; of the 98 and 264 left, 13% and 40% in year 2.
    assert deaths[:2] == approx(np.array([[38 / 400], [(98 * 0.13 + 264 * 0.4) / 362]]))


@pytest.mark.parametrize(("last", "codes"), [(0.02, ["mortality.ends_early"]), (0.5, [])])
def test_a_table_that_stops_while_most_are_alive(tmp_path, last, codes):
    warnings = liabilities(tmp_path, f"age,qx\n60,0.2\n61,{last}\n").warnings
    assert [warning.code for warning in warnings] == codes


def test_xtbml_lapses_count_from_policy_year_one(tmp_path):
    text = xtbml(("Duration", {1: 0.2, 2: 0.07}), content="Termination Voluntary")
    lapses = read_lapses(saved(tmp_path, text))
    assert lapses.paths({"seniority": np.array([0])}, 2).tolist() == [[0.2, 0.07]]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (
            xtbml(("", {60: "&q;"})).replace("\n", '<!DOCTYPE x [<!ENTITY q "0.1">]>'),
            "document_type",
        ),
        (xtbml(("", {60: 0.1}))[:-3], "malformed"),
        (xtbml(("", {60: "high"})), "unreadable"),
        (xtbml(("", {60: 0.01}), content="Projection Scale"), "other_content"),
        (xtbml(("Month", {1: 0.01})), "other_axis"),
    ],
)
def test_other_xml_is_refused(read, text, code):
    advice(lambda: read(text), f"xtbml.{code}")
