"""Read everything that a study names, and value nothing."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from alm.fund.assets.bond_holdings import hold_assets
from alm.fund.assets.clean_prices import clean_price_warnings
from alm.fund.ledger import Check, ledger_of
from assumptions.lapse.laws import read_lapses
from assumptions.mortality.life_tables import TABLE_KEYS, read_mortality
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import Notice
from assumptions.tables import SourceFolder, TableSource
from assumptions.tables.reading import recorded_readings
from esg.curves.curve_settings import CurveSettings, build_curve
from esg.generator.market_settings import market_quotes
from euroalm.study.overrides import settle, texts_in, with_keys
from euroalm.study.study import Study, unknown_keys, without_clashes
from euroalm.study.study_file import find_study, read_study_file
from euroalm.study.study_settings import StudySettings
from portfolios.assets.inventory import read_holdings, read_lines
from portfolios.liabilities.annuities import read_annuities
from portfolios.liabilities.contracts import read_contracts
from portfolios.liabilities.merging import merge_contracts
from portfolios.liabilities.products import read_products
from portfolios.liabilities.schedule import read_schedule
from portfolios.liabilities.unit_linked import read_unit_linked

# What the commands beyond `value` would refuse, and warnings of those that would not apply.
Later = Callable[[Study], tuple[list[Problem], list[Notice]]]
_DATED: dict[str, Callable[..., object]] = {
    "portfolio.annuities": read_annuities,
    "portfolio.unit_linked": read_unit_linked,
    "portfolio.contracts": read_contracts,
    "portfolio.assets": read_lines,
    "portfolio.look_through": read_holdings,
}


def check_study(
    given: Study | str | os.PathLike[str],
    values: Mapping[str, Any],
    later: Later,
    trust: bool = False,
) -> Check:
    """Build each part of the study in turn, and note its problems in place of stopping at them."""
    study = _unchecked(given, values)
    if trust:
        study = replace(study, folder=replace(study.folder, is_trusted=True))
    problems: list[Problem] = []
    warnings: list[Notice] = []
    ledger = None
    with recorded_readings() as tables:
        known = _without_unknown_keys(study, problems)
        with _noting(problems):
            _ = known.settings
        if not problems:
            for step in _building_steps(known):
                with _noting(problems):
                    step()
        if problems:
            _check_apart(known, problems)
        elif known.settings.portfolio:
            ledger = ledger_of(known.fund, known.portfolio)
            clean = clean_price_warnings(known.portfolio.assets, known.curve)
            warnings = [*known.fund.warnings, *clean]
    warnings = [*known.warnings, *warnings]
    if not problems:
        problems, unsuited = later(known)
        warnings, ledger = [*warnings, *unsuited], None if problems else ledger
    warnings = list(dict.fromkeys(warnings))
    return Check(list(dict.fromkeys(problems)), warnings, tables, ledger, known.files)


def _building_steps(study: Study) -> list[Callable[[], object]]:
    """Everything that some command would read or build. A study may describe a market alone."""
    settings = study.settings
    market: list[Callable[[], object]] = [
        lambda: study.source,
        lambda: study.under("P"),
        lambda: settings.mortality.tables(annuitants=True),
        lambda: market_quotes(settings, study.curve),
    ]
    if not settings.portfolio:
        return market
    return [
        lambda: study.fund,
        lambda: [each.rulebook.compile() for each in study.fund.members.values() if each.rulebook],
        *market,
        lambda: hold_assets(settings, study.portfolio.assets, study.curve, study.forwards),
    ]


@contextmanager
def _noting(problems: list[Problem]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems += error.problems


def _unchecked(given: Study | str | os.PathLike[str], values: Mapping[str, Any]) -> Study:
    """A new copy, which has read nothing yet and has not stopped at a wrong key."""
    if not isinstance(given, Study):
        path = find_study(given).absolute()
        given = Study(
            os.fspath(given), path, read_study_file(path, path.name), SourceFolder(path.parent)
        )
    settled = {key: settle(key, value, given.folder.path) for key, value in values.items()}
    changed = (*given.changed_keys, *values)
    document, folder = with_keys(given.document, settled), given.folder.rereading(texts_in(settled))
    study = replace(given, document=document, folder=folder, changed_keys=changed)
    return without_clashes(study, tuple(values))


def _without_unknown_keys(study: Study, problems: list[Problem]) -> Study:
    """An unknown key hides the other faults of its section, so it is noted and set aside."""
    while True:
        found: list[Problem] = []
        with _noting(found):
            _ = study.settings
        unknown = unknown_keys(found)
        if not set(unknown) - set(problems):
            return study
        problems += unknown
        keys = [problem.place.removeprefix(f"{study.path.name}, ") for problem in unknown]
        study = replace(study, document=with_keys(study.document, dict.fromkeys(keys)))


def _check_apart(study: Study, problems: list[Problem]) -> None:
    """Read each table on its own, so that no fault in a key or in one table hides another."""
    document, day = study.document, study.document.get("valuation_date")
    readers: dict[str, Callable[[TableSource], object]] = {
        "lapse.structural": read_lapses,
        "lapse.partial": read_lapses,
        **{f"mortality.{key}": partial(_read_deaths, key) for key in TABLE_KEYS},
    }
    if isinstance(horizon := document.get("horizon"), int) and 0 < horizon <= 150:
        readers["portfolio.schedule"] = partial(read_schedule, horizon=horizon)
    if type(day) is date:
        readers |= {name: partial(read, valuation_date=day) for name, read in _DATED.items()}
        readers |= _with_products(study, day)
        with suppress(InputError):  # a fault in these keys is listed already
            curve = CurveSettings.parse(document.get("curve", {}), context=study.folder)
            with _noting(problems):
                build_curve(curve, day)
    for name, read in readers.items():
        section, key = name.split(".")
        if isinstance(keys := document.get(section), Mapping):
            with suppress(InputError):
                source = TableSource.of(keys.get(key), study.folder, name)
                with _noting(problems):
                    read(source)
    with suppress(InputError):
        _check_cover(study.settings, problems)


def _with_products(study: Study, day: date) -> dict[str, Callable[[TableSource], object]]:
    """The readers of the tables whose empty cells a table of products may fill."""
    keys = study.document.get("portfolio")
    if not isinstance(keys, Mapping) or "products" not in keys:
        return {}

    leaning = [
        name for name in _DATED if name not in ("portfolio.assets", "portfolio.look_through")
    ]
    try:
        source = TableSource.of(keys["products"], study.folder, "portfolio.products")
        products = read_products(source, day)
    except InputError:  # until it is fixed, their empty cells cannot be judged
        own = {"portfolio.products": partial(read_products, valuation_date=day)}
        return {**own, **dict.fromkeys(leaning, lambda _: None)}
    return {name: partial(_DATED[name], valuation_date=day, products=products) for name in leaning}


def _check_cover(settings: StudySettings, problems: list[Problem]) -> None:
    """Whether the laws of mortality and lapse cover the contracts, whatever the assets hold."""
    if settings.portfolio and settings.portfolio.contracts:
        day, mortality = settings.valuation_date, settings.mortality
        contracts = read_contracts(
            settings.portfolio.contracts, day, read_products(settings.portfolio.products, day)
        )
        with _noting(problems):
            merge_contracts(contracts, mortality, settings.lapse, day, settings.horizon)


def _read_deaths(key: str, source: TableSource) -> None:
    read_mortality(source, "F" if key.endswith("female") else "M")
