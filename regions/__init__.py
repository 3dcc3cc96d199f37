"""Fitted curves and facts about regions, as TOML files."""
