"""`euroalm import-simbel`: bad workspaces, the folder that it writes, and SimBEL's own example."""

from pathlib import Path

import pytest

import euroalm
from euroalm.api.import_simbel import import_simbel


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_the_list_is_printed_and_kept(tables, tmp_path, cli):
    workspace, study = tables.write(), tmp_path / "new" / "study"
    before = contents(workspace)
    run = cli("import-simbel", workspace / "input", study)
    assert run.code == 0
    kept = (study / "import-notes.txt").read_text(encoding="utf-8")
    assert kept.partition("\nWarnings")[0] in run.out
    assert "seuil_rep" in kept
    assert contents(workspace) == before
    workspace.rename(tmp_path / "gone")
    assert cli("value", study, "--json").json()["assets"] == pytest.approx(200_000.5)


def test_file_names_match_in_any_case(tables, tmp_path):
    tables["empl_tables_epeuroind.csv"][0]["nom_table_csv"] = "SAVINGS.CSV"
    assert import_simbel(tables.write(), tmp_path / "study").totals["savings_reserves"] == 100_000


@pytest.mark.parametrize(
    ("file", "change", "message"),
    [
        ("savings.csv", None, "donnees/passif/savings.csv: there is no such file"),
        ("c_dans_2_an _.csv", None, "c_dans_2_an _.csv: there is no such file"),
        ("savings.csv", "tmg", "savings.csv: there is no column 'tmg'"),
        ("d _.csv", "2", "d _.csv: there is no column for year 2"),
        ("savings.csv", {"pm": "many"}, "savings.csv, row 2, column 'pm': 'many' is not a number"),
        ("savings.csv", {"pm": ""}, "savings.csv, row 2, column 'pm': the cell is empty"),
        ("savings.csv", {"nb_contr": 0}, "has a reserve and no contract"),
        ("savings.csv", {"num_tab_mort": "HEAVI"}, "no row for the table 'HEAVI'"),
        ("taux_pb.csv", {"nom_prod": "other"}, "no row for the product 'pensions'"),
        ("equity.csv", {"num_index": 3}, "noms_liens.csv: has 0 rows for Action number 3"),
        ("dynamic.csv", {"beta": 0.5}, "dynamic.csv, beta"),
        ("param_alm.csv", {"alloc_treso": 0.3}, "param_alm.csv: the weights sum to 1.1"),
        ("bonds.csv", {"mat_res": 30}, "once imported, assets.csv, row 2"),
    ],
)
def test_a_bad_workspace_is_named_and_nothing_is_written(
    tables, tmp_path, cli, file, change, message
):
    if change is None:
        del tables[file]
    elif isinstance(change, str):
        tables[file] = [{k: v for k, v in row.items() if k != change} for row in tables[file]]
    else:
        tables[file][0] |= change
    run = cli("import-simbel", tables.write(), tmp_path / "new" / "study")
    assert run.code == 2
    assert message in run.err
    assert not (tmp_path / "new").exists()


def test_another_folder_is_no_workspace(tmp_path, cli):
    assert "is no SimBEL workspace" in cli("import-simbel", tmp_path, tmp_path / "study").err
    assert "no such folder" in cli("import-simbel", tmp_path / "none", tmp_path / "study").err


@pytest.mark.parametrize("name", ["study.toml", "assets.csv", "scenarios"])
def test_no_file_is_replaced(tables, tmp_path, name):
    (study := tmp_path / "study").mkdir()
    (study / name).write_text("mine")
    with pytest.raises(euroalm.InputError, match=f"{name}: exists already"):
        import_simbel(tables.write(), study)
    with pytest.raises(euroalm.InputError, match="cannot be written"):
        import_simbel(tables.folder, study / name)
    assert contents(study) == {study / name: b"mine"}


def test_a_failure_while_moving_takes_everything_back(tables, tmp_path, monkeypatch):
    (study := tmp_path / "study").mkdir()
    (study / "mine.txt").write_text("mine")
    rename = Path.rename

    def failing(path, target):
        if path.name == "study.toml":
            raise OSError(28, "No space left on device")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", failing)
    with pytest.raises(euroalm.InputError, match="No space left"):
        import_simbel(tables.write(), study)
    assert contents(study) == {study / "mine.txt": b"mine"}


def test_simbels_example(public_data, tmp_path):
    """The expected figures are those of SimBEL 3.3.3 on its example."""
    imported = import_simbel(public_data / "simbel" / "workspace", tmp_path)
    result = euroalm.value(euroalm.load(tmp_path))
    assert (result.scenarios, result.contracts) == (10, 16)
    assert result.assets == pytest.approx(19_149_060.37, abs=0.005)
    assert imported.totals["assets_book_value"] == pytest.approx(18_265_845.05, abs=0.005)
    assert result.leakage.accounting < 1e-10

    # SimBEL's annuity reserve at the end of year 1 comes before that day's payment.
    study = euroalm.load(tmp_path, {"portfolio.contracts": None})
    cohorts = study.fund.liabilities.cohorts
    after_a_year = cohorts.reserve * (1 - cohorts.paid_at_once) * (1 + cohorts.guarantee[0])
    assert after_a_year.sum() == pytest.approx(229_202, abs=0.5)
