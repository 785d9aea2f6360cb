"""The years of one scenario, in the order of docs/model.md, as the lines of `trace`."""

from collections import defaultdict

from tests.alm.from_the_manual import behaviour
from tests.alm.from_the_manual.assets import Assets
from tests.alm.from_the_manual.euros import Annuity, EuroRow
from tests.alm.from_the_manual.sharing import Sharing
from tests.alm.from_the_manual.units import UnitRow, run_switched_units

MID_YEAR_BENEFITS = "deaths + surrenders + partial_surrenders + annuities_mid_year"
EXPENSES = "contract_expenses - asset_expenses - overheads - unit_linked_expenses"
SCHEDULE = "scheduled_premiums - scheduled_benefits - scheduled_expenses"
FINANCIAL_INCOME = (
    "cash_interest + bond_income + dividends_and_rents + index_gains + bond_gains"
    " - default_losses - capitalisation_change - pre_change - pdd_change"
)
YEAR_END_PAYMENTS = (
    "maturities + annuities_year_end + levies + ppb_paid + death_floor_cost"
    " + switches_to_units - switches_to_euros"
)
RESULT = (
    f"financial_income + capitalisation_tax + loadings + penalties - {EXPENSES}"
    " - guaranteed_interest - exit_interest - discretionary_interest + ppb_released"
    f" - ppb_allocated + unit_linked_fees + unit_linked_loadings - death_floor_cost + {SCHEDULE}"
)
LIABILITIES = "reserves + scheduled_reserve + ppb + capitalisation_reserve + pre"


def total(lines, formula):
    """A sum of lines, written as in the manual."""
    words = f"+ {formula}".split()
    terms = zip(words[::2], words[1::2], strict=True)
    return sum(lines[name] if sign == "+" else -lines[name] for sign, name in terms)


