"""The Python calls whose results are frozen. They run in a copy of a release's stored files."""

import json

import esg
import euroalm
from euroalm import closed_forms
from tests.released.runs import CREDIT, DEMO, HELD, INPUTS, LINKED, SHORT


def study(name=DEMO, values=None):
    return euroalm.load(f"studies/{name}", SHORT | (values or {}))


def refusal():
    try:
        study(values={"horizon": -1})
    except euroalm.InputError as error:
        return {"error": error, "unpacked": [[a, b, c] for a, b, c in error.problems]}


def change():
    value, error = found = euroalm.value(study(), "P").change_from(euroalm.value(study()))
    return {"result": found, "unpacked": [value, error]}


def block():
    rates = esg.HullWhite(curve=esg.FlatCurve(0.03), mean_reversion=0.05, volatility=0.008)
    economy = esg.Economy(rates, {"equity": esg.BlackScholes(volatility=0.2)})
    return esg.Simulation(economy, count=4).block(0, horizon=3, longest_tenor=2)


def report():
    """Its other sections are the results of the calls of the same names."""
    return euroalm.report(study(), only=["portfolio", "scenarios"])


CALLS = {
    "allocate": lambda: euroalm.allocate(study(), [{"bond": 0.9, "equity": 0.1}]),
    "block": block,
    "by_policy": lambda: euroalm.by_policy(study(LINKED)),
    "calibrate": lambda: euroalm.calibrate(study(LINKED)),
    "capital": lambda: euroalm.capital(study()),
    "change_from": change,
    "check": lambda: euroalm.check(f"studies/{CREDIT}"),
    "compare": lambda: euroalm.compare(study()),
    "death_claims": lambda: closed_forms.death_claims([100], [0.01], 0.9),
    "estimate": lambda: euroalm.estimate(
        equity="history.csv:equity", short_rate="history.csv:short", jumps=True
    ),
    "examples": euroalm.examples,
    "guaranteed_contract": lambda: closed_forms.guaranteed_contract(100, 90, 5, 0.03, 0.1),
    "import_simbel": lambda: euroalm.import_simbel("simbel", "imported"),
    "init": lambda: euroalm.init("fresh"),
    "load": lambda: {"name": study().name, "horizon": study().settings.horizon},
    "movement": lambda: euroalm.movement(study(), study(values={"lapse.partial": 0.02})),
    "orsa": lambda: euroalm.orsa(study(values={"orsa.years": 1}), "crash"),
    "refusal": refusal,
    "report": report,
    "reproduce": lambda: euroalm.reproduce("course"),
    "rerun": lambda: euroalm.rerun("report", study(values=HELD | {"run.seed": 2})),
    "scr": lambda: euroalm.scr(study()),
    "scr_by_rules": lambda: dict.fromkeys(euroalm.scr_by_rules(study()), 0),
    "sensitivities": lambda: euroalm.sensitivities(study(), "rates"),
    "trace": lambda: euroalm.trace(study()),
    "validate": lambda: euroalm.validate(study(values={"run.scenarios": 256})),
    "value": lambda: euroalm.value(study()),
    "write_scenarios": lambda: euroalm.write_scenarios(study(), "written.parquet"),
}


def seeded_scenarios(seed=7):
    """The last year end of a few paths, for each model, measure and way of sampling."""
    models = json.loads((INPUTS / "models.json").read_bytes())
    curve = esg.SmithWilsonCurve([1, 5, 10, 20], [0.01, 0.015, 0.02, 0.023], 0.033, 0.1)
    rates = {
        name: getattr(esg, name)(curve=curve, **keys) for name, keys in models["rates"].items()
    }
    indices = {name: getattr(esg, name)(**keys) for name, keys in models["indices"].items()}
    pairs = {name: (model, indices["BlackScholes"]) for name, model in rates.items()}
    pairs |= {name: (rates["HullWhite"], model) for name, model in indices.items()}
    for name, (rate_model, index) in pairs.items():
        world = esg.RealWorld(equity_premium=0.03, rate_risk_price=-0.02 * rate_model.is_random)
        economy = esg.Economy(rate_model, {"equity": index}, real_world=world)
        for measure, sampling in (("Q", "plain"), ("Q", "sobol"), ("P", "antithetic")):
            paths = esg.Simulation(economy, 256, seed, measure, sampling).block(1, 3, 5)
            place = f"scenarios.{name}.{measure}.{sampling}"
            yield f"{place}.deflator", float(paths.deflator[5, 3])
            yield f"{place}.zero_coupon", float(paths.zero_coupon[60, 3, 5])
            yield f"{place}.equity", float(paths.indices["equity"][127, 3])
