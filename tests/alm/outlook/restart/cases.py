"""Restarting a study along one of its own paths, and comparing it with the unbroken projection."""

from dataclasses import replace

import numpy as np

from alm.projection.engine import only_row, project_members
from alm.rules.accounts import FIELDS, SECTIONS
from esg.scenarios.credit_paths import CreditPaths
from esg.scenarios.inflation_paths import InflationPaths
from esg.scenarios.paths import Forwards, Scenarios
from euroalm.outlook.plan.curves import curve_section
from euroalm.outlook.restart.rolling import roll_one_year

BALANCES = (*SECTIONS["Market values"], *SECTIONS["Books"])
TENORS = 40


def own_path(study, row=0):
    return only_row(study.source.block(0, study.settings.horizon, TENORS), row)


def rest_of(path):
    """The same path from year end 1, where its indices start again at 1."""

    def rebased(values):
        return values[:, 1:] / values[:, 1:2]

    credit, inflation = path.credit, path.inflation
    if credit:
        credit = CreditPaths(
            credit.forward, credit.transitions[:, 1:], credit.relative_prices[:, 1:]
        )
    if inflation:
        index, real = rebased(inflation.index), inflation.real_zero_coupon[:, 1:]
        inflation = InflationPaths(inflation.forward, index, real)
    indices = {name: rebased(index) for name, index in path.indices.items()}
    return Scenarios(
        rebased(path.deflator), path.zero_coupon[:, 1:], indices, {}, credit, inflation
    )


class OpeningOf:
    """Stands for a credit or inflation forward that has a path's own opening prices."""

    def __init__(self, forward, path):
        self.forward, self.path = forward, path

    def __getattr__(self, name):
        return getattr(self.forward, name)

    def paths(self, *shape):
        if len(shape) == 3:
            prices = self.path.credit.relative_prices[:, :1, :, : shape[2] + 1]
            return CreditPaths(self.forward, self.path.credit.transitions[:, :0], prices)
        real = self.path.inflation.real_zero_coupon[:, :1, : shape[0].shape[2]]
        return InflationPaths(self.forward, np.ones((1, 1)), real)


def restart(study, path, **events):
    """Roll a year. The later study opens on the path's own prices, whatever its models can fit."""
    rest = rest_of(path)
    prices = rest.zero_coupon[0, 0, 1:]
    rates = prices ** (-1 / np.arange(1, len(prices) + 1)) - 1
    rolled = roll_one_year(study, path, {"curve": curve_section(rates, 0.0, {})}, **events)
    credit, inflation = path.credit, path.inflation
    vars(rolled.study)["forwards"] = Forwards(
        credit and OpeningOf(credit.forward, rest), inflation and OpeningOf(inflation.forward, rest)
    )
    return rolled, rest


def accounts_on(study, path):
    found = project_members(study.fund, replace(path, drivers={}))
    return {name: each.accounts[0] for name, each in zip(study.fund.members, found, strict=True)}


def gaps(whole, later, start):
    """The lines of `later` that are not those of `whole` from the year `start`, to 1e-9."""
    found = {}
    for name, accounts in whole.items():
        size = max(np.abs(accounts[line]).max() for line in BALANCES)
        for line in FIELDS:
            first = 0 if line in BALANCES else 1
            expected, got = accounts[line][start + first :], later[name][line][first:]
            is_amount = not line.endswith(("_rate", "_return", "_index", "_yield", "contracts"))
            scale = size if is_amount else max(1, np.abs(expected).max())
            if not (worst := np.abs(got - expected).max() / scale) < 1e-9:
                found[name, line] = float(worst)
    return found


def restarted_gaps(study, years=3, row=0):
    """The gaps after each of `years` restarts in a row, and the last study."""
    path = own_path(study, row)
    whole, found = accounts_on(study, path), {}
    for year in range(1, years + 1):
        rolled, path = restart(study, path)
        study = rolled.study
        found |= {
            (year, *key): gap for key, gap in gaps(whole, accounts_on(study, path), year).items()
        }
    return found, study
