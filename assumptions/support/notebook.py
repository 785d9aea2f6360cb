"""Results that show as tables in a notebook."""

from __future__ import annotations

from html import escape
from typing import Any, ClassVar

MOST_ROWS = 60


class Tabular:
    """Shows a result as tables. `_shown` names the attributes, with a dot to reach inside one.

    Single values share one table, beside their `standard_errors` if the result has any. A frame, a
    mapping or a list of named tuples gets its own. The result's `warnings` come last.
    """

    _shown: ClassVar[tuple[str, ...]] = ()

    def _repr_html_(self) -> str:
        from operator import attrgetter

        import pandas as pd

        errors = getattr(self, "standard_errors", {})
        if hasattr(self, "standard_error") and not errors:
            errors = {self._shown[0]: self.standard_error}
        single, tables = {}, []
        for name in self._shown:
            value = attrgetter(name)(self)
            if isinstance(value, dict):
                value = pd.Series(value, dtype=object).to_frame("value")
            if isinstance(value, list | pd.DataFrame):
                tables += [_table(name, pd.DataFrame(value))] if len(value) else []
            elif value is not None:
                single[name] = {"value": _text(value), "standard error": _text(errors.get(name))}
        if single:
            columns = ["value", "standard error"] if errors else ["value"]
            tables.insert(0, pd.DataFrame(single).T[columns].to_html(notebook=True))
        warnings = [f"<p>Warning: {escape(text)}</p>" for text in getattr(self, "warnings", ())]
        # Both classes tell a notebook not to read what lies between dollar signs as mathematics.
        start = f'<div class="tex2jax_ignore mathjax_ignore"><b>{type(self).__name__}</b>'
        return "".join([start, *tables, *warnings, "</div>"])


def _table(name: str, frame: Any) -> str:
    return f"<p>{name}</p>{frame.map(_text).to_html(max_rows=MOST_ROWS, notebook=True)}"


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:z,.2f}" if abs(value) >= 100 else f"{value:z.5g}"
    return "" if value is None else str(value)
