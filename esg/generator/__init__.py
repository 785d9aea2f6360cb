"""The models joined into one economy, and simulated."""
