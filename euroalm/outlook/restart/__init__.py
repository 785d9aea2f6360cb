"""A study one year later: rolling it, writing it out, and the unwinding that it gives."""
