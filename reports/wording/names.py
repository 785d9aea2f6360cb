"""Names that may be the engine's, which are translated, or the user's, which are kept."""

from __future__ import annotations

from assumptions.support.notices import MINUS, Notice, typeset
from reports.wording.language import Language


def product_name(name: str, say: Language) -> str:
    return say(f"product.{name}") if say.knows(f"product.{name}") else name


def case_name(name: str, say: Language) -> str:
    """The name of a sensitivity."""
    return say.text(name).replace(" -", f" {MINUS}") if isinstance(name, Notice) else name


def capitalised(name: str, say: Language) -> str:
    """A name at the start of a line, such as a test's or a step's."""
    text = say.text(name)
    return text[:1].upper() + text[1:] if isinstance(name, Notice) else text


def description(text: str, example: str | None, say: Language) -> str:
    """A study's description. That of a bundled example is translated, unless it was changed."""
    key = f"example.{example}"
    is_ours = say.knows(key) and Language()(key) == typeset(text, "en")
    return say(key) if is_ours and say.code != "en" else text
