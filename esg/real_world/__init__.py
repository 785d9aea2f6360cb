"""What the real-world measure adds: prices of risk, and checks on its deflator."""
