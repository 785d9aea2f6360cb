import numpy as np
import pytest

from assumptions.mortality.life_tables import MortalitySettings, bundled_table, read_mortality
from assumptions.support.errors import InputError
from assumptions.tables import TableSource


@pytest.fixture
def saved(tmp_path):
    def save(text, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def path_of(table, age=60, born=1950, years=4):
    return table.paths(np.array([age]), np.array([born]), years)[0]


@pytest.mark.parametrize(
    "text",
    [
        "age,qx\n61,0.2\n60,0.1\n",
        "Âge;qx (‰)\n60;100\n61;200\n",
        "x;Survivants\n60;100 000\n61;90 000\n62;72 000\n63;0\n64;0\n",
        "age,lx\n60,1\n61,0.9\n62,0.72\n",
        "age,lx,dx,qx\n60,100,10,0.1\n61,90,18,0.2\n",
        "age,sexe,qx\n60,F,0.5\n60,H,0.1\n61,H,0.2\n",
        "génération,age,qx\n1949,60,0.3\n1950,60,0.1\n1950,61,0.2\n",
        "TGH\n\nage;1949;1950\n59;0;0\n60;0;1000\n61;1000;900\n62;500;720\n",
        "age,1950,1951\n60,1,1\n61,0.9,0.95\n62,0.72,0.9\n",
        "age,1950,1951\n60,0.1,0.05\n61,0.2,0.1\n",
    ],
)
def test_every_form_gives_the_same_rates(saved, text):
    assert path_of(read_mortality(TableSource.of(saved(text)), "M")) == pytest.approx(
        [0.1, 0.2, 1, 1]
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,lx\n60,100\n61,101\n", "row 3, column 'lx': there are more survivors"),
        ("age,1950,1951\n60,5,4\n61,6,5\n", "more survivors of generation 1950"),
        ("age,qx\n60,0.1\n62,0.1\n", "no row for age 61"),
        ("age,qx\n60,0.1\n60,0.1\n", "same age"),
        ("age,1950,1952\n60,9,9\n", "no generation 1951"),
        ("age,sex,qx\n60,F,0.1\n", "no row for sex M"),
        ("age,TH,TF\n60,9,9\n", "no column qx or lx.*TH, TF"),
    ],
)
def test_a_faulty_table_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_mortality(TableSource.of(saved(text)), "M")


@pytest.mark.parametrize(
    ("name", "file", "columns"),
    [
        ("TH00-02", "TH_TF_00_02.csv", {"lx": "lx_TH00_02"}),
        ("TF00-02", "TH_TF_00_02.csv", {"lx": "lx_TF00_02"}),
        ("TGH05", "TGH05_lx.csv", {}),
        ("TGF05", "TGF05_lx.csv", {}),
    ],
)
def test_the_published_files_give_the_bundled_tables(public_data, name, file, columns):
    read = read_mortality(
        TableSource.of({"file": public_data / "mortality" / file, "columns": columns})
    )
    assert read.first_generation == bundled_table(name).first_generation
    np.testing.assert_array_equal(read.rates, bundled_table(name).rates)


def tables(table, annuitants=False, **keys):
    return MortalitySettings.parse({"male": table, "female": table, **keys}).tables(annuitants)


def test_a_shift_and_a_factor(saved):
    table = saved("age,qx\n58,0.1\n59,0.2\n60,0.3\n61,0.6\n")
    both = tables(table, age_shift=-1, factor=0.5)
    assert both["M"] is both["F"]
    assert path_of(both["M"]) == pytest.approx([0.1, 0.15, 0.3, 1])
    apart = tables(table, annuitants=True, age_shift={"female": -2}, factor={"annuity_male": 2})
    assert path_of(apart["M"]) == pytest.approx([0.6, 1, 1, 1])
    assert path_of(apart["F"]) == pytest.approx([0.1, 0.2, 0.3, 0.6])
    assert np.isnan(path_of(tables(table, age_shift=-3)["M"])[0])


def test_shifts_by_age_follow_the_age_reached(saved):
    table = saved("age,qx\n58,0.1\n59,0.2\n60,0.3\n61,0.4\n62,0.5\n63,0.6\n")
    shifts = saved("âge min;âge max;décalage\n60;;-2\n62;62;-1\n", "shifts.csv")
    assert path_of(tables(table, age_shift=shifts)["F"]) == pytest.approx([0.1, 0.2, 0.4, 0.6])


def test_the_regulatory_shifts_go_with_their_table(public_data):
    shifts = public_data / "mortality" / "TH_TF_00_02_age_shifts.csv"
    found = tables("TH00-02", female="TF00-02", age_shift=shifts)
    assert found["M"].rates[0, 60] == bundled_table("TH00-02").rates[0, 53]
    assert found["F"].rates[0, 60] == bundled_table("TF00-02").rates[0, 55]
    with pytest.raises(InputError, match="no row for TGH05"):
        tables("TGH05", age_shift=shifts)


@pytest.mark.parametrize("keys", [{"factor": 80}, {"factor": {"men": 1}}, {"age_shift": 1.5}])
def test_a_wrong_adjustment_is_refused(keys):
    with pytest.raises(InputError, match=next(iter(keys))):
        tables("TH00-02", **keys)
