"""What policyholders do in a year: they die, surrender and pay premiums."""
