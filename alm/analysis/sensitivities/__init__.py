"""The results of sensitivities: rows, durations, grids and reverse stresses."""
