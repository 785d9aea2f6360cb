"""The sections of a drafted study beside its portfolio: the market, behaviour and management."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date

from assumptions.lapse.rate_tables import PRODUCT
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.tables import TableSource
from assumptions.tables.values.names import as_key, words_of
from esg.curves.tables import read_curve_table
from euroalm.study.from_files.kinds import ASSUMPTIONS, accepts
from euroalm.study.from_files.lines import Line, TableEntry, commented, table_lines, to_decide
from euroalm.study.from_files.pages import Page
from euroalm.study.from_files.portfolio import given_columns, keep_central_run

Pages = Mapping[str, Sequence[Page]]
HORIZON = 50
_SEXES = {
    "male": r"h|m|hommes?|males?|men|masculin|mltper|tg?h ?\d*",
    "female": r"f|femmes?|females?|women|feminin|fltper|tg?f ?\d*",
}
_BUNDLED = {"male": "TH00-02", "female": "TF00-02"}
_VALUES = {"mortality": ("qx", "lx"), "lapses": ("rate",), "curve": ("rate",)}
_FEW_COLUMNS = 3
_PARTIAL = r"\bpartiel\w*|\bpartial"


def _entry(page: Page, kind: str = "", sex: str = "") -> TableEntry:
    entry = TableEntry(dict(page.keys))
    keep_central_run(page, entry, [m.header for m in page.header([PRODUCT]).matches.values()])
    if kind in _VALUES and not accepts(ASSUMPTIONS[kind], _source(page, entry.keys)):
        for name, header in _likely_values(page, kind, sex):
            if accepts(ASSUMPTIONS[kind], _source(page, entry.keys | {"columns": {name: header}})):
                remark = to_decide("guessed", file=page.label, pairs=[f"{header} > {name}"])
                entry.add("columns", name, header, remark)
                break
    return entry


def _likely_values(page: Page, kind: str, sex: str) -> list[tuple[str, str]]:
    """Where a table's values may be: under the sex's name, or in a small table's last column."""
    headers = [name for name in page.header(()).names if name]
    sexes = {header: _sex_in(words_of(header)) for header in headers}
    if sex and any(sexes.values()):
        likely = [header for header in headers if sexes[header] == sex]
    else:
        likely = headers[-1:] if len(headers) <= _FEW_COLUMNS else []
    return [(name, header) for header in likely for name in _VALUES[kind]]


def _source(page: Page, keys: Mapping[str, object]) -> TableSource:
    others = {key: value for key, value in keys.items() if key not in page.keys}
    return TableSource.of({"file": page.source, **others})


def _one_of(key: str, entries: Sequence[TableEntry]) -> Iterator[Line]:
    """A key takes one table. The first serves, and the others stand ready in comments."""
    if len(entries) > 1:
        yield to_decide("first_of_several", key=key)
    yield from table_lines(key, entries[:1])
    yield from commented(*(each.inline(key) for each in entries[1:]))


def _chosen(key: str, pages: Sequence[Page], kind: str = "", sex: str = "") -> list[Line]:
    return list(_one_of(key, [_entry(page, kind, sex) for page in pages])) if pages else []


def horizon_lines(curves: Sequence[Page], workbooks: Sequence[str]) -> list[Line]:
    """A table of rates ends where it ends, until the user extends it."""
    if curves and not workbooks:
        with suppress(InputError):
            source = _source(curves[0], _entry(curves[0], "curve").keys)
            last = int(read_curve_table(source, None)[0]["maturity"].max())
            if last < HORIZON + 10:
                # The rules look at the ten-year rate in every year.
                return [to_decide("short_curve", years=last), f"horizon = {max(last - 10, 1)}"]
    return [f"horizon = {HORIZON}"]


def curve_lines(curves: Sequence[Page], workbooks: Sequence[str]) -> Iterator[Line]:
    yield "[curve]"
    entries = [
        *(TableEntry({"file": name}) for name in workbooks),
        *(_entry(page, "curve") for page in curves),
    ]
    if not entries:
        yield from (to_decide("no_curve"), "flat_rate = 0.03")
        return
    yield from _one_of("file", entries)
    if workbooks:
        yield from (to_decide("eiopa"), 'country = "Euro"', "volatility_adjustment = false")
    else:
        yield from commented("ultimate_forward_rate = 0.033")


