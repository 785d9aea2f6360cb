"""The columns that the study makes itself: `constants` and `computed`."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from assumptions.support.arrays import Floats
from assumptions.support.errors import raise_if_any
from assumptions.support.notices import Notice
from assumptions.tables.columns import Column, Number
from assumptions.tables.grid import CellGrid, number_texts
from assumptions.tables.headers.matching import Match, positions_named
from assumptions.tables.layout.formulas import Formula
from assumptions.tables.steps.clues.units import scale_written_for
from assumptions.tables.steps.draft import Draft
from assumptions.tables.steps.parsing import Parsed, parse_columns
from assumptions.tables.steps.stated import as_cell, recoded_operand
from assumptions.tables.values.names import as_key
from assumptions.tables.values.units import WrittenUnit, unit_named

# What the study writes has a decimal point, whatever the file has.
_OUR_OWN = CellGrid(pl.DataFrame(), "frame")


@dataclass(frozen=True)
class Operand(Number):
    """A column of the file that a formula uses. It holds numbers of any kind."""

    @property
    def unit(self) -> WrittenUnit:
        return WrittenUnit(None)


def operand_key(name: str) -> str:
    return f"`{name}`"


def operands(draft: Draft) -> list[tuple[Column, Match, pl.Series]]:
    """The file's columns that formulas name. They are read as they stand, unless `units` says."""
    layout, found = draft.source.layout, {}
    earlier = set(layout.constants)
    for result, text in layout.computed.items():
        formula = Formula(text)
        for name in formula.names:
            positions = positions_named(draft.header.names, name)
            if not positions:
                is_ours = isinstance(draft.column(name), Number) and name in draft.texts
                if name not in earlier and not is_ours:
                    draft.refuse_unknown(f"computed.{result}", name)
                continue
            header = draft.header.names[positions[0]] or ""
            # Under `units`, the name of a computed column stands for the result.
            stated = [
                unit
                for key, unit in layout.units.items()
                if key not in layout.computed and positions[0] in draft.header.positions(key)
            ]
            if not stated and result not in layout.units:
                _refuse_lost_unit(draft, result, formula, positions[0])
            match = Match(positions[0], header, "".join(stated[:1]), unit_is_stated=True)
            column = Operand(operand_key(name), blank=True)
            found[name] = (column, match, recoded_operand(draft, positions[0]))
        earlier.add(result)
    if any(problem.code == "layout.no_such_column" for problem in draft.problems):
        raise_if_any(draft.problems)
    return list(found.values())


def _refuse_lost_unit(draft: Draft, result: str, formula: Formula, position: int) -> None:
    """A formula on a column in k€ or in months must hold that factor, or the study must say."""
    word = scale_written_for(draft, position, draft.column(result))
    if not (unit := unit_named(word)):
        return
    factor = 10.0**unit.power / unit.divisor
    sizes = (size for number in formula.numbers if number for size in (number, 1 / number))
    if not any(math.isclose(size, factor, rel_tol=0.02) for size in sizes):
        header = draft.header.names[position] or ""
        key = as_key("units", {header if header != result else result: word})
        draft.refuse("layout.formula_unit", header, unit=word, name=result, key=key)


def supply(draft: Draft) -> None:
    """Parse the constants and the formulas' results, once the file's own columns are."""
    layout, length = draft.source.layout, len(draft.rows)
    taken = {match.header: name for name, match in draft.matches.items() if match.position is None}
    known: dict[str, Floats] = {}

    def give(name: str, key: str, texts: pl.Series) -> Parsed:
        column = draft.column(taken.get(name, "")) or Operand(name, blank=True)
        match = draft.matches.get(column.name, Match(None, name))
        read = parse_columns([(column, match, texts)], _OUR_OWN, ".")[0][column.name]
        draft.effects.append(Notice("layout.supplied", key=as_key(key, {name: stated[name]})))
        if name in taken:
            draft.texts[column.name], draft.parsed[column.name] = texts, read
        if isinstance(column, Number):
            known[name] = read.values
        return read

    stated = {**layout.constants, **layout.computed}
    for name, value in layout.constants.items():
        give(
            name,
            "constants",
            pl.Series([as_cell(value)], dtype=pl.String).new_from_index(0, length),
        )
    for name, text in layout.computed.items():
        formula, inputs = Formula(text), {}
        for each in formula.names:
            read = draft.parsed.get(operand_key(each)) or draft.parsed.get(each)
            is_number = read is not None and isinstance(read.column, Number)
            inputs[each] = (
                read.values if read and is_number else known.get(each, np.full(1, np.nan))
            )
        values = np.broadcast_to(formula.of(inputs), length)
        unknown = np.any(
            [np.zeros(length), *(np.isnan(v + np.zeros(length)) for v in inputs.values())], axis=0
        )
        texts = number_texts(pl.Series(values))
        read = give(name, "computed", texts.set(pl.Series(np.isnan(values) & ~unknown), "NaN"))
        if name in taken:  # an operand that is no number has its own fault
            wrong = [draft.parsed[k].wrong for k in map(operand_key, inputs) if k in draft.parsed]
            told = np.any([unknown & False, *wrong], axis=0)
            draft.parsed[taken[name]] = replace(
                read, accepted=read.accepted | told, empty=read.empty & ~told
            )
