"""The standard formula of Solvency II."""
