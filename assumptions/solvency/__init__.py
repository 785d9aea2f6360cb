"""The standard formula's parameters, and the study's choices for it."""
