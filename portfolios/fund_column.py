"""The column that puts a contract or an asset in a segregated fund (canton)."""

from assumptions.tables import Text

FUND_COLUMN = Text("fund", blank=True, aliases=("canton",))
