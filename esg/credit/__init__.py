"""Defaults, migrations and spreads by rating."""
