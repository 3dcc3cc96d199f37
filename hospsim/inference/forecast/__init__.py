"""Forecasts of a hospital's coming weeks from its recent ones."""
