"""What a fit repeats too often for Python."""
