"""Turning a workspace of SimBEL, the R package, into a study."""
