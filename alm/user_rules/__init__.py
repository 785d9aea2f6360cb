"""The rules that a user writes: what they may read, and how they are loaded, compiled and run."""
