"""A study: its file, its keys, what they build, and its audit trail."""
