"""The projection of the fund and what is measured on it."""
