"""The search for the best package of policies."""
