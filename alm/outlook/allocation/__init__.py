"""Allocations compared on common draws: their returns, their risk, and the best of them."""
