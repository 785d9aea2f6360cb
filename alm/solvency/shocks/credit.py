"""The share of its value that a line loses to spread risk and to concentration risk."""

from __future__ import annotations

import numpy as np

from alm.solvency.issuers import STEPS, Issuers, quality_steps
from assumptions.ratings import UNRATED
from assumptions.solvency.parameters import Concentration, SpreadParameters, SpreadTable
from assumptions.support.arrays import Floats, Integers
from assumptions.tables import InputTable
from portfolios.assets.inventory import Assets


def spread_losses(issuers: Issuers, durations: Floats, rules: SpreadParameters) -> Floats:
    """Articles 176 and 180. A line that is no debt has a duration of 0, and loses nothing.

    Covered bonds and other states' bonds have their own tables, for the steps that these list.
    """
    steps, losses = issuers.steps, _from_table(rules, rules, issuers.steps, durations)
    for lines, table in ((issuers.covered, rules.covered), (issuers.other_state, rules.states)):
        listed = lines & (steps < len(table.levels))
        losses[listed] = _from_table(rules, table, steps[listed], durations[listed])
    return losses * (durations > 0) * ~issuers.exempt


def unit_spread_losses(units: InputTable, rules: SpreadParameters) -> Floats:
    """Article 84: each unit-linked row's bond funds are shocked as the bonds that they hold."""
    exposed = (units["bond_share"] > 0) & (units["bond_rating"] != "sovereign")
    losses = np.zeros(len(units))
    if exposed.any():
        steps = quality_steps(units["bond_rating"][exposed])
        losses[exposed] = _from_table(rules, rules, steps, units["bond_duration"][exposed])
    return losses


def _from_table(
    rules: SpreadParameters, table: SpreadTable, steps: Integers, durations: Floats
) -> Floats:
    """min(a + b x (duration - start of its band), 100%), with a duration of at least 1."""
    durations, starts = np.maximum(durations, rules.least_duration), np.array(rules.band_starts)
    band = np.searchsorted(starts, durations) - 1
    level, slope = (np.array(rows)[steps, band] for rows in (table.levels, table.slopes))
    return np.minimum(level + slope * (durations - starts[band]), 1)


def concentration_losses(assets: Assets, issuers: Issuers, rules: Concentration) -> Floats:
    """Articles 182 to 187: a name's charge is factor x max(exposure - threshold x assets, 0).

    The factor and the threshold depend on its lines' mean credit quality step, rounded up. Names
    combine as sqrt(sum of charge^2), and their lines lose that total in proportion to the charges.
    An issuer's covered bonds are a name apart, as are a state's bonds in its own currency.
    """
    table, value = assets.table, assets.market_value
    invested = table["class"] != "cash"
    named = invested & (table["issuer"] != "") & ~issuers.exempt & (value > 0)
    special = [table["class"] == "property", issuers.covered, issuers.other_state]
    kinds = np.select(special, ["building", "covered", "state"], "group")
    keys = [f"{kind} {name.casefold()}" for kind, name in zip(kinds, table["issuer"], strict=True)]
    _, first, name = np.unique(np.array(keys)[named], return_index=True, return_inverse=True)
    steps = np.where(issuers.steps == STEPS[UNRATED], rules.unrated_step, issuers.steps)
    exposure = np.bincount(name, value[named])
    step = np.ceil(np.bincount(name, (value * steps)[named]) / exposure - 1e-9).astype(int)

    kind = kinds[named][first]
    threshold = np.select(
        [kind == "building", (kind == "covered") & (step <= rules.last_covered_step)],
        [rules.property_threshold, rules.covered_threshold],
        np.array(rules.thresholds)[step],
    )
    factor = np.select(
        [kind == "building", kind == "state"],
        [rules.property_factor, np.array(rules.state_factors)[step]],
        np.array(rules.factors)[step],
    )
    charges = factor * np.maximum(exposure - threshold * value[invested].sum(), 0)
    losses = np.zeros(len(table))
    if charges.any():
        losses[named] = (charges / exposure)[name] * np.linalg.norm(charges) / charges.sum()
    return losses
