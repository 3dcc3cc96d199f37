"""The present-day presets: the ranges that they were fitted to, and studies that no fit has seen."""
