"""Find a header, and match its names to columns."""
