"""The community models: `bristol`, and the two-variant model in the other files."""
