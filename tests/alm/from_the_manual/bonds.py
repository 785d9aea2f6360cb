"""Bonds and bond funds (docs/explanation: assets.md, credit.md and inflation.md)."""

from dataclasses import dataclass, replace

from tests.alm.from_the_manual.arithmetic import level_where, within

YEARS = range(40)


@dataclass
class Bonds:
    """Bonds of one rating and coupon type. Each list goes by year end."""

    rating: str | None
    floating: bool
    flows: list  # fixed coupons or margins, and redemptions
    nominal: list  # the nominal that earns the one-year rate in the year that ends there
    book: list

    def times(self, share):
        def scaled(amounts):
            return [share * amount for amount in amounts]

        return replace(
            self, flows=scaled(self.flows), nominal=scaled(self.nominal), book=scaled(self.book)
        )

    def plus(self, other):
        def added(name):
            return [a + b for a, b in zip(getattr(self, name), getattr(other, name), strict=True)]

        return replace(self, flows=added("flows"), nominal=added("nominal"), book=added("book"))

    def value(self, market, t, rating):
        """What is left after year end t, on the curve of `rating`."""
        total = 0.0
        for m in range(1, len(YEARS) - t):
            if self.flows[t + m] or self.nominal[t + m]:
                forward = market.price(t, m - 1) / market.price(t, m) - 1
                flow = self.flows[t + m] + self.nominal[t + m] * forward
                total += flow * market.price(t, m, rating)
        return total


def unit_bond(rating, floating, coupon, maturity, start=0):
    """A nominal of 1 from year end `start`, booked at par."""
    left = [within(max(maturity, 1) - (t - start)) if t >= start else 0.0 for t in YEARS]
    before = [0.0, *left[:-1]]
    flows = [coupon * before[t] + before[t] - left[t] if t > start else 0.0 for t in YEARS]
    return Bonds(rating, floating, flows, [n * floating for n in before], left)


def opening_bond(row, rating, market):
    floating = row.get("coupon_type") == "floating"
    bond = unit_bond(rating, floating, row["coupon_rate"], row["maturity"])
    bond = bond.times(row["market_value"] / bond.value(market, 0, rating))

    def book(t, rate):
        return sum(bond.flows[u] / (1 + rate) ** (u - t) for u in YEARS if u > t)

    rate = level_where(lambda rate: -book(0, rate), -row["book_value"], low=-0.5, high=1.0)
    return replace(bond, book=[book(t, rate) for t in YEARS])


def par_bond(market, t, rating, floating, maturity):
    """The coupon, or the margin, is that which makes it worth 1 on its own curve."""
    bare = unit_bond(rating, floating, 0.0, maturity, t).value(market, t, rating)
    annuity = sum(market.price(t, m, rating) for m in range(1, maturity + 1))
    return unit_bond(rating, floating, (1 - bare) / annuity, maturity, t)


def gathered(bonds):
    """One entry for each rating and coupon type, or migrations would double them every year."""
    kinds = {}
    for bond in bonds:
        kind = bond.rating, bond.floating
        kinds[kind] = kinds[kind].plus(bond) if kind in kinds else bond
    return list(kinds.values())


def carry_bonds(bonds, market, t, recovery, lines):
    """Income, defaults and migrations. Returns the bonds that are left, and the cash received."""
    left, cash = [], 0.0
    for bond in bonds:
        flow = bond.flows[t] + bond.nominal[t] * market.short_rate(t)
        shares, defaulted = market.migrations(t, bond.rating)
        recovered = defaulted * recovery * (flow + bond.value(market, t, None))
        lines["bond_income"] += flow + bond.book[t] - bond.book[t - 1]
        lines["recoveries"] += recovered
        lines["default_losses"] += defaulted * (bond.book[t] + flow) - recovered
        cash += (1 - defaulted) * flow + recovered
        left += [replace(bond.times(share), rating=to) for to, share in shares.items()]
    return gathered(left), cash


def zero_coupon_parts(duration):
    """A duration of k + f years is 1 - f at k years and f at k + 1."""
    k, f = divmod(duration, 1)
    return {int(k): 1 - f, int(k) + 1: f}


def zero_coupon_growth(market, t, m, rating, recovery):
    if m == 0:
        return 1 + market.short_rate(t)
    shares, defaulted = market.migrations(t, rating)
    closing = sum(share * market.price(t, m - 1, to) for to, share in shares.items())
    closing += defaulted * recovery * market.price(t, m - 1)
    return closing / market.price(t - 1, m, rating)
