"""A row in euros through a year (docs/model.md, steps 2, 3 and 7, and the page on annuities)."""

import math

from tests.alm.from_the_manual import behaviour
from tests.alm.from_the_manual.arithmetic import within

DEFAULTS_FROM_THE_PRODUCT = ("guaranteed_rate", "profit_share", "fee_rate")


class EuroRow:
    """A savings contract. Its one-letter attributes are the manual's symbols, for this year."""

    def __init__(self, study, row, table):
        self.study, self.product = study, study.products[row["product"]]
        self.row = {name: self.product[name] for name in DEFAULTS_FROM_THE_PRODUCT} | row
        self.account = row["product"], table
        self.reserve, self.count = row.get("reserve", 0.0), row.get("count", 1)
        self.s, self.f = self.row["profit_share"], self.row["fee_rate"]
        self.r = row.get("last_credited_rate", 0.0)
        self.social_levy = study("tax.social_levy")
        self.units = 0.0  # what it has switched into its product's units

    def set_rates(self, t, lines):
        study, product, row = self.study, self.product, self.row
        self.g = row["guaranteed_rate"] * within(row.get("guarantee_term", t) - (t - 1))
        if row.get("guarantee_basis") == "gross":
            self.g -= self.f
        if self.s == 0:
            self.g = max(self.g, -self.f)
        share = product.get("exit_rate_share", 0)
        self.e = max(self.g, share * self.r) if share else self.g
        self.q = behaviour.death_rate(study, product, row, t)
        self.structural = behaviour.structural_rate(study, row, t)
        d = behaviour.dynamic_rate(study, product, self.r - lines["expected_rate"])
        to_units = product.get("lapses_to_units", 0) * max(d, 0)
        self.w, self.p = within(self.structural + d - to_units), study("lapse.partial")
        x = min(to_units / (1 - self.w), 1) if self.w < 1 else 0
        self.share_switched = 1 - (1 - x) * (1 - product.get("switch_to_units", 0))
        self.k = behaviour.penalty(study, product, row, t)
        self.m = float(t == math.ceil(row.get("term", 0)))
        self.contracts_staying = (1 - self.q) * (1 - self.w)

    death_line, term_line = "deaths", "maturities"

    def mid_year(self, t, lines):
        self.set_rates(t, lines)
        opening, q, w, p = self.reserve, self.q, self.w, self.p
        grown = (1 + self.e) ** 0.5
        kept = opening * (1 - q) * (1 - w) * (1 - p)
        paid = {
            self.death_line: opening * q * grown,
            "surrenders": opening * (1 - q) * w * grown * (1 - self.k),
            "partial_surrenders": opening * (1 - q) * (1 - w) * p * grown * (1 - self.k),
        }
        for name, amount in paid.items():
            lines[name] += amount
        lines["penalties"] += (opening * (1 - q) - kept) * grown * self.k

        opening_count, self.count = self.count, self.count * self.contracts_staying
        premium = behaviour.premium(self.product, self.row, t, self.count)
        net_premium = premium * (1 - self.row.get("premium_loading", 0))
        lines["premiums"] += premium
        lines["loadings"] += premium - net_premium
        self.reserve, self.base = kept + net_premium, kept + net_premium / 2

        half_year = (1 + self.g) ** 0.5
        lines["interest_base"] += self.base
        lines["fees"] += self.base * self.f
        lines["guaranteed_interest"] += self.base * self.g + (opening - kept) * (half_year - 1)
        lines["exit_interest"] += (opening - kept) * (grown - half_year)

        def expense(key):
            return behaviour.expense(self.study, self.product, key)

        commissions = self.product.get("commission_rate", 0) * opening
        commissions += self.product.get("premium_commission_rate", 0) * premium
        lines["commissions"] += commissions
        lines["contract_expenses"] += (
            expense("reserve_rate") * opening
            + expense("per_contract") * lines["expense_index"] * opening_count
            + expense("benefit_rate") * (sum(paid.values()) + self.m * kept)
            + commissions
        )

    def credited(self, rate):
        """The reserve after a year at this rate, and the levy that was taken from it."""
        levy = self.social_levy * max(self.base * rate, 0)
        return self.reserve + self.base * rate - levy, levy

    def credit(self, rate, lines):
        closing, levy = self.credited(rate)
        lines["levies"] += levy
        lines[self.term_line] += self.m * closing
        self.reserve, self.r = (1 - self.m) * closing, rate
        if self.m == 1:
            self.count = 0


class Annuity(EuroRow):
    """An immediate annuity in arrears, on one life."""

    death_line, term_line = "annuities_mid_year", "annuities_year_end"

    def __init__(self, study, row):
        super().__init__(study, row, "annuities")
        self.g = self.e = row["technical_rate"]
        self.w = self.p = self.k = self.share_switched = self.social_levy = 0.0
        self.alive = [1.0]
        while self.alive[-1] > 0:
            q = behaviour.death_rate(study, self.product, row, len(self.alive))
            self.alive.append(self.alive[-1] * (1 - q))
        self.reserve = self.reserve_after(0)

    def payments(self, t):
        """What year t is expected to pay at mid-year and at year end, before any revaluation."""
        annuity, n = self.row["annuity"], self.row["payments_per_year"]
        opening, closing = self.alive[t - 1], self.alive[t]
        return annuity * (1 - 1 / n) * (opening + closing) / 2, annuity * closing / n

    def reserve_after(self, t):
        total = 0.0
        for year in reversed(range(t + 1, len(self.alive))):
            a, b = self.payments(year)
            total = (total + b) / (1 + self.g) + a / (1 + self.g) ** 0.5
        return total

    def set_rates(self, t, lines):
        (a, b), left = self.payments(t), self.reserve_after(t)
        grown = a * (1 + self.g) ** 0.5
        self.q, self.m = grown / (grown + b + left), b / (b + left)
        self.contracts_staying = self.alive[t] / self.alive[t - 1]
