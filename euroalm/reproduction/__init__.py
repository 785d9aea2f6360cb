"""The source papers, recomputed. Published figures are typed in as printed; no computed one is."""
