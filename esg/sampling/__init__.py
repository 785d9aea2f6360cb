"""Random draws, and means with their standard errors."""
