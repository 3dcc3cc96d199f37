"""The published comparisons, run again."""
