"""Scenario to kernel arrays, and kernel arrays to named columns."""
