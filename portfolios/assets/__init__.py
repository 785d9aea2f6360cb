"""What the insurer holds: the inventory, and its merging into ladders."""
