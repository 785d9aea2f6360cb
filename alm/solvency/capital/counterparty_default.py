"""Counterparty default: on banks and reinsurers (type 1) and receivables (type 2)."""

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
    """A type 1 exposure: what would be lost in a default, and the probability of one."""

    name: str
    loss_given_default: float
    probability: float


class DefaultRisk(NamedTuple):
    """The gross charge for counterparty default, in euros, as it is computed from the exposures.

    Attributes:
        type_1: The charge on cash at bank, on reinsurers and on other counterparties.
        type_2: The charge on receivables.
        total: The two together.
        banks: The type 1 exposures by name, the largest first.
    """

    type_1: float
    type_2: float
    total: float
    banks: list[Counterparty]


def default_risk(
    assets: Assets, issuers: Issuers, given: SolvencySettings, rules: Default
) -> tuple[DefaultRisk, list[Notice]]:
    """Type 2 (article 202) is 90% of intermediaries' debts over 3 months late + 15% of the rest."""
    cash, warnings = _cash(assets, issuers, given.bank_rating, rules)
    others = [
        Counterparty(each.name, each.loss_given_default, _probability(each.rating, rules))
        for each in given.other_counterparties
    ]
    names = _by_name([*cash, *_reinsurers(given, rules), *others])
    first = type_1_charge(names, rules)
    second = rules.overdue * given.overdue_receivables + rules.receivables * given.receivables
    return DefaultRisk(first, second, both_types(first, second, rules), names), warnings


def both_types(first: float, second: float, rules: Default) -> float:
    """Article 189: sqrt(type 1^2 + 2 x 0.75 x type 1 x type 2 + type 2^2)."""
    return math.sqrt(first**2 + 2 * rules.correlation * first * second + second**2)


def reinsurance_charge(given: SolvencySettings, rules: Default) -> float:
    """The type 1 charge on reinsurers alone, which stays in the risk margin (article 38)."""
    return type_1_charge(_by_name(_reinsurers(given, rules)), rules)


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


def _cash(
    assets: Assets, issuers: Issuers, assumed_rating: str, rules: Default
) -> tuple[list[Counterparty], list[Notice]]:
    """Article 192(6): the loss on cash is its value. An overdraft is not set off."""
    table = assets.table
    at_risk = (table["class"] == "cash") & (assets.market_value > 0) & ~issuers.exempt
    blank = table["rating"] == ""
    chance = np.array(rules.probabilities)[np.where(blank, STEPS[assumed_rating], issuers.steps)]
    columns = (each[at_risk].tolist() for each in (table["issuer"], assets.market_value, chance))
    assumed = Notice("solvency.no_bank_rating", rating=assumed_rating)
    return list(map(Counterparty, *columns)), table.remark(at_risk & blank, "rating", assumed)


def _reinsurers(given: SolvencySettings, rules: Default) -> list[Counterparty]:
    """Article 192(2): the loss is max(50% (recoverable + 50% SCR saved) - F x collateral, 0)."""
    found = []
    for each in given.reinsurers:
        at_risk = rules.reinsurance_loss * (each.recoverable + rules.mitigation * each.scr_saved)
        loss = max(at_risk - each.collateral_factor * each.collateral, 0.0)
        found.append(Counterparty(each.name, loss, _probability(each.rating, rules)))
    return found


def _probability(rating: str | None, rules: Default) -> float:
    return rules.unrated_other if rating is None else rules.probabilities[STEPS[rating]]


def _by_name(exposures: list[Counterparty]) -> list[Counterparty]:
    """Articles 190 and 199: a group is one name, at the mean probability of its exposures.

    Cash that names no issuer is all at one bank. The largest name comes first.
    """
    groups: dict[str, list[Counterparty]] = {}
    for each in exposures:
        if each.loss_given_default > 0:
            groups.setdefault(each.name.casefold(), []).append(each)
    merged = []
    for group in groups.values():
        names, losses, chances = zip(*group, strict=True)
        mean = float(np.average(chances, weights=losses))
        merged.append(Counterparty(names[0] or Notice("solvency.unnamed_bank"), sum(losses), mean))
    return sorted(merged, key=lambda each: -each.loss_given_default)
