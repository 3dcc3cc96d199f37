"""Presets, files, XML, policies and ward lists as one document."""
