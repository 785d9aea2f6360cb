"""Models of total-return indices, one per file."""
