"""Mortality tables and their adjustments."""
