"""The command line."""

from euroalm.cli.app import main as main
