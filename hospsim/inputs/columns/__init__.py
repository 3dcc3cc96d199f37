"""Cells as dates, weeks, numbers, areas and counts."""
