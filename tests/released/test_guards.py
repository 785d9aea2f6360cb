"""Each guard notices a break, and lets an addition through."""

from dataclasses import make_dataclass
from pathlib import Path
from typing import Literal

import pandas as pd
import pytest
from pydantic import create_model

import euroalm
from tests.released import interface
from tests.released.facts import broken, figures, json_keys, read_facts, write_facts
from tests.released.runs import files_in

FIRST = Path(__file__).parent / "726cd5c"


@pytest.mark.parametrize(
    ("function", "is_kept"),
    [
        (lambda study, measure="Q", *, threads=None: 0, True),
        (lambda study="demo", measure="Q", more=1, threads=None, *, other=2: 0, True),
        (lambda name, measure="Q", *, threads=None: 0, False),
        (lambda study, measure="P", *, threads=None: 0, False),
        (lambda study, measure, *, threads=None: 0, False),
        (lambda study, *, measure="Q", threads=None: 0, False),
        (lambda study, more=1, measure="Q", *, threads=None: 0, False),
        (lambda study, measure="Q", *, more, threads=None: 0, False),
        (lambda study, measure="Q": 0, False),
    ],
)
def test_a_signature_must_accept_the_old_calls(function, is_kept):
    frozen = {"f()": interface.parameters(lambda study, measure="Q", *, threads=None: 0)}
    assert bool(broken(frozen, {"f()": interface.parameters(function)})) != is_kept


def test_a_lost_export_or_method_is_noticed(monkeypatch):
    monkeypatch.setattr(euroalm, "__all__", [name for name in euroalm.__all__ if name != "scr"])
    monkeypatch.setattr(euroalm.Study, "with_values", lambda self, changes: self)
    faults = broken(read_facts(FIRST / "interface" / "exports.json"), dict(interface.exports()))
    assert {*faults} == {"euroalm.<set>", "euroalm.scr()", "euroalm.Study.with_values()"}


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("--by-policy ", "--per-policy ", "value.--by-policy"),
        ("[default: demo]", "[default: other]", "value.arguments()"),
        ("2015|2027|both", "2015|2027", "scr.--rules<set>"),
        ("  trace  ", "  check  ", "trace.--year"),
    ],
)
def test_a_changed_command_is_noticed(monkeypatch, old, new, fault):
    def edited(*arguments, run=interface.command_line):
        result = run(*arguments)
        result.out = result.out.replace(old, new)
        return result

    monkeypatch.setattr(interface, "command_line", edited)
    frozen = read_facts(FIRST / "interface" / "commands.json")
    assert fault in broken(frozen, dict(interface.commands()))


def test_a_nested_attribute_or_a_column_that_goes_is_noticed():
    def result(name, **fields):
        inner = make_dataclass(name, fields)
        inner.__module__ = "alm.anywhere"
        return dict(interface.attributes({"rows": [inner(**fields)]}, "result"))

    table = pd.DataFrame({"deaths": [1.0]})
    frozen = result("Row", value=1.0, flows=table)
    assert not broken(frozen, result("Renamed", value=2.0, flows=table.assign(x=1), more=0))
    assert broken(frozen, result("Row", amount=1.0, flows=table))
    assert broken(frozen, result("Row", value="1", flows=table))
    assert broken(frozen, result("Row", value=1.0, flows=table.add_prefix("x")))


def test_a_study_key_keeps_its_name_default_and_choices():
    def keys(**fields):
        section = create_model("Run", **fields)
        return dict(interface.study_keys(create_model("Study", run=(section | None, None))))

    frozen = keys(measure=(Literal["Q", "P"], "Q"))
    assert not broken(frozen, keys(measure=(Literal["Q", "P", "T"], "Q"), seed=(int, 1)))
    assert broken(frozen, keys(measure=(Literal["Q", "P"], "P")))
    assert broken(frozen, keys(measure=(Literal["Q"], "Q")))
    assert broken(frozen, keys(law=(Literal["Q", "P"], "Q")))
    assert broken(frozen, keys(measure=(Literal["Q", "P"], "Q"), seed=(int, ...)))


def test_a_json_key_a_file_or_a_column_that_goes_is_noticed(tmp_path):
    frozen = dict(json_keys({"rows": [{"scr": 1.0}]}, "scr"))
    assert not broken(frozen, dict(json_keys({"rows": [{"scr": 2, "new": 0}], "x": 0}, "scr")))
    assert [*broken(frozen, dict(json_keys({"rows": [{"SCR": 1.0}]}, "scr")))] == ["scr.rows[].scr"]
    table = tmp_path / "flows.csv"
    table.write_text("year,deaths\n")
    frozen = dict(files_in(tmp_path))
    table.write_text("year,death\n")
    assert [*broken(frozen, dict(files_in(tmp_path)))] == ["out.flows<set>"]
    table.unlink()
    assert "out.<set>" in broken(frozen, dict(files_in(tmp_path)))


@pytest.mark.parametrize("figure", [1.03e9, 2.5e6, 1.8])
def test_a_figure_may_move_by_rounding_only(tmp_path, figure):
    write_facts(tmp_path / "frozen.json", dict(figures({"a": [figure]}, "value", sample=True)))
    frozen = read_facts(tmp_path / "frozen.json")
    assert not broken(frozen, {"value.a[0]": figure * (1 + 5e-10)}, 1e-9)
    assert broken(frozen, {"value.a[0]": figure * (1 + 2e-9)}, 1e-9)
    assert broken(frozen, {"value.a[0]": float("nan")}, 1e-9)
