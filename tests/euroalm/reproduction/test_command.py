"""`euroalm reproduce`, and the course, which is quick enough to run whole."""

import csv
import json

import pytest
from pytest import approx

import euroalm
from euroalm.reproduction.course import examples as course


@pytest.fixture
def short_course(monkeypatch):
    monkeypatch.setattr(course, "PARTS", {"one": course.one_period_contract, "two": course.calls})


def test_the_course(cli):
    """The figures that differ from the printed ones come from a script apart from the product."""
    done = cli("reproduce", "course", "--json")
    assert done.code == 0
    assert "[6/6] course: capital with jumps" in done.err
    rows = {row["label"]: row for row in done.json()["rows"]}
    for label, expected, digits, verdict in [
        ("Value to the insurer", 2.27, 2, "reproduced"),
        ("In the certainty-equivalent scenario", 4.545, 3, "reproduced"),
        ("Nominal bought with 100", 126.68, 2, "reproduced"),
        ("Surrender value after two years", 106.09, 2, "reproduced"),
        ("The bonds then, at 5%", 94.53, 2, "reproduced"),
        ("Fixed rate: risky weight at full coverage", 0.0834, 4, "no published figure"),
        ("Mean claims", 0.002801, 6, "reproduced"),
        ("75% quantile", 0.002851, 6, "not reproduced"),
        ("Margin over the mean", 0.0178, 4, "not reproduced"),
        ("Black-Scholes", 9.14, 2, "not reproduced"),
        ("Merton", 8.72, 2, "not reproduced"),
        ("Merton with no compensator", 9.79, 2, "not reproduced"),
        ("The course's drift: shortfall of Black-Scholes", 0.005, 3, "not reproduced"),
        ("Mean return held at 8%: shortfall of Black-Scholes", 0.07, 2, "not reproduced"),
    ]:
        assert round(rows[label]["computed"], digits) == approx(expected), label
        assert rows[label]["verdict"] == verdict, label
    assert {"table", "published", "standard_error"} < set(rows["Merton"])


@pytest.mark.usefixtures("short_course")
def test_a_folder_gets_the_page_and_the_data(cli, tmp_path):
    done = cli("reproduce", "course", "--out", tmp_path / "papers")
    assert done.code == 0
    assert "8.723" in done.out
    assert "<svg" in (tmp_path / "papers" / "reproduce.html").read_text(encoding="utf-8")
    rows = json.loads((tmp_path / "papers" / "reproduce.json").read_text(encoding="utf-8"))["rows"]
    with (tmp_path / "papers" / "rows.csv").open(encoding="utf-8") as file:
        assert [row["label"] for row in csv.DictReader(file)] == [row["label"] for row in rows]


@pytest.mark.usefixtures("short_course")
@pytest.mark.parametrize("name", ["page.html", "rows.csv"])
def test_a_file_is_all_that_is_written(cli, tmp_path, name):
    assert cli("reproduce", "course", "--out", tmp_path / name).code == 0
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("arguments", "message"), [(["theses"], "thesis"), (["--out", "papers.xlsx"], ".html file")]
)
def test_bad_input_is_refused_before_anything_runs(cli, arguments, message):
    done = cli("reproduce", *arguments)
    assert done.code == 2
    assert message in done.err
    assert "[1/" not in done.err


@pytest.mark.usefixtures("short_course")
def test_from_python():
    heard = []
    result = euroalm.reproduce("course", progress=lambda *step: heard.append(step))
    assert heard == [(0, 2), (1, 2), (2, 2)]
    assert result.table.set_index("label").loc["Merton", "published"] == 9.76
