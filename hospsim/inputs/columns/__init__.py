"""Cells as dates, weeks, numbers, labels and counts."""
