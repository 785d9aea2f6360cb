"""Index models fitted to calls."""
