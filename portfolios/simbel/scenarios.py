"""SimBEL's central scenario tables, and the opening curve in them."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np
import polars as pl

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import POSITIVE, Range
from assumptions.tables import Choice, Number, header_of
from portfolios.simbel.assets import IndexLines
from portfolios.simbel.draft import Draft
from portfolios.simbel.workspace import WHOLE, Workspace, idle, texts

FOLDER = "parametres/esg/ESG"
LISTING = f"{FOLDER}/noms_liens.csv"
FOLDERS = {
    "Action": "Simulation_Indices",
    "Immo": "Simulation_Indices",
    "Inflation": "Simulation_Indices",
    "yield_curve": "Simulation_CourbeDesTaux",
    "deflateur": "Simulation_Deflateurs",
}
INDEX_TYPES = {"equity": "Action", "property": "Immo"}
SPOT_RATE = Range(-1, 100, above_low=True)


def import_scenarios(
    workspace: Workspace, draft: Draft, lines: Mapping[str, IndexLines], horizon: int, wanted: int
) -> Floats:
    """Write the scenarios. Returns the mean price index, from year 0 to the last with curves."""
    links = _Links(workspace)
    curves = _curves(workspace, links.file("yield_curve"), horizon)

    def levels(kind: str, number: float | None = None) -> Floats:
        name = links.file(kind, number)
        grid = _grid(workspace, name, POSITIVE)
        years = {float(header): header for header in grid.columns}
        reach = next(year for year in range(len(years) + 1) if year not in years)
        if reach <= horizon:
            raise InputError.of(name, "workspace.no_column_of_year", year=str(reach))
        return grid.select(years[year] for year in range(reach)).to_numpy()

    deflator, inflation = levels("deflateur"), levels("Inflation")
    indices = {
        name: {
            number: levels(INDEX_TYPES[name], number)
            for number in np.unique(own.table["num_index"])
        }
        for name, own in lines.items()
    }
    series = [deflator, inflation, *(index for each in indices.values() for index in each.values())]
    counts = [*map(len, series), *map(len, curves)]
    count, dates = min(counts), min(len(curves), *(table.shape[1] for table in series))
    if count < max(counts) or dates < max(len(curves), *(table.shape[1] for table in series)):
        text = Notice("simbel.common_scenarios", count=count, years=dates - 1)
        workspace.note("left out", FOLDER, text)
    if count < wanted:
        text = Notice("simbel.too_few_scenarios", wanted=wanted, count=count)
        workspace.note("approximated", "run.scenarios", text)
    draft.section("run", scenarios=min(count, wanted))

    written = {"deflator": deflator[:count, :dates]}
    for name, own in lines.items():
        weights = own.weights if own.weights.any() else np.ones(len(own.weights))
        shares = {n: weights[own.table["num_index"] == n].sum() for n in indices[name]}
        parts = [
            index[:count, :dates] / index[:count, :1] * (shares[number] / weights.sum())
            for number, index in indices[name].items()
        ]
        written[name] = np.sum(parts, axis=0)
    keys = draft.section("scenarios", layout="grid")
    for name, values in written.items():
        frame = pl.DataFrame(values, list(map(str, range(dates))), orient="row")
        keys[name] = {"file": _write(draft, name, frame)}
    for year in range(dates):
        _write(draft, f"rates_{year}", curves[year].head(count))
    keys["rates"] = {"file": "scenarios/rates_{time}.csv", "compounding": "annual"}
    _opening_curve(workspace, draft, curves[0], dates - 1)
    prices = inflation[: min(count, wanted), :dates]
    return (prices / prices[:, :1]).mean(axis=0)


def _write(draft: Draft, name: str, grid: pl.DataFrame) -> str:
    return draft.table(f"scenarios/{name}.csv", grid.with_row_index("scenario", 1))


class _Links:
    def __init__(self, workspace: Workspace) -> None:
        kind = Choice("Type", tuple(FOLDERS), required=True)
        number = Number("num_index", WHOLE, required=True, blank=True)
        self._table = workspace.table(LISTING, idle("Fichier"), texts("Nom"), [kind, number])

    def file(self, kind: str, number: float | None = None) -> str:
        rows = self._table["Type"] == kind
        if number is not None:
            rows &= self._table["num_index"] == number
        if rows.sum() != 1:
            series = kind if number is None else f"{kind} number {number:g}"
            raise InputError.of(
                LISTING, "workspace.rows_of_series", count=rows.sum(), series=series
            )
        return f"{FOLDER}/{FOLDERS[kind]}/{self._table['Nom'][rows][0]}"


def _grid(workspace: Workspace, name: str, limits: Range) -> pl.DataFrame:
    """One row a scenario. Columns go by their headers, never by their position."""
    headers = [h for h in header_of(workspace.source(name)) if re.fullmatch(r"\d+([.,]\d+)?", h)]
    if not headers:
        raise InputError.of(name, "workspace.no_years")
    table = workspace.table(name, [Number(h, limits, required=True) for h in headers])
    return pl.DataFrame({header.replace(",", "."): table[header] for header in headers})


def _curves(workspace: Workspace, first: str, horizon: int) -> list[pl.DataFrame]:
    if "dans_0_an" not in first:
        raise InputError.of(LISTING, "workspace.no_later_curves")
    curves: list[pl.DataFrame] = []
    while True:
        name = first.replace("dans_0_an", f"dans_{len(curves)}_an")
        if len(curves) > horizon and not workspace.find(name):
            return curves
        curves.append(_grid(workspace, name, SPOT_RATE))


def _opening_curve(workspace: Workspace, draft: Draft, opening: pl.DataFrame, years: int) -> None:
    points = sorted(zip(map(float, opening.columns), opening.row(0), strict=True))
    last, rate = points[-1]
    tenor = max(
        draft.sections["investment"]["bond_maturity"], draft.sections["expected_rate"]["tenor"]
    )
    if years + tenor > last:
        points.append((float(years + tenor), rate))
        text = Notice("simbel.curve_extended", last=last, years=years + tenor)
        workspace.note("assumed", "curve.csv", text)
    curve = pl.DataFrame(points, ["maturity", "rate"], orient="row")
    draft.section("curve", file=draft.table("curve.csv", curve))
