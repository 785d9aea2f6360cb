"""A study: its checked settings, and what they describe, built when first needed."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from alm.fund.fund_settings import Portfolio, read_portfolio
from alm.fund.idle_inputs import idle_rows, units_hold
from alm.fund.oddities import oddities
from alm.fund.segregated import AnyFund, build_funds, by_fund, split
from assumptions.support.errors import InputError, Problem, raise_if_any
from assumptions.support.notices import Notice
from assumptions.tables import SourceFolder
from esg.calibration.quotes.rate_quotes import QuoteWeights
from esg.curves.curve import Curve
from esg.curves.curve_settings import build_curve
from esg.generator.economy import Economy
from esg.generator.market_settings import build_economy, market_quotes
from esg.generator.simulation import Simulation
from esg.scenario_source import open_source
from esg.scenarios.paths import INDICES, NO_FORWARDS, Forwards, Measure, ScenarioSource
from euroalm.study.changed_demo import first_clash
from euroalm.study.overrides import settle, texts_in, with_keys
from euroalm.study.study_file import EXAMPLES, find_study, read_study_file
from euroalm.study.study_settings import StudySettings


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A fund, its market and its assumptions, as `load` returns them. A study never changes.

    `name`, `settings` and `with_values` are for users. The other members serve the commands:
    each part is built when it is first needed, and then kept.

    Attributes:
        name: The example's name, or the path as it was given.
        path: The study's file.
        document: Its keys as they were written, with any changes made since.
        folder: Where its tables are looked for.
        changed_keys: The dotted keys changed since the file was read.
        is_variation: Whether a sensitivity made it. Odd values then raise no warning, as they
            are meant.
        left_out: Warnings of the keys of the bundled `demo` that could not go with a change.
        settings: Every key once checked, with its default where the study gives none.
        files: The study's file and its tables, which no output may replace.
        curve: The risk-free curve.
        quote_weights: The fund's weight on each quote, where `calibration.weights` asks for them.
        economy: The models, fitted to the quotes if there are any.
        source: The scenarios, drawn from the models or read from a file.
        forwards: The credit spreads and break-even inflation rates that the scenarios open on.
        portfolio: The contracts and assets, row by row as they were read.
        fund: The merged contracts, the holdings and the rules, ready to project; for each
            segregated fund, if there are several.
        warnings: Those of the parts built so far.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo")
        >>> study.name, str(study.settings.valuation_date)
        ('demo', '2025-12-31')
    """

    name: str
    path: Path
    document: Mapping[str, Any]
    folder: SourceFolder
    changed_keys: tuple[str, ...] = ()
    is_variation: bool = False
    left_out: tuple[Notice, ...] = ()
    _warnings: dict[str, list[Notice]] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        return f"Study({self.name!r})"

    def with_values(self, values: Mapping[str, Any]) -> Study:
        """Make a copy with some keys changed. The keys are checked at once.

        Args:
            values: New values by dotted key, such as `lapse.partial`. A table may be a file's path,
                or a pandas or Polars frame. None removes a key. `management.rules` may be a list of
                functions, each named after its decision.

        Returns:
            The changed study. This one stays as it is.

        Example:
            >>> import euroalm
            >>> euroalm.load("demo").with_values({"horizon": 30}).settings.horizon
            30
        """
        settled = {key: settle(key, value, self.folder.path) for key, value in values.items()}
        document, changed = with_keys(self.document, settled), (*self.changed_keys, *values)
        folder = self.folder.rereading(texts_in(settled))
        copy = replace(self, document=document, folder=folder, changed_keys=changed)
        copy = without_clashes(copy, tuple(values))
        _ = copy.settings
        for key in (key for key, value in values.items() if value is None):
            refuse_unknown_key(copy, key)
        return copy

    def under(self, measure: Measure | None) -> Study:
        """Give the study as it runs under a measure. Under P, `[real_world.overrides]` applies.

        Args:
            measure: "Q", "P", or None for the study's own `run.measure`.

        Returns:
            The study with that measure and its keys.

        Example:
            >>> import euroalm
            >>> euroalm.load("demo").under("P").settings.run.measure
            'P'
        """
        study = self.with_values({"run.measure": measure}) if measure else self
        changes = study.settings.real_world.changes()
        return (
            study.with_values(changes) if changes and study.settings.run.measure == "P" else study
        )

    @cached_property
    def settings(self) -> StudySettings:
        try:
            return StudySettings.parse(self.document, context=self.folder)
        except InputError as error:
            problems = [p._replace(place=self._place_of(p.place)) for p in error.problems]
        raise_if_any(problems)
        raise AssertionError("an input error has at least one problem")

    def _place_of(self, key: str) -> str:
        """An error names the file only if the key came from it, and not from `--set` or Python."""
        if isinstance(key, Notice):  # a line of another file
            return key
        changed = any(f"{key}.".startswith(f"{k}.") or k.startswith(key) for k in self.changed_keys)
        return key if changed else f"{self.path.name}, {key}".rstrip(", ")

    @property
    def files(self) -> list[Path]:
        """The inputs, which no output may replace."""
        return [self.path, *self.folder.files]

    @cached_property
    def curve(self) -> Curve:
        curve, self._warnings["curve"] = build_curve(
            self.settings.curve, self.settings.valuation_date
        )
        return curve

    @cached_property
    def quote_weights(self) -> QuoteWeights | None:
        keys = self.settings.calibration
        if not (keys.weights == "fund" and keys.has_rate_quotes and self.settings.portfolio):
            return None
        from euroalm.study.quote_weights import PROBE, fund_weights  # it imports the engine

        probe = self.with_values(PROBE)
        assert isinstance(probe.source, Simulation)
        return fund_weights(probe.fund, probe.source, market_quotes(probe.settings, probe.curve))

    @cached_property
    def economy(self) -> Economy:
        weights = self.quote_weights
        economy, self._warnings["economy"] = build_economy(self.settings, self.curve, weights)
        return economy

    @cached_property
    def source(self) -> ScenarioSource:
        _ = self.curve
        source, self._warnings["source"] = open_source(self.settings, lambda: self.economy)
        return source

    @cached_property
    def forwards(self) -> Forwards:
        """The spreads and break-evens that the scenarios open on."""
        keys = self.settings
        if keys.credit or keys.inflation or keys.scenarios.is_given():
            return Forwards.of(self.source.block(0, 1, 1))
        return NO_FORWARDS

    @cached_property
    def portfolio(self) -> Portfolio:
        return read_portfolio(self.settings)

    @cached_property
    def fund(self) -> AnyFund:
        sections = self.settings.index_settings()
        yields = {
            name: sections[name].income_yield if name in sections else 0.0 for name in INDICES
        }
        portfolio = self.portfolio
        fund = build_funds(self.settings, portfolio, self.source.curve, yields, self.forwards)
        bought = fund.members.values()
        found = self._warnings["fund"] = []
        for name in () if self.settings.scenarios.is_given() else INDICES:
            figures = {"holding": Notice(f"common.name.{name}"), "section": name}
            if name in sections:
                continue
            if any(each.buys(name) for each in bought) or name in portfolio.assets.table["class"]:
                found.append(Notice("study.no_index_model", **figures))
            elif units_hold(portfolio, name):
                found.append(Notice("products.no_index_model", **figures))
        if not self.is_variation:
            curve, parts = self.source.curve, split(fund, portfolio)
            odd = {name: oddities(*part, curve) for name, part in parts.items()}
            found += by_fund(odd) + idle_rows(self.settings, portfolio)
        return fund

    @property
    def warnings(self) -> list[Notice]:
        """Of the parts built so far. The fund carries those of its own tables."""
        found = [text for part in (self.left_out, *self._warnings.values()) for text in part]
        if count := self.document.get("undecided"):
            found.insert(0, Notice("init.undecided", count=count))
        return list(dict.fromkeys(found))