class Projection:
    def __init__(self, study, market):
        self.study, self.market = study, market
        self.assets = Assets(study, market)
        self.unit_rows = [UnitRow(study, row) for row in study.table("unit_linked")]
        self.savings = [EuroRow(study, row, "contracts") for row in study.table("contracts")]
        self.savings += [row.euros for row in self.unit_rows]
        self.rows = self.savings + [Annuity(study, row) for row in study.table("annuities")]
        self.sharing = Sharing(study, self.rows)
        self.schedule = {row["year"]: row for row in study.table("schedule")}

        self.years = [self.with_balances(0, defaultdict(float))]
        for t in range(1, study("horizon") + 1):
            self.years.append(self.year(t, self.years[-1]))
        self.pay_at_the_horizon(study("horizon"), self.years[-1])

    def with_balances(self, t, lines):
        lines |= self.assets.balances(t)
        lines["deflator"] = self.market.rows[t]["deflator"]
        lines["reserves"] = sum(row.reserve for row in self.rows)
        lines["contracts"] = sum(row.count for row in self.rows)
        lines["units"] = sum(row.units for row in self.rows)
        lines["units"] += sum(sum(row.held.values()) for row in self.unit_rows)
        lines["scheduled_reserve"] = self.schedule.get(t, {}).get("reserve", 0)
        lines["ppb"] = sum(self.sharing.vintages)
        lines["own_funds"] = self.assets.book_value(t) - total(lines, LIABILITIES)
        return lines

    def year(self, t, opening):
        lines = defaultdict(float)
        self.read_the_market(t, opening, lines)
        switched_to_euros = self.run_contracts(t, lines)
        self.run_assets(t, opening, lines)
        rates = self.share_profits(opening, lines)
        self.credit(rates, switched_to_euros, lines)
        self.close(t, opening, lines)
        return self.with_balances(t, lines)

    def read_the_market(self, t, opening, lines):
        study, market = self.study, self.market
        lines["cash_rate"] = market.short_rate(t)
        for index in ("equity", "property"):
            lines[f"{index}_return"] = market.growth(t, index) - 1
        lines["expense_index"] = (1 + study("expenses.inflation")) ** (t - 1)
        lines["expected_rate"] = behaviour.expected_rate(study, market, t)
        last = opening["target_rate"] if t > 1 else study("target_rate.last", None)
        lines["target_rate"] = behaviour.target_rate(study, market, t, last)

    def run_contracts(self, t, lines):
        """Steps 2 and 3, and the units. Returns what each row gets from units at year end."""
        opening = {row: row.reserve for row in self.savings}
        for row in self.rows:
            row.mid_year(t, lines)
        for row, reserve in opening.items():
            weight = reserve / sum(opening.values()) if reserve else 0
            lines["structural_lapse_rate"] += weight * row.structural
            lines["dynamic_lapse_rate"] += weight * (row.w - row.structural)
        switched = {row: run_switched_units(row, self.market, t, lines) for row in self.rows}
        for row in self.unit_rows:
            switched[row.euros] += row.run_year(self.market, t, lines)
        for name in ("premiums", "benefits", "expenses"):
            lines[f"scheduled_{name}"] = self.schedule.get(t, {}).get(name, 0)
        lines["overheads"] = self.study("expenses.overhead") * lines["expense_index"]
        held = max(self.assets.market_value(t - 1), 0)
        lines["asset_expenses"] = self.study("expenses.asset_rate") * held
        return switched

    def run_assets(self, t, opening, lines):
        flow = total(lines, f"premiums - {EXPENSES} + unit_linked_loadings + {SCHEDULE}")
        flow -= total(lines, MID_YEAR_BENEFITS)
        lines["yield_base"] = self.assets.book_value(t - 1) + flow / 2
        self.assets.earn(t, flow, lines)
        self.assets.cash += lines["unit_linked_fees"]
        if self.study("investment.set_aside_outflows"):
            lines["set_aside"] = self.known_outflows(opening, lines)
        self.assets.trade(t, lines)
        self.assets.provide(lines)

    def known_outflows(self, opening, lines):
        due = lines["death_floor_cost"] - lines["switches_to_euros"]
        for row in self.rows:
            closing, levy = row.credited(max(row.g, opening["credited_rate"]))
            due += levy + row.m * closing + (1 - row.m) * row.share_switched * row.reserve
        if not any((1 - row.m) * row.reserve for row in self.rows):
            due += opening["ppb"]
        return due

    def set_yield(self, lines):
        income = lines["financial_income"] = total(lines, FINANCIAL_INCOME)
        if self.study("accounting.yield_net_of_asset_expenses"):
            income -= lines["asset_expenses"]
        lines["portfolio_yield"] = income / lines["yield_base"] if lines["yield_base"] > 0 else 0
        self.sharing.owe(lines)

    def share_profits(self, opening, lines):
        net_flow = total(lines, "premiums - loadings") - total(lines, MID_YEAR_BENEFITS)
        lines["mean_provisions"] = total(opening, "reserves + ppb") + net_flow / 2
        self.set_yield(lines)
        asked = self.sharing.gains_asked(opening["reserves"], lines)
        lines["gains_for_target"] = self.assets.realise(asked)
        lines["index_gains"] += lines["gains_for_target"]
        self.set_yield(lines)
        return self.sharing.share(opening["reserves"], lines)

    def credit(self, rates, switched_to_euros, lines):
        for row, rate in rates.items():
            if row.base:
                lines["credited_rate"] += row.base * rate / lines["interest_base"]
            lines["reserves_at_guarantee"] += row.base * (rate <= row.g)
            row.credit(rate, lines)
            to_units = row.share_switched * row.reserve
            lines["switches_to_units"] += to_units
            row.units += to_units
            row.reserve += switched_to_euros[row] - to_units
        if lines["interest_base"] == 0:
            lines["ppb_paid"] = lines["discretionary_interest"]
        if not any(row.reserve for row in self.rows):
            lines["ppb_paid"] += sum(self.sharing.vintages)
            self.sharing.vintages = [0.0] * 8

    def close(self, t, opening, lines):
        rise = self.schedule.get(t, {}).get("reserve", 0) - opening["scheduled_reserve"]
        lines["result"] = total(lines, RESULT) - rise
        taxable = lines["result"] - opening["tax_losses"]
        if self.study("accounting.capitalisation_net_of_tax"):
            taxable += total(lines, "capitalisation_change - capitalisation_tax")
        lines["tax"] = self.study("tax.corporate") * max(taxable, 0)
        lines["tax_losses"] = max(-taxable, 0)
        lines["dividend"] = total(lines, "result - tax")
        self.assets.cash -= total(lines, f"{YEAR_END_PAYMENTS} + tax + dividend")

    def pay_at_the_horizon(self, t, lines):
        book = self.assets.book_value(t)
        gain = self.assets.market_value(t) - book + lines["pre"]
        if lines["reserves"] > 0 and book > 0:
            share = sum(row.s * row.reserve for row in self.rows) / lines["reserves"]
            lines["final_gains"] = share * total(lines, "reserves + ppb") / book * max(gain, 0)
        lines["final_reserves"] = total(lines, "reserves + scheduled_reserve")
        lines["final_ppb"] = lines["ppb"]
        lines["final_shareholders"] = self.years[0]["own_funds"] + gain
        lines["final_shareholders"] += total(lines, "capitalisation_reserve - final_gains")
