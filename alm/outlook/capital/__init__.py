"""Own funds in one year, and the capital that covers their fall."""
