"""Changed copies of a study: sensitivities, grids and movements."""
