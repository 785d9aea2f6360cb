"""Square-root short rates: CIR, CIR++ and CIR2++."""
