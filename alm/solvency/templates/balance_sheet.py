"""The template of the balance sheet."""

from __future__ import annotations

import numpy as np

from alm.solvency.record import SolvencyRecord
from alm.solvency.templates.cells import Cells, label, one_column

INVESTMENT_ROWS = {
    "R0080": "property",
    "R0090": "participations",
    "R0110": "listed_equity",
    "R0120": "unlisted_equity",
    "R0140": "government_bonds",
    "R0150": "corporate_bonds",
    "R0180": "funds",
    "R0220": "units",
    "R0410": "cash",
    "R0800": "overdrafts",
}
# Each total, after the totals that it is made of.
TOTALS = {
    "R0100": ("equities", "R0110 R0120"),
    "R0130": ("bonds", "R0140 R0150"),
    "R0070": ("investments", "R0080 R0090 R0100 R0130 R0180"),
    "R0310": ("life_recoverables", "R0330"),
    "R0270": ("recoverables", "R0310"),
    "R0500": ("total_assets", "R0040 R0070 R0220 R0270 R0360 R0410 R0420"),
    "R0600": ("life_provisions", "R0650"),
    "R0850": ("subordinated_liabilities", "R0870"),
    "R0900": ("total_liabilities", "R0600 R0690 R0730 R0780 R0800 R0850 R0880"),
}


def balance_sheet(result: SolvencyRecord) -> Cells:
    """S.02.01. Column C0010 is the Solvency II value, and C0020 that of the statutory books."""
    given, held, books = result.settings, result.investments, result.book_provisions
    linked, linked_margin = result.provisions.unit_linked, result.risk_margins.unit_linked
    life, life_margin = result.best_estimate - linked, result.risk_margin - linked_margin
    at_cost = {
        "R0330": ("life_recoverables_without_health", given.recoverables),
        "R0360": ("receivables", given.receivables + given.overdue_receivables),
        "R0420": ("other_assets", given.other_assets),
        "R0870": ("subordinated_in_own_funds", given.subordinated_debt.total),
        "R0880": ("other_liabilities", given.other_liabilities),
    }
    pairs: dict[str, tuple[str, tuple[float, ...]]] = {
        **{code: (f"held.{name}", held[name]) for code, name in INVESTMENT_ROWS.items()},
        **{code: (name, (amount, amount)) for code, (name, amount) in at_cost.items()},
        "R0040": ("deferred_tax_assets", (max(0.0, -result.deferred_tax), 0.0)),
        "R0650": ("life_provisions_without_health", (life + life_margin, books["reserves"])),
        "R0690": ("unit_linked_provisions", (linked + linked_margin, held["units"].book_value)),
        "R0730": ("other_provisions", (0.0, books["pre"])),
        "R0780": ("deferred_tax_liabilities", (max(0.0, result.deferred_tax), 0.0)),
    }
    for code, (name, parts) in TOTALS.items():
        pairs[code] = (name, tuple(np.sum([pairs[p][1] for p in parts.split()], axis=0).tolist()))
    excess = np.subtract(pairs["R0500"][1], pairs["R0900"][1])
    pairs["R1000"] = ("excess_of_assets", tuple(excess.tolist()))
    rows: Cells = {
        code: (label(name), {"C0010": value, "C0020": book})
        for code, (name, (value, book)) in pairs.items()
    }
    rows |= one_column("C0020", {"R0730": ("other_provisions", books["pre"])})
    provisions = {
        "R0670": ("best_estimate", life),
        "R0680": ("risk_margin", life_margin),
        "R0710": ("best_estimate", linked),
        "R0720": ("risk_margin", linked_margin),
    }
    return rows | one_column("C0010", provisions)
