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
    """Par swap rates, from which the 2027 curve is built. Without them it is approximated."""
    credit_risk_adjustment: Annotated[float, Range(0, 0.01, fraction=True)] = 0.001
    """Taken off the swap rates."""
    ultimate_forward_rate: Annotated[float, INTEREST_RATE] | None = None
    """That of `[curve]` if absent."""
    convergence_speed: Annotated[float, Range(0.01, 1, fraction=True)] | None = None
    """0.11 if absent. It is higher during an approved phase-in."""
    volatility_adjustment: Annotated[float, Range(-0.02, 0.05, fraction=True)] | None = None
    """That of `[curve]` if absent. The 2027 rules size it otherwise: give yours."""


class SubordinatedDebt(Section):
    """Its value, by the tier that its terms give it. The money that it raised is in the assets."""

    tier_1: Amount = 0.0
    """The value of the debt that counts as restricted tier 1."""
    tier_2: Amount = 0.0
    """The value of the debt that counts as tier 2."""
    tier_3: Amount = 0.0
    """The value of the debt that counts as tier 3."""

    @property
    def total(self) -> float:
        return self.tier_1 + self.tier_2 + self.tier_3


class OtherCounterparty(Section):
    """A type 1 exposure whose loss the study has worked out, such as that on derivatives."""

    name: str
    """Exposures and cash with one name are one counterparty."""
    rating: GradeOrUnrated = None
    """With none, or `NR`, the probability of default is 4.2%."""
    loss_given_default: Amount
    """The loss in euros if it defaults."""


class Reinsurer(Section):
    """A reinsurer, as a counterparty that may default. Its treaty is not projected."""

    name: str
    """Exposures and cash with one name are one counterparty."""
    rating: GradeOrUnrated = None
    """With none, or `NR`, the probability of default is 4.2%."""
    recoverable: Amount
    """What it owes, in euros. It counts as an asset."""
    scr_saved: Amount = 0.0
    """The treaty's risk-mitigating effect, in euros. It does not lower the SCR."""
    collateral: Amount = 0.0
    """In euros, at its risk-adjusted value."""
    collateral_factor: Annotated[float, SHARE] = 0.5
    """F in article 192(2): 0.5, or 1 under article 197."""


class SolvencySettings(Section):
    """The choices of the standard formula, and the amounts that a model of the fund cannot know."""

    symmetric_adjustment: Annotated[float, Range(-0.13, 0.13, fraction=True)] | None = None
    """Added to the equity shocks; 0 with a warning if absent. It is held within 10% either way, or
    13% from 2027, with a warning."""
    recalibrate: StrictBool = False
    """Whether the models are fitted to the quotes again on each shocked curve."""
    fixed_expense_share: Annotated[float, SHARE] = 0.0
    """The share of the expenses per contract that stays after a mass lapse."""
    counterparty_default: Charge = "computed"
    """An amount, even 0, is that module's charge, gross and net."""
    bank_rating: Grade = "A"
    """Taken for cash whose `rating` is empty. The default is used with a warning."""
    reinsurers: tuple[Reinsurer, ...] = ()
    """Reinsurers, for counterparty default."""
    other_counterparties: tuple[OtherCounterparty, ...] = ()
    """Other type 1 exposures that are not in the inventory, such as derivatives."""
    earned_premiums: Amount | None = None
    """Last year's premiums, without unit-linked, for operational risk."""
    previous_earned_premiums: Amount | None = None
    """The same for the year before."""
    unit_linked_expenses: Amount | None = None
    """Last year's, for operational risk. If absent, the first projected year's."""
    risk_margin_run_off: Literal["drivers", "best-estimate"] = "drivers"
    """Whether future SCRs follow each risk's own driver, or the best estimate."""
    mcr_floor: Amount | None = None
    """The absolute floor of the MCR; 4,000,000 if absent."""
    curve_2027: Curve2027Settings = Curve2027Settings()
    """What the 2027 rules need to build their curve."""

    tax_rate: Annotated[float, SHARE] | None = None
    """The rate of deferred tax; `tax.corporate` if absent."""
    tax_net_assets: Annotated[float, ANY] | None = None
    """The company's net assets for tax. If absent, they are taken from the books."""
    future_taxable_profits: Amount = 0.0
    """The probable profits that you can justify, even after the SCR's loss."""
    deferred_tax: Balance = "computed"
    """An amount, even 0, is the net liability; negative for an asset."""
    deferred_tax_adjustment: Charge = "computed"
    """An amount, even 0, is the loss that tax absorbs, as a positive number."""

    surplus_funds: SurplusFunds = "none"
    """How much of the PPB counts as tier 1: a method, or an amount."""
    committed_ppb: Amount = 0.0
    """The PPB that is already allotted, or set aside for guaranteed rates (A132-3)."""
    surplus_funds_share: Annotated[float, SHARE] = 0.7
    """The share of the eligible PPB that the flat method counts."""
    surplus_funds_taxed: StrictBool = False
    """Whether surplus funds add to deferred tax."""

    receivables: Amount = 0.0
    """Owed by policyholders and intermediaries, and not in the inventory."""
    overdue_receivables: Amount = 0.0
    """Besides those, what intermediaries have owed for over three months."""
    other_assets: Amount = 0.0
    """Assets that are not in the inventory. They take no shock."""
    other_liabilities: Amount = 0.0
    """Liabilities that are not in the provisions. They take no shock."""
    subordinated_debt: SubordinatedDebt = SubordinatedDebt()
    """Its value by tier. The money that it raised belongs in the inventory."""
    foreseeable_dividends: Amount = 0.0
    """Taken off tier 1."""
    share_capital: Amount = 0.0
    """Shown apart from the reconciliation reserve in S.23.01. It moves no total."""
    other_own_funds: Annotated[float, ANY] = 0.0
    """Added to tier 1 with no limit, with a warning. If it is negative and tax is computed, it is
    taken as `deferred_tax`, and absorbs only a `deferred_tax_adjustment` that you give."""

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
