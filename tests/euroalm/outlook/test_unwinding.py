"""`movement --unwind`: the expected year, apart from experience and new business."""

import json
from datetime import date

import pytest
from pytest import approx

import euroalm
from assumptions.support.errors import InputError
from euroalm.outlook.restart.writing import write_study
from tests.euroalm.outlook.restart.test_writing import node
from tests.funds import fund, line, products
from tests.segregated_cases import together


def closing(year, rows, cash, **keys):
    """Contracts that earn 2%, lapse at 10% and end in 2030, on a curve at 3%."""
    terms = {"guaranteed_rate": 0.02, "term": 2030.0 - year}
    return fund(
        [terms | row for row in rows],
        [line("cash", cash)],
        valuation_date=date(year, 12, 31),
        horizon=2030 - year,
        curve__flat_rate=0.03,
        lapse__structural=0.1,
        **keys,
    )


def worth(years):
    """The best estimate of one euro."""
    ratio = 1.02 / 1.03
    return 1.0 if years == 0 else 0.1 * ratio**0.5 + 0.9 * ratio * worth(years - 1)


def test_each_step_by_hand():
    old = closing(2025, [{"seniority": 3}], 1000.0)
    rows = [{"seniority": 4, "reserve": 850.0}, {"seniority": 0.5, "reserve": 200.0}]
    result = euroalm.movement(old, closing(2026, rows, 1060.0), unwind=True)
    expected = {
        "unwinding": 918 * worth(4) - 1000 * worth(5),
        "experience": (850 - 918) * worth(4),
        "new business": 200 * worth(4),
    }
    changes = {step.name: step.change for step in result.steps}
    assert changes == approx(dict.fromkeys(changes, 0) | expected, abs=1e-9)
    assert result.unwinding == approx((30 * worth(5), -100 * (1.02 * 1.03) ** 0.5, 0), abs=1e-9)
    assets = {step.name: step.assets_change for step in result.steps}
    assert (assets["unwinding"], assets["new business"]) == approx((-82, 200))
    assert euroalm.movement(old, old).unwinding is None


def test_a_year_that_goes_as_expected_is_all_unwinding(cli, tmp_path):
    old = together(run={"scenarios": 64})
    write_study(old, tmp_path / "old")
    write_study(node(old), tmp_path / "new")
    found = json.loads(
        cli("movement", tmp_path / "old", tmp_path / "new", "--unwind", "--json").out
    )
    for each in (found, *found["funds"].values()):
        first, *others = each["steps"]
        assert first["change"] == approx(each["change"]) == sum(each["unwinding"].values())
        assert [step["change"] for step in others] == approx([0] * 8, abs=1e-9)
    assert "cannot be told apart" in str(found["warnings"])
    assert "time value" in cli("movement", tmp_path / "old", tmp_path / "new", "--unwind").out


@pytest.mark.parametrize("cost", [10.5, 10.0, 12.0])
def test_a_products_cost_is_an_assumption_and_its_indexation_is_no_change(cost):
    def studied(year, row, cash, cost):
        return closing(year, [row], cash, expenses__inflation=0.05, **products(per_contract=cost))

    old = studied(2025, {"seniority": 3}, 1000.0, 10.0)
    new = studied(2026, {"seniority": 4, "reserve": 918.0, "count": 0.9}, 918.0, cost)
    changes = {step.name: step.change for step in euroalm.movement(old, new, unwind=True).steps}
    per_euro = sum(0.9 * (0.9 * 1.05 / 1.03) ** year for year in range(4)) / 1.03**0.5
    assert changes["experience"] == approx(0, abs=1e-9)
    assert changes["assumptions"] == approx((cost - 10.5) * per_euro, abs=1e-9)


def test_studies_must_be_a_year_apart():
    with pytest.raises(InputError, match="dated 2025-12-31 and 2027-12-31"):
        euroalm.movement(closing(2025, [{}], 1000.0), closing(2027, [{}], 1000.0), unwind=True)
