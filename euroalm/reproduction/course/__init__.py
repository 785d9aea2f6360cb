"""The ISFA course."""
