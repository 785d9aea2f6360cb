"""Small tables written as text, and the advice of an error as keys to follow."""

import re
import tomllib

import pytest

from assumptions.support.errors import InputError
from assumptions.tables import TableSource


def saved(folder, text, name="table.csv", key="table", **keys):
    (folder / name).write_text(text, encoding="utf-8")
    return TableSource.of({"file": folder / name, **keys}, key=key)


def advice(read, code):
    """The first table's keys that the error proposes, less the file. It must speak French too."""
    with pytest.raises(InputError) as raised:
        read()
    problem = raised.value.problems[0]
    assert problem.code == code
    assert problem.in_language("fr") != str(problem)
    keys = re.search(r'\{ file = "...", (\w+ = (?:\{[^}]*\}|\d))', problem.mend)
    return tomllib.loads(keys[1]) if keys else problem.mend
