"""Every built-in rule, written again as a user would, with the constants of `simple-fund`."""

CONSTANTS = {
    "earlier_rates": [0.023, 0.024],
    "spread": 0.0,
    "weights": [0.76, 0.12, 0.08],
    "shares": [1.0],
    "gains_limit": 0.3,
    "ppb_floor": 0.0,
    "ppb_cap": 10.0,
    "look_ahead": 0,
}


def expected_rate(last_rate_10y, year, memory, earlier_rates):
    if year == 1:
        memory[0], memory[1] = earlier_rates
    mean = (last_rate_10y + memory[0] + memory[1]) / 3
    memory[0], memory[1] = last_rate_10y, memory[0]
    return mean


def dynamic_lapse(credited_rate, expected_rate, alpha, beta, gamma, delta, rc_min, rc_max):
    gap = credited_rate - expected_rate
    disappointed = min(max(beta - gap, 0.0), beta - alpha) * (rc_max / (beta - alpha))
    pleased = min(max(gap - gamma, 0.0), delta - gamma) * (rc_min / (delta - gamma))
    return disappointed + pleased


def allocation(weights):
    return weights


def bonds_to_buy(shares):
    return shares


def target_rate(expected_rate, spread):
    return expected_rate + spread


def gains_to_realise(gains_needed, unrealised_gain, gains_limit):
    return min(gains_needed, gains_limit * max(unrealised_gain, 0.0))


def ppb_release(
    release_needed,
    ppb_allocated,
    ppb_vintages,
    last_ppb,
    last_reserves,
    interest_base,
    ppb_floor,
    ppb_cap,
    look_ahead,
):
    held, kept = last_ppb + ppb_allocated, min(ppb_floor * last_reserves, last_ppb)
    release = max(min(release_needed, held - kept), held - ppb_cap * last_reserves, 0.0)
    staying = min(interest_base / last_reserves, 1.0) if last_reserves > 0 else 1.0
    due = reserves = 0.0
    for ahead in range(int(look_ahead) + 1):
        due += ppb_vintages[7 - ahead] if ahead < 8 else ppb_allocated
        reserves = 1 + staying * reserves
        release = max(release, due / reserves)
    return release
