"""What is owed, the PPB and the credited rates (docs/model.md, steps 5 to 7)."""

import math

from tests.alm.from_the_manual.arithmetic import level_where


class Sharing:
    def __init__(self, study, rows):
        self.study, self.rows = study, rows
        self.smoothing = self.key("smoothing", True)
        self.has_minimum = self.key("legal_minimum", True)
        self.vintages = (study("balance_sheet.ppb", []) + [0.0] * 8)[:8]  # newest first
        self.accounts = {}
        for row in rows:
            self.accounts.setdefault(row.account, []).append(row)
        self.carried = dict.fromkeys(self.accounts, 0.0)
        self.legal_carry = 0.0

    def key(self, name, default=0.0):
        return self.study(f"profit_sharing.{name}", default)

    def carries_losses(self, name):
        return self.accounts[name][0].product.get("carry_losses") == "yes"

    def in_its_year(self, name):
        return not self.smoothing or self.accounts[name][0].product.get("credit_in_year") == "yes"

    def above_guarantees(self, name, y):
        return sum(row.base * max(0, row.s * y - row.f - row.g) for row in self.accounts[name])

    def account(self, name, y):
        if not self.carries_losses(name):
            return self.above_guarantees(name, y)
        rows = [row for row in self.accounts[name] if row.s > 0]
        return sum(row.base * (row.s * y - row.f - row.g) for row in rows) + self.carried[name]

    def contractual(self, y):
        return sum(max(self.account(name, y), 0) for name in self.accounts)

    def owe(self, lines):
        """Step 5, at the yield in `lines`."""
        y = lines["portfolio_yield"]
        technical = lines["fees"] + lines["loadings"] + lines["penalties"]
        technical -= lines["contract_expenses"] + lines["overheads"]
        if not self.study("accounting.yield_net_of_asset_expenses"):
            technical -= lines["asset_expenses"]
        interest = lines["guaranteed_interest"] + lines["exit_interest"] + lines["fees"]
        self.legal_account = (
            self.key("financial_share", 0.85) * y * lines["mean_provisions"]
            + (self.key("technical_share", 0.9) * technical if technical > 0 else technical)
            + self.legal_carry
        )
        self.legal = self.legal_account - interest
        self.margin = y * lines["mean_provisions"] + technical - interest

        self.direct = self.needed = 0.0
        for name, rows in self.accounts.items():
            direct = max(self.account(name, y), 0) * self.in_its_year(name)
            target = lines["target_rate"] + rows[0].product.get("target_spread", 0)
            needed = sum(row.base * max(0, target - row.g) for row in rows if row.s > 0)
            self.direct += direct
            self.needed += max(needed, direct) if self.smoothing else needed
        self.owed = max(self.contractual(y), self.legal if self.has_minimum else 0)

    def free_ppb(self, reserves):
        """P - H."""
        return max(sum(self.vintages) - self.key("ppb_floor") * reserves, 0)

    def lacking(self, reserves):
        if not self.smoothing:
            return 0.0
        funded = max(self.free_ppb(reserves) + self.owed, self.direct + self.vintages[-1])
        return self.needed - funded

    def gains_asked(self, reserves, lines):
        if self.lacking(reserves) <= 0 or lines["yield_base"] <= 0:
            return 0.0
        wanted = self.needed - self.free_ppb(reserves)
        rise = level_where(self.contractual, wanted) - lines["portfolio_yield"]
        slope = self.key("financial_share", 0.85) * lines["mean_provisions"]
        if self.has_minimum and slope > 0:
            rise = min(rise, (wanted - self.legal) / slope)
        return rise * lines["yield_base"]

    def release(self, reserves, allocated, lines):
        oldest_first = [*reversed(self.vintages), allocated]
        rules = [oldest_first[0]]
        if self.smoothing:
            rules.append(min(self.needed - self.direct, self.free_ppb(reserves) + allocated))
        if (cap := self.key("ppb_cap", None)) is not None:
            rules.append(sum(oldest_first) - cap * reserves)
        pace = min(lines["interest_base"] / reserves, 1) if reserves else 1
        for j in range(int(self.key("ppb_look_ahead")) + 1):
            rules.append(sum(oldest_first[: j + 1]) / sum(pace**n for n in range(j + 1)))
        released = to_take = min(max(rules), sum(oldest_first))
        for position, vintage in enumerate(oldest_first):
            oldest_first[position] -= min(vintage, to_take)
            to_take -= min(vintage, to_take)
        self.vintages = oldest_first[:0:-1]
        return released

    def share(self, reserves, lines):
        """The rest of step 6, then step 7. Returns each row's rate."""
        y = lines["portfolio_yield"]
        spare = self.margin - self.owed - self.key("margin_floor") * reserves
        given_up = max(min(self.lacking(reserves), spare), 0)
        direct = self.direct if self.smoothing else self.owed
        lines["ppb_forced"], lines["ppb_allocated"] = self.vintages[-1], self.owed - direct
        lines["ppb_released"] = self.release(reserves, self.owed - direct, lines)
        lines["margin_given_up"], lines["target_amount"] = given_up, self.needed
        lines["discretionary_interest"] = direct + lines["ppb_released"] + given_up
        lines["contractual_amount"], lines["contractual_in_year"] = self.contractual(y), self.direct
        rates = self.rates(y, lines["discretionary_interest"])

        self.carried = {name: min(self.account(name, y), 0) for name in self.accounts}
        lines["contractual_carry"] = sum(self.carried.values())
        if self.has_minimum:
            after = self.key("carry_forward") == "after-guarantee"
            self.legal_carry = min(self.legal if after else self.legal_account, 0)
            lines["legal_minimum"], lines["legal_carry"] = max(self.legal, 0), self.legal_carry
        return rates

    def least_rates(self, name, y):
        rows, account = self.accounts[name], self.account(name, y)
        if not self.in_its_year(name) or (self.carries_losses(name) and account <= 0):
            return {row: row.g for row in rows}
        if self.carries_losses(name):
            y = level_where(lambda level: self.above_guarantees(name, level), account)
        return {row: max(row.g, row.s * y - row.f) for row in rows}

    def rates(self, y, amount):
        least = {}
        for name in self.accounts:
            least |= self.least_rates(name, y)
        nobody_shares = not any(row.base * row.s for row in self.rows)

        def rate(row, z):
            spread = row.product.get("target_spread", 0) if row.s > 0 and self.smoothing else 0
            return max(least[row], (1 if nobody_shares else row.s) * z - row.f + spread)

        def cost(z):
            return sum(row.base * (rate(row, z) - row.g) for row in self.rows)

        if amount <= cost(-50) + 1e-9 or math.isinf(z := level_where(cost, amount)):
            return least
        return {row: rate(row, z) for row in self.rows}
