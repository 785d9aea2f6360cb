"""From the settings and the portfolio to the arrays that the rules read."""
