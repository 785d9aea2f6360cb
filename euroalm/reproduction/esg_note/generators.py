"""The generators that the Institut des actuaires' note compares (6.2), on `market-2017`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import polars as pl

from assumptions.quotes import read_swaptions
from euroalm.reproduction.sampling import Effort
from euroalm.study.study import Study
from reports.papers.rows import read_printed

EXAMPLE = "market-2017"
# Section 6.1.3: normal volatilities at 5 years by 10, by distance from the money.
SMILE_TERMS = (5.0, 10.0)
SMILE = {-0.02: "34.0 bp", 0.0: "44.0 bp", 0.02: "54.0 bp"}

# The note's calls are all at the money, and so cannot set the shape of a smile. These are invented.
_JUMPS = {"jump_intensity": 0.1, "jump_mean": -0.15, "jump_volatility": 0.15}
_VARIANCE = {"mean_reversion": 1.0, "variance_volatility": 0.4, "variance_correlation": -0.6}
BS = {"model": "black-scholes"}
SVJD = {"model": "bates", **_VARIANCE, **_JUMPS}


class NoteGenerator(NamedTuple):
    """The keys of `[rates]` and `[equity]`, and which swaptions the rates are fitted to."""

    rates: Mapping[str, Any]
    equity: Mapping[str, Any]
    longest_expiry: float = 25

    @property
    def is_gaussian(self) -> bool:
        return self.rates["model"] in ("hull-white", "g2++")

    @property
    def fits_smile(self) -> bool:
        """Whether to fit the smile, whose slope only an LMM with a free shift can follow."""
        return self.rates["model"] in ("lmm", "lmm+") and "shift" not in self.rates


_HULL_WHITE = {"model": "hull-white"}
NOTE_GENERATORS = {
    "DDLMM SVJD": NoteGenerator({"model": "lmm"}, SVJD),
    "DDLMM BS 1": NoteGenerator({"model": "lmm"}, BS),
    "DDLMM BS 2": NoteGenerator({"model": "lmm"}, BS, longest_expiry=10),
    "LMM SVJD": NoteGenerator({"model": "lmm", "shift": 0.01}, SVJD),
    "LMM+ SVJD 1": NoteGenerator({"model": "lmm+"}, SVJD),
    "LMM+ SVJD 2": NoteGenerator({"model": "lmm+"}, SVJD, longest_expiry=10),
    "G2++ BS 1": NoteGenerator({"model": "g2++"}, BS),
    "G2++ BS 2": NoteGenerator({"model": "g2++"}, BS, longest_expiry=10),
    "HW BS": NoteGenerator(_HULL_WHITE, BS),
}
GENERATORS = NOTE_GENERATORS | {
    "HW Merton": NoteGenerator(_HULL_WHITE, {"model": "merton", **_JUMPS}),
    "HW Heston": NoteGenerator(_HULL_WHITE, {"model": "heston", **_VARIANCE}),
    "CIR++ BS": NoteGenerator({"model": "cir++", "initial_value": 0.01}, BS),
    "CIR2++ BS": NoteGenerator(
        {"model": "cir2++", "initial_value_1": 0.005, "initial_value_2": 0.005}, BS
    ),
    "BK BS": NoteGenerator({"model": "black-karasinski", "shift": 0.02}, BS),
    "BK2 BS": NoteGenerator({"model": "black-karasinski-2f", "shift": 0.02}, BS),
}
DESCRIPTION = (
    "The first nine generators are the note's, rebuilt from euroalm's models and fitted to its "
    "volatilities of 6.1.3. DDLMM is the shifted LMM, BS is Black-Scholes, and SVJD is Bates. The "
    "note's sets 1 and 2 came from different providers; here set 2 is fitted to expiries of up to "
    "10 years only. An LMM with no shift cannot start from this curve's negative rates, so LMM has "
    "a shift of 1%. The last six are not in the note; BK and BK2 are Black-Karasinski with one and "
    "two factors and a shift of 2%. Only DDLMM and LMM+ are fitted to the two quotes out of the "
    "money. The equity calls are all at the money, so the jumps (0.1 a year, mean -15%, deviation "
    "15%) and the variance's own mean reversion (1), volatility (40%) and correlation (-0.6) are "
    "invented."
)


def study_with(generator: NoteGenerator, effort: Effort) -> Study:
    study = effort.study(EXAMPLE)
    sections = {"rates": generator.rates, "equity": generator.equity}
    keys = {f"{name}.{key}": value for name, own in sections.items() for key, value in own.items()}
    return study.with_values({**keys, "calibration.swaptions": _swaptions(study, generator)})


def _swaptions(study: Study, generator: NoteGenerator) -> pl.DataFrame:
    """The example's quotes at the money, then the two out of it. All are repriced."""
    settings = study.settings.calibration
    assert settings.swaptions
    grid = read_swaptions(settings.swaptions, settings.quote)
    money = zip(grid.table["expiry"], grid.table["tenor"], grid.values, strict=True)
    rows = [
        (expiry, tenor, 0.0, "payer", volatility, float(expiry <= generator.longest_expiry))
        for expiry, tenor, volatility in money
    ]
    for offset, printed in SMILE.items():
        if offset:
            kind, weight = "payer" if offset > 0 else "receiver", float(generator.fits_smile)
            rows.append((*SMILE_TERMS, offset, kind, read_printed(printed)[0], weight))
    columns = ["expiry", "tenor", "strike_offset", "kind", "normal_vol", "weight"]
    return pl.DataFrame(rows, columns, orient="row")
