"""Blocks of scenarios run through the rules, on threads or on a cluster."""
