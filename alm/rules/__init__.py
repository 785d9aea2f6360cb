"""The rules of one projection year, each a compiled function over explicit state."""
