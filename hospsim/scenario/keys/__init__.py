"""The schema: a file for each group of keys."""
