"""Columns of cells, their numbers, and the words in their headings."""
