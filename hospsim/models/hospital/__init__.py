"""The hospital engine, from a scenario to its tables."""
