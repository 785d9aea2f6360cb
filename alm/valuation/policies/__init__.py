"""The best estimate of each row of the portfolio."""
