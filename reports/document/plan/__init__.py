"""The report's section on the plan."""
