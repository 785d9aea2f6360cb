"""Lognormal short rates: Black-Karasinski with one or two factors."""
