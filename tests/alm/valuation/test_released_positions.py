"""Arrays that programs read by position keep the layout of release 0.1.0."""

import euroalm
from tests.funds import fund, line


def test_new_lines_of_trace_come_after_the_released_ones():
    result = euroalm.trace(fund([{"reserve": 1000}], [line("cash", 1100)]))
    columns = list(result.accounts.columns)
    assert (columns[5], columns[80]) == ("expense_index", "bonds_carried")
    assert result.rows[0, columns.index("own_funds")] == 100


def test_product_values_are_the_best_estimate_and_its_guaranteed_part():
    assert euroalm.value(fund([{"reserve": 1000}])).product_values.shape[1:] == (1, 2)
