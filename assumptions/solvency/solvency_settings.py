"""The `[solvency]` section."""

from __future__ import annotations

from typing import Annotated, Literal, TypeAlias

from pydantic import BeforeValidator, PlainValidator, StrictBool

from assumptions.ratings import UNRATED, Grade, letter_grade
from assumptions.support.errors import InputError
from assumptions.support.ranges import ANY, INTEREST_RATE, NON_NEGATIVE, SHARE, Range
from assumptions.support.sections import Section
from assumptions.tables import TableSource

RuleSet: TypeAlias = Literal["2015", "2027"]
Amount = Annotated[float, NON_NEGATIVE]


def _amount_or(limits: Range, *words: str) -> PlainValidator:
    """An amount that the study supplies, or a word that says how it is computed."""

    def check(given: object) -> float | str:
        if not isinstance(given, str):
            return limits.check(given)
        if given not in words:
            raise InputError.of("", "solvency.not_an_amount", given=given, words=words)
        return given

    return PlainValidator(check)


Charge = Annotated[float | Literal["computed"], _amount_or(NON_NEGATIVE, "computed")]
Balance = Annotated[float | Literal["computed"], _amount_or(ANY, "computed")]
SurplusFunds = Annotated[
    float | Literal["none", "simplified", "flat"],
    _amount_or(NON_NEGATIVE, "none", "simplified", "flat"),
]


def _none_if_unrated(given: object) -> object:
    return None if letter_grade(str(given)) == UNRATED else given


GradeOrUnrated = Annotated[Grade | None, BeforeValidator(_none_if_unrated)]


class Curve2027Settings(Section):
    """What the 2027 rules need beyond `[curve]`. Absent keys come from it or from the rules."""

    swaps: TableSource | None = None
    credit_risk_adjustment: Annotated[float, Range(0, 0.01, fraction=True)] = 0.001
    ultimate_forward_rate: Annotated[float, INTEREST_RATE] | None = None
    convergence_speed: Annotated[float, Range(0.01, 1, fraction=True)] | None = None
    volatility_adjustment: Annotated[float, Range(-0.02, 0.05, fraction=True)] | None = None


class SubordinatedDebt(Section):
    """Its value, by the tier that its terms give it. The money that it raised is in the assets."""

    tier_1: Amount = 0.0
    tier_2: Amount = 0.0
    tier_3: Amount = 0.0

    @property
    def total(self) -> float:
        return self.tier_1 + self.tier_2 + self.tier_3


class OtherCounterparty(Section):
    """A type 1 exposure whose loss the study has worked out, such as that on derivatives."""

    name: str
    rating: GradeOrUnrated = None
    loss_given_default: Amount


class Reinsurer(Section):
    """`collateral_factor` is F in article 192(2)."""

    name: str
    rating: GradeOrUnrated = None
    recoverable: Amount
    scr_saved: Amount = 0.0
    collateral: Amount = 0.0
    collateral_factor: Annotated[float, SHARE] = 0.5


class SolvencySettings(Section):
    """The choices of the standard formula, and the amounts that a model of the fund cannot know."""

    symmetric_adjustment: Annotated[float, Range(-0.13, 0.13, fraction=True)] | None = None
    recalibrate: StrictBool = False
    fixed_expense_share: Annotated[float, SHARE] = 0.0
    counterparty_default: Charge = "computed"
    bank_rating: Grade = "A"
    reinsurers: tuple[Reinsurer, ...] = ()
    other_counterparties: tuple[OtherCounterparty, ...] = ()
    earned_premiums: Amount | None = None
    previous_earned_premiums: Amount | None = None
    unit_linked_expenses: Amount | None = None
    risk_margin_run_off: Literal["drivers", "best-estimate"] = "drivers"
    mcr_floor: Amount | None = None
    curve_2027: Curve2027Settings = Curve2027Settings()

    tax_rate: Annotated[float, SHARE] | None = None
    tax_net_assets: Annotated[float, ANY] | None = None
    future_taxable_profits: Amount = 0.0
    deferred_tax: Balance = "computed"
    deferred_tax_adjustment: Charge = "computed"

    surplus_funds: SurplusFunds = "none"
    committed_ppb: Amount = 0.0
    surplus_funds_share: Annotated[float, SHARE] = 0.7
    surplus_funds_taxed: StrictBool = False

    receivables: Amount = 0.0
    overdue_receivables: Amount = 0.0
    other_assets: Amount = 0.0
    other_liabilities: Amount = 0.0
    subordinated_debt: SubordinatedDebt = SubordinatedDebt()
    foreseeable_dividends: Amount = 0.0
    share_capital: Amount = 0.0
    other_own_funds: Annotated[float, ANY] = 0.0

    @property
    def recoverables(self) -> float:
        """What reinsurers owe on the with-profit business."""
        return sum((each.recoverable for each in self.reinsurers), 0.0)

    @property
    def assets_outside(self) -> float:
        """The company's assets that are not in the fund's inventory."""
        return self.receivables + self.overdue_receivables + self.recoverables + self.other_assets

    @property
    def net_outside(self) -> float:
        """Those assets, less the debts that the projection does not know of."""
        return self.assets_outside - self.other_liabilities - self.subordinated_debt.total
