"""The public functions, one file each. `euroalm` exports them."""
