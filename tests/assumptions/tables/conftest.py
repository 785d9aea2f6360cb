import re
import tomllib
from datetime import date

import pytest
import xlsxwriter

from assumptions.support.errors import InputError
from assumptions.tables import SourceFolder, TableSource, read_table
from portfolios.assets import inventory
from portfolios.dated import with_dates
from portfolios.liabilities import contracts

DAY = date(2025, 12, 31)
KEY = re.compile(r'\b[a-z_]+ = (?:\{ (?:[^{}]|\{[^{}]*\})* \}|\[[^\]]*\]|"[^"]*"|\d+)')


class Files:
    """Saves small tables, and reads them as contracts unless `columns` says otherwise."""

    contracts = with_dates(contracts.COLUMNS, DAY)
    assets = with_dates(inventory.COLUMNS, DAY)

    def __init__(self, folder):
        self.folder = folder

    def save(self, content, name="t.csv"):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def workbook(self, merges=(), **sheets):
        """A cell is a value, or a value and its number format. A merge keeps its first cell."""
        with xlsxwriter.Workbook(self.folder / "t.xlsx") as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for cells in merges:
                    sheet.merge_range(cells, "")
                for row, cells in enumerate(rows):
                    for column, cell in enumerate(cells):
                        value, shown = cell if isinstance(cell, tuple) else (cell, "General")
                        sheet.write(row, column, value, book.add_format({"num_format": shown}))
        return "t.xlsx"

    def source(self, given, **keys):
        is_content = isinstance(given, bytes) or "\n" in given
        file = self.save(given) if is_content else given
        return TableSource.of({"file": file, **keys}, SourceFolder(self.folder))

    def table(self, given, kind=None, **keys):
        return read_table(self.source(given, **keys), kind or self.contracts)

    def read(self, given, *names, kind=None, **keys):
        table = self.table(given, kind, **keys)
        columns = [table[name].tolist() for name in names]
        return columns[0] if len(names) == 1 else columns

    def problem(self, given, kind=None, **keys):
        with pytest.raises(InputError) as caught:
            self.table(given, kind, **keys)
        return caught.value.problems[0]

    def warning(self, given, code, kind=None, **keys):
        (found,) = [each for each in self.table(given, kind, **keys).warnings if each.code == code]
        return found

    @staticmethod
    def advised(message):
        """Each key that a message gives, as pasting it into a study would. French has the same."""
        keys = KEY.findall(str(message))
        assert keys == KEY.findall(message.in_language("fr"))
        return [tomllib.loads(key) for key in keys]


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)
