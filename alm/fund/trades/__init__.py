"""What a trade does to the rows of the inventory."""
