"""Tests of scenarios that see the paths and what they claim, never the models."""
