"""What is assumed about policyholders and management, and how inputs are read."""
