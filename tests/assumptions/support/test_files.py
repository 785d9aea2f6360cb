from pathlib import Path

import pytest

from assumptions.support.errors import InputError
from assumptions.support.files import written_together


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def write_all(folder):
    with written_together(folder / name for name in "abc") as drafts:
        for draft in drafts:
            draft.write_text("new")


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(PermissionError(13, "in use"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_if_the_last_file_cannot_be_replaced_none_is(tmp_path, monkeypatch, fault, raised):
    for name in "ac":
        (tmp_path / name).write_text("old")
    replace = Path.replace

    def as_if_open_in_excel(self, target):
        if target.name == "c":
            raise fault
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_if_open_in_excel)
        with pytest.raises(raised):
            write_all(tmp_path)
    assert contents(tmp_path) == {"a": "old", "c": "old"}
    write_all(tmp_path)
    assert contents(tmp_path) == dict.fromkeys("abc", "new")
