"""Options on rates, and the formulas that turn their volatilities into prices."""
