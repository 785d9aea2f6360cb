"""Who owes each line of the inventory: its credit quality, its currency, and if it is a state."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np

from assumptions.ratings import GRADES, UNRATED, letter_grade
from assumptions.solvency.parameters import States
from assumptions.support.arrays import Flags, Integers, Texts
from assumptions.support.notices import Notice
from assumptions.tables import InputTable

# Credit quality steps. A defaulted bond takes the last, and the rules' tables end with the unrated.
STEPS = {grade: step for step, grade in enumerate((*GRADES, UNRATED))} | {"D": len(GRADES) - 1}
DEBT = ("bond", "bond-fund")


class Issuers(NamedTuple):
    """By line of the inventory.

    Attributes:
        steps: The credit quality step.
        currencies: The currency's code.
        exempt: Owed by a state of the EEA in its own currency, or by a listed international body.
            It bears no spread (article 180(2)), concentration (187(3)) or default risk (199).
        other_state: Owed by another state, in its own currency (180(3), 187(4)).
        covered: A covered bond (180(1), 187(1)).
        warnings: What was assumed where the inventory is silent.
    """

    steps: Integers
    currencies: Texts
    exempt: Flags
    other_state: Flags
    covered: Flags
    warnings: list[Notice]


def classify_issuers(table: InputTable, rules: States, day: date) -> Issuers:
    steps = quality_steps(table["rating"])
    table.refuse(steps < 0, "rating", *_fault_and_fix("rating"))
    currencies = _codes(table, "currency", "[A-Z]{3}")
    debt = np.isin(table["class"], DEBT) & (table["market_value"] > 0)
    state = (debt | (table["class"] == "cash")) & (table["issuer_type"] == "sovereign")
    countries = _codes(table, "country", "([A-Z]{2})?", state)

    pairs = zip(countries, currencies, strict=True)
    at_home = state & np.array([rules.is_own_currency(*pair, day) for pair in pairs])
    in_eea, unknown = np.isin(countries, rules.eea), state & (countries == "")
    assumed = unknown & (currencies == "EUR")
    exempt = (at_home & in_eea) | (state & np.isin(countries, rules.bodies)) | assumed
    other_state = at_home & ~exempt

    exposed = (table["class"] != "cash") & ~exempt & (table["market_value"] > 0)
    abroad = state & ~(exempt | other_state | unknown)
    nameless = exposed & (table["class"] != "bond-fund") & (table["issuer"] == "")
    remarks = (
        (debt & (table["issuer_type"] == ""), "issuer_type", Notice("solvency.no_issuer_type")),
        (assumed, "country", Notice("solvency.no_country")),
        (unknown & ~assumed, "currency", Notice("solvency.foreign_sovereign")),
        (abroad, "currency", Notice("solvency.not_own_currency")),
        (debt & exposed & (table["rating"] == ""), "rating", Notice("solvency.no_rating")),
        (nameless, "issuer", Notice("solvency.no_issuer")),
    )
    warnings = [warning for remark in remarks for warning in table.remark(*remark)]
    covered = debt & (table["covered"] == "yes") & ~(exempt | other_state)
    return Issuers(steps, currencies, exempt, other_state, covered, warnings)


def quality_steps(ratings: Iterable[str]) -> Integers:
    """-1 stands for what is no rating."""
    grades = (letter_grade(rating) or rating.upper() for rating in ratings)
    return np.array([STEPS.get(grade, -1) for grade in grades])


def _codes(table: InputTable, column: str, pattern: str, needed: Flags | bool = True) -> Texts:
    codes = np.array([code.upper().replace("€", "EUR") for code in table[column]], dtype=object)
    wrong = np.array([not re.fullmatch(pattern, code) for code in codes])
    table.refuse(wrong & needed, column, *_fault_and_fix(column))
    return codes


def _fault_and_fix(column: str) -> tuple[Notice, Notice]:
    return Notice(f"solvency.unknown_{column}.fault"), Notice(f"solvency.unknown_{column}.fix")
