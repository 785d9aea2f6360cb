import numpy as np
import polars as pl
import pytest

from assumptions.mortality.life_tables import bundled_table


def check(rates, survivors):
    """`survivors` is the published lx by age, NaN before the table starts."""
    survivors = np.append(survivors, 0)
    ages = np.flatnonzero(survivors > 0)
    np.testing.assert_allclose(rates[ages], 1 - survivors[ages + 1] / survivors[ages], atol=1e-15)
    assert np.isnan(rates[: ages[0]]).all()
    assert (rates[ages[-1] :] == 1).all()


@pytest.mark.parametrize("name", ["TH00-02", "TF00-02"])
def test_period_tables_equal_the_published_ones(public_data, name):
    published = pl.read_csv(public_data / "mortality" / "TH_TF_00_02.csv")
    check(bundled_table(name).rates[0], published[f"lx_{name.replace('-', '_')}"].to_numpy())


@pytest.mark.parametrize("name", ["TGH05", "TGF05"])
def test_generation_tables_equal_the_published_ones(public_data, name):
    published = pl.read_csv(public_data / "mortality" / f"{name}_lx.csv", infer_schema_length=None)
    table = bundled_table(name)
    assert (table.first_generation, table.last_generation) == (1900, 2005)
    for generation, rates in enumerate(table.rates, 1900):
        check(rates, published[str(generation)].cast(float).to_numpy())
