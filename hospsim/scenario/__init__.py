"""Scenarios: the typed schema, presets, overrides and XML import."""
