"""Dastarac and Sauveplane's thesis."""
