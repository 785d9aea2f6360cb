"""A report's audit trail: writing it, and finding its study again for `rerun`."""
