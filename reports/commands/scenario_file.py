"""The output of `euroalm scenarios`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from rich.console import Console

from reports.output import Output
from reports.terminal import printable

_LINES = (
    "Wrote {file}: {scenarios:,} scenarios under {measure}, over {horizon} years, "
    "with bonds of up to {longest_tenor} years.",
    "To value a study on them, name this file in it as [scenarios] file.",
)


def scenario_file_output(written: Mapping[str, Any]) -> Output:
    def show(screen: Console) -> None:
        for line in _LINES:
            screen.print(printable(line.format_map(written)), soft_wrap=True)

    return Output("scenarios", written, {}, show, written["warnings"])
