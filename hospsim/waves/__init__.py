"""The wave that a hospital meets: a shipped curve, a user's series or a community run."""
