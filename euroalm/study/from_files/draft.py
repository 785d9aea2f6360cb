"""From files to a study: sort them, draft it, check it, then write it whole or not at all."""

from __future__ import annotations

import os
import re
import shutil
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from alm.fund.ledger import Check
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import Notice
from assumptions.tables import SourceFolder, TableSource
from assumptions.tables.values.names import words_of
from esg.curves.eiopa import is_eiopa_workbook, read_eiopa
from euroalm.study.checking import check_study
from euroalm.study.from_files import sections
from euroalm.study.from_files.headers import day_in
from euroalm.study.from_files.kinds import PORTFOLIO, columns_of, recognise
from euroalm.study.from_files.lines import Line, Remark, text_of, to_decide
from euroalm.study.from_files.pages import Page, name_files, pages_of
from euroalm.study.from_files.portfolio import portfolio_lines
from euroalm.study.new_study import filled_whole
from euroalm.study.recommended import with_recommended
from euroalm.study.study import Study
from euroalm.study.study_file import FORMAT, STUDY_FILE

_CLOSING = r"\b(valuation|reporting|inventaire|arrete|situation|calcul|trajectoire|as at)\b"


@dataclass
class Sorted:
    """The pages of each kind, EIOPA's workbooks, and what was made of each page, in words."""

    pages: dict[str, list[Page]] = field(default_factory=lambda: defaultdict(list))
    workbooks: dict[str, Path] = field(default_factory=dict)
    told: list[tuple[str, Notice]] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


@dataclass(frozen=True)
class Drafted:
    """What was written, what each page was taken for, the marks, and what `check` found."""

    files: list[Path]
    told: list[tuple[str, Notice]]
    undecided: list[str]
    check: Check


def write_drafted_study(
    folder: Path, given: Iterable[str | os.PathLike[str]], day: date | None, language: str
) -> Drafted:
    if os.path.lexists(folder / STUDY_FILE):  # known before any large file is read
        raise InputError.of(str(folder / STUDY_FILE), "init.exists")
    files = name_files(given, folder)
    sources = {name: TableSource(name, path) for name, path in files.items()}
    found = _sorted(sources)
    lines = list(_lines(found, day))
    document = tomllib.loads(with_recommended(text_of(lines, language)))
    study = Study(str(folder), folder / STUDY_FILE, document, SourceFolder(folder, sources))
    check = check_study(study, {}, later=lambda _: ([], []))  # no SCR is asked of a draft
    marks = [Remark(_as_notice(each)) for each in check.problems]
    lines = [Remark(Notice("init.heading"), False), *marks, *found.remarks, *lines]

    read = {page.file for pages in found.pages.values() for page in pages} | {*found.workbooks}
    copied = [name for name in files if name in read and (folder / name).resolve() != files[name]]
    with filled_whole(folder) as scratch:
        for name in copied:
            (scratch / name).parent.mkdir(exist_ok=True)
            shutil.copyfile(files[name], scratch / name)
        text = with_recommended(text_of(lines, language))
        (scratch / STUDY_FILE).write_text(text, encoding="utf-8")
    undecided = [line.text for line in lines if isinstance(line, Remark) and line.undecided]
    return Drafted([folder / name for name in (*copied, STUDY_FILE)], found.told, undecided, check)


def _as_notice(problem: Problem) -> Notice:
    return Notice("common.problem", place=problem.place, fault=problem.fault, fix=problem.mend)


def _sorted(sources: Mapping[str, TableSource]) -> Sorted:
    found, faults = Sorted(), list[Problem]()
    for name, source in sources.items():
        try:
            if source.path and is_eiopa_workbook(source.path, name):
                found.workbooks[name] = source.path
                found.told.append((name, Notice("init.kind.eiopa")))
                continue
            pages = pages_of(name, source)
        except InputError as error:
            pages, faults = [], [*faults, *error.problems]
            found.remarks.append(to_decide("unreadable", file=name, fault=error.problems[0].fault))
        for page in pages:
            _place(page, found)
        if not pages:
            found.told.append((name, Notice("init.kind.unknown")))
    if not (found.workbooks or found.pages.keys() - {"unknown"}):
        labels = [label for label, _ in found.told]
        first = InputError.of("--from", "init.nothing_known", files=labels).problems[0]
        raise InputError(*first, others=faults)
    return found


def _place(page: Page, found: Sorted) -> None:
    kind, doubt, rivals = recognise(page)
    said = Notice(f"init.kind.{kind or 'unknown'}")
    found.pages[kind or "unknown"].append(page)
    found.told.append((page.label, said))
    if rivals:
        kinds = [Notice(f"init.kind.{each}") for each in rivals]
        found.remarks.append(to_decide("ambiguous", file=page.label, kinds=kinds))
    elif kind in (None, "history"):
        found.remarks.append(to_decide(kind or "unknown", file=page.label))
    elif doubt:
        found.remarks.append(to_decide(doubt, file=page.label, kind=said))


def _lines(found: Sorted, given_day: date | None) -> Iterator[Line]:
    pages, workbooks, seen = found.pages, list(found.workbooks), _dates(found)
    day = given_day or next(iter(seen), date(date.today().year - 1, 12, 31))
    yield from ("", f"format = {FORMAT}", *sections.date_lines(seen, day, bool(given_day)))
    yield from sections.horizon_lines(pages["curve"], workbooks)
    for section in (
        portfolio_lines(pages, day),
        sections.curve_lines(pages["curve"], workbooks),
        sections.model_lines(pages),
        sections.mortality_lines(pages),
        sections.lapse_lines(pages["lapses"]),
        sections.management_lines(),
    ):
        yield from ("", *section)


def _dates(found: Sorted) -> dict[date, str]:
    """The dates that the files give, the portfolio's first, each with its file."""
    texts = []
    for kind in PORTFOLIO:
        for page in found.pages[kind]:
            header = page.header(columns_of(kind))
            texts += [(match.as_at, page.file) for match in header.matches.values()]
            for position in header.unused:
                if re.search(_CLOSING, words_of(header.names[position] or "")):
                    texts += [(label, page.file) for label in page.labels(header, position)]
            texts.append((page.file, page.file))
    for name, path in found.workbooks.items():
        with suppress(InputError):  # the check lists it
            texts.append((str(read_eiopa(path, "Euro").date), name))
    texts += [(page.file, page.file) for page in found.pages["curve"]]
    seen: dict[date, str] = {}
    for text, place in texts:
        if day := day_in(text):
            seen.setdefault(day, place)
    return seen
