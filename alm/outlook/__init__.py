"""Looking ahead: capital over one year, the plan, and the allocation."""
