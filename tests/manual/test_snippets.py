"""The keys and the options that the manual shows are those that the product has."""

import re
import tomllib
from pathlib import Path

from typer.main import get_command

from esg.catalogue import ModelChoice
from euroalm.cli.app import build_app
from euroalm.study.study_settings import StudySettings
from tools.reference.key_types import inner_section

ROOT = Path(__file__).parents[2]
MANUAL = "\n".join(
    page.read_text("utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
)


def unknown_keys(given, section=StudySettings):
    known = set(section.model_fields)
    if issubclass(section, ModelChoice):
        name = given.get("model", section.model_fields["model"].default)
        known |= set(section.model_class(name).parameter_names())
    yield from given.keys() - known
    for key in given.keys() & section.model_fields.keys():
        inner, step = inner_section(section.model_fields[key].rebuild_annotation())
        entries = list(given[key].values()) if inner and ".NAME" in step else [given[key]]
        for entry in entries if inner else ():
            for each in entry if isinstance(entry, list) else [entry]:
                yield from unknown_keys(each, inner) if isinstance(each, dict) else ()


def unknown_options(text):
    commands = get_command(build_app()).commands
    joined = text.replace("\\\n", " ")
    for name, rest in re.findall(r"(?:^|`)euroalm ([a-z][\w-]*)([^`\n#]*)", joined, re.MULTILINE):
        if name in commands:
            known = {
                opt for each in commands[name].params for opt in each.opts + each.secondary_opts
            }
            yield from set(re.findall(r"--[a-z][\w-]*", rest)) - known - {"--help"}


def test_every_key_in_an_extract_of_a_study_exists():
    extracts = re.findall(r"^```toml\n((?:\[|format).*?)^```", MANUAL, re.MULTILINE | re.DOTALL)
    assert len(extracts) > 20
    assert [key for text in extracts for key in unknown_keys(tomllib.loads(text))] == []


def test_every_option_on_a_command_line_exists():
    assert list(unknown_options(MANUAL)) == []


def test_a_misspelt_key_and_a_misspelt_option_are_found():
    study = {"rates": {"model": "ho-lee", "decay": 1}, "funds": {"A": {"accounting": {"pree": 1}}}}
    assert sorted(unknown_keys(study)) == ["decay", "pree"]
    assert list(unknown_options("euroalm value demo --json --by-police")) == ["--by-police"]
