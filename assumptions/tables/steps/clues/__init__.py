"""What a file says of its own cells: units, meanings, codes and unused columns."""
