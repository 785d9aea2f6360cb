"""From projected accounts to the best estimate, its parts and its errors."""
