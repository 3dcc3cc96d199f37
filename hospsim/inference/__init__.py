"""Fitting scenarios to criteria and to observations."""
