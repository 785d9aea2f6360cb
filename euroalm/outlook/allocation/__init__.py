"""The funds that `allocate` tries."""
