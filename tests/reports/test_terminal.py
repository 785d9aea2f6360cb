import io

import pytest
from rich.console import Console

from reports.terminal import print_table


@pytest.mark.parametrize("width", [30, 70, 74, 76, 78, 80, 120])
def test_no_number_or_header_is_cut_at_any_width(width):
    screen = Console(file=io.StringIO(), width=width)
    rows = [["Absorbed by tax (supplied)", "1,140,000,000", "96,910", "1,140,000,001", "396,912"]]
    print_table(screen, "", ["", "2015 rules", "Std error", "2027 rules", "Std error"], rows)
    text = screen.file.getvalue()
    assert text.split()[-4:] == rows[0][1:]
    assert text.count("error") == 2
    assert width < 78 or max(map(len, text.splitlines())) <= width
