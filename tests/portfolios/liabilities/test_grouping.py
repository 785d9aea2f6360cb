import numpy as np
import pytest

from portfolios.liabilities.lives import FEW_ROWS, group_rows


@pytest.mark.parametrize("copies", [1, FEW_ROWS])
def test_small_and_large_tables_group_alike(copies):
    names = np.array(["b", "a", "b", "b", "a", "b"] * copies, dtype=object)
    rates = np.array([np.nan, 0.0, np.nan, 0.01, -0.0, 0.01] * copies)
    flags = np.array([True, True, True, True, True, False] * copies)
    group, first = group_rows(names, rates, flags)
    assert group.tolist() == [0, 1, 0, 2, 1, 3] * copies
    assert first.tolist() == [0, 1, 3, 5]
