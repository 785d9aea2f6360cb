"""The sections of the report, in their order. The summary is always there."""

from __future__ import annotations

from collections.abc import Iterable

from assumptions.support.errors import InputError, suggest

SECTIONS = (
    "portfolio",
    "curve",
    "calibration",
    "scenarios",
    "validation",
    "cash-flows",
    "crediting",
    "compare",
    "sensitivities",
    "scr",
    "coverage",
    "capital",
    "orsa",
    "allocate",
    "convergence",
)
# Each costs several SCRs, so a report has it only on request.
ON_REQUEST = ("coverage", "capital", "orsa", "allocate")
Names = str | Iterable[str] | None


def chosen_sections(
    only: Names, skip: Names, solvency: bool = False, also: Names = None
) -> list[str]:
    usual = [name for name in SECTIONS if name not in ON_REQUEST]
    wanted = (usual if only is None else _known(only, "only")) + ["coverage"] * solvency
    wanted += _known(also or (), "also")
    unwanted = _known(skip or (), "skip")
    return [name for name in SECTIONS if name in wanted and name not in unwanted]


def _known(given: str | Iterable[str], option: str) -> list[str]:
    texts = [given] if isinstance(given, str) else given
    names = [name.strip() for text in texts for name in text.split(",")]
    for name in names:
        if name not in SECTIONS:
            raise InputError.of(
                option, "outputs.no_such_section", name=name, suggestion=suggest(name, SECTIONS)
            )
    return names
