"""Read a curve from EIOPA's monthly `Term_Structures` workbook.

Only the two base sheets are read: the shocked sheets hold stale cached values from 2023 on.
"""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError, suggest
from assumptions.support.notices import Notice
from assumptions.tables.formats.cells import format_of
from assumptions.tables.formats.workbook import grid_of_workbook, sheet_names
from assumptions.tables.values.names import plain
from esg.curves.curve import TableCurve

# Headings and codes that changed between publications.
RENAMED = ({"gb", "uk"}, {"czechia", "czechrepublic"})
RENAMED_ROWS = {"alphafit": "alpha"}  # until October 2015


@dataclass(frozen=True)
class EiopaCurve:
    """One published curve, with the parameters by which EIOPA extended it.

    Attributes:
        identifier: EIOPA's name for the column.
        date: The curve's date, read from the identifier.
        maturities: In years.
        rates: Spot rates with annual compounding, as fractions.
        last_liquid_point: In years.
        ultimate_forward_rate: As a fraction.
        convergence_speed: Smith-Wilson's alpha.
        volatility_adjustment: As a fraction, already in `rates`; 0 on the sheet without it.
        convergence_point: In years: where the forward rate is within 1 bp of the UFR.
        curve: The same rates as a `TableCurve`.

    Example:
        `read_eiopa` makes one from a workbook. These figures are invented.

        >>> points = np.array([1.0, 2.0]), np.array([0.02, 0.021])
        >>> published = EiopaCurve("EUR", date(2025, 12, 31), *points, 20, 0.033, 0.1, 0.0)
        >>> round(float(published.curve.zero_rate(2)), 6)
        0.021
    """

    identifier: str
    date: date
    maturities: Floats
    rates: Floats
    last_liquid_point: float
    ultimate_forward_rate: float
    convergence_speed: float
    volatility_adjustment: float
    convergence_point: float | None = None

    @property
    def curve(self) -> TableCurve:
        return TableCurve(self.maturities, self.rates)


def read_eiopa(
    path: str | os.PathLike[str], country: str = "Euro", volatility_adjustment: bool = False
) -> EiopaCurve:
    """Read one curve from EIOPA's monthly `Term_Structures` workbook.

    Args:
        path: The workbook, or the zip file that holds it, as it was published.
        country: Its heading, such as "Euro", or the code that opens its identifier.
        volatility_adjustment: Whether to read the sheet that includes it.

    Returns:
        An `EiopaCurve`, whose `curve` can be given to a rate model.

    Example:
        An invented workbook in EIOPA's layout, with two maturities.

        >>> import xlsxwriter
        >>> rows = [("", "Euro"), ("", "EUR_31_12_2025_SWP"), ("Coupon_freq", 1), ("LLP", 20),
        ...         ("UFR", 3.3), ("alpha", 0.1), (1, 0.02), (2, 0.021)]
        >>> with xlsxwriter.Workbook("curves.xlsx") as book:
        ...     sheet = book.add_worksheet("RFR_spot_no_VA")
        ...     _ = [sheet.write_row(number, 0, row) for number, row in enumerate(rows)]
        >>> published = read_eiopa("curves.xlsx")
        >>> str(published.date), published.rates.tolist()
        ('2025-12-31', [0.02, 0.021])
    """
    sheet, rows = _read_sheet(Path(path), "with_VA" if volatility_adjustment else "no_VA")
    place = Notice("tables.sheet", file=Path(path).name, sheet=sheet)
    anchors = [
        (row, column)
        for row, cells in enumerate(rows)
        for column, cell in enumerate(cells)
        if cell and plain(cell) == "couponfreq" and row >= 2
    ]
    if not anchors:
        raise InputError.of(place, "curves.eiopa.no_labels")
    top, labels = anchors[0]
    column = _find_country(place, country, rows[top - 2], rows[top - 1])
    cells = {plain(row[labels]): row[column] for row in rows[top:] if row[labels]}
    cells = {RENAMED_ROWS.get(label, label): cell for label, cell in cells.items()}

    def number(label: str) -> float:
        try:
            return float(cells[label].replace("%", "e-2"))
        except (KeyError, AttributeError, ValueError):
            raise InputError.of(
                place, "curves.eiopa.no_number", row=label, country=country
            ) from None

    maturities = [label for label in cells if label.isdigit()]
    if not maturities:
        raise InputError.of(place, "curves.eiopa.no_maturities")
    identifier = rows[top - 1][column]
    period = number("convergence") if _is_number(cells.get("convergence")) else None
    return EiopaCurve(
        identifier=identifier,
        date=_date_of(place, identifier),
        maturities=np.array(maturities, dtype=float),
        rates=np.array([number(label) for label in maturities]),
        last_liquid_point=number("llp"),
        ultimate_forward_rate=number("ufr") / 100,
        convergence_speed=number("alpha"),
        volatility_adjustment=number("va") / 1e4 if _is_number(cells.get("va")) else 0.0,
        convergence_point=number("llp") + period if period else None,
    )


def is_eiopa_workbook(path: Path, label: str) -> bool:
    """Told by its sheets: any other workbook holds a plain table."""
    if format_of(path, label) != "xlsx":
        return False
    return any(re.search("spot(no|with)va", plain(name)) for name in sheet_names(path, label))


def _is_number(text: str | None) -> bool:
    return re.fullmatch(r"-?[\d.]+", text or "") is not None


def _read_sheet(path: Path, variant: str) -> tuple[str, list[tuple[Any, ...]]]:
    names = sheet_names(path, path.name)
    for name in names:
        if plain(f"spot_{variant}") in plain(name) and "shock" not in plain(name):
            return name, grid_of_workbook(path, path.name, name).cells.rows()
    raise InputError.of(path.name, "curves.eiopa.no_sheet", variant=variant, names=names)


def _find_country(
    place: str, country: str, names: tuple[Any, ...], identifiers: tuple[Any, ...]
) -> int:
    curves = [column for column, name in enumerate(names) if name and identifiers[column]]
    wanted = next((same for same in RENAMED if plain(country) in same), {plain(country)})
    for column in curves:
        if wanted & {plain(names[column]), plain(identifiers[column].split("_")[0])}:
            return column
    mend = suggest(country, [names[column] for column in curves])
    raise InputError.of(
        "curve.country", "curves.eiopa.no_country", sheet=place, country=country, suggestion=mend
    )


def _date_of(place: str, identifier: str) -> date:
    """The identifier carries the date; the title of recent workbooks is out of date."""
    try:
        day, month, year = map(int, identifier.split("_")[1:4])
        return date(year, month, day)
    except (ValueError, OverflowError):
        raise InputError.of(place, "curves.eiopa.no_date", identifier=identifier) from None
