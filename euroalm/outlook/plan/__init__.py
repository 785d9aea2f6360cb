"""The fund carried over a plan: its market at each year end, and the loop over them."""
