"""The charge for counterparty default: on cash at bank (type 1) and on receivables (type 2)."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from alm.solvency.issuers import STEPS, Issuers
from assumptions.solvency.parameters import Default
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.notices import Notice
from portfolios.assets.inventory import Assets


class Counterparty(NamedTuple):
    """A bank, with what would be lost if it defaulted and the probability that it does."""

    name: str
    loss_given_default: float
    probability: float


class DefaultRisk(NamedTuple):
    """The gross charge for counterparty default, in euros, as it is computed from the exposures.

    Attributes:
        type_1: The charge on cash at bank.
        type_2: The charge on receivables.
        total: The two together.
        banks: The type 1 exposures, the largest first.
    """

    type_1: float
    type_2: float
    total: float
    banks: list[Counterparty]


def default_risk(
    assets: Assets, issuers: Issuers, given: SolvencySettings, rules: Default
) -> tuple[DefaultRisk, list[Notice]]:
    """Article 189: sqrt(type 1^2 + 2 x 0.75 x type 1 x type 2 + type 2^2).

    Type 2 (202) is 90% of what intermediaries have owed for over three months + 15% of the rest.
    """
    banks, warnings = _banks(assets, issuers, given.bank_rating, rules)
    first = type_1_charge(banks, rules)
    second = rules.overdue * given.overdue_receivables + rules.receivables * given.receivables
    total = math.sqrt(first**2 + 2 * rules.correlation * first * second + second**2)
    return DefaultRisk(first, second, total, banks), warnings


def type_1_charge(names: list[Counterparty], rules: Default) -> float:
    """Article 200: 3 s if s is at most 7% of all the losses L, 5 s up to 20%, else all of them.

    Article 201, with u = p (1 - p): s^2 = sum over i of 1.5 u(i) L(i)^2 / (2.5 - p(i))
    + sum over i and j of u(i) u(j) L(i) L(j) / (1.25 (p(i) + p(j)) - p(i) p(j)).
    """
    loss = np.array([each.loss_given_default for each in names])
    p = np.array([each.probability for each in names])
    weighted = p * (1 - p) * loss
    between = np.outer(weighted, weighted) / (1.25 * np.add.outer(p, p) - np.outer(p, p))
    deviation = math.sqrt(between.sum() + (1.5 * weighted * loss / (2.5 - p)).sum())
    for limit, multiple in zip(rules.deviation_limits, rules.multiples, strict=True):
        if deviation <= limit * loss.sum():
            return multiple * deviation
    return float(loss.sum())


def _banks(
    assets: Assets, issuers: Issuers, assumed_rating: str, rules: Default
) -> tuple[list[Counterparty], list[Notice]]:
    """Cash by issuer (articles 190, 192(6)), at the mean probability of its lines (199).

    Cash that names no issuer is all at one bank. An overdraft is not set off.
    """
    table = assets.table
    at_risk = (table["class"] == "cash") & (assets.market_value > 0) & ~issuers.exempt
    blank = table["rating"] == ""
    chance = np.array(rules.probabilities)[np.where(blank, STEPS[assumed_rating], issuers.steps)]
    lines: dict[str, list[int]] = {}
    for line in np.flatnonzero(at_risk).tolist():
        lines.setdefault(table["issuer"][line].casefold(), []).append(line)
    banks = []
    for rows in lines.values():
        name, values = table["issuer"][rows[0]], assets.market_value[rows]
        mean = float(np.average(chance[rows], weights=values))
        banks.append(
            Counterparty(name or Notice("solvency.unnamed_bank"), float(values.sum()), mean)
        )
    assumed = Notice("solvency.no_bank_rating", rating=assumed_rating)
    banks.sort(key=lambda bank: -bank.loss_given_default)
    return banks, table.remark(at_risk & blank, "rating", assumed)
