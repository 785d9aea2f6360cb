"""Reading the corrections, and telling which concern a study and a figure."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from alm.fund.fund_settings import Portfolio
from assumptions.support.errors import InputError

FOLDER = Path(__file__).parent
TABLES = ("annuities", "assets", "contracts", "unit_linked")


@dataclass(frozen=True)
class Correction:
    """An entry of the registry. The package's docstring says what each key holds."""

    id: str
    version: str
    summary: str
    moves: list[str]
    when: list[Mapping[str, Any]] | None = None

    def may_move(self, name: str) -> bool:
        return any(matches(pattern, name) for pattern in self.moves)

    def concerns(
        self,
        settings: Mapping[str, Any],
        portfolio: Callable[[], Portfolio],
        market_warnings: Callable[[], Iterable[str]] = list,
    ) -> bool:
        """`settings` are by dotted key. The others are called only if a case needs them."""
        return self.when is None or any(
            all(
                wanted in market_warnings()
                if key == "warning"
                else _has(_values(key, wanted, settings, portfolio), wanted)
                for key, wanted in case.items()
            )
            for case in self.when
        )


def matches(pattern: str, name: str) -> bool:
    """Only `*` is special, since names hold brackets and plus signs."""
    return re.fullmatch(".*".join(map(re.escape, pattern.split("*"))), name) is not None


def _values(
    key: str, wanted: Any, settings: Mapping[str, Any], portfolio: Callable[[], Portfolio]
) -> Iterable[Any]:
    name, _, column = key.partition(".")
    if name not in TABLES:
        return [value for setting, value in settings.items() if matches(key, setting)]
    with suppress(InputError):  # a table that is refused meets no condition
        rows = getattr(portfolio(), name)
        if rows and column == "clues":
            return rows.table.clues
        # The default of a column that the table lacks is not "any value".
        if rows and column in (rows.table.given if wanted == "*" else rows.table.columns):
            return rows.table[column].tolist()
    return []


def _has(values: Iterable[Any], wanted: Any) -> bool:
    if wanted == "a file":
        return any(isinstance(each, str) for each in values)
    if wanted == ">0":
        return any(isinstance(each, int | float) and each > 0 for each in values)
    # A blank cell is empty text or NaN.
    return any(each == each and each != "" if wanted == "*" else each == wanted for each in values)


def listed_corrections() -> list[Correction]:
    files = [tomllib.loads(path.read_text("utf-8")) for path in sorted(FOLDER.glob("*.toml"))]
    return [Correction(name, **keys) for entries in files for name, keys in entries.items()]
