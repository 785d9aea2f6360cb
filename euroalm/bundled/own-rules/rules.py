"""An invented board's rules. Each function is named after a decision, and asks for its inputs."""

import math


def target_rate(rate_10y, portfolio_yield, last_target_rate, year, lead, last_served, largest_cut):
    """Follow the competitors, who serve a blend of the market and of a portfolio like ours."""
    competitors = 0.4 * rate_10y + 0.6 * (portfolio_yield - 0.006)
    last = last_served if year == 1 else last_target_rate
    return max(competitors + lead, last - largest_cut)


def allocation(built_in, equity, equity_cost, last_ppb, last_reserves, memory, thin_buffer):
    """Halve the equity while the buffers are thin, and for two years after."""
    bonds, shares, estate = built_in
    buffers = last_ppb + equity - equity_cost
    if buffers < thin_buffer * last_reserves:
        memory[0] = 3  # years of caution left, counting this one
    cut = shares / 2 if memory[0] > 0 else 0.0
    memory[0] = max(memory[0] - 1, 0)
    return bonds + cut, shares - cut, estate


def dynamic_lapse(credited_rate, expected_rate, seniority, most_lapses):
    """An S-shaped law. Savers who have had the tax relief of eight years react twice as much."""
    shortfall = max(expected_rate - credited_rate, 0.0)
    reaction = 1 - math.exp(-((shortfall / 0.03) ** 2))
    return most_lapses * reaction * (1.0 if seniority >= 8 else 0.5)
