"""Which rows of a table make one series."""
