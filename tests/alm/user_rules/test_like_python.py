"""A compiled rule gives what Python gives, or stops. Python itself is the oracle."""

import math

import numba
import numpy as np
import pytest

from alm.user_rules.compiling import _jit
from alm.user_rules.like_python import RefusedError

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
GIVEN = 0.0125, 3


def both(body):
    names = {"math": math, "np": np, "STEPS": ((4, 0.01), (8, 0)), "PAIR": (2, 0.5)}
    exec(f"def rule(x, year):\n {body}", names)
    return names["rule"], _jit(names["rule"], no_cpython_wrapper=False)


@pytest.mark.parametrize(
    "body",
    [
        "return 2 ** -year, np.power(2.0, -year), pow(2, -year)",
        "return (0, 0.01, 0.02, 0.03)[year], np.clip(x, 0, 0.01), math.log(x, 10)",
        "s = 0\n for age, rate in STEPS:\n  s += age * rate\n return s",
        "s = 0\n for k in range(PAIR[0]):\n  s += PAIR[k]\n return s",
        "return sum([a * b for a, b in zip((0, 0.5), (1, 0.2))])",
        "m = np.ones(4)\n m[1:] += m[:-1]\n return m[3]",
        "a = [0.0] * 3\n a[1] = x\n return sum([a[k] * 2 for k in range(year)]), 1 << year",
    ],
)
def test_it_gives_what_python_gives(body):
    plain, compiled = both(body)
    assert compiled(*GIVEN) == plain(*GIVEN)


def test_it_rounds_a_half_as_python_does():
    plain, compiled = both("return round(x, year)")
    cases = [(k / 20_000, digits) for k in range(-2000, 2000) for digits in (2, 3, 4)]
    cases += [(k * 12.5, digits) for k in range(-200, 200) for digits in (-2, -1, 0, 16)]
    assert [compiled(*case) for case in cases] == [plain(*case) for case in cases]


@pytest.mark.parametrize(
    "body",
    [
        "return max(0.0, math.sqrt(-x))",
        "y = None\n if year > 1:\n  y = -x\n return max(0.0, math.sqrt(y))",
        "return year * 4_000_000_000_000_000_000",
        "return 1 << (30 * year)",
    ],
)
def test_it_stops_where_it_would_hide_an_error_or_wrap(body):
    with pytest.raises(ArithmeticError):
        both(body)[1](*GIVEN)


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ("if year > 5:\n  y = x\n return y", "unset"),
        ("a = [0] * 3\n a[1] += x\n return a[1]", "fraction_lost"),
        ("a = [0, 0]\n a[year - 3] = x\n return a[0]", "fraction_lost"),
        ("a = [0]\n a += [x]\n return a[1]", "fraction_lost"),
        ("return x in {0, 1}", "fraction_lost"),
        ("return len(range(x))", "fraction_lost"),
    ],
)
def test_it_is_refused_where_it_would_lose_a_value(body, code):
    with pytest.raises(RefusedError) as caught:
        both(body)[1](*GIVEN)
    assert caught.value.error.problems[0].code == f"rules.{code}"
