"""Contracts and assets as a ledger exports them."""

from datetime import date

import numpy as np
import pytest

from assumptions.support.errors import InputError
from assumptions.tables import TableSource
from portfolios.assets.inventory import read_assets
from portfolios.liabilities.contracts import read_contracts


@pytest.fixture
def read(tmp_path):
    def save_and_read(reader, *lines):
        (tmp_path / "t.csv").write_text("\n".join(lines), encoding="utf-8")
        return reader(TableSource.of(tmp_path / "t.csv"), date(2025, 12, 31))

    return save_and_read


def test_dates_become_years(read):
    contracts = read(
        read_contracts,
        "PM;Né le;Date d'effet;Terme;Fin de garantie",
        "1;01/07/1960;31/12/2015;31/12/2030;31/12/2028",
        "1;01/01/1961;31/12/2025;;01/01/2020",
        "1;31/12/1960;31/12/2025;;",
    )
    assert contracts.table["age"].tolist() == [65 + 183 / 365, 64 + 364 / 365, 65]
    assert contracts.table["seniority"].tolist() == [10, 0, 0]
    assert contracts.table["term"].tolist() == [5, np.inf, np.inf]
    assert contracts.guarantee_years.tolist() == [3, 0, np.inf]


HEADER = "ISIN;Libellé;Classe;VM;VNC;Coupon;Échéance"


def test_bond_columns_may_hold_placeholders_on_other_lines(read):
    lines = ["FR1;OAT;obligation;9;8;2 %;31/12/2030", "FR2;Total;action;7;6;n/a;-"]
    assets = read(read_assets, HEADER, *lines)
    assert assets.table["id"].tolist() == ["FR1", "FR2"]
    assert assets.table["class"].tolist() == ["bond", "equity"]
    np.testing.assert_array_equal(assets.maturity, [5, np.nan])


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("n/a;5", r"column 'Coupon' \(coupon_rate\)"),
        ("0;31/12/2025", "due today"),
        ("0;31/12/2024", "2024-12-31 gives -1 years"),
        ("0;2030", "2030 is not a number from 0 up to 150"),
    ],
)
def test_a_bond_needs_a_coupon_and_a_future_maturity(read, cells, message):
    with pytest.raises(InputError, match=message):
        read(read_assets, HEADER, f"FR1;OAT;obligation;9;8;{cells}")
