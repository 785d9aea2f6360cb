"""The manual's paths are those of the tree."""

import re
from pathlib import Path

from euroalm.study.audit.audit_trail import PACKAGES

ROOT = Path(__file__).parents[1]
PATH = re.compile(rf"(?<![\w/.-])(?:{'|'.join(PACKAGES)}|tests|benchmarks)/[\w/.+-]*[\w/]")


def paths_in(page):
    return {path for path in PATH.findall(page.read_text(encoding="utf-8")) if "NAME" not in path}


def test_every_path_that_the_manual_names_exists():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    named = {(page.name, path) for page in pages for path in paths_in(page)}
    assert named
    assert {(page, path) for page, path in named if not (ROOT / path).exists()} == set()


def test_the_architecture_page_names_every_folder_of_each_package():
    folders = {
        f"{package}/{marker.parent.name}/"
        for package in PACKAGES
        for marker in (ROOT / package).glob("*/__init__.py")
    }
    assert folders - paths_in(ROOT / "docs" / "architecture.md") == set()
