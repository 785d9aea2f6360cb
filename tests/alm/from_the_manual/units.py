"""Units, their floor on death, and switches (docs/explanation/unit-linked.md)."""

from tests.alm.from_the_manual import behaviour, bonds
from tests.alm.from_the_manual.arithmetic import within
from tests.alm.from_the_manual.euros import EuroRow


def unit_terms(product):
    return {
        name.removeprefix("unit_"): cell
        for name, cell in product.items()
        if name.startswith("unit_")
    }


def mix(terms):
    """The share of each holding. A bond fund is named by its maturity and its rating."""
    shares = {index: terms.get(f"{index}_share", 0) for index in ("equity", "property")}
    if terms.get("bond_share"):
        rating = None if terms["bond_rating"] == "sovereign" else terms["bond_rating"]
        for m, part in bonds.zero_coupon_parts(terms["bond_duration"]).items():
            shares[m, rating] = part * terms["bond_share"]
    return shares | {"cash": 1 - sum(shares.values())}


def growth(study, market, t, holding):
    if holding == "cash":
        return 1 + market.short_rate(t)
    if isinstance(holding, str):
        return market.growth(t, holding)
    return bonds.zero_coupon_growth(market, t, *holding, 1 - study("credit.loss_given_default"))


def pay_out(study, product, fee_rate, opening, grown, staying, lines):
    """Benefits, fees and expenses on some units. Returns what they switch to euros."""
    commissions = opening * product.get("unit_commission_rate", 0)
    lines["commissions"] += commissions
    lines["unit_linked_expenses"] += commissions + opening * (
        behaviour.expense(study, product, "reserve_rate")
        + behaviour.expense(study, product, "benefit_rate") * (1 - staying)
    )
    lines["units_carried"] += grown
    lines["unit_linked_benefits"] += grown * (1 - staying)
    lines["unit_linked_fees"] += grown * staying * fee_rate
    switched = grown * staying * (1 - fee_rate) * product.get("switch_from_units", 0)
    lines["switches_to_euros"] += switched
    return switched


class UnitRow:
    """A row of the unit-linked table. `euros` is the reserve that its switches feed."""

    def __init__(self, study, row):
        self.study, self.product = study, study.products[row["product"]]
        self.row = unit_terms(self.product) | row
        self.held = {name: share * row["reserve"] for name, share in mix(self.row).items()}
        self.count, self.floor = row["count"], row.get("death_floor", 0)
        life = {name: row[name] for name in ("product", "age", "sex", "seniority")}
        self.euros = EuroRow(study, life | {"count": 0}, "unit_linked")

    def run_year(self, market, t, lines):
        """Returns what it switches to euros at year end."""
        study, product, row = self.study, self.product, self.row
        q = behaviour.death_rate(study, product, row, t)
        contracts_staying = (1 - q) * (1 - behaviour.structural_rate(study, row, t))
        staying = contracts_staying * (1 - study("lapse.partial"))
        grown = {name: value * growth(study, market, t, name) for name, value in self.held.items()}
        opening, closing = sum(self.held.values()), sum(grown.values())
        switched = pay_out(study, product, row["fee_rate"], opening, closing, staying, lines)
        covered = within(row.get("death_floor_age", 200) - (row["age"] + t - 1))
        lines["death_floor_cost"] += covered * q * max(self.floor - closing, 0)

        per_contract = behaviour.expense(study, product, "per_contract") * lines["expense_index"]
        lines["unit_linked_expenses"] += per_contract * self.count
        self.count *= contracts_staying
        premium = behaviour.premium(product, row, t, self.count)
        net_premium = premium * (1 - row["premium_loading"])
        lines["unit_linked_premiums"] += premium
        lines["unit_linked_loadings"] += premium - net_premium
        for name in ("commissions", "unit_linked_expenses"):
            lines[name] += premium * product.get("premium_commission_rate", 0)

        kept = staying * (1 - product.get("switch_from_units", 0))
        bought = net_premium * (1 + market.short_rate(t)) ** 0.5
        self.held = {
            name: grown[name] * kept * (1 - row["fee_rate"]) + share * bought
            for name, share in mix(row).items()
        }
        if self.floor > 0:
            self.floor = self.floor * kept + net_premium
        return switched


def run_switched_units(euros, market, t, lines):
    """A year of the units that a row in euros has switched. Returns what goes back to it."""
    if not euros.units:
        return 0.0
    study, terms = euros.study, unit_terms(euros.product)
    grown = euros.units * sum(
        share * growth(study, market, t, name) for name, share in mix(terms).items()
    )
    staying = (1 - euros.q) * (1 - euros.structural) * (1 - euros.p) * (1 - euros.m)
    back = pay_out(study, euros.product, terms["fee_rate"], euros.units, grown, staying, lines)
    euros.units = grown * staying * (1 - terms["fee_rate"]) - back
    return back
