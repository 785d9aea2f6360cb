"""The keys of a plan, and its results."""
