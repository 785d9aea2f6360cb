"""Published figures beside recomputed ones: the verdicts, their output and their page."""
