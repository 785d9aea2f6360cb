"""Real-world parameters estimated from histories of prices and rates."""
