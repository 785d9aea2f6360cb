"""What the fund holds, earns, trades and provides for (docs/explanation/assets.md)."""

from dataclasses import dataclass

from tests.alm.from_the_manual import bonds

CLASSES = {"bond-fund": "bond_funds", "equity": "equity", "property": "property"}


@dataclass
class LineAtCost:
    kind: str
    value: float
    cost: float
    income_yield: float
    duration: float
    rating: str | None


def looked_through(study):
    """The inventory with its accrued interest, where each fund has given way to its holdings."""
    for row in study.table("assets"):
        accrued = row.get("accrued_interest", 0)
        value, book = row["market_value"] + accrued, row["book_value"] + accrued
        if "look_through" not in row:
            yield row | {"market_value": value, "book_value": book}
            continue
        held = [h for h in study.table("look_through") if h["look_through"] == row["look_through"]]
        cash = sum(h["weight"] for h in held if h["class"] == "cash")
        of_the_fund = {name: row[name] for name in ["income_yield"] if name in row}
        for holding in held:
            weight = holding["weight"]
            its_book = (book - cash * value) * weight / (1 - cash)
            yield of_the_fund | holding | {"market_value": weight * value, "book_value": its_book}


class Assets:
    def __init__(self, study, market):
        self.study, self.market = study, market
        self.recovery = 1 - study("credit.loss_given_default")
        self.bonds, self.cash, self.pdd = [], 0.0, 0.0
        self.capitalisation_reserve = study("balance_sheet.capitalisation_reserve")
        self.pre = study("balance_sheet.pre")
        at_cost = {}
        for number, row in enumerate(looked_through(study)):
            kind, rating = row["class"], row.get("rating")
            if kind == "cash":
                self.cash += row["market_value"]
            elif kind == "bond":
                self.bonds.append(bonds.opening_bond(row, rating, market))
            else:
                impairs = bool(study("accounting.pdd_threshold"))
                duration = row.get("duration", 0)
                key = number if impairs else (kind, row.get("income_yield"), duration, rating)
                paid_out = row.get("income_yield", study(f"{kind}.income_yield"))
                line = at_cost.setdefault(key, LineAtCost(kind, 0, 0, paid_out, duration, rating))
                pdd = row.get("pdd", 0) if impairs else 0
                line.value += row["market_value"]
                line.cost += row["book_value"] + pdd
                self.pdd += pdd
        self.lines = list(at_cost.values())

    def of_class(self, kind):
        return [line for line in self.lines if line.kind == kind]

    def bonds_value(self, t):
        return sum(bond.value(self.market, t, bond.rating) for bond in self.bonds)

    def market_value(self, t):
        return self.bonds_value(t) + sum(line.value for line in self.lines) + self.cash

    def book_value(self, t):
        at_cost = sum(line.cost for line in self.lines) - self.pdd
        return sum(bond.book[t] for bond in self.bonds) + at_cost + self.cash

    def unrealised_gain(self):
        return sum(line.value - line.cost for line in self.lines) + self.pdd

    def balances(self, t):
        lines = {"bonds": self.bonds_value(t), "bonds_book": sum(b.book[t] for b in self.bonds)}
        for kind, name in CLASSES.items():
            lines[name] = sum(line.value for line in self.of_class(kind))
            lines[f"{name}_cost"] = sum(line.cost for line in self.of_class(kind))
        lines["capitalisation_reserve"] = self.capitalisation_reserve
        return lines | {"cash": self.cash, "pdd": self.pdd, "pre": self.pre}

    def earn(self, t, mid_year_flow, lines):
        market, i = self.market, self.market.short_rate(t)
        lines["cash_interest"] = self.cash * i + mid_year_flow * ((1 + i) ** 0.5 - 1)
        self.bonds, paid = bonds.carry_bonds(self.bonds, market, t, self.recovery, lines)
        lines["bonds_carried"] = self.bonds_value(t) + paid
        for line in self.lines:
            if line.kind == "bond-fund":
                line.value *= sum(
                    share * bonds.zero_coupon_growth(market, t, m, line.rating, self.recovery)
                    for m, share in bonds.zero_coupon_parts(line.duration).items()
                )
                lines["bond_funds_carried"] += line.value
            else:
                line.value *= market.growth(t, line.kind)
            lines["dividends_and_rents"] += line.income_yield * line.value
            line.value *= 1 - line.income_yield
        self.cash += mid_year_flow + lines["cash_interest"] + paid + lines["dividends_and_rents"]

    def allocation(self, t):
        dated = [row for row in self.study("investment.allocation_by_year", []) if row["year"] <= t]
        return dated[-1] if dated else self.study("investment.allocation", None)

    def trade(self, t, lines):
        weights = self.allocation(t)
        if weights:
            total = max(self.market_value(t) - lines["set_aside"], 0)
            held = {kind: sum(line.value for line in self.of_class(kind)) for kind in CLASSES}
            held["bond"] = held.pop("bond-fund") + self.bonds_value(t)
            excess = {kind: value - weights.get(kind, 0) * total for kind, value in held.items()}
            cash_excess = -sum(excess.values())
            corridor = self.study("investment.corridor") * total
            if max(map(abs, [*excess.values(), cash_excess])) > corridor:
                self.cash -= cash_excess
                if excess["bond"] > 0:
                    self.sell_bonds(t, excess["bond"] / held["bond"], lines)
                    self.trade_class("bond-fund", excess["bond"] / held["bond"], lines)
                else:
                    self.buy_bonds(t, -excess["bond"])
                for kind in ("equity", "property"):
                    if held[kind] > 0:
                        self.trade_class(kind, excess[kind] / held[kind], lines)
                    else:
                        first = self.of_class(kind)[0]
                        first.value, first.cost = -excess[kind], first.cost - excess[kind]
        for line in self.lines:
            realised = self.study("investment.turnover") * (line.value - line.cost)
            line.cost += realised
            lines["index_gains"] += realised

    def sell_bonds(self, t, share, lines):
        for bond in self.bonds:
            gain = share * (bond.value(self.market, t, bond.rating) - bond.book[t])
            lines["bond_gains"] += gain
            lines["floater_gains"] += gain * bond.floating
        self.bonds = [bond.times(1 - share) for bond in self.bonds]

    def buy_bonds(self, t, amount):
        for part in self.study("investment.purchases", [{"weight": 1}]):
            maturity = part.get("maturity", self.study("investment.bond_maturity", 10))
            floating = part.get("coupon_type") == "floating"
            bond = bonds.par_bond(self.market, t, part.get("rating"), floating, maturity)
            self.bonds.append(bond.times(part["weight"] * amount))

    def trade_class(self, kind, share_sold, lines):
        """A negative share is a purchase."""
        for line in self.of_class(kind):
            if share_sold > 0:
                lines["index_gains"] += share_sold * (line.value - line.cost)
                line.cost *= 1 - share_sold
            else:
                line.cost -= share_sold * line.value
            line.value *= 1 - share_sold

    def provide(self, lines):
        study = self.study
        change = max(lines["bond_gains"] - lines["floater_gains"], -self.capitalisation_reserve)
        lines["capitalisation_change"] = change
        if study("accounting.capitalisation_net_of_tax"):
            lines["capitalisation_tax"] = study("tax.corporate") * change
        self.capitalisation_reserve += change - lines["capitalisation_tax"]
        if threshold := study("accounting.pdd_threshold"):
            impaired = [line for line in self.lines if line.value < (1 - threshold) * line.cost]
            lines["pdd_change"] = sum(line.cost - line.value for line in impaired) - self.pdd
            self.pdd += lines["pdd_change"]
        loss = max(-self.unrealised_gain(), 0)
        pre = min(self.pre + loss / study("accounting.pre_years", 3), loss)
        lines["pre_change"], self.pre = pre - self.pre, pre

    def realise(self, asked):
        """Gains for the target, from the lines in gain alone. Returns those that were realised."""
        in_gain = [line for line in self.lines if line.value > line.cost]
        available = sum(line.value - line.cost for line in in_gain)
        limit = self.study("profit_sharing.gains_limit", 1) * self.unrealised_gain()
        gains = max(min(asked, limit, available), 0)
        for line in in_gain:
            line.cost += gains * (line.value - line.cost) / available
        return gains
