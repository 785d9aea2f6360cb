"""What each command prints, as tables, JSON and CSV."""
