"""Surrender laws and tables."""
