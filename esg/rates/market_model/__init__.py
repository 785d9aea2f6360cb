"""Market models of forward rates: the LMM and LMM+."""
