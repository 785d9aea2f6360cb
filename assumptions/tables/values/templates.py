"""The regulator's lists of assets: S.06.02, the Tripartite Template (TPT), and their CIC codes."""

from __future__ import annotations

import re
from functools import lru_cache

from assumptions.tables.values.names import words_of

# Each column's fields, best first: S.06.02's by code or by label, TPT's by number and first words.
FIELDS = {
    "id": r"\bc0040\b|^asset id code( and type of code)?$|^14 identification",
    "class": r"\bc0290\b|^12 cic",
    "market_value": r"\bc0170\b|^(total solvency (ii|2) amount|montant total solvabilite (ii|2))$"
    r"|^24 market",
    "accrued_interest": r"\bc0180\b|^126 accrued",
    "nominal": r"\bc0140\b|^(par amount|montant au pair)$|^19 nominal",
    "weight": r"^26 valuation weight",
    "coupon_rate": r"^33 coupon",
    "coupon_type": r"^32 interest rate type",
    "maturity": r"\bc0390\b|^39 maturity",
    "rating": r"\bc0340\b|^59 credit quality",
    "issuer": r"\bc0200\b|^issuer name$|^46 issuer name",
    "country": r"\bc0270\b|^issuer country$|^52 issuer country",
    "currency": r"\bc0280\b|^21 quotation currency",
    "duration": r"\bc0360\b|^90 modified duration",
}
CODE = re.compile(r"(?i)E?C0\d{3}")
# TPT gives coupons in per cent of the nominal.
IN_PERCENT = ("coupon_rate",)
# A country or XL, XT, XV, then a category and a subcategory (Regulation 2015/2450, annex V).
CIC = re.compile(r"([A-Z]{2})?([0-9A-F][0-9])")
# By subcategory, or else by category. Others, such as derivatives, have no class of their own.
CIC_CLASSES = {
    **dict.fromkeys(("1", "2", "8"), "bond"),
    **dict.fromkeys(("3", "41", "47"), "equity"),
    **dict.fromkeys(("7", "43"), "cash"),
    **dict.fromkeys(("9", "45"), "property"),
    "42": "bond-fund",
}
# Central governments, supranationals, treasury bills and central banks.
CIC_SOVEREIGN = ("11", "12", "15", "17")
CIC_COVERED = ("26", "27")
UNLISTED = ("XL", "XT")


@lru_cache(maxsize=50_000)
def template_field(header: str) -> str | None:
    """The column that a header of S.06.02 or TPT stands for."""
    words = words_of(header)
    return next((name for name, form in FIELDS.items() if re.search(form, words)), None)


def cic_facts(cell: str) -> dict[str, str]:
    """What a CIC code says, by column; nothing if the cell is no code of a known class."""
    found = CIC.fullmatch(cell.upper())
    kind = found and (CIC_CLASSES.get(found[2]) or CIC_CLASSES.get(found[2][0]))
    if not (found and kind):
        return {}
    place, code = found.groups()
    facts = {"class": kind}
    if code in CIC_SOVEREIGN:
        facts["issuer_type"] = "sovereign"
    elif code[0] in "28":
        facts["issuer_type"] = "corporate"
    if code in CIC_COVERED:
        facts["covered"] = "yes"
    if code == "47" or (code[0] == "3" and place in UNLISTED):
        facts["equity_type"] = "2"
    return facts
