import tomllib

import pytest

from assumptions.support.errors import InputError
from euroalm.study.study_file import find_study, read_study_file

STUDY = 'format = 1\ndescription = "Sérénité"  # arrêté\n[curve]\nflat_rate = 0.02\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_study_from_notepad(tmp_path, encoding, end):
    saved = STUDY.replace("\n", end).replace("format =", "format\xa0=")
    (tmp_path / "study.toml.txt").write_bytes(saved.encode(encoding))
    assert read_study_file(find_study(tmp_path), "study") == tomllib.loads(STUDY)


@pytest.mark.parametrize(
    ("line", "mend"),
    [
        ("rate = 0,02", "decimal point"),
        ("rate = 2 %", "0.035 for 3.5%"),
        ("day = 31/12/2017", "2025-12-31"),
        ("file = \u201ca.csv\u201d", "straight quotes"),
        (r'file = "C:\Users\a.csv"', "backslashes"),
        ("rate =", "Give the key a value"),
        ("format = 1", "each key once"),
    ],
)
def test_a_slip_is_named_with_its_line(tmp_path, line, mend):
    (tmp_path / "study.toml").write_text(f"format = 1\n{line}\nseed = 1\n", encoding="utf-8")
    with pytest.raises(InputError, match=f"line 2.*{mend}"):
        read_study_file(tmp_path / "study.toml", "study.toml")


def test_a_table_or_a_huge_file_is_not_a_study(cases, tmp_path):
    with pytest.raises(InputError, match="is a table"):
        read_study_file(cases / "small-fund" / "assets.csv", "assets.csv")
    (tmp_path / "study.toml").write_text("#" * 1_000_001)
    with pytest.raises(InputError, match="larger than"):
        read_study_file(tmp_path / "study.toml", "study.toml")
