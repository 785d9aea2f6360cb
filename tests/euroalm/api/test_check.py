import shutil

import pytest

from euroalm.api.check import check


@pytest.fixture
def fund(cases, tmp_path):
    return shutil.copytree(cases / "small-fund", tmp_path / "fund")


def edit(path, *pairs):
    text = path.read_text(encoding="utf-8")
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")


@pytest.mark.parametrize("name", ["small-fund", "guarantee", "cliquet"])
def test_a_sound_study_has_no_problem_and_no_warning(cases, name):
    result = check(cases / name)
    assert (result.passed, result.problems, result.warnings) == (True, [], [])


def test_what_was_read_ties_to_the_files(cli, fund):
    edit(fund / "contracts.csv", (",", ";"), (".", ","), ("reserve", "PM"), ("id;", "agence;"))
    found = cli("check", fund, "--json").json()
    contracts = next(table for table in found["tables"] if table["file"] == "contracts.csv")
    assert (contracts["separator"], contracts["decimal"], contracts["rows"]) == (";", ",", 8)
    assert (contracts["columns"]["reserve"], contracts["ignored"]) == ("PM", ["agence"])
    assert contracts["totals"] == {"count": 2535, "reserve": 70e6}
    heritage = {"product": "Héritage", "rows": 2, "contracts": 205, "reserve": 11e6}
    assert found["ledger"]["products"][0] == heritage
    assert found["ledger"]["book_own_funds"] == 89_889_000 - 70e6 - 2.6e6 - 1.2e6
    assert "PM -> reserve" in cli("check", fund).out


@pytest.mark.parametrize("wrong_keys", [False, True])
def test_every_problem_comes_at_once(cli, fund, wrong_keys):
    edit(fund / "contracts.csv", ("6000000,110", "six,110"), ("74,M", "74,X"))
    edit(fund / "assets.csv", ("0.0375,2", ",2"), ("12000000,10000000", "-1,10000000"))
    edit(fund / "lapses.csv", ("8,0.1", "8,10"))
    edit(fund / "curve.csv", ("2,-0.00250", "1,-0.00250"))
    places = [
        "contracts.csv, row 2, column 'reserve'",
        "contracts.csv, row 3, column 'sex'",
        "assets.csv, row 2, column 'coupon_rate'",
        "assets.csv, row 9, column 'market_value'",
        "lapses.csv, row 10, column 'rate'",
        "curve.csv, row 3, column 'maturity'",
    ]
    if wrong_keys:
        edit(fund / "study.toml", ("horizon", "colour = 1\nhorizon"), ("corporate =", "corporat ="))
        edit(fund / "study.toml", ("0.172", "17.2"))
        places += [f"study.toml, {key}" for key in ("colour", "tax.corporat", "tax.social_levy")]
    run = cli("check", fund, "--json")
    assert sorted(problem["place"] for problem in run.json()["problems"]) == sorted(places)
    assert (run.code, run.json()["passed"], run.err.count("Error: ")) == (2, False, len(places))


def test_a_fault_between_tables_is_found_beside_a_broken_one(fund):
    edit(fund / "lapses.csv", ("0,0.03\n1,0.03\n", ""))
    edit(fund / "assets.csv", ("Shares,equity", "Shares,gold"))
    places = {problem.place for problem in check(fund).problems}
    assert places == {
        "contracts.csv, row 9, column 'seniority'",
        "assets.csv, row 9, column 'class'",
    }


@pytest.mark.parametrize(
    ("name", "old", "new", "warning"),
    [
        (
            "assets.csv",
            "9000000,9000000",
            "9000000,900000",
            "row 2, column 'market_value': the bond",
        ),
        ("assets.csv", "6263000", "3263000", "row 8, column 'market_value': the bond's price"),
        ("assets.csv", "6000000,4800000", "6000000,4800", "ten times off"),
        ("contracts.csv", "6000000,110", "60000000,110", "own funds are negative"),
        ("contracts.csv", "000,", ",", "over half of book assets"),
        ("contracts.csv", "0.025,0.90", "0.025,0.025", "looks like a credited rate"),
        ("contracts.csv", "0.005,0.035", "0.005,0.02", "under the guaranteed rate"),
        ("contracts.csv", "78,F,27", "27,F,78", "exceeds the age"),
        ("contracts.csv", "8,Horizon", "8,HORIZON", "'HORIZON' is read as 'Horizon'"),
        ("contracts.csv", "7,Horizon", "1,Horizon", "the same id and reserve"),
        (
            "lapses.csv",
            "seniority,rate",
            "seniority,rate,product\n0,0.5,Horizn",
            "no savings contract",
        ),
    ],
)
def test_what_is_legal_but_odd_is_a_warning(fund, name, old, new, warning):
    if name == "lapses.csv":
        edit(fund / name, ("\n", ",\n"), ("rate,\n", "rate\n"))
    edit(fund / name, (old, new))
    result = check(fund)
    assert result.passed
    assert warning in " ".join(result.warnings)


def test_names_stay_text(cli, fund, tmp_path):
    edit(
        fund / "contracts.csv", ("Héritage", "=1+1"), ("Horizon", "[red]x"), ("Sérénité", "\x1b[2J")
    )
    run = cli("check", fund, "--out", tmp_path / "out")
    assert "=1+1" in run.out
    assert "[red]x" in run.out
    assert "\x1b" not in run.out
    assert "\n'=1+1," in (tmp_path / "out" / "products.csv").read_text(encoding="utf-8")


def test_no_input_is_overwritten(cli, fund):
    before = (fund / "assets.csv").read_bytes()
    assert cli("check", fund, "--out", fund / "assets.csv", "--set", "tax.x=1").code == 2
    assert (fund / "assets.csv").read_bytes() == before


@pytest.mark.parametrize("key", ["horizon=151", "run.scenarios=10000001"])
def test_a_run_past_the_limits_is_refused(cli, fund, key):
    run = cli("check", fund, "--set", key)
    assert run.code == 2
    assert "up to" in run.err
