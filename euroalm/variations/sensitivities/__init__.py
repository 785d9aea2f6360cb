"""Sensitivities: the default set, the grids, and running them against the base."""
