"""The sections on the one-year capital and on the allocation."""
