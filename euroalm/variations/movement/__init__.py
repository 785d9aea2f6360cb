"""The analysis of change: what differs between two studies, and the walk from one to the other."""
