"""One set of parameters for each index model with a smile."""

from esg.indices.index_settings import IndexSettings

JUMPS = {"jump_intensity": 0.3, "jump_mean": -0.15, "jump_volatility": 0.12}
VARIANCE = {
    "initial_variance": 0.025,
    "long_run_variance": 0.04,
    "mean_reversion": 1.0,
    "variance_volatility": 0.4,
    "variance_correlation": -0.6,
}
PARAMETERS = {
    "merton": {"volatility": 0.15, **JUMPS},
    "heston": VARIANCE,
    "bates": VARIANCE | JUMPS,
}


def example(name, **changes):
    return IndexSettings.model_class(name).parse(PARAMETERS[name] | changes, "equity")
