"""What the assets do in a year: income, defaults, trading, and their reserves and provisions."""
