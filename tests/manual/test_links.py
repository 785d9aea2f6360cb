"""The manual's links resolve, and its index and the site's menu list every page."""

import json
import re
from pathlib import Path

from tools.reference.markdown import anchor

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = {*DOCS.rglob("*.md"), *DOCS.glob("*/*.ipynb")}


def prose(page):
    text = page.read_text("utf-8")
    if page.suffix == ".ipynb":
        cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "markdown"]
        text = "\n".join("".join(cell["source"]) for cell in cells)
    return re.sub(r"^```.*?^```", "", text, flags=re.MULTILINE | re.DOTALL)


def links(page):
    """Each link to a file of the project: the file, and the anchor if any."""
    for target in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        name, _, place = target.partition("#")
        if "://" not in name:
            yield (page.parent / name).resolve() if name else page, place


def anchors(page):
    return {anchor(title) for title in re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)}


def broken(page):
    return [
        f"{target.name}#{place}"
        for target, place in links(page)
        if not target.exists() or (place and place not in anchors(target))
    ]


def test_every_link_and_anchor_resolves():
    found = {str(page.relative_to(ROOT)): broken(page) for page in [ROOT / "README.md", *PAGES]}
    assert {page: faults for page, faults in found.items() if faults} == {}


def test_a_missing_page_and_a_missing_anchor_are_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("## 2. A `key`, too\n[a](#2-a-key-too) [b](#gone) [c](other.md)\n")
    assert broken(page) == ["page.md#gone", "other.md#"]


def test_the_index_and_the_menu_list_every_page_in_one_order():
    index = DOCS / "index.md"
    listed = list(dict.fromkeys(target for target, _ in links(index)))
    assert set(listed) == PAGES - {index}
    menu = re.findall(r"[\w/-]+\.(?:md|ipynb)$", (ROOT / "mkdocs.yml").read_text("utf-8"), re.M)
    assert [DOCS / name for name in menu] == [index, *listed]
