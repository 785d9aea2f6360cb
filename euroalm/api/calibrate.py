"""The models fitted to market quotes."""

from __future__ import annotations

from esg.calibration.results import Calibration
from esg.generator.full_calibration import calibrate_everything
from euroalm.study.study import Study, as_study


def calibrate(study: Study | str = "demo") -> Calibration:
    """Fit the parameters that the study leaves out, as valuing it would, and reprice its quotes."""
    return calibrate_everything(as_study(study).settings)
