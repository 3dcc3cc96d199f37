"""Cells as days and weeks, and rows as a value a day."""
