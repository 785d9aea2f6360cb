"""Arrays as the pandas tables that results give."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from assumptions.support.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd


def frame(
    rows: Floats, columns: Sequence[str], index: str = "year", first: int = 0
) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows, pd.RangeIndex(first, first + len(rows), name=index), list(columns))
