"""The report's figures. Each is one panel, narrow enough to be read on a phone."""
