"""Scenarios on disk: the format of euroalm, and those of other generators."""
