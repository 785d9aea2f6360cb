import numpy as np
import pytest

from assumptions.lapse.laws import read_lapses
from assumptions.support.errors import InputError
from assumptions.tables import TableSource

LIFE = {
    "product": np.array(["Héritage"], dtype=object),
    "seniority": np.array([7]),
    "age": np.array([58]),
}


@pytest.fixture
def source(tmp_path):
    def save(text):
        (tmp_path / "lapses.csv").write_text(text, encoding="utf-8")
        return TableSource.of(tmp_path / "lapses.csv")

    return save


def rates(source):
    lapses = read_lapses(source)
    return lapses.paths({key: LIFE[key] for key in lapses.keys}, 4)[0].tolist()


@pytest.mark.parametrize(
    "text",
    [
        "seniority,rate\n9,0.06\n0,0.03\n8,0.1\n",
        "Ancienneté;Taux de rachat\n0 à 7 ans;3 %\n8 ans;10 %\n9 et plus;6 %\n",
        "age,rate\n0-58,0.03\n59,0.1\n60+,0.06\n",
        "product,seniority,rate\n,0,0.5\nHERITAGE,0,0.03\nHERITAGE,8,0.1\nHERITAGE,9,0.06\n",
        "product,seniority,rate\nHorizon,0,0.5\n,0,0.03\n,8,0.1\n,9,0.06\n",
        "seniority,age,rate\n0,0,0.03\n0,60,0.5\n8,0,0.1\n8,60,0.06\n",
        "ancienneté;Horizon;Héritage\n0;0,5;0,03\n8;0,5;0,1\n9;0,5;0,06\n",
        "seniority,0-59,60+\n0,0.03,0.5\n8,0.1,0.06\n",
        "product,age,0,8\nHéritage,0,0.03,0.1\nHéritage,60,0.5,0.06\n",
    ],
)
def test_every_form_gives_the_same_path(source, text):
    assert rates(source(text)) == [0.03, 0.1, 0.06, 0.06]


def test_a_change_reaches_every_cell_of_a_wide_table(source):
    wide = source("seniority,0,60\n0,0.03,0.5\n8,0.1,0.06\n")
    assert rates(wide.with_change("rate", lambda rate: 2 * rate)) == [0.06, 0.2, 0.12, 0.12]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rate\n0.1\n", "no column 'seniority'"),
        ("seniority,loi\n0,0.1\n", "no column 'rate'"),
        ("seniority,rate\n0,0.1\n0-4,0.2\n", "row 3.*same seniority"),
        ("product,0,1\nA,0.1,0.1\n", "ages or seniorities"),
    ],
)
def test_a_faulty_table_is_refused(source, text, message):
    with pytest.raises(InputError, match=message):
        read_lapses(source(text))


@pytest.mark.parametrize("name", ["Taux Fixe Total", "Total Sérénité", "Ensemble Vie"])
def test_a_product_may_be_named_like_a_total(source, name):
    lapses = read_lapses(source(f"product,rate\nA,0.02\nB,0.03\n{name},0.05\n"))
    assert lapses.paths({"product": np.array([name], dtype=object)}, 1).tolist() == [[0.05]]
