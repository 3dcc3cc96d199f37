"""The hospital engine."""
