"""Compare names as a reader would: whatever their case, accents and punctuation."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterable, Mapping
from datetime import date
from functools import lru_cache

from assumptions.support.notices import Notice

NAMES_SHOWN = 25
LINKING_WORDS = {"d", "l", "de", "du", "des", "la", "of"}


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=50_000)
def plain(name: str) -> str:
    """A name as it is compared: `Taux de PB`, `taux_pb` and `TauxPB` give the same.

    Numbers keep their sign and their decimal mark.
    """
    text = unaccented(name).strip()
    words = re.findall(r"(?:^-)?\d+(?:[.,]\d+)?|[^\W\d_]+", text)
    inner = [word for word in words[1:-1] if word not in LINKING_WORDS]
    joined = " ".join([*words[:1], *inner, *words[1:][-1:]]).replace(",", ".")
    return re.sub(r"(?<!\d) | (?!\d)", "", joined) or text


def listed(names: Iterable[str]) -> Notice:
    """The first few names, and a count of the others."""
    every = list(names)
    if len(every) <= NAMES_SHOWN:
        return Notice("tables.names", names=every)
    return Notice("tables.first_names", names=every[:NAMES_SHOWN], others=len(every) - NAMES_SHOWN)


def as_key(key: str, value: object) -> str:
    """A key as it is typed in a study, for advice that can be pasted: `units = { fee = "%" }`."""
    return f"{key if re.fullmatch('[A-Za-z0-9_-]+', key) else _toml(key)} = {_toml(value)}"


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(as_key(*pair) for pair in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return str(value) if isinstance(value, date) else json.dumps(value, ensure_ascii=False)


def words_of(name: str) -> str:
    """A header as lower-case words with single spaces, in which to search for a word."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", unaccented(spaced)))
