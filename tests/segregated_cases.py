"""Two unlike segregated funds in one study, and each of them in a study of its own."""

from tests.funds import fund, line

COMMON = {
    "horizon": 8,
    "run": {"scenarios": 256},
    "curve__flat_rate": 0.03,
    "rates": {"model": "hull-white", "mean_reversion": 0.1, "volatility": 0.01},
    "equity": {"volatility": 0.2, "income_yield": 0.02},
    "real_world": {"equity_premium": 0.03},
    "mortality": {"male": "TH00-02", "female": "TF00-02"},
    "lapse": {"structural": 0.05, "dynamic": "onc-mid"},
    "expenses": {"reserve_rate": 0.003},
    "expected_rate": {"tenor": 5},
    "profit_sharing": {"legal_minimum": True, "smoothing": True, "gains_limit": 0.5},
    "investment": {"allocation": {"bond": 0.8, "equity": 0.15, "cash": 0.05}},
    "tax": {"corporate": 0.25},
    "solvency": {"symmetric_adjustment": 0.0},
}
_SAVER = {
    "age": 60,
    "sex": "M",
    "profit_share": 0.9,
    "fee_rate": 0.006,
    "last_credited_rate": 0.035,
}
_STATE = {"issuer_type": "sovereign", "country": "FR", "rating": "AA"}
CONTRACTS = {
    "A": [_SAVER | {"reserve": 1000.0, "guaranteed_rate": 0.035, "product": "old"}],
    "B": [
        _SAVER | {"reserve": 500.0, "product": "old"},
        _SAVER | {"reserve": 1500.0, "product": "new", "age": 45},
    ],
}
ASSETS = {
    "A": [
        line("bond", 1000.0, 1050.0, coupon_rate=0.02, maturity=1.0, **_STATE),
        line("equity", 200.0, 150.0),
    ],
    "B": [
        line("bond", 1700.0, 1600.0, coupon_rate=0.04, maturity=14.0, **_STATE),
        line("bond-fund", 300.0, 280.0, duration=4.5, rating="A", issuer_type="corporate"),
        line("equity", 400.0, 300.0),
    ],
}
OWN_KEYS = {
    "A": {"balance_sheet": {"ppb": [30.0]}, "profit_sharing": {"margin_floor": 0.002}},
    "B": {
        "balance_sheet": {"ppb": [20.0, 40.0], "capitalisation_reserve": 25.0},
        "investment": {"bond_maturity": 15, "turnover": 0.1},
    },
}


def _named(rows):
    """The funds' rows interleaved, so that none is in one piece."""
    named = [(n, row | {"fund": name}) for name, own in rows.items() for n, row in enumerate(own)]
    return [row for _, row in sorted(named, key=lambda pair: pair[0])]


def together(contracts=CONTRACTS, assets=ASSETS, **keys):
    return fund(_named(contracts), _named(assets), **(COMMON | {"funds": OWN_KEYS} | keys))


def alone(name, contracts=CONTRACTS, assets=ASSETS, **keys):
    own = {section: COMMON.get(section, {}) | given for section, given in OWN_KEYS[name].items()}
    return fund(contracts[name], assets[name], **(COMMON | own | keys))
