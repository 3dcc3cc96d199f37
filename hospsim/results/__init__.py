"""Result folders, provenance and summaries."""
