"""The two-variant model of Imai et al. 2023, from a scenario to its tables."""