def model_lines(pages: Pages) -> Iterator[Line]:
    quotes = [*_chosen("swaptions", pages["swaptions"]), *_chosen("caps", pages["caps"])]
    if quotes:
        yield from ("[rates]", to_decide("rate_model"), 'model = "hull-white"', "")
    else:
        yield to_decide("no_quotes")
        example = ("[rates]", 'model = "hull-white"', "mean_reversion = 0.04", "volatility = 0.008")
        yield from (*commented(*example), "")
    if pages["calls"]:
        quotes += [to_decide("calls"), *_chosen("equity_calls", pages["calls"])]
    if quotes:
        yield from ("[calibration]", *quotes, "")
    yield to_decide("indices")
    if pages["calls"]:
        yield from ("[equity]", 'model = "black-scholes"', *commented("income_yield = 0.025"))
    else:
        yield from commented("[equity]", "volatility = 0.18", "income_yield = 0.025")
    yield from commented("[property]", "volatility = 0.08", "income_yield = 0.035")
    # These change the whole market, and need parameters that no table gives.
    for section, keys in (
        ("credit", {"spreads": "spreads", "transitions": "transitions"}),
        ("inflation", {"break_evens": "break_evens"}),
        ("scenarios", {"file": "scenarios"}),
    ):
        named = [_entry(page).inline(key) for key, kind in keys.items() for page in pages[kind]]
        if named:
            yield from ("", to_decide(f"section_{section}"), *commented(f"[{section}]", *named))


def mortality_lines(pages: Pages) -> Iterator[Line]:
    lives = [(p, kind) for kind in ("contracts", "unit_linked", "annuities") for p in pages[kind]]
    given = [given_columns(page, kind) for page, kind in lives]
    has_sexes = all("sex" in each for each in given)
    if not all(each & {"age", "birth_date"} for each in given):
        yield to_decide("no_ages")
        for line in _chosen("male", pages["mortality"]) or [as_key("male", _BUNDLED["male"])]:
            yield from commented(line) if isinstance(line, str) else ()
        return
    yield "[mortality]"
    if not has_sexes:
        yield to_decide("no_sexes")
    for sex in _SEXES:
        wanted = sex if has_sexes else "female"
        own = [p for p in pages["mortality"] if _sex_in(p.name_words) == wanted]
        either = [p for p in pages["mortality"] if _sex_in(p.name_words) is None or not has_sexes]
        if not own and either and has_sexes and sex == "male":
            yield to_decide("both_sexes", file=either[0].label)
        if own or either:
            yield from _chosen(sex, own or either, "mortality", wanted)
        else:
            yield to_decide("bundled_mortality", table=_BUNDLED[wanted])
            yield as_key(sex, _BUNDLED[wanted])
    if pages["annuities"]:
        yield from (to_decide("annuitants"), 'annuity_male = "TGH05"', 'annuity_female = "TGF05"')


def _sex_in(text: str) -> str | None:
    said = [sex for sex, words in _SEXES.items() if re.search(rf"\b({words})\b", text)]
    return said[0] if len(said) == 1 else None


def lapse_lines(pages: Sequence[Page]) -> Iterator[Line]:
    """A file may hold both kinds of surrender. The reader gives each key its own."""
    partial = [p for p in pages if re.search(_PARTIAL, f"{p.name_words} {p.heading_words}")]
    total = [p for p in pages if p not in partial or _has_both(p)]
    yield "[lapse]"
    for key, found, example in (("structural", total, 0.04), ("partial", partial, 0.015)):
        yield from _chosen(key, found, "lapses") or [
            to_decide("no_lapses", kind=Notice(f"init.lapses.{key}")),
            *commented(f"{key} = {example}"),
        ]
    yield to_decide("no_lapses", kind=Notice("init.lapses.dynamic"))
    yield from commented('dynamic = "onc-mid"')


def _has_both(page: Page) -> bool:
    rates = [h for h in page.heading_words.split(" | ") if re.search(r"rachat|lapse|total", h)]
    return not re.search(_PARTIAL, page.name_words) and any(
        not re.search(_PARTIAL, words) for words in rates
    )


def management_lines() -> Iterator[Line]:
    """No table says any of this, and each part moves the value."""
    for section, lines in {
        "balance_sheet": ("ppb = [4e6, 3e6]", "capitalisation_reserve = 14e6"),
        "expenses": ("reserve_rate = 0.002", "per_contract = 30.0", "inflation = 0.02"),
        "investment": (
            "allocation = { bond = 0.76, equity = 0.12, property = 0.08, cash = 0.04 }",
        ),
        "tax": ("social_levy = 0.172", "corporate = 0.25"),
    }.items():
        yield from (f"[{section}]", to_decide(f"section_{section}"), *commented(*lines), "")
    yield from ("[expected_rate]", to_decide("expected_rate"), "tenor = 10", "")
    yield from ("[profit_sharing]", "legal_minimum = true", "smoothing = true")


def date_lines(seen: Mapping[date, str], day: date, is_given: bool) -> Iterator[Line]:
    """`seen` has the dates that the files give, each with the place where it was first found."""
    if not is_given:
        places = [f"{each} ({place})" for each, place in seen.items()]
        yield to_decide("date_found", dates=places) if seen else to_decide("no_date")
    yield f"valuation_date = {day}"
