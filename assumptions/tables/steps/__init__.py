"""The steps from the cells under a header to typed columns. `reader.py` gives their order."""
