"""What each column is: a label of some kind, or a count of something."""
