"""The search of a reverse stress, on curves whose crossings are known."""

import pytest

from alm.analysis.sensitivities.reverse import TOLERANCE, search
from assumptions.support.errors import InputError
from esg.sampling.estimator import Estimate


def searched(curve, target=1.0, limit=-0.9, shock="equity"):
    return search(shock, target, limit, lambda size: Estimate(curve(size), 0.01))


def test_the_size_and_its_error_on_a_curve_that_first_rises():
    """1.5 - x - 5 x^2 = 1 at x = -(1 + sqrt(11)) / 10, where the slope is sqrt(11)."""
    found = searched(lambda x: 1.5 - x - 5 * x * x)
    assert found.outcome == "reached"
    assert found.size == pytest.approx(-(1 + 11**0.5) / 10, abs=TOLERANCE / 3)
    assert found.standard_error == pytest.approx(0.01 / 11**0.5, rel=0.05)
    assert len(found.tried) <= 8


def test_the_crossing_nearest_to_no_shock_is_found():
    found = searched(lambda x: 1 + 10 * (x + 0.2) * (x + 0.6))
    assert found.size == pytest.approx(-0.2, abs=1e-3)


def test_a_level_that_no_size_gives():
    found = searched(lambda x: 1.2 + (x + 0.45) ** 2)
    assert (found.outcome, found.size, found.standard_error) == ("not_reached", None, None)
    assert found.answer == (
        "No size tried up to -90.0% brings the coverage to 100.0%. "
        "The nearest is 120.0%, at -45.0%."
    )


def test_a_jump_over_the_level_is_not_called_a_solution():
    found = searched(lambda x: 1.1 if x < 0.013 else 0.9, limit=0.04, shock="rates")
    assert (found.outcome, found.standard_error, found.coverage_ratio) == ("jumps", None, 0.9)
    assert found.size == pytest.approx(0.013, abs=2e-5)
    assert "from 110.0% to 90.0%" in found.answer


def test_a_size_that_cannot_be_valued_ends_the_search():
    def curve(size):
        if size < -0.3:
            raise InputError("rates", "too far", "Stop.")
        return 2 + size

    found = searched(curve)
    assert (found.outcome, found.size) == ("stopped", None)
    assert "up to -22.5%" in found.answer
    assert "too far" in found.answer


def test_the_base_may_be_at_the_level_already():
    found = searched(lambda x: 1 + 2 * x)
    assert (found.size, found.standard_error) == (0, pytest.approx(0.005))
