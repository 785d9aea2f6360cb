"""The models fitted to market quotes."""

from __future__ import annotations

from esg.calibration.results import Calibration
from esg.generator.full_calibration import calibrate_everything
from euroalm.study.study import Study, as_study


def calibrate(study: Study | str = "demo") -> Calibration:
    """Fit the parameters that a study leaves out, as valuing it would, and reprice its quotes.

    Args:
        study: A `Study`, a folder, a `study.toml` or the name of a bundled example.
            It needs quotes under `[calibration]`, or a `[credit]` section.

    Returns:
        A `Calibration`: the models, the repricing table and the errors.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"rates": {"model": "hull-white"}})
        >>> result = euroalm.calibrate(study)
        >>> result.model, result.fitted
        ('hull-white', ('mean_reversion', 'volatility'))
    """
    study = as_study(study)
    return calibrate_everything(study.settings, study.quote_weights)
