"""Armel and Planchet's two papers."""
