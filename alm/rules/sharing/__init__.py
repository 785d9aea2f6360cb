"""Profit sharing: what is owed, the PPB, and the rate that each cohort is credited."""
