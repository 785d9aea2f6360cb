import pandas as pd
import pytest

import esg
from esg.generator.market_settings import calibrate_market
from tests.esg.calibration.test_fit import CURVE, QUOTES, fitted, market

# One expiry and tenor, so mean reversion is not fitted, and a smile that Hull-White cannot follow.
SMILE = pd.DataFrame(
    {"expiry": 5, "tenor": 10, "strike": [0.0, 0.02, 0.04], "normal_vol_bp": [40, 60, 120]}
)


def warning(result, code):
    (found,) = (each for each in result.warnings if each.code == code)
    return found


def test_a_poor_fit_does_not_ask_to_remove_a_key_that_was_never_given():
    result = fitted("hull-white", SMILE)
    assert "mean_reversion = 0.02" in warning(result, "calibration.needs_terms")
    assert warning(result, "calibration.poor_fit").endswith("on average. Try another model.")


def test_a_poor_fit_names_the_given_keys_alone():
    advice = warning(fitted("hull-white", SMILE, {"volatility": 0.002}), "calibration.poor_fit")
    assert advice.endswith("Remove volatility from [rates] to fit more.")
    assert advice.in_language("fr").endswith(
        "Retirez volatility de [rates] pour calibrer davantage de paramètres."
    )


def test_fellers_error_does_not_name_a_default():
    held = {"variance_reversion": 0.1, "variance_volatility": 1.0}
    with pytest.raises(esg.InputError) as refused:
        fitted("lmm+", QUOTES, held, feller=True)
    assert refused.value.problems[0].fault.endswith(
        "with rates.variance_reversion, rates.variance_volatility"
    )


@pytest.mark.parametrize("index", ["equity", "property"])
def test_too_few_calls_are_worded_in_french_for_any_section(index):
    calls = pd.DataFrame({"expiry": 1, "forward_strike": [0.9, 1.0], "implied_vol": [0.22, 0.2]})
    settings = market(None, {f"{index}_calls": calls}, **{index: {"model": "merton"}})
    found = warning(calibrate_market(settings, CURVE), "calibration.few_quotes")
    assert found.endswith(f"Give some under [{index}].")
    french = found.in_language("fr")
    assert french.startswith("4 paramètres sont calibrés sur 2 prix")
    assert french.endswith(f"Fixez-en certains sous [{index}].")
