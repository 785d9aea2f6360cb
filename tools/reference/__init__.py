"""The generated pages of docs/reference. `make reference` writes them."""

from __future__ import annotations

from pathlib import Path

from tools.reference import api, commands, keys, tables

FOLDER = Path(__file__).parents[2] / "docs" / "reference"
NOTICE = "<!-- Written from the code by `make reference`. Edit the code, not this page. -->"


def pages() -> dict[str, str]:
    """Each page's text, by file name."""
    blocks = {"keys.md": keys.page(), "tables.md": tables.page(), "commands.md": commands.page()}
    blocks |= {name: api.page(name) for name in api.PAGES}
    return {
        name: "\n\n".join(filter(None, [title, NOTICE, *rest])) + "\n"
        for name, (title, *rest) in blocks.items()
    }