def load(
    study: str | os.PathLike[str] = "demo",
    values: Mapping[str, Any] | None = None,
    *,
    trust: bool = False,
) -> Study:
    """Open a study. Its keys are checked at once, and its tables when they are first used.

    Args:
        study: A folder, a `study.toml` or the name of a bundled example.
        values: Keys to change, as in `Study.with_values`.
        trust: Whether to run a file of rules that the study, or a copy of it, names. That file is a
            Python program, so without this it is refused. Functions given in `values` need none.

    Returns:
        A `Study`, which `value`, `scr` and the other functions take.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 500})
        >>> study, study.settings.run.scenarios
        (Study('demo'), 500)
    """
    found = find_study(study)
    name = found.parent.name if EXAMPLES in found.parents else os.fspath(study)
    path = found.absolute()
    document = read_study_file(path, path.name)
    folder = SourceFolder(path.parent, is_trusted=trust)
    return Study(name, path, document, folder).with_values(values or {})


def without_clashes(study: Study, changed: tuple[str, ...]) -> Study:
    """What `demo` must leave out counts as changed, so that an audit trail records it."""
    while clash := first_clash(study, changed):
        keys, notice = clash
        study = replace(
            study,
            document=with_keys(study.document, dict.fromkeys(keys)),
            changed_keys=(*study.changed_keys, *keys),
            left_out=(*study.left_out, notice),
        )
    return study


def as_study(study: Study | str | os.PathLike[str]) -> Study:
    return study if isinstance(study, Study) else load(study)


def refuse_unknown_key(study: Study, key: str) -> None:
    """Raise if no study can have this key. Removing a misspelt one would silently do nothing."""
    try:
        StudySettings.parse(with_keys(study.document, {key: 0}), context=study.folder)
    except InputError as error:
        raise_if_any(unknown_keys(error.problems))


def unknown_keys(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.code == "tables.unknown_key"]
