"""Tables, messages and progress in the terminal. Users' text is never read as markup."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from assumptions.support.notices import Notice, in_language

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_NARROWEST_TEXT, _GAP = 28, 3


def console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def spelt_out(text: str) -> str:
    """The text with its control characters written as escapes, since a terminal would obey them."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def printable(text: str, style: str = "") -> Text:
    return Text(spelt_out(text), style=style)


def euros(amount: float) -> str:
    """Whole euros, or cents for an amount under ten euros, such as a small error."""
    return f"{amount:z,.{2 if 0.005 <= abs(amount) < 10 else 0}f}"


def percent(share: float, digits: int = 2) -> str:
    return f"{share:z.{digits}%}"


def print_table(
    screen: Console,
    title: str,
    headers: Sequence[str],
    rows: Iterable[Sequence[str]],
    text_columns: int = 1,
) -> None:
    """Print a table whose first `text_columns` may wrap. Numbers are never cut."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = _widths(headers, cells, text_columns, screen.width)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, (header, width) in enumerate(zip(headers, widths, strict=True)):
        side: Literal["left", "right"] = "left" if index < text_columns else "right"
        table.add_column(printable(header), justify=side, width=width, overflow="fold")
    for row in cells:
        table.add_row(*row)
    if title:
        screen.print(printable(title, "bold"), soft_wrap=True)
    options = screen.options.update(width=max(screen.width, sum(widths) + _GAP * len(widths)))
    for line in screen.render_lines(table, options, pad=False):
        text = Text.assemble(*((part.text, part.style or "") for part in line))
        text.rstrip()
        screen.print(text, soft_wrap=True)
    screen.print()


def _widths(
    headers: Sequence[str], cells: Sequence[Sequence[Text]], text_columns: int, room: int
) -> list[int]:
    """Each column's width. To fit `room`, headers wrap first, then the widest text."""
    widths, least = [], []
    for index, header in enumerate(map(printable, headers)):
        longest = max((row[index].cell_len for row in cells), default=0)
        words = [word.cell_len for word in header.split(" ")]
        widths.append(max(longest, header.cell_len, 1))
        least.append(
            max(min(longest, _NARROWEST_TEXT) if index < text_columns else longest, *words, 1)
        )
    room -= _GAP * (len(widths) - 1)
    for columns in (range(text_columns, len(widths)), range(len(widths))):
        while sum(widths) > room and (loose := [i for i in columns if widths[i] > least[i]]):
            widths[max(loose, key=lambda index: widths[index] - least[index])] -= 1
    return widths


def print_parameters(
    screen: Console, title: str, parameters: Iterable[tuple[str, bool, float]]
) -> None:
    """A model's parameters: each one's name, whether it was fitted, and its value."""
    rows = [
        [name, "fitted" if is_fitted else "held", f"{value:.6g}"]
        for name, is_fitted, value in parameters
    ]
    print_table(screen, title, ["Parameter", "", "Value"], rows, 2)


def print_note(text: str, label: str = "", style: str = "") -> None:
    console(stderr=True).print(Text.assemble((label, style), printable(text)), soft_wrap=True)


def print_warning(text: str, language: str = "en") -> None:
    label = Notice("terminal.warning").in_language(language)
    print_note(in_language(text, language), label, "yellow")


def print_error(text: str, language: str = "en") -> None:
    print_note(text, Notice("terminal.error").in_language(language), "bold red")


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yields a function of (done, total). Nothing is drawn unless standard error is a terminal."""
    screen = console(stderr=True)
    if not screen.is_terminal:
        yield lambda done, total: None
        return
    from rich.progress import Progress

    with Progress(console=screen, transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
