"""Interest-rate models, one per file."""
