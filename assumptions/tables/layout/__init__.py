"""What a study says of a table's layout: its keys, and their formulas."""
