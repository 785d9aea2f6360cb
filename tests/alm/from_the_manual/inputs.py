"""A study and its scenarios as plain Python, read without the product (docs/how-to/inputs.md)."""

import csv
import tomllib
from pathlib import Path

FOLDER = Path(__file__).with_name("fund")


def number_or_text(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def read_rows(path):
    """A CSV file's rows, without their empty cells."""
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return [
        {name: number_or_text(cell) for name, cell in row.items() if cell}
        for row in csv.DictReader(lines)
    ]


class Study:
    """The study in FOLDER with `changes` to its dotted keys, where None removes a key.

    `without` leaves out some columns, each as "table.column".
    """

    def __init__(self, changes, without=()):
        self.keys = {}
        for name, entry in tomllib.loads((FOLDER / "study.toml").read_text()).items():
            if isinstance(entry, dict):
                self.keys |= {f"{name}.{key}": value for key, value in entry.items()}
            else:
                self.keys[name] = entry
        self.keys = {
            key: value for key, value in (self.keys | changes).items() if value is not None
        }
        self.without = without
        self.products = {row["product"]: row for row in self.table("products")}

    def __call__(self, key, default=0.0):
        return self.keys.get(key, default)

    def table(self, name):
        file = self(f"portfolio.{name}", None)
        return [
            {column: cell for column, cell in row.items() if f"{name}.{column}" not in self.without}
            for row in (read_rows(FOLDER / file) if file else [])
        ]


class Market:
    """One scenario of a file in format 1. A rating of None is riskless."""

    def __init__(self, rows, ratings):
        self.rows, self.ratings = rows, ratings

    def price(self, t, m, rating=None):
        """P(t, m) on the rating's curve."""
        if m == 0:
            return 1.0
        row = self.rows[t]
        return row[f"zero_coupon_{m}"] * (row[f"relative_price_{rating}_{m}"] if rating else 1)

    def short_rate(self, t):
        """The one-year rate of year t, fixed at its opening."""
        return 1 / self.price(t - 1, 1) - 1

    def growth(self, t, index):
        return self.rows[t][index] / self.rows[t - 1][index]

    def migrations(self, t, rating):
        """The shares of a rating that close year t in each rating, and the share in default."""
        if rating is None:
            return {None: 1.0}, 0.0
        row = self.rows[t]
        shares = {to: row[f"transition_{rating}_{to}"] for to in self.ratings}
        return shares, row[f"transition_{rating}_D"]


def read_markets(path, ratings):
    scenarios = {}
    for row in read_rows(path):
        scenarios.setdefault(int(row["scenario"]), []).append(row)
    return {number: Market(rows, ratings) for number, rows in scenarios.items()}
