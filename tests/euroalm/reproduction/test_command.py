"""`euroalm reproduce`, and the course, which is quick enough to run whole."""

import csv
import json
from math import exp, expm1, log, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import norm, poisson

import euroalm
from assumptions.mortality.life_tables import bundled_table
from euroalm.reproduction.course import examples as course


@pytest.fixture
def short_course(monkeypatch):
    monkeypatch.setattr(course, "PARTS", {"one": course.one_period_contract, "two": course.calls})


JUMPS = np.arange(40)


def call(forward, diffusion, jump):
    """Struck at 110, at 8% a year: Black's formula, given each number of jumps of 1 a year."""
    deviation = np.sqrt(diffusion**2 + JUMPS * jump**2)
    forwards = forward * np.exp(JUMPS * jump**2 / 2)
    d1 = np.log(forwards / 110) / deviation + deviation / 2
    prices = forwards * norm.cdf(d1) - 110 * norm.cdf(d1 - deviation)
    return poisson.pmf(JUMPS, 1) @ prices / 1.08


def capital_shortfall(compensated):
    """How far capital falls short at 1% if 1.5 jumps a year, half the variance, are ignored."""
    jump = 0.08 / 1.5
    mean = log(1.08) - 0.08 / 2 - compensated * 1.5 * expm1(jump / 2)
    odds, deviations = poisson.pmf(JUMPS, 1.5), np.sqrt(0.08 + JUMPS * jump)
    with_jumps = brentq(lambda x: odds @ norm.cdf(x, mean, deviations) - 0.01, -5, 0)
    without = norm.ppf(0.01, log(1.08) - 0.16 / 2, 0.4)
    return 1 - expm1(-without) / expm1(-with_jumps)


def test_the_course(cli):
    done = cli("reproduce", "course", "--json")
    assert done.code == 0
    assert "[6/6] course: capital with jumps" in done.err
    rows = {row["label"]: row for row in done.json()["rows"]}
    worst_year = exp(norm.ppf(0.005, 0.08 - 0.25**2 / 2, 0.25))
    weight = (exp(0.04) - 1) / (exp(0.04) - worst_year)  # the mix that is still worth 1 then
    deaths = bundled_table("TF00-02").rates[0, 20:71]
    loading = norm.ppf(0.75) * sqrt(np.sum(deaths * (1 - deaths)) / 10_000) / len(deaths)
    for label, expected, verdict in [
        ("Value to the insurer", (0.75 * 10 - 0.25 * 20) / 1.1, "reproduced"),
        ("In the certainty-equivalent scenario", 5 / 1.1, "reproduced"),
        ("Nominal bought with 100", 100 * 1.03**8, "reproduced"),
        ("Surrender value after two years", 100 * 1.03**2, "reproduced"),
        ("The bonds then, at 5%", 100 * 1.03**8 / 1.05**6, "reproduced"),
        ("Fixed rate: risky weight at full coverage", weight, "no published figure"),
        ("Mean claims", deaths.mean(), "reproduced"),
        ("75% quantile", deaths.mean() + loading, "not reproduced"),
        ("Margin over the mean", loading / deaths.mean(), "not reproduced"),
        ("Black-Scholes", call(108, 0.25, 0), "not reproduced"),
        ("Merton", call(108 * exp(-expm1(0.2**2 / 2)), 0.15, 0.2), "not reproduced"),
        ("Merton with no compensator", call(108, 0.15, 0.2), "not reproduced"),
        ("The course's drift: shortfall of Black-Scholes", capital_shortfall(0), "not reproduced"),
        (
            "Mean return held at 8%: shortfall of Black-Scholes",
            capital_shortfall(1),
            "not reproduced",
        ),
    ]:
        assert rows[label]["computed"] == approx(expected, rel=1e-6), label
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
