"""The names of the scenarios' series and drivers, as a reader sees them."""

from __future__ import annotations

from assumptions.support.notices import Notice

_COMMON = ("deflator", "rates", "equity", "property", "cash", "inflation", "credit")


def series_name(name: str) -> Notice:
    """Translated where it is one of ours. Any other, such as a rating, is kept as it is."""
    if name in _COMMON:
        return Notice(f"common.name.{name}")
    if name == "sovereign":
        return Notice("credit.sovereign")
    if name == "real":
        return Notice("scenarios.name.real")
    return Notice("scenarios.name.as_given", name=name)
