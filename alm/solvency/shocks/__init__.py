"""The shocks, the runs of the shocked funds, and the losses that they show."""
