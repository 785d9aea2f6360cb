import doctest
from pathlib import Path

PAGE = Path(__file__).parents[3] / "docs" / "how-to/closed-forms.md"


def test_the_manual_shows_what_its_examples_print():
    failed, run = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert run > 0
    assert failed == 0
