"""Settings that are valid one by one, but do nothing or mislead together. Each gets a warning."""
