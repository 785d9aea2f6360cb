"""The inventory as the rules hold it, and the prices that move it."""
