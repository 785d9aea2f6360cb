"""The price index and real rates."""
