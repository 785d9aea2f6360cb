"""Programs that serve the project itself. They are not installed."""
