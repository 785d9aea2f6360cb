"""A study one year later: rolling it, and writing it out."""
