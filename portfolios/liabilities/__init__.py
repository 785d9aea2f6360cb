"""What the insurer owes: contracts, annuities and units, and their merging into cohorts."""
