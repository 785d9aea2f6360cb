"""Every warning has a rank, a short headline and a section that shows its whole text."""

import html
import re
from fnmatch import fnmatchcase
from pathlib import Path

import pytest

from assumptions.support.notices import WORDING, Notice, topic, wording
from reports.document.ranking import COSTS, SIDE_RUNS, alerts, kinds_by_code
from reports.document.sections import SECTIONS
from reports.wording.language import Language, read_wording

LINES = Path(__file__).with_name("not_warnings.txt").read_text("utf-8").splitlines()
NOT_WARNINGS = [line for line in LINES if not line.startswith("#")]
KINDS = read_wording("warning_kinds")


def sentences(code, entry):
    """The codes of whole sentences: not errors, names, or frames around another notice."""
    if isinstance(text := entry.get("en"), str):
        return [code] * bool(re.search(r"\.( |\{|$)", text) and "{message}" not in text)
    parts = {} if "fault" in entry or "fix" in entry else entry
    return [each for key, part in parts.items() for each in sentences(f"{code}.{key}", part)]


def test_every_sentence_is_ranked_or_is_no_warning():
    codes = [c for path in WORDING.glob("*.toml") for c in sentences(path.stem, topic(path.stem))]
    assert "valuation.material_at_horizon" in codes
    left = [code for code in codes if code not in kinds_by_code()]
    unranked = [code for code in left if not any(fnmatchcase(code, p) for p in NOT_WARNINGS)]
    assert unranked == [], "add each to reports/wording/warning_kinds.toml or not_warnings.txt"


def test_the_kinds_are_in_order_short_and_name_what_exists():
    ranks = [COSTS.index(kind["cost"]) for kind in KINDS.values()]
    assert ranks == sorted(ranks)
    assert all(len(words) <= 60 for kind in KINDS.values() for words in kind["headline"])
    assert {kind["section"] for kind in KINDS.values()} <= {*SECTIONS}
    codes = [code for kind in KINDS.values() for code in kind["codes"]]
    assert len(set(codes)) == len(codes)
    assert all(wording(code)["fr"] for code in [*codes, *SIDE_RUNS])


def test_the_dearest_comes_first_and_a_side_run_after_the_base():
    horizon = Notice("valuation.material_at_horizon", year=10, share=0.4)
    leak = Notice("valuation.accounting_leak", leak=0.1)
    shocked = Notice("sensitivities.in_case", case="x", message=leak)
    rows = [Notice("common.at", place=p, message=Notice("solvency.no_rating")) for p in "ab"]
    found = alerts([shocked, *rows, horizon, leak], ["scr", "sensitivities"], Language())
    assert [(each.cost, each.section, each.texts) for each in found] == [
        ("any", "audit", [leak]),
        ("value", "audit", [horizon]),
        ("capital", "scr", rows),
        ("aside", "sensitivities", [shocked]),
    ]


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_each_warning_is_whole_in_a_section_that_the_first_screen_links_to(written, lang):
    text = (written.folder(lang) / "report.html").read_text("utf-8")
    sections = dict(re.findall(r'<section id="([\w-]+)"(.*?)</section>', text, re.S))
    links = re.findall(r'<li class="cost-(\w+)"><a href="#([\w-]+)"', sections["summary"])
    assert [cost for cost, _ in links] == sorted((cost for cost, _ in links), key=COSTS.index)
    linked = html.unescape("".join(sections[name] for _, name in links))
    assert len(written.report.warnings) > 3
    assert all(warning.in_language(lang) in linked for warning in written.report.warnings)
