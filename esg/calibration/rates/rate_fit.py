"""A study's rate model fitted as its `[calibration]` section asks, with what to beware of."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.calibration.calibration_settings import CalibrationSettings
from esg.calibration.quotes.rate_quotes import QuoteWeights, read_quotes, reweighted
from esg.calibration.rates.by_term import gathered, split_by_term
from esg.calibration.rates.diagnosis import rate_warnings
from esg.calibration.rates.fit import fit_rates, search_space
from esg.calibration.rates.negative_rates import NegativeLimit
from esg.calibration.results import Calibration
from esg.curves.curve import Curve
from esg.rates.model import RateModel
from esg.rates.rate_settings import RateSettings


def calibrate_rates(
    chosen: RateSettings,
    options: CalibrationSettings,
    curve: Curve,
    reprice_given: bool,
    weights: QuoteWeights | None,
    limit: NegativeLimit | None,
) -> Calibration:
    """`weights` are the fund's, where the study asks for them."""
    model, held, warnings = chosen.chosen, chosen.parameters, chosen.warnings("rates")
    space = search_space(model, curve, held, options.feller)
    if not space.free:
        code = "calibration.reason.all_given" if held else "calibration.reason.deterministic"
        reason = Notice(code, section="rates")
        warnings.append(Notice("calibration.rates_not_fitted", reason=reason))
    quotes, found = read_quotes(options, curve) if space.free or reprice_given else ([], [])
    if options.weights == "fund" and space.free:
        if weights is None:
            raise InputError.of("calibration.weights", "calibration.no_fund")
        quotes = reweighted(quotes, weights)
    by_term = options.rate_volatility == "term" and model.has_volatility_by_term
    if by_term:
        space = split_by_term(space, quotes)
    elif options.rate_volatility == "term" and space.free:
        key = "calibration.rate_volatility"
        warnings.append(Notice("scenarios.unused_key", key=key, model=chosen.model))
    unseen = space.unseen(quotes)
    fitted = tuple(gathered(dict.fromkeys((k for k in space.free if k not in unseen), 0.0)))

    def repriced(rates: RateModel) -> Calibration:
        prices = rates.prices([quote.instrument for quote in quotes])
        return Calibration(rates, fitted, tuple(quotes), prices, {}, warnings + found)

    fit = partial(fit_rates, model, curve, quotes, held, options.error, options.feller, by_term)
    result = repriced(fit())
    if limit and fitted and (share := limit.share(result.rates)) > limit.most:
        _refuse_negative_forwards(limit, result.rates)
        before, result = result, repriced(fit(limit))
        errors = [1e4 * (each.mean_volatility_error or 0) for each in (before, result)]
        figures = {"share": share, "most": limit.most, "before": errors[0], "after": errors[1]}
        result.warnings.append(Notice("calibration.limit_binds", **figures))
        # The limit is then the cause of any miss, and other settings would not fix it.
        remarks = rate_warnings(result, space, options)
        result.warnings.extend(n for n in remarks if n.code != "calibration.one_sided_miss")
    else:
        result.warnings.extend(rate_warnings(result, space, options))
    return within_limit(result, limit)


def within_limit(result: Calibration, limit: NegativeLimit | None) -> Calibration:
    """The result with its share of negative rates. A share above the limit is refused."""
    if limit is None:
        return result
    if (share := limit.share(result.rates)) > limit.most:
        key, figures = "calibration.max_negative_share", {"model": result.model, "share": share}
        raise InputError.of(key, "calibration.limit_out_of_reach", most=limit.most, **figures)
    return replace(result, negative_rate_share=share)


def _refuse_negative_forwards(limit: NegativeLimit, rates: RateModel) -> None:
    if rates.fits_curve and (share := limit.share(rates.with_volatility_scaled(0))) > limit.most:
        key = "calibration.max_negative_share"
        raise InputError.of(key, "calibration.negative_forwards", share=share, most=limit.most)
