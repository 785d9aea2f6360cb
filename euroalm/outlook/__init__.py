"""The studies and scenarios that looking ahead needs: real-world paths outside, values inside."""
