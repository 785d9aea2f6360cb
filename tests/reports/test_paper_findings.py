"""A table's words follow its figures."""

import pytest

from esg.sampling.estimator import Estimate
from reports.papers import findings
from reports.papers.rows import beside


def rows(printed, computed, error=0.1):
    pairs = zip(printed.split(), computed, strict=True)
    return [beside("case: figure", figure, Estimate(value, error)) for figure, value in pairs]


@pytest.mark.parametrize(
    ("computed", "level", "spread"),
    [
        ([99.5, 101.2], "are reached", "about as sensitive"),
        ([90, 110], "differ", "far more sensitive"),
        ([50, 50.1], "differ", "far less sensitive"),
    ],
)
def test_levels_and_ranges(computed, level, spread):
    assert findings.levels("It", rows("99 101", computed)).endswith(f"the levels {level}.")
    assert spread in findings.ranges(rows("99 101", computed))


@pytest.mark.parametrize(
    ("computed", "sign", "left"),
    [
        ([-4.2, -5.5], "all 2", "Neither its sign nor its size stays unexplained."),
        ([-1, -5.5], "all 2", "In part, its size stays unexplained."),
        ([-0.4, -5.5], "1 of the 2", "In part, its sign and its size stay unexplained."),
        ([2, -0.2], "none of the 2", "Its sign and its size stay unexplained."),
    ],
)
def test_a_sign_counts_only_where_it_shows(computed, sign, left):
    said = findings.signs("It", rows("-4 -6", computed))
    assert f"the published sign in {sign} sets" in said
    assert said.endswith(left)


def test_a_step_that_should_be_nil():
    assert findings.zero("It", rows("0 0", [0.1, -0.2])).endswith("all 2 sets, as it must.")
    assert "1 of the 2 sets, where it should" in findings.zero("It", rows("0 0", [0.1, 0.5]))
