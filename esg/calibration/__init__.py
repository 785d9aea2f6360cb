"""Models fitted to market quotes."""
