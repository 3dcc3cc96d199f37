"""A user's table as one named series."""
